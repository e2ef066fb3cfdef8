//! A camera, or a video file in its place, read through the user's ffmpeg.

mod decoder;
mod matroska;
mod streams;
mod truncation;

use std::ffi::OsString;
use std::fs::File;
use std::path::PathBuf;

use decoder::Decoder;
use streams::{Ended, Film, Newest, SLOWING};

use crate::{Image, Result};

/// Seconds between attempts to find a camera that was unplugged.
const RETRY_SECONDS: f64 = 2.0;

/// Where pictures come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lens {
    /// A camera, by the system's name for it; the first one when `None`.
    Device(Option<String>),
    /// A video file, which keeps in step with the frames, and loops.
    File(PathBuf),
}

impl Lens {
    /// The user's text only ever follows `-i`, behind a prefix or a forced input format.
    fn input_arguments(&self) -> Vec<OsString> {
        let (options, input): (&[&str], OsString) = match self {
            Self::File(path) => {
                let mut input = OsString::from("file:");
                input.push(path);
                (&["-protocol_whitelist", "file", "-stream_loop", "-1"], input)
            }
            Self::Device(name) if cfg!(target_os = "macos") => {
                (&["-f", "avfoundation", "-framerate", "30"], name.as_deref().unwrap_or("0").into())
            }
            Self::Device(name) if cfg!(windows) => {
                (&["-f", "dshow"], format!("video={}", name.as_deref().unwrap_or("")).into())
            }
            Self::Device(name) => {
                (&["-f", "v4l2"], name.as_deref().unwrap_or("/dev/video0").into())
            }
        };
        options.iter().chain(&["-i"]).map(OsString::from).chain([input]).collect()
    }

    /// Every picture comes once, so that nothing here depends on the rate of the frames.
    fn output_arguments(&self, (width, height): (usize, usize)) -> Vec<String> {
        let (timing, format) = match self {
            Self::File(_) => (
                format!("settb=AVTB,setpts=PTS*{SLOWING}"),
                "-enc_time_base 1:1000 -c:v rawvideo -f matroska -allow_raw_vfw 1",
            ),
            // Numbered as if one came each second, which leaves ffmpeg none to repeat or hold back.
            Self::Device(_) => ("settb=1,setpts=N".into(), "-r 1 -f rawvideo"),
        };
        let arguments = format!(
            "-an -sn -vf scale={width}:{height},{timing} -sws_flags area+accurate_rnd+bitexact \
             {format} -pix_fmt rgb24 pipe:1"
        );
        arguments.split(' ').map(String::from).collect()
    }
}

enum Stream {
    Live(Newest),
    Film(Film),
}

/// Pictures of one size from a [`Lens`].
pub struct Camera {
    lens: Lens,
    size: (usize, usize),
    running: Option<(Decoder, Stream)>,
    seconds_to_retry: f64,
    is_cut_short: bool,
}

impl Camera {
    /// Starts ffmpeg.
    pub fn open(lens: Lens, size: (usize, usize)) -> Result<Self> {
        let check = |path| truncation::is_cut_short(&mut File::open(path)?);
        let is_cut_short = matches!(&lens, Lens::File(path) if check(path).unwrap_or(false));
        let mut camera = Self { lens, size, running: None, seconds_to_retry: 0.0, is_cut_short };
        camera.start()?;
        Ok(camera)
    }

    fn start(&mut self) -> Result<()> {
        let (lens, size) = (&self.lens, self.size);
        let bytes = Image::check_size(size.0, size.1)? * 3;
        self.running = Some(match lens {
            Lens::File(_) => {
                let (film, read) = Film::with_reader(bytes);
                (Decoder::start(lens, size, read)?, Stream::Film(film))
            }
            Lens::Device(_) => {
                let newest = Newest::default();
                (Decoder::start(lens, size, newest.reader(bytes))?, Stream::Live(newest))
            }
        });
        Ok(())
    }

    /// The RGB bytes, top row first, for a frame that lasts `seconds`. A camera gives its newest
    /// picture, if it has one, and never waits. After an error it gives nothing until it has been
    /// found again.
    pub fn next_frame(&mut self, seconds: f64) -> Result<Option<Vec<u8>>> {
        let Some((decoder, mut stream)) = self.running.take() else {
            self.seconds_to_retry -= seconds;
            if self.seconds_to_retry <= 0.0 {
                self.seconds_to_retry = RETRY_SECONDS;
                self.start()?;
            }
            return Ok(None);
        };
        let frame = match &mut stream {
            Stream::Film(film) => film.advance(seconds).map(Some),
            Stream::Live(newest) => newest.take(),
        };
        match frame {
            Ok(frame) => {
                self.running = Some((decoder, stream));
                Ok(frame)
            }
            Err(Ended) => {
                self.seconds_to_retry = RETRY_SECONDS;
                Err(decoder.failure())
            }
        }
    }

    /// What has been found wrong with a video file that still plays.
    pub fn damage(&self) -> Option<&str> {
        match &self.running {
            _ if self.is_cut_short => Some("the file is cut short"),
            Some((decoder, Stream::Film(_))) => decoder.complaint(),
            _ => None,
        }
    }
}

impl Image {
    /// An opaque image of these RGB bytes, top row first.
    pub fn from_rgb(width: usize, height: usize, bytes: &[u8]) -> Result<Self> {
        crate::codec::from_channels(width, height, 3, bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_looks_like_an_option_stays_a_file_name() {
        let arguments = Lens::File("-vf x; concat:a|b".into()).input_arguments();
        assert_eq!(arguments[arguments.len() - 2..], ["-i", "file:-vf x; concat:a|b"]);
    }

    #[test]
    #[ignore = "needs ffmpeg"]
    fn a_file_that_is_no_video_is_reported() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut camera = Camera::open(Lens::File(file.path().into()), (4, 4)).unwrap();
        assert!(camera.next_frame(0.04).unwrap_err().to_string().contains("Invalid data"));
        assert_eq!(camera.next_frame(0.04).unwrap(), None);
    }
}
