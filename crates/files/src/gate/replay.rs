//! The files of a replay. It changes no file that exists: what it writes there goes to a stand-in,
//! which only the replay reads.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use tempfile::TempDir;

use super::Gate;
use super::ledger::{Access, Role};
use super::note::{Earlier, Fingerprint, Note};
use crate::{Error, Result, temporary_folder};

/// Changed files that are named one by one.
const MAX_NAMED: usize = 20;

pub(super) struct Replay {
    stand_ins: TempDir,
    /// The names that the recorded run wrote, which are the live piece's even where they are gone.
    live_names: BTreeSet<String>,
    /// Files that the replay has made under new names.
    made: BTreeSet<PathBuf>,
    changed: BTreeSet<String>,
    pub listings: BTreeMap<String, String>,
    has_diverted: bool,
}

impl Replay {
    fn stand_in(&self, real: &Path) -> PathBuf {
        let parts = real.components().filter(|part| matches!(part, Component::Normal(_)));
        self.stand_ins.path().join(parts.collect::<PathBuf>())
    }

    pub fn output(
        &mut self,
        real: PathBuf,
        name: &str,
        access: Access,
        remarks: &mut Vec<String>,
    ) -> Result<PathBuf> {
        let (is_live, stand_in) = (self.live_names.contains(name), self.stand_in(&real));
        if self.made.contains(&real) || !(is_live || real.exists() || stand_in.exists()) {
            self.made.insert(real.clone());
            return Ok(real);
        }
        if !std::mem::replace(&mut self.has_diverted, true) {
            remarks.push(format!("note: a replay leaves {name}, and any file like it, as it is"));
        }
        let keeps_content = access == Access::Extend && !is_live;
        self.restore(
            &real,
            &if keeps_content { Earlier::Start(u64::MAX) } else { Earlier::Unknown },
        )
        .map_err(|error| Error::io("make a copy for the replay", &real, &error))
    }

    /// Gives a file's stand-in its first content, unless it has one.
    fn restore(&self, real: &Path, earlier: &Earlier) -> io::Result<PathBuf> {
        let stand_in = self.stand_in(real);
        fs::create_dir_all(stand_in.parent().unwrap_or(&stand_in))?;
        match earlier {
            _ if stand_in.exists() => {}
            Earlier::Bytes(bytes) => fs::write(&stand_in, bytes)?,
            &Earlier::Start(length @ 1..) if real.is_file() => {
                io::copy(&mut File::open(real)?.take(length), &mut File::create(&stand_in)?)?;
            }
            _ => {}
        }
        Ok(stand_in)
    }
}

impl Gate {
    /// Makes this the gate of a replay.
    pub fn begin_replay(&self) -> Result<()> {
        let place = std::env::temp_dir();
        let place = fs::canonicalize(&place).unwrap_or(place);
        let stand_ins = temporary_folder(&place)
            .map_err(|error| Error::io("make a folder for the replay", &place, &error))?;
        self.ledger().role = Role::Replayed(Replay {
            stand_ins,
            live_names: BTreeSet::new(),
            made: BTreeSet::new(),
            changed: BTreeSet::new(),
            listings: BTreeMap::new(),
            has_diverted: false,
        });
        Ok(())
    }

    /// Whether this is the gate of a replay.
    pub fn is_replay(&self) -> bool {
        matches!(self.ledger().role, Role::Replayed(_))
    }

    /// In a replay, what takes the place of `path` once it exists.
    pub(super) fn stand_in(&self, path: &Path) -> Option<PathBuf> {
        let Role::Replayed(replay) = &self.ledger().role else { return None };
        let is_one = path.starts_with(&replay.stand_ins);
        let real = self.real_path(path).ok()?;
        Some(if is_one { real } else { replay.stand_in(&real) })
    }

    /// Takes in a note of the recording, before the program gets to the use that made it.
    /// `earlier` looks ahead for what a file held before the recorded run wrote it.
    pub fn follow(&self, note: Note, earlier: impl FnOnce(&str) -> Earlier) {
        let ledger = &mut *self.ledger();
        let Role::Replayed(replay) = &mut ledger.role else { return };
        // In the order of a search, with those that exist first.
        let places = |name: &str| {
            let folders = [&self.current_folder, &self.program_folder];
            let mut places = folders.map(|folder| folder.join(name));
            places.sort_by_key(|place| !place.exists());
            places
        };
        match note {
            Note::Listed { query, names } => _ = replay.listings.insert(query, names),
            Note::Written { name, earlier } => {
                if let Earlier::Start(_) = earlier {
                    // Without it, the program adds to an empty file.
                    let _ = replay.restore(&places(&name)[0], &earlier);
                }
                replay.live_names.insert(name);
            }
            Note::Read { name, content } => {
                let is_same = |path: &PathBuf| {
                    // Opening a pipe or a device could wait for ever.
                    (path.is_file() || path.is_dir()) && Fingerprint::of(path).ok() == Some(content)
                };
                let places = places(&name);
                if places.iter().any(is_same)
                    || replay.restore(&places[0], &earlier(&name)).is_ok_and(|copy| is_same(&copy))
                {
                    return;
                }
                if replay.changed.len() < MAX_NAMED && replay.changed.insert(name.clone()) {
                    let name = if name.is_empty() { "the piece's folder" } else { &name };
                    ledger.remarks.push(format!(
                        "warning: {name} has changed since the recording was made, so the replay \
                         may differ"
                    ));
                }
            }
        }
    }
}
