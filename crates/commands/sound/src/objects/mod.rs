//! Sound objects: where they are kept, and how they are played.

mod combine;
mod properties;
mod reshape;
mod saved;
mod sines;
mod storage;
mod waves;

use std::sync::Arc;

use pappus_objects::{Budget, Measure};
use pappus_sound::synth::{self, Moment};
use pappus_sound::{Cue, Depth, Mixer, Sound, VoiceId, analysis};
use pappus_world::prelude::*;

use crate::arguments::{Blame, some_numbers};
use crate::play;

/// Samples in all sound objects together, and again in all buffers: an hour of stereo.
pub(crate) const MAX_TOTAL_SAMPLES: u64 = 320_000_000;

#[derive(Clone)]
struct SoundObject {
    sound: Arc<Sound>,
    /// The sound as the mixer plays it, once it has been played.
    playable: Option<Arc<Sound>>,
    /// Frequency and amplitude 25 times a second, once they have been asked for.
    stock: Option<Vec<[f64; 2]>>,
}

impl SoundObject {
    fn stock(&mut self) -> &[[f64; 2]] {
        self.stock.get_or_insert_with(|| analysis::stock(&self.sound))
    }
}

#[derive(Clone, Default)]
struct Objects {
    all: Store<SoundObject>,
    samples: Budget<SoundObject>,
}

impl Object for SoundObject {
    const NOUN: &'static str = "sound";
    const PLURAL: &'static str = "sound objects";
    const LIMIT: usize = pappus_scene::MAX_OBJECTS;

    fn hint(_: Id) -> Option<String> {
        Some("`audio(id)time(seconds)` makes one".into())
    }
}

impl Measure for SoundObject {
    const THINGS: &'static str = "samples in sound objects";
    const MOST: u64 = MAX_TOTAL_SAMPLES;
}

impl Objects {
    fn insert(&mut self, id: Id, sound: Arc<Sound>) -> Result<&mut SoundObject> {
        let replaced = self.all.get(&id).map(|object| object.sound.sample_count());
        self.all.check_room(id)?;
        self.samples.exchange(replaced.unwrap_or(0), sound.sample_count())?;
        let object = SoundObject { sound, playable: None, stock: None };
        Ok(self.all.put(id, object)?)
    }

    fn remove(&mut self, id: Id) {
        let removed = self.all.remove(&id).map_or(0, |object| object.sound.sample_count());
        self.samples.record(removed, 0);
    }
}

/// The ids of an argument that must name at least one sound.
fn some_ids(ids: Arg) -> Result<Vec<Id>> {
    some_numbers(ids)?;
    ids.integers()
}

fn find<'w>(world: &'w mut World, id: Arg) -> Result<Option<&'w mut SoundObject>> {
    Ok(world.part::<Objects>().all.get_mut(&id.integer()?))
}

fn numbered<'w>(world: &'w mut World, argument: Arg, id: Id) -> Result<&'w mut SoundObject> {
    world.part::<Objects>().all.named_mut(id, argument)
}

/// The sound that `id` names, which must exist.
pub(crate) fn sound(world: &mut World, id: Arg) -> Result<Arc<Sound>> {
    Ok(numbered(world, id, id.integer()?)?.sound.clone())
}

/// The sound of this id, if there is one.
pub(crate) fn existing(world: &mut World, id: Id) -> Option<Arc<Sound>> {
    world.part::<Objects>().all.get(&id).map(|object| object.sound.clone())
}

/// Makes or replaces the sounds that `ids` names.
fn store(world: &mut World, ids: Arg, sound: Sound) -> Result<()> {
    let (sound, objects) = (Arc::new(sound), world.part::<Objects>());
    some_ids(ids)?.into_iter().try_for_each(|id| objects.insert(id, sound.clone()).map(drop))
}

/// Makes the sound `id`, as long as `time` says, from a function. Ctrl-C interrupts it.
fn synthesise(
    world: &mut World,
    id: Arg,
    time: Arg,
    sample: impl FnMut(Moment) -> f64,
) -> Result<()> {
    let moments = synth::timeline(time.number()?).blame(time)?;
    let sound = Sound::from_samples(moments.take_while(|_| world.check_stop().is_ok()).map(sample));
    world.check_stop()?;
    store(world, id, sound)
}

/// Changes sounds in place, so that building a long one note by note costs no copies.
/// Errors point at `cause`.
fn change(
    world: &mut World,
    ids: Arg,
    cause: Arg,
    mut edit: impl FnMut(&mut Sound) -> pappus_sound::Result<()>,
) -> Result<()> {
    for id in some_ids(ids)? {
        world.check_stop()?;
        // One sound may grow to its own limit, so changes stop once the total is past its own.
        world.part::<Objects>().samples.exchange(0, 0)?;
        let object = numbered(world, ids, id)?;
        (object.playable, object.stock) = (None, None);
        let before = object.sound.sample_count();
        let result = edit(Arc::make_mut(&mut object.sound));
        let after = object.sound.sample_count();
        world.part::<Objects>().samples.record(before, after);
        result.blame(cause)?;
    }
    Ok(())
}

fn depth(argument: Arg, bits: f64) -> Result<Depth> {
    Depth::of_bits(bits).ok_or_else(|| argument.expected("a depth of 8, 16 or 24 bits"))
}

fn clear(world: &mut World) {
    world.parts.reset::<Objects>();
    world.part::<play::Player>().mixer.stop(|id, _| matches!(id, VoiceId::Object(_)));
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Reset, |world| {
        clear(world);
        Ok(())
    });
    registry.section::<saved::SavedObjects>();
    waves::install(registry);
    sines::install(registry);
    combine::install(registry);
    reshape::install(registry);
    properties::install(registry);
    storage::install(registry);
    registry
        .form("play audio(ids) [period] [coe(gain=1)]")
        .summary(
            "Plays sound objects, over whatever of them is still playing. `period` loops them.",
        )
        .example("audio(1)time(.2)sin(440,0,1); play audio(1)coe(.5);", "")
        .run(|world, [ids, period, gain]| {
            for id in ids.integers()? {
                let object = numbered(world, ids, id)?;
                let sound = Mixer::prepare(object.playable.as_ref().unwrap_or(&object.sound))?;
                object.playable = Some(sound.clone());
                let begin = if period.is_present() { play::restart } else { play::start };
                let (repeat, gain) = (play::repeat(period), gain.float()?);
                begin(world, Cue { repeat, gain, ..Cue::new(VoiceId::Object(id), sound) })?;
            }
            Ok(())
        });
    registry
        .form("audio(ids) STOP")
        .summary("Fades out sound objects that are playing.")
        .example("audio(1)time(.2)sin(440,0,1); play audio(1)period; audio(1)STOP;", "")
        .run(|world, [ids]| {
            ids.integers()?.into_iter().for_each(|id| play::stop(world, VoiceId::Object(id)));
            Ok(())
        });
    registry
        .form("rem audio(ids?)")
        .summary("Stops and removes sound objects, or all of them.")
        .example("audio(1)time(1); rem audio(1); $time audio(1)==NIL;", "1")
        .run(|world, [ids]| {
            if ids.given().is_none() {
                clear(world);
            }
            for id in ids.integers()? {
                world.part::<Objects>().remove(id);
                play::stop(world, VoiceId::Object(id));
            }
            Ok(())
        });
}
