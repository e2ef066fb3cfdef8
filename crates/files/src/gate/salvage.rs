//! Keeping an unattended piece going when one of its files fails it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::Gate;
use super::ledger::Access;
use crate::stored::{self, MAX_STORED_BYTES};
use crate::{extension, free_name, read_bytes};

/// Files that only Pappus writes, so that one with other content is damaged.
const STATE_EXTENSIONS: [&str; 11] =
    ["anyflo", "fog", "light", "res", "sto", "stock", "var", "view", "vol", "world", "zbuf"];

/// What was done about a file that a command failed on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Salvage {
    /// It was damaged. It has this name now, and the save before it has its place.
    Restored(PathBuf),
    /// It was damaged, and has this name now.
    SetAside(PathBuf),
    /// Nothing can be done.
    Left,
}

fn spare_of(path: &Path) -> PathBuf {
    let mut name = OsString::from(".");
    name.extend([path.file_name().unwrap_or_default(), ".previous".as_ref()]);
    path.with_file_name(name)
}

/// Keeps what a file holds, before it is replaced. With no room for it, the piece goes without.
pub(super) fn keep_spare(path: &Path) {
    let spare = spare_of(path);
    let _ = fs::remove_file(&spare);
    // FAT has no links.
    if fs::hard_link(path, &spare).is_err() && fs::copy(path, &spare).is_err() {
        let _ = fs::remove_file(&spare);
    }
}

fn is_damaged(path: &Path, access: Access) -> bool {
    let Ok(bytes) = read_bytes(path, MAX_STORED_BYTES) else { return false };
    match stored::is_whole(&bytes) {
        _ if access == Access::Replace => false,
        Some(is_whole) => !is_whole,
        None if STATE_EXTENSIONS.contains(&extension(path).as_str()) => true,
        None => access == Access::Read && spare_of(path).is_file(),
    }
}

impl Gate {
    /// From now on, keeps the save before the last of each file that holds the piece's state.
    pub fn keep_spares(&self) {
        self.ledger().keeps_spares = true;
    }

    /// Mends the file that was last asked for, if spares are kept and `message` is an error in it.
    pub fn salvage(&self, message: &str) -> Option<Salvage> {
        let mut ledger = self.ledger();
        let (path, access) = ledger.last.take().filter(|_| ledger.keeps_spares)?;
        drop(ledger);
        message
            .contains(&format!("{}: ", path.display()))
            .then(|| if is_damaged(&path, access) { self.set_aside(&path) } else { Salvage::Left })
    }

    /// Mends the state files that were read and found empty, which is no error in itself, and
    /// gives their names.
    pub fn salvage_empty(&self) -> Vec<PathBuf> {
        let length = |path: &Path| path.metadata().ok().map(|facts| facts.len());
        let mut paths: Vec<_> = self.ledger().read.keys().cloned().collect();
        paths.retain(|path| length(path) == Some(0) && length(&spare_of(path)) > Some(0));
        paths.retain(|path| self.set_aside(path) != Salvage::Left);
        paths
    }

    /// Whether a file was moved, so that a new start of the piece may go otherwise.
    pub fn has_salvaged(&self) -> bool {
        self.ledger().has_salvaged
    }

    fn set_aside(&self, path: &Path) -> Salvage {
        let Ok(path) = self.permitted(path) else { return Salvage::Left };
        let aside = free_name(|number| path.with_added_extension(format!("damaged{number}")));
        if self.is_replay() || fs::rename(&path, &aside).is_err() {
            return Salvage::Left;
        }
        self.ledger().has_salvaged = true;
        match fs::rename(spare_of(&path), &path) {
            Ok(()) => Salvage::Restored(aside),
            Err(_) => Salvage::SetAside(aside),
        }
    }
}
