//! Choosing each frame's picture: a camera's newest, or a video's own for that moment.

use std::io::{BufReader, Read};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::matroska;

/// A video file that gives no frame for this long is taken to be broken.
const FILE_PATIENCE: Duration = Duration::from_secs(30);
/// Ffmpeg is asked to slow a video down by this, so that Matroska's milliseconds are microseconds.
pub(super) const SLOWING: u32 = 1000;
/// Covers the rounding of times, so that a tie always goes the same way.
const TIE_SECONDS: f64 = 2e-6;

/// No more pictures will come.
#[derive(Debug, PartialEq)]
pub(super) struct Ended;

/// A camera's newest picture. Each one replaces the last, so none can wait in a pipe and grow old.
#[derive(Default)]
pub(super) struct Newest(Arc<Mutex<Option<Vec<u8>>>>);

impl Newest {
    /// The work of the thread that reads raw pictures of so many bytes.
    pub fn reader<R: Read>(&self, bytes: usize) -> impl FnOnce(R) + use<R> {
        let newest = Arc::clone(&self.0);
        move |mut input| {
            let mut picture = vec![0; bytes];
            while input.read_exact(&mut picture).is_ok() {
                let unseen = newest.lock().unwrap_or_else(PoisonError::into_inner).replace(picture);
                picture = unseen.unwrap_or_else(|| vec![0; bytes]);
            }
        }
    }

    pub fn take(&self) -> Result<Option<Vec<u8>>, Ended> {
        let has_ended = Arc::strong_count(&self.0) == 1;
        match self.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            None if has_ended => Err(Ended),
            picture => Ok(picture),
        }
    }
}

/// A video, which plays at its own speed whatever the frames last.
pub(super) struct Film {
    /// Each with the second at which it is due.
    pictures: Receiver<(f64, Vec<u8>)>,
    shown: Option<Vec<u8>>,
    coming: Option<(f64, Vec<u8>)>,
    /// What the frames so far have lasted.
    seconds: f64,
}

impl Film {
    /// With the work of the thread that reads Matroska with pictures of so many bytes.
    pub fn with_reader<R: Read>(bytes: usize) -> (Self, impl FnOnce(R)) {
        let (sender, pictures) = sync_channel(2);
        let read = move |input| {
            let (mut reader, mut picture) =
                (matroska::Reader::new(BufReader::new(input)), vec![0; bytes]);
            while let Ok(time) = reader.read(&mut picture)
                && sender.send((time as f64 / 1e3 / f64::from(SLOWING), picture.clone())).is_ok()
            {
            }
        };
        (Self { pictures, shown: None, coming: None, seconds: 0.0 }, read)
    }

    /// The last picture that is due before the middle of a frame of `seconds`.
    pub fn advance(&mut self, seconds: f64) -> Result<Vec<u8>, Ended> {
        let (middle, deadline) =
            (self.seconds + seconds / 2.0 - TIE_SECONDS, Instant::now() + FILE_PATIENCE);
        self.seconds += seconds;
        loop {
            let receive = || {
                self.pictures.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok()
            };
            let Some((due, picture)) = self.coming.take().or_else(receive) else {
                // The last picture of a video that cannot loop is still shown.
                return self.shown.take().filter(|_| Instant::now() < deadline).ok_or(Ended);
            };
            if let Some(shown) = self.shown.as_ref().filter(|_| due > middle) {
                self.coming = Some((due, picture));
                return Ok(shown.clone());
            }
            self.shown = Some(picture);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_camera_that_is_not_looked_at_keeps_only_its_newest_picture() {
        let newest = Newest::default();
        let read = newest.reader(2);
        assert_eq!(newest.take(), Ok(None));
        read(&(0..=200).collect::<Vec<u8>>()[..]);
        assert_eq!((newest.take(), newest.take()), (Ok(Some(vec![198, 199])), Err(Ended)));
    }
}
