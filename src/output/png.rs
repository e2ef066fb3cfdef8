//! PNG files: one, or one for each frame.

use std::io::Write;
use std::path::{Path, PathBuf};

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use pappus_files::{AtomicFile, write_atomic};
use pappus_lang::Result;
use pappus_render::Pixmap;

use super::destination::Numbered;
use super::{Encoder, Ending, Picture, Soundtrack};

pub(super) enum Stills {
    /// It waits for the end of the render, which decides its name.
    One(AtomicFile),
    /// With the last number written.
    Numbered(Numbered, u64),
}

impl Stills {
    pub fn one(path: &Path) -> Result<Self> {
        Ok(Self::One(AtomicFile::create(path)?))
    }

    pub fn numbered(pattern: &Numbered) -> Result<Self> {
        AtomicFile::create(pattern.path(1))?;
        Ok(Self::Numbered(pattern.clone(), 0))
    }
}

impl Encoder for Stills {
    fn add(&mut self, Picture { pixels, number, .. }: Picture) -> Result<()> {
        match self {
            Self::One(file) => file
                .write_all(&encode(&pixels, CompressionType::Default)?)
                .map_err(|error| pappus_files::Error::io("write", file.target(), &error))?,
            Self::Numbered(pattern, last) => {
                write_atomic(pattern.path(number), encode(&pixels, CompressionType::Fast)?)?;
                *last = number;
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>, _: Option<Soundtrack>, ending: Ending) -> Result<PathBuf> {
        match *self {
            Self::One(file) => ending.commit(file),
            Self::Numbered(pattern, last) => Ok(pattern.path(last)),
        }
    }
}

fn encode(pixels: &Pixmap, compression: CompressionType) -> Result<Vec<u8>> {
    // The screen is opaque, so the file has no alpha at all.
    let colours: Vec<[u8; 3]> = pixels.pixels().iter().map(|&[r, g, b, _]| [r, g, b]).collect();
    let mut file = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut file, compression, FilterType::Adaptive);
    let (width, height) = (pixels.width(), pixels.height());
    encoder.write_image(colours.as_flattened(), width, height, ExtendedColorType::Rgb8)?;
    Ok(file)
}
