//! The file of `--record`, among the recordings that came before it.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use jiff::ZonedDateTime;
use pappus_files::free_name;
use pappus_lang::{Error, Result};
use pappus_world::{Journal, log};

/// What a kiosk's recordings may take together, unless `--record-limit` says otherwise.
pub const KIOSK_LIMIT: u64 = 20_000_000_000;

/// Recording stops while the piece still has room to save its state: this much, or a twentieth of
/// a small disk.
const DISK_RESERVE: u64 = 500_000_000;

/// The disk is looked at again after this many bytes.
const CHECK_INTERVAL: u64 = 100_000;

/// The least that a file takes on a disk.
const BLOCK_BYTES: u64 = 4096;

/// Refuses a file that is no recording. `--record` would destroy it.
pub fn check_replaceable(path: &Path) -> Result<()> {
    if !path.exists() || is_recording(path) {
        return Ok(());
    }
    Err(Error::new(format!("{}: this is not a recording, so it is not replaced", path.display()))
        .hint("give `--record` a name of its own, such as visit.rec"))
}

fn is_recording(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok()
        // A power cut can leave nothing but zeros.
        && (Journal::recognises(&start) || start.iter().all(|&byte| byte == 0))
}

/// The file of a run that had `restarts` runs before it.
pub fn path_of_run(path: &Path, restarts: u64) -> PathBuf {
    if restarts == 0 { path.into() } else { path.with_added_extension(restarts.to_string()) }
}

/// A recording that is being written. It fails rather than fill the disk or pass its limit.
pub struct RecordingFile {
    file: File,
    written: u64,
    next_check: u64,
    limit: Option<u64>,
    /// Recordings that may be deleted to make room, oldest first, with their sizes.
    earlier: VecDeque<(PathBuf, u64)>,
    earlier_bytes: u64,
}

impl RecordingFile {
    /// Starts the file of one run, after moving aside any recording of that name. With a `limit`,
    /// the oldest recordings that `name` has led to are deleted as room is needed.
    pub fn create(name: &Path, restarts: u64, limit: Option<u64>) -> Result<Self> {
        let given = path_of_run(name, restarts);
        check_replaceable(&given)?;
        // Moving a link aside would leave the recording that it names to be written over.
        let path = fs::canonicalize(&given).unwrap_or(given);
        let failed = |error| pappus_files::Error::io("write", &path, &error);
        if let Some(old) = path.metadata().ok().filter(|old| old.len() > 0) {
            let date = old.modified().ok().and_then(|time| ZonedDateTime::try_from(time).ok());
            let date = date.unwrap_or_else(ZonedDateTime::now).strftime("%F-%H%M%S").to_string();
            let aside = free_name(|number| path.with_added_extension(format!("{date}{number}")));
            fs::rename(&path, &aside).map_err(failed)?;
            log(format_args!("note: the earlier recording is now {}", aside.display()));
        }
        let earlier = if limit.is_some() { earlier_recordings(name) } else { VecDeque::new() };
        Ok(Self {
            file: File::create(&path).map_err(failed)?,
            written: 0,
            next_check: 0,
            limit,
            earlier_bytes: earlier.iter().map(|(_, bytes)| bytes).sum(),
            earlier,
        })
    }

    fn make_room(&mut self, bytes: u64) -> io::Result<()> {
        let total = self.written + bytes;
        while let Some(limit) = self.limit.filter(|&limit| total + self.earlier_bytes > limit) {
            if !self.delete_oldest() {
                let cause =
                    format!("it has reached the limit of {limit} bytes: see --record-limit");
                return Err(io::Error::other(cause));
            }
        }
        if total >= self.next_check {
            self.next_check = total + CHECK_INTERVAL;
            // Old recordings do not pay for what something else has put on the disk.
            let mut owed = CHECK_INTERVAL + bytes;
            while owed > 0 && is_nearly_full(&self.file) {
                let before = self.earlier_bytes;
                if !self.delete_oldest() {
                    return Err(io::Error::other("the disk is nearly full"));
                }
                let freed = before - self.earlier_bytes;
                owed = owed.saturating_sub(freed);
                self.next_check = self.next_check.max(total + freed);
            }
        }
        Ok(())
    }

    fn delete_oldest(&mut self) -> bool {
        let Some((path, bytes)) = self.earlier.pop_front() else { return false };
        self.earlier_bytes -= bytes;
        if fs::remove_file(&path).is_ok() {
            log(format_args!("note: {} was deleted, to make room for recording", path.display()));
        }
        true
    }
}

impl Write for RecordingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.make_room(bytes.len() as u64)?;
        self.file.write(bytes).inspect(|&count| self.written += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(unix)]
fn is_nearly_full(file: &File) -> bool {
    rustix::fs::fstatvfs(file).is_ok_and(|disk| {
        let [free, whole] = [disk.f_bavail, disk.f_blocks].map(|n| n.saturating_mul(disk.f_frsize));
        free < DISK_RESERVE.min(whole / 20)
    })
}

#[cfg(not(unix))]
fn is_nearly_full(_: &File) -> bool {
    false
}

/// Those under `name`, or under it with a restart's number or a date. One that somebody has given
/// another name is theirs.
fn earlier_recordings(name: &Path) -> VecDeque<(PathBuf, u64)> {
    let name = fs::canonicalize(name).or_else(|_| std::path::absolute(name)).unwrap_or_default();
    let own = name.file_name().unwrap_or_default().to_string_lossy();
    let is_kin = |other: &str| {
        other.strip_prefix(&*own).is_some_and(|rest| {
            rest.is_empty()
                || rest.starts_with('.')
                    && rest.bytes().all(|byte| byte.is_ascii_digit() || b".-".contains(&byte))
        })
    };
    let entries = fs::read_dir(name.parent().unwrap_or(&name)).into_iter().flatten().flatten();
    let mut found: Vec<_> = entries
        .filter(|entry| is_kin(&entry.file_name().to_string_lossy()) && is_recording(&entry.path()))
        .filter_map(|entry| {
            let facts = entry.metadata().ok().filter(|facts| facts.is_file() && facts.len() > 0)?;
            Some((facts.modified().ok()?, entry.path(), facts.len().max(BLOCK_BYTES)))
        })
        .collect();
    found.sort();
    found.into_iter().map(|(_, path, bytes)| (path, bytes)).collect()
}
