//! Jobs that save the screen.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use pappus_picture::Format;

use super::{Framing, KeyImages, Kind, Sequence, WriteFile};
use crate::prelude::*;

/// The kind of these jobs.
pub const IMAGE: Kind = "image";

/// What saves the screen in one file.
pub fn picture_saver(framing: Framing, fade: Option<KeyImages>) -> WriteFile {
    let fade = RefCell::new(fade);
    Rc::new(move |world, name| {
        let (path, screen) = (world.settings.gate.writable(name)?, world.screen_picture()?);
        world.capture.writer.write(screen, framing.clone(), path)?;
        fade.borrow_mut().as_mut().map_or(Ok(()), |fade| fade.advance(world))
    })
}

impl World {
    /// Refuses a bad name where it is written, and not frames later.
    pub fn check_picture_names(&self, names: &Sequence) -> Result<()> {
        let first = names.name_at(0);
        Format::of_path(Path::new(&first))?;
        Ok(self.settings.gate.writable(&first).map(drop)?)
    }

    /// Saves a frame under each of `names`, as `interaction write image` does.
    pub fn start_writing_pictures(
        &mut self,
        names: Sequence,
        size: Option<(usize, usize)>,
    ) -> Result<()> {
        self.check_picture_names(&names)?;
        let mut framing = Framing::default();
        framing.sizes.extend(size);
        self.capture.start(IMAGE, names, picture_saver(framing, None));
        self.capture.wants_note = true;
        Ok(())
    }
}
