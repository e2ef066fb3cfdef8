use std::io::Write;
use std::path::PathBuf;

use crate::Presence;
use crate::link::open_to_append;
use crate::wire::lines;

/// A regular file to which lines of numbers are added.
///
/// It has no thread and no queue, so no line is lost however fast they come. It is opened for each
/// line, so a log that is moved away or removed starts afresh.
#[derive(Debug)]
pub struct NumberLog {
    path: PathBuf,
    presence: Presence,
}

impl NumberLog {
    /// Makes the file if need be.
    pub fn new(path: PathBuf) -> Self {
        let log = Self { path, presence: Presence::default() };
        log.append(&[]);
        log
    }

    /// Whether the file could be written at the last attempt.
    pub fn presence(&self) -> &Presence {
        &self.presence
    }

    /// Adds one line.
    pub fn add(&self, values: &[f64]) {
        self.append(&lines::encode(values));
    }

    /// Looks again for a file that could not be opened.
    pub fn retry(&self) {
        if self.presence.is_lost() {
            self.append(&[]);
        }
    }

    fn append(&self, bytes: &[u8]) {
        match open_to_append(&self.path).and_then(|mut file| file.write_all(bytes)) {
            Ok(()) => self.presence.working(true),
            Err(cause) => self.presence.lost(cause),
        }
    }
}
