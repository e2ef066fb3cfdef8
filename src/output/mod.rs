//! What `render` writes. Pictures are encoded on another thread, a few frames behind, so memory
//! does not depend on the length of the render.

mod destination;
mod ending;
mod gif;
mod png;
mod soundtrack;
mod video;

use std::path::PathBuf;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

pub use destination::Destination;
use ending::Ending;
use indicatif::{ProgressBar, ProgressStyle};
use pappus_lang::{Error, Result};
use pappus_render::Pixmap;
use pappus_world::{Compositor, Frame, log};
use soundtrack::Soundtrack;

use crate::signals::Signal;

/// Frames that may wait for the encoder.
const QUEUE_LENGTH: usize = 2;

/// One frame on its way to a file.
struct Picture {
    pixels: Pixmap,
    number: u64,
    /// Frames a second.
    rate: f64,
    /// The seconds of sound up to its end, when it comes with sound.
    ends_at: Option<f64>,
}

/// Turns pictures into files. Dropped without `finish`, it leaves no unfinished file behind.
trait Encoder: Send {
    fn add(&mut self, picture: Picture) -> Result<()>;

    /// Gives the name of the file that it has completed, or of the last.
    fn finish(self: Box<Self>, sound: Option<Soundtrack>, ending: Ending) -> Result<PathBuf>;
}

/// An encoder on its own thread. The thread gives the encoder back when its queue closes.
struct Pipeline {
    queue: Option<SyncSender<Picture>>,
    thread: Option<JoinHandle<Result<Box<dyn Encoder>>>>,
}

impl Pipeline {
    fn new(mut encoder: Box<dyn Encoder>) -> Self {
        let (queue, pictures) = sync_channel(QUEUE_LENGTH);
        let thread = thread::spawn(move || {
            pictures.iter().try_for_each(|picture| encoder.add(picture)).map(|()| encoder)
        });
        Self { queue: Some(queue), thread: Some(thread) }
    }

    fn send(&mut self, picture: Picture) -> Result<()> {
        match self.queue.as_ref().map(|queue| queue.send(picture)) {
            Some(Ok(())) => Ok(()),
            _ => self.close().map(drop),
        }
    }

    fn close(&mut self) -> Result<Box<dyn Encoder>> {
        self.queue = None;
        let result = self.thread.take().and_then(|thread| thread.join().ok());
        result.unwrap_or_else(|| Err(Error::new("the encoder has stopped")))
    }
}

impl Drop for Pipeline {
    /// Waits, so that the encoder removes its temporary files before the process ends.
    fn drop(&mut self) {
        let _ = self.close();
    }
}

pub struct Output {
    pictures: Option<Pipeline>,
    sound: Option<Soundtrack>,
    /// The first turn to write; none when only the last screen is.
    first: Option<u64>,
    first_sound: u64,
    written: u64,
    last_turn: u64,
    size: (u32, u32),
    compositor: Compositor,
    progress: ProgressBar,
}

impl Output {
    /// Fails at once if the destination cannot be written, before any time is spent.
    pub fn new(
        destination: &Destination,
        first: u64,
        last: Option<u64>,
        size: (u32, u32),
    ) -> Result<Self> {
        let (encoder, sound): (Option<Box<dyn Encoder>>, _) = match destination {
            Destination::Picture(path) => (Some(Box::new(png::Stills::one(path)?)), None),
            Destination::Sequence(pattern) => {
                (Some(Box::new(png::Stills::numbered(pattern)?)), None)
            }
            Destination::Gif(path) => (Some(Box::new(gif::Animation::new(path)?)), None),
            Destination::Sound(path) => (None, Some(Soundtrack::new(path)?)),
            Destination::Video(path, container) => {
                let video = video::Video::new(path, *container)?;
                let sound = Soundtrack::new(&video.sound_path())?;
                (Some(Box::new(video)), Some(sound))
            }
        };
        let is_animated = !matches!(destination, Destination::Picture(_) | Destination::Sound(_));
        let progress = last.map_or_else(ProgressBar::no_length, ProgressBar::new);
        progress
            .set_style(ProgressStyle::with_template("frame {pos}/{len} {wide_bar} {eta} left")?);
        Ok(Self {
            pictures: encoder.map(Pipeline::new),
            sound,
            first: is_animated.then_some(first),
            first_sound: first,
            written: 0,
            last_turn: 0,
            size,
            compositor: Compositor::default(),
            progress,
        })
    }

    pub fn report(&self, message: &str) {
        self.progress.suspend(|| log(message));
    }

    pub fn reach(&mut self, turn: u64) {
        self.last_turn = turn;
        self.progress.set_position(turn);
    }

    pub fn wants_frame(&self, turn: u64) -> bool {
        self.first.is_some_and(|first| turn >= first)
    }

    pub fn frame(&mut self, frame: Frame) -> Result<()> {
        self.write(frame, self.sound.as_ref().map(Soundtrack::seconds))
    }

    fn write(&mut self, mut frame: Frame, ends_at: Option<f64>) -> Result<()> {
        let Some(pictures) = &mut self.pictures else { return Ok(()) };
        if let Some(last) = frame.last_turn {
            self.progress.set_length(last);
        }
        self.written += 1;
        let (number, rate) = (frame.turn.max(1), frame.rate);
        pictures.send(Picture {
            pixels: self.compositor.flatten(&mut frame)?.clone(),
            number,
            rate,
            ends_at,
        })
    }

    pub fn sound(&mut self, turn: u64, samples: &[f32]) -> Result<()> {
        match &mut self.sound {
            Some(sound) if turn.max(1) >= self.first_sound => sound.add(samples),
            _ => Ok(()),
        }
    }

    /// Completes the files. After a signal they take other names, and the result is an error.
    pub fn finish(mut self, screen: Option<Frame>) -> Result<()> {
        self.progress.finish_and_clear();
        let ending = if Signal::received().is_some() { Ending::Cut } else { Ending::Whole };
        let interrupted = format!("the render was interrupted at frame {}", self.last_turn);
        if self.written == 0 && self.pictures.is_some() {
            if ending == Ending::Cut && (self.first.is_some() || screen.is_none()) {
                return Err(Error::new(format!("{interrupted}, and has written nothing")));
            }
            self.write_last_screen(screen)?;
        }
        let path = match (self.pictures.take(), self.sound.take()) {
            (Some(mut pictures), sound) => pictures.close()?.finish(sound, ending)?,
            (None, Some(sound)) => sound.finish(ending)?,
            (None, None) => return Ok(()),
        };
        match ending {
            Ending::Whole => Ok(()),
            Ending::Cut => {
                Err(Error::new(format!("{interrupted}, and has got as far as {}", path.display())))
            }
        }
    }

    fn write_last_screen(&mut self, screen: Option<Frame>) -> Result<()> {
        let reached = screen.as_ref().map_or(1, |screen| screen.turn.max(1));
        if let Some(first) = self.first.filter(|&first| first > reached) {
            return Err(Error::new(format!(
                "the program ended at frame {reached}, before frame {first}"
            )));
        }
        if let Some(screen) = screen {
            return self.write(screen, None);
        }
        log("warning: the program drew nothing; it needs `interaction;` or `displ vol;`");
        let pixels = Pixmap::filled(self.size.0, self.size.1, [0, 0, 0, u8::MAX]);
        self.pictures.as_mut().map_or(Ok(()), |pictures| {
            pictures.send(Picture { pixels, number: 1, rate: 25.0, ends_at: None })
        })
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.progress.finish_and_clear();
    }
}

/// A GIF or a video has one size throughout.
fn check_same_size(first: (u32, u32), picture: &Picture) -> Result<()> {
    if first == (picture.pixels.width(), picture.pixels.height()) {
        return Ok(());
    }
    let error = Error::new(format!("the screen changed its size at frame {}", picture.number));
    Err(error.hint("an animation has one size; render to numbered pictures instead"))
}
