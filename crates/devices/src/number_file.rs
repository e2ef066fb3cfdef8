use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;

use crate::Presence;
use crate::wire::{MAX_PACKET_BYTES, lines};

/// A file of numbers, read one line at a time while another program may add to it or rewrite it.
///
/// It has no thread, so that a render takes exactly one line a frame. Only regular files are
/// opened, and those do not wait for a writer.
#[derive(Debug)]
pub struct NumberFile {
    path: PathBuf,
    /// Where the text given last starts, and that text: if it changes, the file was rewritten.
    last: (u64, Vec<u8>),
    presence: Presence,
}

impl NumberFile {
    /// The file need not exist yet.
    pub fn new(path: PathBuf) -> Self {
        Self { path, last: (0, Vec::new()), presence: Presence::default() }
    }

    /// Whether the file could be read at the last attempt.
    pub fn presence(&self) -> &Presence {
        &self.presence
    }

    /// The numbers of the next line that has any, or `None` at the end.
    pub fn next_line(&mut self) -> Option<Vec<f64>> {
        let line = self.read().inspect_err(|cause| self.presence.lost(cause)).ok()?;
        self.presence.working(true);
        line
    }

    fn read(&mut self) -> io::Result<Option<Vec<f64>>> {
        if !self.path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let mut file = File::open(&self.path)?;
        let mut block = self.block_from_last(&mut file)?;
        if !block.starts_with(&self.last.1) {
            self.last = (0, Vec::new());
            block = self.block_from_last(&mut file)?;
        }
        // A line that had no end when it was given may have grown since.
        let (start, given) = (self.last.0, self.last.1.len());
        let was_open = self.last.1.last().is_some_and(|&byte| !lines::is_end(byte));
        let grew = was_open && block.get(given).is_some_and(|&byte| !lines::is_end(byte));
        let mut offset = if grew { 0 } else { given };
        for line in block[offset..].split_inclusive(|&byte| lines::is_end(byte)) {
            let cut_by_block = offset > given && offset + line.len() == block.len();
            if cut_by_block && block.len() as u64 == BLOCK_BYTES {
                break;
            }
            let values = lines::decode(line);
            if values.is_some() || line.len() > MAX_PACKET_BYTES {
                self.last =
                    (start + offset as u64, line[..line.len().min(MAX_PACKET_BYTES)].to_vec());
                return Ok(values);
            }
            offset += line.len();
        }
        if block.len() as u64 == BLOCK_BYTES {
            self.last = (start + offset as u64, Vec::new());
        }
        Ok(None)
    }

    fn block_from_last(&self, file: &mut File) -> io::Result<Vec<u8>> {
        let mut block = Vec::new();
        file.seek(SeekFrom::Start(self.last.0))?;
        file.take(BLOCK_BYTES).read_to_end(&mut block)?;
        Ok(block)
    }
}

/// Room for the last line and the next, which bounds the work of one frame.
const BLOCK_BYTES: u64 = 2 * MAX_PACKET_BYTES as u64 + 2;
