//! A sound as a saved world holds it: exactly, where a WAV file would round and clip.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_bytes::ByteBuf;

use crate::sound::finite;
use crate::{Depth, Error, Result, Sound};

#[derive(Serialize, Deserialize)]
struct Stored {
    rate: u32,
    bits: u8,
    /// The samples of each, as little-endian `f32`.
    channels: Vec<ByteBuf>,
}

impl Stored {
    fn into_sound(self) -> Result<Sound> {
        let mut sound = Sound::empty(self.rate, self.channels.len())?;
        sound.depth = Depth::of_bits(self.bits.into())
            .ok_or(Error::Argument("a sound has 8, 16 or 24 bits"))?;
        let length = sound.check_length(self.channels[0].len() / size_of::<f32>())?;
        for (channel, bytes) in sound.channels.iter_mut().zip(self.channels) {
            if bytes.len() != length * size_of::<f32>() {
                return Err(Error::Argument("the samples do not fill every channel equally"));
            }
            channel.extend(bytes.as_chunks().0.iter().map(|&b| finite(f32::from_le_bytes(b))));
        }
        Ok(sound)
    }
}

impl Serialize for Sound {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let bytes = |channel: &Vec<f32>| {
            let samples: Vec<_> = channel.iter().map(|sample| sample.to_le_bytes()).collect();
            ByteBuf::from(samples.into_flattened())
        };
        let channels = self.channels.iter().map(bytes).collect();
        Stored { rate: self.rate, bits: self.depth as u8, channels }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Sound {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Stored::deserialize(deserializer)?.into_sound().map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_sound_is_refused_or_made_finite() {
        let load = |rate, bits, lengths: &[usize]| {
            let channels = lengths.iter().map(|&length| vec![0xFF; length].into()).collect();
            Stored { rate, bits, channels }.into_sound()
        };
        assert_eq!(load(8000, 8, &[8, 8]).unwrap().channels, [[0.0; 2]; 2]);
        assert!(load(0, 8, &[8]).is_err() && load(8000, 12, &[8]).is_err());
        for lengths in [&[][..], &[7], &[8, 4], &[4; 65]] {
            assert!(load(8000, 8, lengths).is_err(), "{lengths:?}");
        }
    }
}
