//! The files that a run has read and written, and those that it must leave alone.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{MutexGuard, PoisonError};
use std::time::SystemTime;

use super::note::{Earlier, Fingerprint, Note};
use super::replay::Replay;
use super::{Gate, follow_links, salvage};
use crate::{Error, Genre, Result, read_bytes};

/// Past this many files or listings, they are forgotten, and count as new when they next come.
const MAX_REMEMBERED: usize = 100_000;

/// The most bytes that a recording keeps of a file that its run reads and then replaces.
const MAX_KEPT_BYTES: u64 = 64 << 20;

/// How a file is to be used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Replace,
    Extend,
}

/// A file's length and time, if it exists.
type Stamp = Option<(u64, SystemTime)>;

fn stamp(path: &Path) -> Stamp {
    let facts = path.metadata().ok()?;
    Some((facts.len(), facts.modified().ok()?))
}

#[derive(Default)]
pub(super) enum Role {
    #[default]
    Live,
    /// With the notes that the recording has yet to take.
    Recorded(Vec<Note>),
    Replayed(Replay),
}

type IsOutput = Box<dyn Fn(&Path) -> bool + Send>;

/// What all the copies of a gate share.
#[derive(Default)]
pub(super) struct Ledger {
    /// Files that the command line names, and what each is to the run.
    reserved: Vec<(PathBuf, &'static str)>,
    is_output: Option<IsOutput>,
    pub role: Role,
    pub keeps_spares: bool,
    pub has_salvaged: bool,
    /// Each with its stamp when it was last asked for.
    pub read: BTreeMap<PathBuf, Stamp>,
    written: BTreeMap<PathBuf, Stamp>,
    /// The checksum of the last answer to each query.
    listings: BTreeMap<String, u32>,
    pub last: Option<(PathBuf, Access)>,
    /// What the user has yet to be told.
    pub remarks: Vec<String>,
}

impl std::fmt::Debug for Ledger {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Ledger").finish_non_exhaustive()
    }
}

fn remember<K: Ord, V>(map: &mut BTreeMap<K, V>, key: K, value: V) -> Option<V> {
    if map.len() >= MAX_REMEMBERED {
        map.clear();
    }
    map.insert(key, value)
}

impl Gate {
    pub(super) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The place that a path really names, whether or not anything is there.
    pub fn real_path(&self, path: &Path) -> Result<PathBuf> {
        follow_links(&self.current_folder.join(path)).map_err(|error| error.in_file(path))
    }

    /// Keeps the run from writing over `path`, which is `what` to it, such as "the program".
    pub fn reserve(&self, path: &Path, what: &'static str) -> Result<()> {
        let real = self.real_path(path)?;
        self.ledger().reserved.push((real, what));
        Ok(())
    }

    /// Refuses an output whose real paths include a reserved file.
    pub fn check_output(&self, is_output: impl Fn(&Path) -> bool) -> Result<()> {
        match self.ledger().reserved.iter().find(|(path, _)| is_output(path)) {
            Some((path, what)) => {
                Err(Error::new(format!("this file is {what}, so it is not written over"))
                    .in_file(path))
            }
            None => Ok(()),
        }
    }

    /// As [`check_output`](Self::check_output), and refuses any later read of those files too.
    pub fn set_output(&self, is_output: impl Fn(&Path) -> bool + Send + 'static) -> Result<()> {
        self.check_output(&is_output)?;
        self.ledger().is_output = Some(Box::new(is_output));
        Ok(())
    }

    /// Refuses to read a file that the run's output would destroy.
    pub fn check_input(&self, path: &Path) -> Result<()> {
        let ledger = self.ledger();
        let Some(is_output) = &ledger.is_output else { return Ok(()) };
        let real = self.real_path(path)?;
        if is_output(&real) && !ledger.written.contains_key(&real) {
            let cause = "the program reads this file, so the render cannot write over it: give \
                         `-o` another name";
            return Err(Error::new(cause).in_file(path));
        }
        Ok(())
    }

    /// Where to read a file or a folder that was found without [`find`](Self::find).
    pub fn input(&self, path: PathBuf) -> Result<PathBuf> {
        if let Some(stand_in) = self.stand_in(&path).filter(|stand_in| stand_in.is_file()) {
            return Ok(stand_in);
        }
        self.check_input(&path)?;
        let ledger = &mut *self.ledger();
        if !ledger.keeps_spares && !matches!(ledger.role, Role::Recorded(_)) {
            return Ok(path);
        }
        let (real, stamp) = (self.real_path(&path)?, stamp(&path));
        if !ledger.written.contains_key(&real)
            && remember(&mut ledger.read, real.clone(), stamp) != Some(stamp)
            && let Role::Recorded(notes) = &mut ledger.role
            && let Ok(content) = Fingerprint::of(&real)
        {
            notes.push(Note::Read { name: self.name_of(&real), content });
        }
        ledger.last = Some((path.clone(), Access::Read));
        Ok(path)
    }

    /// Where to write a file that the program may write.
    pub(super) fn output(&self, real: PathBuf, access: Access) -> Result<PathBuf> {
        self.check_output(|reserved| reserved == real)?;
        if real.is_dir() {
            return Ok(real);
        }
        let ledger = &mut *self.ledger();
        let now = stamp(&real);
        let before = remember(&mut ledger.written, real.clone(), now);
        let was_read = ledger.read.contains_key(&real);
        match &mut ledger.role {
            Role::Replayed(replay) => {
                let name = self.name_of(&real);
                return replay.output(real, &name, access, &mut ledger.remarks);
            }
            // Pictures, sounds and models are products, which a replay may make again.
            Role::Recorded(notes)
                if before.is_none()
                    && (was_read || Genre::of(&real).is_none_or(|genre| genre == Genre::Text)) =>
            {
                let earlier = match access {
                    Access::Extend => Earlier::Start(now.map_or(0, |(length, _)| length)),
                    _ if was_read => {
                        read_bytes(&real, MAX_KEPT_BYTES).map_or(Earlier::Unknown, Earlier::Bytes)
                    }
                    _ => Earlier::Unknown,
                };
                notes.push(Note::Written { name: self.name_of(&real), earlier });
            }
            _ => {}
        }
        // A file that is read back, or written again and again, is the piece's state.
        let is_state = was_read || before.is_some_and(|before| before != now);
        if ledger.keeps_spares && is_state && access == Access::Replace && real.is_file() {
            salvage::keep_spare(&real);
        }
        ledger.last = Some((real.clone(), access));
        Ok(real)
    }

    /// The names that `list` gives for `query`, or in a replay those that the recorded run got.
    pub fn listing(&self, query: String, list: impl FnOnce() -> Result<String>) -> Result<String> {
        if let Role::Replayed(replay) = &self.ledger().role
            && let Some(names) = replay.listings.get(&query)
        {
            return Ok(names.clone());
        }
        let (names, ledger) = (list()?, &mut *self.ledger());
        if let Role::Recorded(notes) = &mut ledger.role {
            let checksum = crc32fast::hash(names.as_bytes());
            if remember(&mut ledger.listings, query.clone(), checksum) != Some(checksum) {
                notes.push(Note::Listed { query, names: names.clone() });
            }
        }
        Ok(names)
    }

    /// Starts or stops taking notes for a recording.
    pub fn set_recorded(&self, is_recorded: bool) {
        self.ledger().role = if is_recorded { Role::Recorded(Vec::new()) } else { Role::Live };
    }

    /// The notes since the last call.
    pub fn take_notes(&self) -> Vec<Note> {
        match &mut self.ledger().role {
            Role::Recorded(notes) => std::mem::take(notes),
            _ => Vec::new(),
        }
    }

    /// The warnings and notes for the user since the last call.
    pub fn take_remarks(&self) -> Vec<String> {
        std::mem::take(&mut self.ledger().remarks)
    }

    /// A name for a real path that still holds when the piece's folder is moved.
    pub fn name_of(&self, real: &Path) -> String {
        let inside = [&self.program_folder, &self.current_folder]
            .into_iter()
            .filter_map(|folder| real.strip_prefix(folder).ok());
        let name = inside.min_by_key(|name| name.as_os_str().len()).unwrap_or(real);
        name.to_string_lossy().replace('\\', "/")
    }
}
