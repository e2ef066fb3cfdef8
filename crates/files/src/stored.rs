//! The container shared by the binary files that Pappus stores.
//!
//! | bytes | content |
//! |---|---|
//! | 8 | the format's magic number |
//! | 4 | its version, little-endian |
//! | 4 | the CRC-32 of the body, little-endian |
//! | rest | the body, in the `postcard` encoding |

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Result, read_bytes, write_atomic};

/// The largest stored file, in bytes. It is held in memory beside what it decodes to.
pub const MAX_STORED_BYTES: u64 = 512 << 20;

/// One kind of stored file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    /// The first bytes of the file, such as `*b"PAPPUSNN"`.
    pub magic: [u8; 8],
    /// The version written, from 1. Files of later versions are refused.
    pub version: u32,
    /// What the file holds, for messages: "network", "recording".
    pub name: &'static str,
}

/// The checked content of a stored file, whose version says how to parse it.
#[derive(Debug, Clone, Copy)]
pub struct Body<'a> {
    /// The version that wrote the file.
    pub version: u32,
    /// The encoded value.
    pub bytes: &'a [u8],
}

impl Body<'_> {
    /// Parses the whole body as one value.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        match postcard::take_from_bytes(self.bytes) {
            Ok((value, [])) => Ok(value),
            Ok(_) => Err(Error::new("the file is damaged: it goes on past its content")),
            Err(error) => Err(Error::new(format!("the file is damaged: {error}"))),
        }
    }
}

/// Whether a file in this container has the right checksum. None for any other kind of file.
pub(crate) fn is_whole(bytes: &[u8]) -> Option<bool> {
    // A pack and a recording start in the same way, but are laid out otherwise.
    let [b'P', b'A', b'P', b'P', b'U', b'S', b'A'..=b'Q' | b'S'..=b'Z', ..] = bytes else {
        return None;
    };
    let parts = bytes.split_first_chunk::<{ Format::HEADER_BYTES }>();
    Some(parts.is_some_and(|(header, body)| header[12..] == crc32fast::hash(body).to_le_bytes()))
}

impl Format {
    const HEADER_BYTES: usize = 16;

    /// Whether `bytes` start with this format's magic number.
    pub fn recognises(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(&self.magic)
    }

    /// The bytes of a file that holds `value`.
    pub fn encode<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        let header = [&self.magic[..], &self.version.to_le_bytes(), &[0; 4]].concat();
        let mut bytes = postcard::to_extend(value, header)
            .map_err(|error| Error::new(format!("cannot store this {}: {error}", self.name)))?;
        if bytes.len() as u64 > MAX_STORED_BYTES {
            return Err(crate::input::too_large(MAX_STORED_BYTES));
        }
        let (header, body) = bytes.split_at_mut(Self::HEADER_BYTES);
        header[12..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
        Ok(bytes)
    }

    /// Checks the header and the checksum. A format with several versions migrates from here.
    pub fn open<'a>(&self, bytes: &'a [u8]) -> Result<Body<'a>> {
        let name = self.name;
        if bytes.is_empty() {
            return Err(Error::new(format!("the file is empty, so it is not a {name} file")));
        }
        if !self.recognises(bytes) {
            return Err(Error::new(format!(
                "this is not a Pappus {name} file: it has another layout \
                 (the layouts of anyflo's own files are not public)"
            )));
        }
        let Some((header, body)) = bytes.split_at_checked(Self::HEADER_BYTES) else {
            return Err(Error::new("the file is damaged: it stops inside its header"));
        };
        let word = |at: usize| u32::from_le_bytes(std::array::from_fn(|i| header[at + i]));
        let version = word(8);
        if !(1..=self.version).contains(&version) {
            return Err(Error::new(format!(
                "this {name} file has version {version}, and this Pappus reads up to version {}",
                self.version
            )));
        }
        if word(12) != crc32fast::hash(body) {
            return Err(Error::new("the file is damaged or cut short: its checksum is wrong"));
        }
        Ok(Body { version, bytes: body })
    }

    /// The value held by the bytes of a file.
    pub fn decode<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T> {
        self.open(bytes)?.parse()
    }

    /// Stores `value` at `path`, atomically.
    pub fn write<T: Serialize + ?Sized>(&self, path: impl AsRef<Path>, value: &T) -> Result<()> {
        let bytes = self.encode(value).map_err(|error| error.in_file(&path))?;
        write_atomic(path, bytes)
    }

    /// Loads the value stored at `path`.
    pub fn read<T: DeserializeOwned>(&self, path: impl AsRef<Path>) -> Result<T> {
        self.decode(&read_bytes(&path, MAX_STORED_BYTES)?).map_err(|error| error.in_file(path))
    }
}
