//! Names for unfinished files, and the clearing of those that a killed run left.
//!
//! A name is `.pappus-MACHINE-PROCESS-random`, so that a later run can tell whether its owner is
//! still at work.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tempfile::{Builder, NamedTempFile, TempDir};

const PREFIX: &str = ".pappus-";
const RANDOM_LETTERS: usize = 6;

/// What cannot be traced to a process here, as on a shared disk, is cleared once this old.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 3600);

/// Listing a folder at every write would make a sequence of pictures ever slower.
const CLEARING_INTERVAL: Duration = Duration::from_secs(3600);

/// Stands for the set of processes that this one can see. None where they cannot be listed.
static MACHINE: LazyLock<Option<u32>> = LazyLock::new(|| {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
    let namespace = fs::read_link("/proc/self/ns/pid").ok()?;
    Some(crc32fast::hash(format!("{boot}{}", namespace.display()).as_bytes()))
});

fn own_prefix() -> String {
    format!("{PREFIX}{:08x}-{}-", MACHINE.unwrap_or(0), std::process::id())
}

/// A new hidden folder inside `parent`. Dropping it removes it.
pub fn temporary_folder(parent: &Path) -> io::Result<TempDir> {
    clear_now_and_then(parent);
    Builder::new().prefix(&own_prefix()).rand_bytes(RANDOM_LETTERS).tempdir_in(parent)
}

/// A new hidden file in `folder`, with the usual permissions and not a temporary file's private
/// ones.
pub(crate) fn temporary_file(folder: &Path, suffix: &str) -> io::Result<NamedTempFile> {
    clear_now_and_then(folder);
    Builder::new()
        .prefix(&own_prefix())
        .rand_bytes(RANDOM_LETTERS)
        .suffix(suffix)
        .make_in(folder, |name| File::create_new(name))
}

fn clear_now_and_then(folder: &Path) {
    static CLEARED: Mutex<BTreeMap<PathBuf, Instant>> = Mutex::new(BTreeMap::new());
    let mut cleared = CLEARED.lock().unwrap_or_else(PoisonError::into_inner);
    while cleared.len() > 1000 {
        cleared.pop_first();
    }
    if cleared.get(folder).is_none_or(|last| last.elapsed() > CLEARING_INTERVAL) {
        cleared.insert(folder.into(), Instant::now());
        clear(folder);
    }
}

fn clear(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        let is_left_over = match entry.file_name().to_str().and_then(Owner::of) {
            Some(Owner::Here(process)) => !Path::new("/proc").join(process.to_string()).exists(),
            Some(Owner::Unknown) => is_abandoned(&path),
            None => false,
        };
        if is_left_over {
            // It may be another user's, which is no reason to fail a write.
            let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        }
    }
}

#[derive(Debug, PartialEq)]
enum Owner {
    /// A process of this machine.
    Here(u32),
    Unknown,
}

impl Owner {
    /// None for a name that Pappus did not make.
    fn of(name: &str) -> Option<Self> {
        let stem = name.strip_prefix(PREFIX)?.split('.').next()?;
        let is_random = |letters: &str| {
            letters.len() == RANDOM_LETTERS && letters.bytes().all(|b| b.is_ascii_alphanumeric())
        };
        match stem.split('-').collect::<Vec<_>>()[..] {
            [machine, process, letters] if is_random(letters) => {
                let (machine, process) =
                    (u32::from_str_radix(machine, 16).ok()?, process.parse().ok()?);
                Some(if *MACHINE == Some(machine) { Self::Here(process) } else { Self::Unknown })
            }
            // The names of version 0.1. One that could be a word may be somebody's own.
            [letters] if is_random(letters) && !letters.bytes().all(|b| b.is_ascii_lowercase()) => {
                Some(Self::Unknown)
            }
            _ => None,
        }
    }
}

/// Whether neither it nor anything directly inside it has changed for a long time.
fn is_abandoned(path: &Path) -> bool {
    let is_old = |path: &Path| {
        let modified = fs::symlink_metadata(path).and_then(|facts| facts.modified());
        modified.is_ok_and(|modified| modified.elapsed().is_ok_and(|age| age > ABANDONED_AFTER))
    };
    is_old(path) && fs::read_dir(path).into_iter().flatten().flatten().all(|e| is_old(&e.path()))
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn only_old_leftovers_are_cleared_when_their_owner_is_unknown() {
        let folder = tempfile::tempdir().unwrap();
        let cases = [
            (".pappus-0000abcd-7-x1Y2z3.mp4", 25, false),
            (".pappus-x1Y2z3.gif", 25, false),
            (".pappus-0000abcd-7-a1B2c3.mp4", 23, true),
            (".pappus-config", 25, true),
            (".pappus-my-own-notes.txt", 25, true),
            (".pappus_history", 25, true),
        ];
        for (name, hours, _) in cases {
            let file = File::create(folder.path().join(name)).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(hours * 3600)).unwrap();
        }
        clear(folder.path());
        for (name, _, stays) in cases {
            assert_eq!(folder.path().join(name).exists(), stays, "{name}");
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn the_file_of_a_living_process_stays_however_old() {
        let folder = tempfile::tempdir().unwrap();
        let file = temporary_file(folder.path(), ".gif").unwrap();
        file.as_file().set_modified(SystemTime::now() - 30 * ABANDONED_AFTER).unwrap();
        clear(folder.path());
        assert!(file.path().exists());
    }
}
