//! Where a command writes a file, and what its name may promise.

use std::path::PathBuf;

use pappus_files::{Genre, extension};
use pappus_lang::{Arg, Error, Result};

use crate::World;

impl World {
    /// Where to write `name`, or to add to it if the option `add` is there.
    pub fn destination(&self, name: &str, add: Arg) -> Result<PathBuf> {
        let gate = &self.settings.gate;
        Ok(if add.is_present() { gate.extendable(name) } else { gate.writable(name) }?)
    }

    /// Refuses a name that promises another program's format, when `what` is only written under
    /// the extensions of `own`. One that promises text gets a warning, as nothing is made to open it.
    pub fn check_format(&mut self, name: &str, what: &str, own: &[&str]) -> Result<()> {
        let asked = extension(name);
        let Some(genre) = Genre::of(name).filter(|_| !own.contains(&asked.as_str())) else {
            return Ok(());
        };
        let cause = format!("{name}: {what} cannot be written as {}", asked.to_uppercase());
        let own: Vec<_> = own.iter().map(|extension| format!("`.{extension}`")).collect();
        let hint = format!("end the name in {}", own.join(" or "));
        if genre != Genre::Text {
            return Err(Error::new(cause).hint(hint));
        }
        self.warn(format!("{cause}, so the file is in a layout of Pappus's: {hint}"));
        Ok(())
    }
}
