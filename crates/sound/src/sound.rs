use std::borrow::Cow;

use crate::error::within;
use crate::{Error, RATE, Result, resample};

/// Samples in one sound, over all channels: 50 minutes of stereo, a gigabyte.
pub const MAX_SAMPLES: usize = 1 << 28;
/// Enough for any surround or ambisonic recording.
const MAX_CHANNELS: usize = 64;
/// Twice the fastest rate of studio converters.
const MAX_RATE: usize = 768_000;
/// Under this a header is damaged, and a small file would stand for days of sound.
const MIN_RATE: u32 = 100;

/// Bits a sample when a sound is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Depth {
    /// One byte a sample.
    Eight = 8,
    /// Two bytes a sample.
    #[default]
    Sixteen = 16,
    /// Three bytes a sample.
    TwentyFour = 24,
}

impl Depth {
    /// The depth of so many bits, if there is one.
    pub fn of_bits(bits: f64) -> Option<Self> {
        let known = [Self::Eight, Self::Sixteen, Self::TwentyFour];
        known.into_iter().find(|&depth| f64::from(depth as u8) == bits)
    }
}

/// Channels of equal length, with samples nominally in -1..1.
#[derive(Debug, Clone, PartialEq)]
pub struct Sound {
    pub(crate) rate: u32,
    pub(crate) channels: Vec<Vec<f32>>,
    /// The precision that [`Sound::to_wav`] uses.
    pub depth: Depth,
}

impl Sound {
    /// Silence at [`RATE`].
    pub fn silence(seconds: f64, channels: usize) -> Result<Self> {
        let mut sound = Self::empty(RATE, channels)?;
        sound.resize(sound.index_at(seconds)?)?;
        Ok(sound)
    }

    /// One channel at [`RATE`]. Samples that are not finite become silence.
    pub fn from_samples(samples: impl IntoIterator<Item = f64>) -> Self {
        let samples = samples.into_iter().map(|sample| finite(sample as f32)).collect();
        Self { rate: RATE, channels: vec![samples], depth: Depth::default() }
    }

    pub(crate) fn empty(rate: u32, channels: usize) -> Result<Self> {
        if channels == 0 {
            return Err(Error::Argument("a sound needs a channel"));
        }
        if rate < MIN_RATE {
            return Err(Error::Argument("the sample rate is under the limit of 100"));
        }
        within(rate as usize, MAX_RATE, "the sample rate")?;
        within(channels, MAX_CHANNELS, "the number of channels")?;
        Ok(Self { rate, channels: vec![Vec::new(); channels], depth: Depth::default() })
    }

    /// Samples a second in each channel.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The number of channels.
    pub fn channel_count(&self) -> usize {
        self.channels.len()
    }

    /// Samples in one channel.
    pub fn len(&self) -> usize {
        self.channels[0].len()
    }

    /// Samples over all channels.
    pub fn sample_count(&self) -> usize {
        self.len() * self.channel_count()
    }

    /// Whether there is no sample at all.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length in seconds.
    pub fn seconds(&self) -> f64 {
        self.len() as f64 / f64::from(self.rate)
    }

    /// Every sample, instant after instant.
    pub fn interleaved(&self) -> impl Iterator<Item = f32> + '_ {
        (0..self.len()).flat_map(|i| self.channels.iter().map(move |channel| channel[i]))
    }

    /// A hash of the samples (FNV-1a, a sample at a time), which is the same in every run.
    pub fn fingerprint(&self) -> u64 {
        let mix = |hash: u64, sample: &f32| {
            (hash ^ u64::from(sample.to_bits())).wrapping_mul(0x100_0000_01B3)
        };
        self.channels.iter().flatten().fold(0xCBF2_9CE4_8422_2325, mix)
    }

    /// Replaces the samples, given instant after instant.
    pub fn set_interleaved(&mut self, samples: &[f64]) -> Result<()> {
        let count = self.channel_count();
        if !samples.len().is_multiple_of(count) {
            return Err(Error::Argument("the samples do not fill every channel equally"));
        }
        self.resize(samples.len() / count)?;
        for (i, &sample) in samples.iter().enumerate() {
            self.channels[i % count][i / count] = finite(sample as f32);
        }
        Ok(())
    }

    /// The mean of the channels.
    pub fn mono(&self) -> Cow<'_, [f32]> {
        if let [only] = self.channels.as_slice() {
            return Cow::Borrowed(only);
        }
        let count = self.channel_count() as f32;
        (0..self.len()).map(|i| self.channels.iter().map(|c| c[i]).sum::<f32>() / count).collect()
    }

    /// The same pitch and length at another rate and with another number of channels.
    pub fn converted(&self, rate: u32, channels: usize) -> Result<Cow<'_, Self>> {
        if rate == self.rate && channels == self.channel_count() {
            return Ok(Cow::Borrowed(self));
        }
        let mut result = Self::empty(rate, channels)?;
        result.depth = self.depth;
        let length = result.check_length(resample::length(self.len(), self.rate, rate))?;
        let convert = |channel: &[f32]| resample::resample(channel, self.rate, rate);
        result.channels = if channels == 1 || self.channel_count() == 1 {
            vec![convert(&self.mono()); channels]
        } else if channels < self.channel_count() {
            // Speaker layouts vary, so each side hears its own channel and all the surplus ones.
            let surplus = &self.channels[channels..];
            let share = 1.0 / (1 + surplus.len()) as f32;
            let fold = |own: &Vec<f32>| -> Vec<f32> {
                let at = |i: usize| (own[i] + surplus.iter().map(|c| c[i]).sum::<f32>()) * share;
                convert(&(0..own.len()).map(at).collect::<Vec<_>>())
            };
            self.channels[..channels].iter().map(fold).collect()
        } else {
            let channel = |c| {
                self.channels.get(c).map_or_else(|| vec![0.0; length], |s: &Vec<f32>| convert(s))
            };
            (0..channels).map(channel).collect()
        };
        Ok(Cow::Owned(result))
    }

    /// The index of the sample at a time in seconds, which may lie past the end.
    pub(crate) fn index_at(&self, seconds: f64) -> Result<usize> {
        if seconds.is_nan() || seconds < 0.0 {
            return Err(Error::Argument("a time in a sound cannot be negative"));
        }
        self.check_length((seconds * f64::from(self.rate)).round() as usize)
    }

    pub(crate) fn check_length(&self, length: usize) -> Result<usize> {
        let total = length.saturating_mul(self.channel_count());
        within(total, MAX_SAMPLES, "the number of samples in a sound").map(|_| length)
    }

    pub(crate) fn resize(&mut self, length: usize) -> Result<()> {
        self.check_length(length)?;
        self.channels.iter_mut().for_each(|channel| channel.resize(length, 0.0));
        Ok(())
    }
}

/// Keeps one bad sample from spreading through every later sum.
pub(crate) fn finite(sample: f32) -> f32 {
    const CEILING: f32 = 1e9;
    if sample.is_finite() { sample.clamp(-CEILING, CEILING) } else { 0.0 }
}
