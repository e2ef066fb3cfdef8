//! The sound of a render, streamed to a WAV file.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use pappus_files::AtomicFile;
use pappus_lang::Result;
use pappus_sound::{RATE, WavWriter};

use super::Ending;

pub(super) struct Soundtrack {
    writer: WavWriter<BufWriter<File>>,
    file: AtomicFile,
    /// Samples in each of the two channels.
    length: u64,
    /// Whether any sample is not zero.
    pub is_audible: bool,
}

impl Soundtrack {
    pub fn new(path: &Path) -> Result<Self> {
        let file = AtomicFile::create(path)?;
        let writer = WavWriter::new(BufWriter::new(File::create(file.temporary_path())?))?;
        Ok(Self { writer, file, length: 0, is_audible: false })
    }

    pub fn add(&mut self, samples: &[f32]) -> Result<()> {
        self.length += samples.len() as u64 / 2;
        self.is_audible |= samples.iter().any(|&sample| sample != 0.0);
        Ok(self.writer.write(samples)?)
    }

    pub fn seconds(&self) -> f64 {
        self.length as f64 / f64::from(RATE)
    }

    pub fn finish(self, ending: Ending) -> Result<PathBuf> {
        self.writer.finish()?;
        ending.commit(self.file)
    }
}
