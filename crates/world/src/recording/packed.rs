//! Compressing what a turn brings, without loss, fast enough for the frame loop.
//!
//! Audio and video codecs work on streams, whereas each record here must stand alone.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::Bulk;

/// Less gains nothing.
const LEAST_BYTES: usize = 64;

/// A larger picture would take most of a frame to compress. This holds 640 by 480.
const MAX_PICTURE_BYTES: usize = 1 << 20;

/// How many times differences may be taken of sound. More helps only with pure low tones.
const MAX_ORDER: u8 = 3;

const PIXEL_BYTES: usize = 3;

/// Bytes, as a recording stores them. New variants go at the end.
#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Packed {
    Plain(ByteBuf),
    Deflated(ByteBuf),
    /// Differences between samples, taken `order` times, with the sign in the lowest bit. Their low
    /// and high bytes are deflated apart, since the one is mostly noise and the other mostly zero.
    Samples {
        order: u8,
        low: ByteBuf,
        high: ByteBuf,
    },
    /// Each byte less that of the pixel before, deflated.
    Pixels(ByteBuf),
}

impl Packed {
    pub fn new(bytes: &[u8], bulk: Bulk) -> Self {
        let plain = || Self::Plain(ByteBuf::from(bytes));
        let packed = match bulk {
            _ if bytes.len() < LEAST_BYTES => return plain(),
            Bulk::Samples if bytes.len().is_multiple_of(2) => pack_samples(bytes),
            Bulk::Pixels if bytes.len() > MAX_PICTURE_BYTES => return plain(),
            Bulk::Pixels => {
                let before = [0; PIXEL_BYTES].iter().chain(bytes);
                let steps: Vec<_> =
                    bytes.iter().zip(before).map(|(byte, last)| byte.wrapping_sub(*last)).collect();
                Self::Pixels(deflate(&steps, Compression::new(2)))
            }
            _ => Self::Deflated(deflate(bytes, Compression::new(2))),
        };
        let length = match &packed {
            Self::Plain(own) | Self::Deflated(own) | Self::Pixels(own) => own.len(),
            Self::Samples { low, high, .. } => low.len() + high.len(),
        };
        if length < bytes.len() { packed } else { plain() }
    }

    /// None if it is damaged, or holds more than `limit` bytes.
    pub fn unpack(self, limit: usize) -> Option<Vec<u8>> {
        match self {
            Self::Plain(bytes) => (bytes.len() <= limit).then(|| bytes.into_vec()),
            Self::Deflated(bytes) => inflate(&bytes, limit),
            Self::Samples { order: order @ ..=MAX_ORDER, low, high } => {
                let (low, high) = (inflate(&low, limit / 2)?, inflate(&high, limit / 2)?);
                let folded = low.into_iter().zip(high).map(|(l, h)| u16::from_le_bytes([l, h]));
                let mut samples: Vec<_> = folded.map(unfold).collect();
                for _ in 0..order {
                    (1..samples.len())
                        .for_each(|i| samples[i] = samples[i].wrapping_add(samples[i - 1]));
                }
                Some(samples.into_iter().flat_map(i16::to_le_bytes).collect())
            }
            Self::Samples { .. } => None,
            Self::Pixels(steps) => {
                let mut bytes = inflate(&steps, limit)?;
                for index in PIXEL_BYTES..bytes.len() {
                    bytes[index] = bytes[index].wrapping_add(bytes[index - PIXEL_BYTES]);
                }
                Some(bytes)
            }
        }
    }
}

fn pack_samples(bytes: &[u8]) -> Packed {
    let cost = |samples: &[i16]| samples.iter().map(|&s| u64::from(fold(s))).sum::<u64>();
    let mut samples: Vec<_> = bytes.as_chunks().0.iter().map(|&b| i16::from_le_bytes(b)).collect();
    let mut order = 0;
    while order < MAX_ORDER {
        let before = [0].iter().chain(&samples);
        let steps: Vec<_> =
            samples.iter().zip(before).map(|(s, last)| s.wrapping_sub(*last)).collect();
        if cost(&steps) >= cost(&samples) {
            break;
        }
        (samples, order) = (steps, order + 1);
    }
    let [low, high] = [0, 1].map(|half| {
        let plane: Vec<_> = samples.iter().map(|&s| fold(s).to_le_bytes()[half]).collect();
        deflate(&plane, Compression::default())
    });
    Packed::Samples { order, low, high }
}

/// 0, -1, 1, -2... become 0, 1, 2, 3...
fn fold(sample: i16) -> u16 {
    (sample << 1 ^ sample >> 15).cast_unsigned()
}

fn unfold(folded: u16) -> i16 {
    (folded >> 1).cast_signed() ^ -(folded & 1).cast_signed()
}

fn deflate(bytes: &[u8], effort: Compression) -> ByteBuf {
    let mut encoder = DeflateEncoder::new(Vec::new(), effort);
    // Writing to memory cannot fail.
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap_or_default().into()
}

fn inflate(packed: &[u8], limit: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    DeflateDecoder::new(packed).take(limit as u64 + 1).read_to_end(&mut bytes).ok()?;
    (bytes.len() <= limit).then_some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Generator;

    /// A turn of sound: a low tone under noise that is spread over `levels` values.
    fn room(levels: usize) -> Vec<u8> {
        let mut noise = Generator::new(1);
        let tone = |n: i32| (3000.0 * (f64::from(n) / 40.0).sin()) as i16;
        (0..1764).flat_map(|n| (tone(n) + noise.below(levels) as i16).to_le_bytes()).collect()
    }

    #[test]
    fn sound_takes_little_more_room_than_its_noise() {
        for bits in [0, 3, 6] {
            let bytes = room(1 << bits);
            let packed = Packed::new(&bytes, Bulk::Samples);
            let bits_a_sample = 8 * postcard::to_stdvec(&packed).unwrap().len() / 1764;
            assert!(bits_a_sample <= bits + 3, "{bits_a_sample} for noise of {bits} bits");
            assert_eq!(packed.unpack(bytes.len()), Some(bytes));
        }
    }

    #[test]
    fn nothing_unpacks_past_the_limit() {
        for bulk in [Bulk::Other, Bulk::Samples, Bulk::Pixels] {
            assert!(Packed::new(&[0; 1000], bulk).unpack(1000).is_some());
            assert!(Packed::new(&[0; 1000], bulk).unpack(999).is_none());
        }
    }
}
