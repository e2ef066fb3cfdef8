//! Just enough of Matroska to take pictures, with their times, from ffmpeg's pipe.

use std::io::{self, Read};

pub(super) const SEGMENT: u64 = 0x0853_8067;
const CLUSTER: u64 = 0x0F43_B675;
const CLUSTER_TIME: u64 = 0x67;
const BLOCK_GROUP: u64 = 0x20;
const BLOCK: u64 = 0x21;
const SIMPLE_BLOCK: u64 = 0x23;

/// The id of the next element and the size of its body, unless that is left open.
pub(super) fn element(input: &mut impl Read) -> io::Result<(u64, Option<u64>)> {
    Ok((variable_integer(input)?.unwrap_or(0), variable_integer(input)?))
}

/// The place of its first 1 tells its length. With only ones after that, it stands for "unknown".
fn variable_integer(input: &mut impl Read) -> io::Result<Option<u64>> {
    let first = integer(input, 1)?;
    let more = u64::from((first as u8).leading_zeros().min(7));
    let mask = (1 << (7 * (more + 1))) - 1;
    let value = (first << (8 * more) | integer(input, more)?) & mask;
    Ok((value != mask).then_some(value))
}

fn integer(input: &mut impl Read, size: u64) -> io::Result<u64> {
    let mut bytes = [0; 8];
    input.read_exact(&mut bytes[8 - size.min(8) as usize..])?;
    Ok(u64::from_be_bytes(bytes))
}

/// A stream of one track of raw pictures.
pub(super) struct Reader<R> {
    input: R,
    cluster_time: i64,
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> Self {
        Self { input, cluster_time: 0 }
    }

    /// Fills `picture` with the next one, and gives its time in milliseconds.
    pub fn read(&mut self, picture: &mut [u8]) -> io::Result<i64> {
        let input = &mut self.input;
        loop {
            match element(input)? {
                (SEGMENT | CLUSTER | BLOCK_GROUP, _) => {}
                (CLUSTER_TIME, Some(size)) => self.cluster_time = integer(input, size)? as i64,
                // A track's number, a time within the cluster and flags come first.
                (BLOCK | SIMPLE_BLOCK, size) if size == Some(picture.len() as u64 + 4) => {
                    let offset = (integer(input, 4)? >> 8) as i16;
                    input.read_exact(picture)?;
                    return Ok(self.cluster_time.saturating_add(offset.into()));
                }
                (_, size) => _ = io::copy(&mut input.take(size.unwrap_or(0)), &mut io::sink())?,
            }
        }
    }
}
