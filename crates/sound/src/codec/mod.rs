//! Sound files: WAV, FLAC, MP3 and Ogg in, WAV out.

mod compressed;
mod mpeg;
mod wav_read;
mod wav_write;

pub use wav_write::WavWriter;

use crate::{Error, Result, Sound};

/// The size of the largest sound file worth reading: the longest sound, in 32 bits.
pub const MAX_FILE_BYTES: usize = 4 * crate::MAX_SAMPLES;

/// What is wrong with a file that still gives a sound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    /// It ends before its sound does.
    #[error("the file is cut short, so the end of its sound is missing")]
    CutShort,
    /// Some of its data cannot be decoded, or fails a checksum.
    #[error("the file is damaged, so part of its sound is missing or wrong")]
    Corrupt,
    /// It goes on after the end that it states.
    #[error("the file is damaged or made of several, so only its first part is read")]
    Overlong,
}

impl Sound {
    /// Decodes a file by its contents, whatever its name. A damaged one gives what it can.
    pub fn decode(bytes: Vec<u8>) -> Result<Self> {
        Ok(Self::decode_checked(bytes)?.0)
    }

    /// As [`Sound::decode`], with what the user must be told about the file.
    pub fn decode_checked(bytes: Vec<u8>) -> Result<(Self, Option<Damage>)> {
        if bytes.is_empty() {
            return Err(Error::Format("the file is empty".into()));
        }
        match wav_read::decode(&bytes)? {
            Some((Some(sound), damage)) => Ok((sound, damage)),
            Some((None, damage)) => Ok((compressed::decode(&bytes)?.0, damage)),
            None => compressed::decode(&bytes),
        }
    }
}
