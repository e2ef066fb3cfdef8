//! The buffers, and what is playing, in a saved world.

use std::collections::BTreeMap;
use std::sync::Arc;

use pappus_sound::{Cue, Mixer, RATE, Repeat, Sound, VoiceId};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::Player;
use super::buffers::Buffers;
use super::ring::{LoopingFile, check_length};
use super::shelf::{Origin, Shelf};
use super::sweep::{LastSweep, Sweep};
use crate::arguments::ensure_valid;
use crate::objects;

#[derive(Serialize, Deserialize)]
struct SavedVoice {
    id: VoiceId,
    /// Its place among the `loose` sounds, unless it plays the sound that its id names.
    loose: Option<usize>,
    repeat: Repeat,
    gain: f32,
    delay: usize,
    position: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedPlayback {
    buffers: Vec<Arc<Sound>>,
    /// The number of each buffer, unless they count from 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    numbers: Vec<u32>,
    /// The files of buffers, once some are held by their files alone.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    origins: BTreeMap<u32, Origin>,
    countdowns: BTreeMap<u32, usize>,
    sweep: Option<Sweep>,
    voices: Vec<SavedVoice>,
    /// Sounds that only voices hold, such as tones.
    loose: Vec<Arc<Sound>>,
}

fn named_sound(world: &mut World, id: VoiceId) -> Option<Arc<Sound>> {
    match id {
        VoiceId::Buffer(number) => world.part::<Buffers>().shelf.held(number),
        VoiceId::Object(id) => objects::existing(world, id),
        VoiceId::Sweep => world.part::<LastSweep>().0.as_ref().map(|(_, sound)| sound.clone()),
        VoiceId::File | VoiceId::Tone => None,
    }
}

/// Converting instead would let a small file stand for gigabytes.
fn playable(sound: Option<Arc<Sound>>) -> Result<Arc<Sound>> {
    sound.filter(|sound| Mixer::is_prepared(sound)).ok_or_else(|| Error::new("a sound is damaged"))
}

impl Section for SavedPlayback {
    const NAME: &'static str = "sound buffers";

    fn capture(world: &mut World) -> Result<Self> {
        let cues: Vec<Cue> = world.part::<Player>().mixer.cues().collect();
        let (mut voices, mut loose) = (Vec::new(), Vec::new());
        for Cue { id, sound, repeat, gain, delay, position } in cues {
            let is_same = |other: &Arc<Sound>| Arc::ptr_eq(other, &sound);
            let is_named = named_sound(world, id).as_ref().is_some_and(is_same);
            if !is_named && !loose.iter().any(is_same) {
                loose.push(sound.clone());
            }
            let loose = loose.iter().position(is_same);
            voices.push(SavedVoice { id, loose, repeat, gain, delay, position });
        }
        let sweep = world.part::<LastSweep>().0.as_ref().map(|(sweep, _)| sweep.clone());
        let Buffers { shelf, countdowns } = world.part();
        let (mut numbers, buffers): (Vec<_>, _) = shelf.all_held().unzip();
        if numbers.len() == shelf.next() as usize {
            numbers.clear();
        }
        let mut origins = BTreeMap::new();
        if shelf.has_set_aside() {
            origins.clone_from(shelf.origins());
            origins.retain(|_, origin| origin.path.to_str().is_some());
        }
        let countdowns = countdowns.clone();
        Ok(Self { buffers, numbers, origins, countdowns, sweep, voices, loose })
    }

    fn restore(mut self, world: &mut World, keeps_others: bool) -> Result<()> {
        if self.numbers.is_empty() {
            self.numbers.extend((0..).take(self.buffers.len()));
        }
        ensure_valid(self.numbers.len() == self.buffers.len(), "the numbers of the buffers")?;
        let mut sounds: BTreeMap<_, _> = self.numbers.into_iter().zip(self.buffers).collect();
        let present = world.part::<Buffers>();
        if keeps_others {
            let is_other =
                |number: &u32| !sounds.contains_key(number) && !self.origins.contains_key(number);
            let held: Vec<_> = present.shelf.all_held().filter(|(n, _)| is_other(n)).collect();
            let mut origins = present.shelf.origins().clone();
            origins.retain(|number, _| is_other(number));
            sounds.extend(held);
            self.origins.append(&mut origins);
            self.countdowns.clone_from(&present.countdowns);
        }
        ensure_valid(self.countdowns.values().all(|&left| left > 0), "the length of a loop")?;
        let mut shelf = Shelf::default();
        for (number, sound) in sounds {
            shelf.insert(number, Some(playable(Some(sound))?), self.origins.remove(&number))?;
        }
        for (number, origin) in self.origins {
            shelf.insert(number, None, Some(origin))?;
        }
        *present = Buffers { shelf, countdowns: self.countdowns };
        if keeps_others {
            return Ok(());
        }
        world.part::<LastSweep>().0 = self.sweep.map(Sweep::with_sound).transpose()?;
        world.parts.reset::<LoopingFile>();
        let player = world.part::<Player>();
        player.mixer.stop(|_, _| true);
        player.tones_end = 0;
        for SavedVoice { id, loose, repeat, gain, delay, position } in self.voices {
            check_length(delay as f64 / f64::from(RATE))?;
            let sound = playable(match loose {
                Some(place) => self.loose.get(place).cloned(),
                None => named_sound(world, id),
            })?;
            // Straight into the mix, since a file must not open the speakers.
            world.part::<Player>().mixer.play(Cue { id, sound, repeat, gain, delay, position })?;
        }
        Ok(())
    }
}
