//! What a recording keeps of the files that its run used. Recordings store these types, so new
//! variants go at the end.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

/// A larger file is known by its length and by pieces of it.
const MAX_WHOLE_BYTES: u64 = 64 << 20;
const PIECE_BYTES: u64 = 1 << 16;
const PIECES: u64 = 256;

/// One use of the disk by a recorded run. Names start at the program's or the current folder.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Note {
    /// A file was read for the first time, or for the first time since something else changed it.
    Read {
        /// Which.
        name: String,
        /// What it held.
        content: Fingerprint,
    },
    /// A file is about to be written for the first time.
    Written {
        /// Which.
        name: String,
        /// What it held until now.
        earlier: Earlier,
    },
    /// A folder's listing gave a new answer.
    Listed {
        /// What was asked.
        query: String,
        /// The names.
        names: String,
    },
}

/// How to get back what a file held before the recorded run changed it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Earlier {
    /// There is no way, or no need.
    Unknown,
    /// It held these bytes.
    Bytes(Vec<u8>),
    /// It was only added to, and had this length.
    Start(u64),
}

/// Tells one content of a file from another. That of a folder covers its files' names and sizes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    length: u64,
    checksum: u32,
}

impl Fingerprint {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        if path.is_dir() { Self::of_folder(path) } else { Self::of_file(path) }
    }

    fn of_file(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let length = file.metadata()?.len();
        let step = if length > MAX_WHOLE_BYTES { length / PIECES } else { PIECE_BYTES };
        let (mut hasher, mut piece) = (crc32fast::Hasher::new(), Vec::new());
        for index in 0..length.div_ceil(step) {
            piece.clear();
            file.seek(SeekFrom::Start(index * step))?;
            file.by_ref().take(PIECE_BYTES).read_to_end(&mut piece)?;
            hasher.update(&piece);
        }
        Ok(Self { length, checksum: hasher.finalize() })
    }

    fn of_folder(path: &Path) -> io::Result<Self> {
        let mut sum = Self { length: 0, checksum: 0 };
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            let name = entry.file_name();
            let facts = fs::metadata(entry.path()).ok().filter(|facts| facts.is_file());
            if let Some(facts) = facts.filter(|_| !name.as_encoded_bytes().starts_with(b".")) {
                // A sum does not depend on the order of the listing.
                let own = [name.as_encoded_bytes(), &facts.len().to_le_bytes()].concat();
                sum.checksum = sum.checksum.wrapping_add(crc32fast::hash(&own));
                sum.length += 1;
            }
        }
        Ok(sum)
    }
}
