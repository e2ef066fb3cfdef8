//! Animated GIFs, with a palette for each frame.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use color_quant::NeuQuant;
use pappus_files::AtomicFile;
use pappus_lang::{Error, Result};
use pappus_render::{Pixmap, Rgba};

use super::{Encoder, Ending, Picture, Soundtrack, check_same_size};

const COLOURS: usize = 256;

/// Pixels from which a frame's palette is learnt.
const SAMPLES: usize = 40_000;

/// An ordered dither hides bands, and unlike error diffusion it does not crawl between frames.
const DITHER: [[i16; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// Viewers slow down any frame that is shorter than this many hundredths of a second.
const SHORTEST_DELAY: f64 = 2.0;

pub(super) struct Animation {
    /// The file, until the first frame gives its size.
    file: Option<AtomicFile>,
    encoder: Option<(gif::Encoder<AtomicFile>, (u32, u32))>,
    /// Hundredths of a second that rounding has left out of the delays so far.
    owed: f64,
}

impl Animation {
    pub fn new(path: &Path) -> Result<Self> {
        Ok(Self { file: Some(AtomicFile::create(path)?), encoder: None, owed: 0.0 })
    }
}

impl Encoder for Animation {
    fn add(&mut self, picture: Picture) -> Result<()> {
        let size = (picture.pixels.width(), picture.pixels.height());
        let (width, height) = (u16::try_from(size.0)?, u16::try_from(size.1)?);
        if let Some(file) = self.file.take() {
            let mut encoder = gif::Encoder::new(file, width, height, &[])?;
            encoder.set_repeat(gif::Repeat::Infinite)?;
            self.encoder = Some((encoder, size));
        }
        let Some((encoder, first_size)) = &mut self.encoder else { return Ok(()) };
        check_same_size(*first_size, &picture)?;
        self.owed += 100.0 / picture.rate;
        let delay = self.owed.round().max(SHORTEST_DELAY);
        self.owed = (self.owed - delay).max(-1.0);
        let (palette, indices) =
            exact(&picture.pixels).unwrap_or_else(|| approximate(&picture.pixels));
        let frame = gif::Frame::from_palette_pixels(width, height, indices, palette, None);
        Ok(encoder.write_frame(&gif::Frame { delay: delay as u16, ..frame })?)
    }

    fn finish(self: Box<Self>, _: Option<Soundtrack>, ending: Ending) -> Result<PathBuf> {
        let (encoder, _) = self.encoder.ok_or_else(|| Error::new("there is no frame to write"))?;
        ending.commit(encoder.into_inner()?)
    }
}

/// The palette and each pixel's index, when the picture has few enough colours.
fn exact(picture: &Pixmap) -> Option<(Vec<u8>, Vec<u8>)> {
    let (mut known, mut palette, mut indices) = (BTreeMap::new(), Vec::new(), Vec::new());
    for run in picture.pixels().chunk_by(|a, b| a == b) {
        let index = *known.entry(run[0]).or_insert_with(|| {
            palette.extend(&run[0][..3]);
            palette.len() / 3 - 1
        });
        indices.resize(indices.len() + run.len(), u8::try_from(index).ok()?);
    }
    Some((palette, indices))
}

fn approximate(picture: &Pixmap) -> (Vec<u8>, Vec<u8>) {
    // A run of one colour counts once, so that a plain background does not take the palette.
    let runs: Vec<Rgba> = picture.pixels().chunk_by(|a, b| a == b).map(|run| run[0]).collect();
    let samples: Vec<Rgba> = (0..SAMPLES).map(|index| runs[index * runs.len() / SAMPLES]).collect();
    let quantiser = NeuQuant::new(1, COLOURS - 1, samples.as_flattened());
    // The corner's colour is most often the background's, which must not be dithered or flicker.
    let background = picture.pixels()[0];
    let mut palette = quantiser.color_map_rgb();
    palette.extend(&background[..3]);

    // Nearest entries are remembered for colours of six bits a channel.
    let mut nearest = vec![None; 1 << 18];
    let mut indices = Vec::with_capacity(picture.pixels().len());
    for (y, row) in picture.pixels().chunks(picture.width() as usize).enumerate() {
        indices.extend(row.iter().enumerate().map(|(x, &pixel)| {
            if pixel == background {
                return (COLOURS - 1) as u8;
            }
            let [r, g, b, _] = pixel.map(|channel| {
                (i16::from(channel) + DITHER[y % 4][x % 4] / 2 - 4).clamp(0, 255) as u8
            });
            let key = usize::from(r >> 2) << 12 | usize::from(g >> 2) << 6 | usize::from(b >> 2);
            *nearest[key].get_or_insert_with(|| {
                quantiser.index_of(&[r & !3 | 2, g & !3 | 2, b & !3 | 2, u8::MAX]) as u8
            })
        }));
    }
    (palette, indices)
}
