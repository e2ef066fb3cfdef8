//! Uncompressed WAV. Decoding crates each refuse some of RIFX, RF64, odd bit depths and the
//! unfinished headers that a stopped recorder leaves, so this container is read here.

use super::Damage;
use crate::sound::finite;
use crate::{Depth, Error, Result, Sound};

const INTEGER: u64 = 1;
const MICROSOFT_ADPCM: u64 = 2;
const FLOAT: u64 = 3;
const A_LAW: u64 = 6;
const MU_LAW: u64 = 7;
const IMA_ADPCM: u64 = 0x11;
const EXTENSIBLE: u64 = 0xFFFE;
/// A writer that cannot go back to give a size puts 2 or 4 GB, or a little less.
const UNKNOWN_SIZES: std::ops::RangeInclusive<u64> = 0x7FFF_0000..=0xFFFF_FFFF;

#[derive(Clone, Copy)]
enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    fn read(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, push),
            Self::Big => bytes.iter().fold(0, push),
        }
    }
}

struct Format {
    encoding: u64,
    channels: usize,
    rate: u32,
    /// Bytes that one sample of one channel takes.
    slot: usize,
    /// Bits of the slot that carry sound.
    bits: usize,
}

fn damaged(cause: &str) -> Error {
    Error::Format(format!("damaged WAV file: {cause}"))
}

/// Gives `None` for a file that is not a WAV, and no sound for one that needs a real decoder.
pub(super) fn decode(bytes: &[u8]) -> Result<Option<(Option<Sound>, Option<Damage>)>> {
    let order = match bytes.get(..4) {
        Some(b"RIFF" | b"RF64" | b"BW64") => ByteOrder::Little,
        Some(b"RIFX") => ByteOrder::Big,
        _ => return Ok(None),
    };
    if bytes.get(8..12) != Some(b"WAVE") {
        return Err(Error::Format("this RIFF file is not a WAVE sound".into()));
    }
    let (format, data, damage) = find_chunks(&bytes[12..], order)?;
    let format = read_format(format, order)?;
    if matches!(format.encoding, MICROSOFT_ADPCM | IMA_ADPCM) {
        return Ok(Some((None, damage)));
    }
    let decode_sample = sample_decoder(&format, data, order)?;
    let mut sound = Sound::empty(format.rate, format.channels)?;
    sound.depth = match format.bits {
        ..=8 if format.encoding == INTEGER => Depth::Eight,
        ..=16 => Depth::Sixteen,
        _ => Depth::TwentyFour,
    };
    let instants = data.chunks_exact(format.slot * format.channels);
    sound.check_length(instants.len())?;
    for (c, channel) in sound.channels.iter_mut().enumerate() {
        let slots = instants.clone().map(|instant| &instant[c * format.slot..][..format.slot]);
        channel.extend(slots.map(|slot| finite(decode_sample(order.read(slot)))));
    }
    Ok(Some((Some(sound), damage)))
}

/// The bodies of the format and data chunks, and what is wrong with the size of the data.
fn find_chunks(mut rest: &[u8], order: ByteOrder) -> Result<(&[u8], &[u8], Option<Damage>)> {
    let (mut format, mut data, mut long_size, mut damage) = (None, None, None, None);
    while let Some((header, body)) = rest.split_at_checked(8) {
        let (name, mut size) = (&header[..4], order.read(&header[4..]));
        if name == b"data" {
            let unfinished = size == 0 && !body.get(..4).is_some_and(is_name);
            if size == u64::from(u32::MAX) || unfinished {
                size = long_size.unwrap_or(u64::MAX);
            }
            if data.is_none() && size != u64::MAX && !UNKNOWN_SIZES.contains(&size) {
                damage = check_size(body, size);
            }
        }
        let size = size.min(body.len() as u64) as usize;
        match name {
            b"fmt " => format = format.or(Some(&body[..size])),
            b"data" => data = data.or(Some(&body[..size])),
            b"ds64" => long_size = body.get(8..16).map(|bytes| order.read(bytes)),
            _ => {}
        }
        // Chunks are padded to even sizes with a zero, which some writers forget.
        let padded = size % 2 == 1 && !body.get(size).is_some_and(u8::is_ascii_alphabetic);
        rest = body.get(size + usize::from(padded)..).unwrap_or_default();
    }
    Ok((
        format.ok_or_else(|| damaged("it has no format chunk"))?,
        data.ok_or_else(|| damaged("it has no data chunk"))?,
        damage,
    ))
}

fn is_name(name: &[u8]) -> bool {
    name.iter().all(|byte| (b' '..=b'~').contains(byte))
}

/// Only padding, a chunk or a tag may follow the data. A recorder that lost power leaves more
/// sound.
fn check_size(body: &[u8], size: u64) -> Option<Damage> {
    let Some(after) = usize::try_from(size).ok().and_then(|size| body.get(size..)) else {
        return Some(Damage::CutShort);
    };
    let is_named = after.windows(3).take(2).any(is_name);
    (after.len() > 8 && !is_named && after.iter().any(|&byte| byte != 0))
        .then_some(Damage::Overlong)
}

fn read_format(chunk: &[u8], order: ByteOrder) -> Result<Format> {
    let field = |start: usize, size: usize| {
        let bytes = chunk.get(start..start + size);
        bytes.map(|bytes| order.read(bytes)).ok_or_else(|| damaged("its format chunk is cut short"))
    };
    let (mut encoding, channels, mut bits) = (field(0, 2)?, field(2, 2)?, field(14, 2)?);
    if channels == 0 {
        return Err(damaged("it has no channel"));
    }
    let slot = (field(12, 2)? / channels).max(bits.div_ceil(8));
    if encoding == EXTENSIBLE {
        encoding = field(24, 4)?;
        bits = Some(field(18, 2)?).filter(|valid| (1..bits).contains(valid)).unwrap_or(bits);
    }
    let (channels, slot, bits) = (channels as usize, slot as usize, bits as usize);
    Ok(Format { encoding, channels, rate: field(4, 4)? as u32, slot, bits })
}

fn sample_decoder(
    format: &Format,
    data: &[u8],
    order: ByteOrder,
) -> Result<Box<dyn Fn(u64) -> f32>> {
    Ok(match (format.encoding, format.slot) {
        (INTEGER, 1) => Box::new(|raw| (raw as f32 - 128.0) / 128.0),
        (INTEGER, 2..=8) => {
            let bits = if sits_low(format, data, order) { format.bits } else { 8 * format.slot };
            Box::new(move |raw| (raw << (64 - bits)) as i64 as f32 / -(i64::MIN as f32))
        }
        (FLOAT, 4) => Box::new(|raw| f32::from_bits(raw as u32)),
        (FLOAT, 8) => Box::new(|raw| f64::from_bits(raw) as f32),
        (A_LAW, 1) => Box::new(|raw| a_law(raw as u8)),
        (MU_LAW, 1) => Box::new(|raw| mu_law(raw as u8)),
        (INTEGER | FLOAT | A_LAW | MU_LAW, _) => {
            return Err(Error::Format(format!(
                "WAV samples of {} bits are not supported",
                format.bits
            )));
        }
        (other, _) => {
            return Err(Error::Format(format!(
                "WAV encoding {other:#06x} is not supported; save the sound as PCM"
            )));
        }
    })
}

/// Samples narrower than their slot belong in its high bits, but ALSA's tools and others use the
/// low ones. Such a file has sound in the low padding, and only zeros or the sign above.
fn sits_low(format: &Format, data: &[u8], order: ByteOrder) -> bool {
    let padding = 8 * format.slot - format.bits;
    if format.bits == 0 || padding < 8 {
        return false;
    }
    let mask = (1 << padding) - 1;
    let mut slots = data.chunks_exact(format.slot).map(|slot| order.read(slot));
    slots.clone().any(|raw| raw & mask != 0)
        && slots.all(|raw| raw >> format.bits == 0 || raw >> format.bits == mask)
}

/// ITU-T G.711: a sign, three bits of exponent and four of mantissa.
fn mu_law(byte: u8) -> f32 {
    let code = i32::from(!byte);
    let size = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
    (if code & 128 == 0 { size } else { -size }) as f32 / 32768.0
}

fn a_law(byte: u8) -> f32 {
    let code = i32::from(byte ^ 0x55);
    let (mantissa, exponent) = (((code & 15) << 4) + 8, (code >> 4) & 7);
    let size = if exponent == 0 { mantissa } else { (mantissa + 256) << (exponent - 1) };
    (if code & 128 == 0 { -size } else { size }) as f32 / 32768.0
}
