//! The layout of a recording.
//!
//! After the magic number and the version, the file is a run of records. Each is its length and
//! CRC-32, as little-endian `u32`s, then a postcard body. The first holds the [`Header`]. Records
//! stand alone, so a run that is killed loses at most its last.

use std::io::{ErrorKind, Read};

use pappus_files::Note;
use pappus_lang::{Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::packed::Packed;
use crate::{Bulk, Event, Reading};

pub(super) const MAGIC: [u8; 8] = *b"PAPPUSRC";
pub(super) const VERSION: u32 = 2;

/// The input of one turn: room for several 4K cameras.
pub(super) const MAX_RECORD_BYTES: usize = 256 << 20;

/// What a replay must start from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    /// The seed of `rand`.
    pub seed: u64,
    /// The screen's first width and height.
    pub size: (u32, u32),
    /// Samples per pixel.
    pub samples: u32,
    /// The CRC-32 of the program's text: see [`Header::checksum`].
    pub program: u32,
}

impl Header {
    /// What [`Header::program`] holds for this text.
    pub fn checksum(program: &str) -> u32 {
        crc32fast::hash(program.as_bytes())
    }
}

/// One thing that reached a run from outside.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Entry {
    Turn {
        events: Vec<Event>,
        readings: Vec<(String, Reading)>,
    },
    /// What one call of [`World::recorded`](crate::World::recorded) gave.
    Answer(Vec<u8>),
    File(Note),
    /// The run was asked to end.
    Stopped,
}

/// An entry as it is stored. Version 1 has only the first two variants; new ones go at the end.
#[derive(Serialize, Deserialize)]
pub(super) enum Record {
    Turn {
        events: Vec<Event>,
        readings: Vec<(String, Reading)>,
    },
    Answer(Vec<u8>),
    PackedTurn {
        /// A [`TurnOutline`].
        outline: Packed,
        /// The bytes of each reading.
        bulk: Vec<Packed>,
    },
    PackedAnswer(Packed),
    /// A [`Note`].
    File(Packed),
    Stopped,
}

/// The events of a turn, and the name and the numbers of each reading.
type TurnOutline = (Vec<Event>, Vec<(String, Vec<f64>)>);

impl Record {
    /// `bulk_of` tells what the bytes of each feed are.
    pub fn of(entry: &Entry, bulk_of: impl Fn(&str) -> Bulk) -> Result<Self> {
        let packed = |bytes: &[u8], bulk| match bytes.len() {
            ..=MAX_RECORD_BYTES => Ok(Packed::new(bytes, bulk)),
            _ => Err(too_large()),
        };
        Ok(match entry {
            Entry::Turn { events, readings } if readings.is_empty() => {
                Self::Turn { events: events.clone(), readings: Vec::new() }
            }
            Entry::Turn { events, readings } => {
                if readings.iter().map(|(_, own)| own.bytes.len()).sum::<usize>() > MAX_RECORD_BYTES
                {
                    return Err(too_large());
                }
                let numbers: Vec<_> = readings.iter().map(|(n, own)| (n, &own.numbers)).collect();
                let bulk = readings.iter().map(|(name, own)| packed(&own.bytes, bulk_of(name)));
                Self::PackedTurn {
                    outline: packed(&postcard::to_stdvec(&(events, numbers))?, Bulk::Other)?,
                    bulk: bulk.collect::<Result<_>>()?,
                }
            }
            Entry::Answer(bytes) => Self::PackedAnswer(packed(bytes, Bulk::Other)?),
            Entry::File(note) => Self::File(packed(&postcard::to_stdvec(note)?, Bulk::Other)?),
            Entry::Stopped => Self::Stopped,
        })
    }

    pub fn into_entry(self) -> Result<Entry> {
        let unpacked = |packed: Packed| packed.unpack(MAX_RECORD_BYTES).ok_or_else(damaged);
        Ok(match self {
            Self::Turn { events, readings } => Entry::Turn { events, readings },
            Self::Answer(bytes) => Entry::Answer(bytes),
            Self::PackedTurn { outline, bulk } => {
                let (events, numbers): TurnOutline = parse(&unpacked(outline)?)?;
                let mut room = MAX_RECORD_BYTES;
                let readings = numbers.into_iter().zip(bulk).map(|((name, numbers), packed)| {
                    let bytes = packed.unpack(room).ok_or_else(damaged)?;
                    room -= bytes.len();
                    Ok((name, Reading { numbers, bytes }))
                });
                Entry::Turn { events, readings: readings.collect::<Result<_>>()? }
            }
            Self::PackedAnswer(packed) => Entry::Answer(unpacked(packed)?),
            Self::File(packed) => Entry::File(parse(&unpacked(packed)?)?),
            Self::Stopped => Entry::Stopped,
        })
    }
}

fn too_large() -> Error {
    Error::limit("bytes of input in one frame", MAX_RECORD_BYTES)
}

fn damaged() -> Error {
    Error::new("this recording is damaged")
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| damaged())
}

pub(super) fn framed(value: &impl Serialize) -> Result<Vec<u8>> {
    let body = postcard::to_stdvec(value)?;
    if body.len() > MAX_RECORD_BYTES {
        return Err(too_large());
    }
    Ok([&(body.len() as u32).to_le_bytes()[..], &crc32fast::hash(&body).to_le_bytes(), &body]
        .concat())
}

/// None at the end of the file, or where it was cut short.
pub(super) fn read<T: DeserializeOwned>(reader: &mut impl Read) -> Result<Option<T>> {
    let mut head = [[0; 4]; 2];
    match reader.read_exact(head.as_flattened_mut()) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(None),
        other => other?,
    }
    let [length, checksum] = head.map(u32::from_le_bytes);
    if length as usize > MAX_RECORD_BYTES {
        return Err(too_large());
    }
    let mut body = Vec::new();
    reader.take(length.into()).read_to_end(&mut body)?;
    if length == 0 || body.len() < length as usize {
        return Ok(None);
    }
    if crc32fast::hash(&body) != checksum {
        // A power cut can leave zeros where the end of the file was to go.
        let mut next = [0; 8];
        let is_followed = reader.read(&mut next)? > 0 && next != [0; 8];
        return if body.ends_with(&[0]) && !is_followed { Ok(None) } else { Err(damaged()) };
    }
    parse(&body).map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_may_claim_the_limit_and_no_more() {
        let claim = |length: usize| {
            let head = [(length as u32).to_le_bytes(), [0; 4]].concat();
            read::<Header>(&mut &head[..]).map_err(|error| error.message().to_owned())
        };
        assert_eq!(claim(MAX_RECORD_BYTES), Ok(None));
        assert!(claim(MAX_RECORD_BYTES + 1).unwrap_err().contains("limit is 268435456"));
    }

    #[test]
    fn zeros_in_place_of_the_end_are_a_cut_and_elsewhere_damage() {
        let whole = framed(&vec![7_u8; 20]).unwrap();
        let zeroed = [&whole[..15], &vec![0; whole.len() - 15]].concat();
        let followed = |next: &[u8]| read::<Vec<u8>>(&mut &[&zeroed[..], next].concat()[..]).ok();
        assert_eq!(followed(&[0; 100]), Some(None));
        assert_eq!(followed(&whole), None);
    }
}
