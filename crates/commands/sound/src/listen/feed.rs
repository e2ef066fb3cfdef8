//! The microphone as a recorded feed: 16-bit samples in its bytes, or a length of silence as its
//! one number.

use std::time::{Duration, Instant};

use pappus_devices::Microphone as SoundCard;
use pappus_sound::{RATE, Sound};
use pappus_world::prelude::*;
use pappus_world::{Bulk, Feed, Microphone, Reading};

use crate::sound_files;

pub(super) const NAME: &str = "microphone";
const FULL_SCALE: f32 = 32768.0;
/// More silence than this flushes everything that a program can look back on.
const MAX_SILENCE: usize = 1 << 18;
/// A card that is later than this is heard as silence, and not as its last sound held.
const LONGEST_GAP: Duration = Duration::from_millis(300);

pub(super) fn open(world: &mut World) -> Result<()> {
    world.open_feed(NAME, |world| {
        Ok(match world.settings.microphone.clone() {
            Microphone::Silence => Box::new(Silence),
            Microphone::Real => {
                Box::new(Live { card: SoundCard::open(), last_heard: Instant::now() })
            }
            Microphone::File(path) => {
                let sound = sound_files::load(world, &path)?.converted(RATE, 1)?.into_owned();
                // The file has been playing since the first frame, heard or not.
                let position = world.clock.elapsed.seconds() * f64::from(RATE);
                Box::new(File { sound, position })
            }
        })
    })
}

/// A mistyped file is reported even by a program that never listens.
pub(super) fn check_file(world: &mut World) -> Result<()> {
    if let Microphone::File(path) = &world.settings.microphone {
        path.metadata().map_err(|cause| pappus_files::Error::io("read", path, &cause))?;
    }
    Ok(())
}

pub(super) fn samples(reading: &Reading) -> impl Iterator<Item = f64> {
    let silence = reading.numbers.first().map_or(0, |&length| (length as usize).min(MAX_SILENCE));
    let pairs = reading.bytes.as_chunks().0.iter();
    let heard = pairs.map(|&pair| f64::from(f32::from(i16::from_le_bytes(pair)) / FULL_SCALE));
    heard.chain(std::iter::repeat_n(0.0, silence))
}

fn reading(samples: &[f32], silence: usize) -> Reading {
    let bytes =
        samples.iter().flat_map(|sample| ((sample * FULL_SCALE).round() as i16).to_le_bytes());
    Reading {
        bytes: bytes.collect(),
        numbers: Vec::from_iter((silence > 0).then_some(silence as f64)),
    }
}

struct Silence;

impl Feed for Silence {
    fn poll(&mut self, _: f64, _: &mut dyn FnMut(&str)) -> Reading {
        Reading::default()
    }
}

struct Live {
    card: SoundCard,
    last_heard: Instant,
}

impl Feed for Live {
    fn poll(&mut self, seconds: f64, warn: &mut dyn FnMut(&str)) -> Reading {
        if let Some(cause) = self.card.presence().take_trouble() {
            warn(&format!("the microphone is silent until it is back: {cause}"));
        }
        let samples = self.card.take();
        if !samples.is_empty() {
            self.last_heard = Instant::now();
        }
        let missing = if self.last_heard.elapsed() > LONGEST_GAP { seconds } else { 0.0 };
        reading(&samples, (missing * f64::from(RATE)) as usize)
    }

    fn bulk(&self) -> Bulk {
        Bulk::Samples
    }
}

struct File {
    sound: Sound,
    /// In samples, with the fraction that frame rates such as 24 leave.
    position: f64,
}

impl Feed for File {
    fn poll(&mut self, seconds: f64, _: &mut dyn FnMut(&str)) -> Reading {
        let start = self.position.round() as usize;
        self.position += seconds * f64::from(RATE);
        let (end, length) = (self.position.round() as usize, self.sound.len());
        let heard = start.min(length)..end.min(length);
        reading(&self.sound.mono()[heard.clone()], end - start - heard.len())
    }

    fn bulk(&self) -> Bulk {
        Bulk::Samples
    }
}
