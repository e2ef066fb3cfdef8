use std::io::{Cursor, Seek, Write};

use crate::error::within;
use crate::{Depth, Error, RATE, Result, Sound};

/// A WAV's sizes are 32 bits wide, which is six and three quarter hours of the mix.
const MAX_DATA_BYTES: usize = u32::MAX as usize - 1024;

/// Writes a WAV file block by block, in constant memory.
pub struct WavWriter<W: Write + Seek> {
    writer: hound::WavWriter<W>,
    depth: Depth,
}

impl<W: Write + Seek> WavWriter<W> {
    /// Starts a file in the layout of the mix: 16 bits, stereo, at [`RATE`]. Give it a buffered
    /// destination.
    pub fn new(destination: W) -> Result<Self> {
        Self::with_layout(destination, RATE, 2, Depth::Sixteen)
    }

    fn with_layout(destination: W, sample_rate: u32, channels: u16, depth: Depth) -> Result<Self> {
        let sample_format = hound::SampleFormat::Int;
        let bits_per_sample = depth as u16;
        let layout = hound::WavSpec { channels, sample_rate, bits_per_sample, sample_format };
        Ok(Self { writer: hound::WavWriter::new(destination, layout).map_err(relay)?, depth })
    }

    /// Appends interleaved samples, clipped to -1..1.
    pub fn write(&mut self, samples: &[f32]) -> Result<()> {
        check_size(self.writer.len() as usize + samples.len(), self.depth)?;
        samples.iter().try_for_each(|&sample| self.write_sample(sample))
    }

    fn write_sample(&mut self, sample: f32) -> Result<()> {
        let full = (1 << (self.depth as u32 - 1)) as f32;
        let whole = (sample * full).round().clamp(-full, full - 1.0) as i32;
        self.writer.write_sample(whole).map_err(relay)
    }

    /// Completes the header and flushes.
    pub fn finish(self) -> Result<()> {
        self.writer.finalize().map_err(relay)
    }
}

impl Sound {
    /// The bytes of a WAV file with this sound's rate, channels and depth.
    pub fn to_wav(&self) -> Result<Vec<u8>> {
        let mut bytes = Cursor::new(Vec::new());
        let channels = self.channel_count() as u16;
        let mut writer = WavWriter::with_layout(&mut bytes, self.rate, channels, self.depth)?;
        self.interleaved().try_for_each(|sample| writer.write_sample(sample))?;
        writer.finish()?;
        Ok(bytes.into_inner())
    }
}

fn check_size(samples: usize, depth: Depth) -> Result<usize> {
    within(samples * (depth as usize / 8), MAX_DATA_BYTES, "the size in bytes of a WAV file")
}

fn relay(error: hound::Error) -> Error {
    match error {
        hound::Error::IoError(cause) => Error::Io(cause),
        other => Error::Format(other.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_stops_before_its_sizes_overflow() {
        assert!(check_size(MAX_DATA_BYTES / 2, Depth::Sixteen).is_ok());
        let refusal = check_size(MAX_DATA_BYTES / 2 + 1, Depth::Sixteen).unwrap_err();
        assert!(refusal.to_string().contains("limit of 4294966271"));
    }
}
