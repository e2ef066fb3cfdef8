//! Writing a file on each frame, or on each press of a key.
//!
//! A saved world holds none of these jobs: loading one must not start writing over files.

mod framing;
mod key_images;
mod pictures;
mod sequence;
mod stock;
mod writer;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use framing::Framing;
pub use key_images::KeyImages;
use pappus_picture::Image;
pub use pictures::{IMAGE, picture_saver};
pub use sequence::{Sequence, digits};
use serde::{Deserialize, Serialize};
pub use stock::{Keeping, Stock};
use writer::Writer;

use crate::Section;
use crate::arguments::read_key;
use crate::prelude::*;

/// The most keys that can write files.
const MAX_WRITE_KEYS: usize = 1000;

/// Writes one file, given its name.
pub type WriteFile = Rc<dyn Fn(&mut World, &str) -> Result<()>>;

/// The word for what is written, such as `image` or `vol`.
pub type Kind = &'static str;

/// A run of files.
pub struct Job {
    /// Their names.
    pub names: Sequence,
    write: WriteFile,
}

/// What is saved as a piece runs.
#[derive(Default)]
pub struct Capture {
    /// The latest job of each kind. One that is over stays, for `play image`.
    pub jobs: BTreeMap<Kind, Job>,
    /// The jobs that keys advance.
    pub keys: BTreeMap<(String, Kind), Job>,
    /// Files that keys have asked for in this turn. They wait for its picture.
    asked: Vec<(String, WriteFile)>,
    /// Writes the pictures.
    pub writer: Writer,
    /// Frames that are kept as images.
    pub stock: Stock,
    /// Whether a job has begun whose names a window is still to start showing.
    pub wants_note: bool,
    /// Whether each is announced.
    pub verbosity: Verbosity,
}

/// Which commands print a line for each thing that they save.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Verbosity {
    /// `interaction write`.
    pub write: bool,
    /// `interaction stock`.
    pub stock: bool,
}

impl Section for Verbosity {
    const NAME: &'static str = "capture notes";

    fn capture(world: &mut World) -> Result<Self> {
        Ok(world.capture.verbosity)
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if !keeps_others {
            world.capture.verbosity = self;
        }
        Ok(())
    }
}

impl Capture {
    /// Calls `write` with the next of `names` after each finished frame.
    pub fn start(&mut self, kind: Kind, names: Sequence, write: WriteFile) {
        self.jobs.insert(kind, Job { names, write });
    }

    /// The numbers of the next and last files of this kind; `NIL` when none is left to write.
    pub fn progress(&self, kind: Kind) -> Value {
        self.jobs.get(kind).and_then(|job| job.names.progress()).into_iter().flatten().collect()
    }

    /// Calls `write` with the next of `names` whenever `key` is typed, until the loop ends.
    pub fn bind_key(
        &mut self,
        key: Arg,
        kind: Kind,
        names: Sequence,
        write: WriteFile,
    ) -> Result<()> {
        let key = (read_key(key)?, kind);
        check_room(&self.keys, &key, MAX_WRITE_KEYS, "keys that write files")?;
        self.keys.insert(key, Job { names, write });
        Ok(())
    }

    /// The name under which `key` writes files of this kind.
    pub fn name_of_key(&self, key: Arg, kind: Kind) -> Result<Value> {
        Ok(self.keys.get(&(read_key(key)?, kind)).map(|job| job.names.given_name()).into())
    }

    /// The key that writes files of this kind under `name`.
    pub fn key_of_name(&self, name: Arg, kind: Kind) -> Result<Value> {
        let name = name.text()?;
        let found =
            self.keys.iter().find(|((_, own), job)| *own == kind && job.names.is_named(&name));
        Ok(found.map(|((key, _), _)| key.as_str()).into())
    }

    /// Asks for the files that `key` writes.
    pub fn press(&mut self, key: &str) {
        for (_, job) in self.keys.iter_mut().filter(|((own, _), _)| own == key) {
            self.asked.extend(job.names.next_name().map(|name| (name, job.write.clone())));
        }
    }

    /// Waits until every picture is in its file.
    pub fn finish(&mut self) -> Result<()> {
        Ok(self.writer.finish()?)
    }
}

impl World {
    /// A copy of the screen, with everything drawn so far but the widgets.
    pub fn screen_picture(&mut self) -> Result<Image> {
        let screen = self.pixels()?;
        let (width, height) = (screen.width() as usize, screen.height() as usize);
        Ok(Image::from_pixels(width, height, screen.pixels().to_vec())?)
    }

    /// False while the picture is a trail that the next frame will add to.
    pub fn picture_is_complete(&self) -> bool {
        let period = self.screen.clearing_period;
        period == 0 || self.clock.frame.is_multiple_of(period)
    }

    /// Writes the files that keys have asked for.
    pub fn write_asked_files(&mut self) -> Result<()> {
        let asked = std::mem::take(&mut self.capture.asked);
        asked.into_iter().try_for_each(|(name, write)| self.write_file(&name, &write))
    }

    /// Writes this frame's file of each job.
    pub fn write_frame_files(&mut self) -> Result<()> {
        if !self.picture_is_complete() {
            return Ok(());
        }
        let next =
            |job: &mut Job| Some((job.names.next_name()?, job.write.clone(), job.names.is_over()));
        let due: Vec<_> = self.capture.jobs.values_mut().filter_map(next).collect();
        for (name, write, is_last) in due {
            self.write_file(&name, &write)?;
            // A program that sees the job end may read its files at once.
            if is_last {
                self.capture.finish()?;
            }
        }
        Ok(())
    }

    fn write_file(&mut self, name: &str, write: &WriteFile) -> Result<()> {
        write(self, name)?;
        if self.capture.verbosity.write { self.say_line(name) } else { Ok(()) }
    }
}
