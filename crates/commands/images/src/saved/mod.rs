//! What saved worlds and volumes hold of this subject.
//!
//! The state of each command is stored as it is, by the names of its fields. Renaming one, or
//! adding one without `#[serde(default)]`, would make older files unreadable.

mod checked;
mod images;

use std::path::Path;

pub(crate) use checked::Checked;
pub(crate) use images::SavedImages;
use pappus_files::Gate;
use pappus_picture::Source;
pub(crate) use pappus_world::images::ensure;

/// Changes the name of a file, on its way to or from a saved world.
pub(crate) type Relocate = fn(&Gate, &mut Source);

fn folders(gate: &Gate) -> [&Path; 2] {
    [gate.current_folder(), gate.program_folder()]
}

/// Names a file from the current or the program's folder, so that a piece can be moved whole.
pub(crate) fn make_relative(gate: &Gate, file: &mut Source) {
    if let Some(rest) = folders(gate).iter().find_map(|folder| file.path.strip_prefix(folder).ok())
    {
        file.path = rest.into();
    }
}

/// The reverse. A file that is missing is reported when it is played.
pub(crate) fn make_absolute(gate: &Gate, file: &mut Source) {
    let [current, beside] = folders(gate).map(|folder| folder.join(&file.path));
    file.path =
        if current != beside && !current.exists() && beside.exists() { beside } else { current };
}
