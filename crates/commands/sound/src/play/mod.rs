//! Playing: each turn's samples go to the output file, and the speakers follow the same voices.

mod buffers;
mod ring;
mod saved;
mod shelf;
mod sweep;

use pappus_devices::Speaker;
use pappus_sound::{Cue, Mixer, Playout, RATE, Repeat, VoiceId};
use pappus_world::prelude::*;

pub(crate) use buffers::buffer_sound;
pub(crate) use ring::ring_tone;
pub(crate) use saved::SavedPlayback;

/// Samples mixed at once outside the frame loop: 40 ms.
const BLOCK: usize = 1764;

/// What is playing, and where it goes.
#[derive(Default)]
pub(crate) struct Player {
    pub mixer: Mixer,
    /// Opened by the first sound, so that a silent piece leaves the sound card alone.
    speaker: Option<Speaker<Playout>>,
    block: Vec<f32>,
    /// The fraction of a sample that earlier turns did not play.
    owed: f64,
    /// Samples into the next block at which the tones rung so far end.
    tones_end: usize,
    /// Whether a sound was started that no frame loop will play.
    owes_ending: bool,
}

impl Player {
    fn open_speaker(&mut self) {
        self.speaker.get_or_insert_with(|| Speaker::open(Playout::default(), Playout::fill));
    }
}

/// Starts a sound with the next block.
pub(crate) fn start(world: &mut World, cue: Cue) -> Result<()> {
    let (wants_speaker, in_loop) = (world.settings.speaker, world.clock.is_running());
    let player = world.part::<Player>();
    if wants_speaker {
        player.open_speaker();
    }
    player.owes_ending |= !in_loop;
    Ok(player.mixer.play(cue)?)
}

/// Starts a sound again from its beginning, unless it is already looping as asked.
pub(crate) fn restart(world: &mut World, cue: Cue) -> Result<()> {
    let playing = world.part::<Player>().mixer.playing(cue.id);
    if cue.repeat == Repeat::Forever && playing == Some(Repeat::Forever) {
        return Ok(());
    }
    stop(world, cue.id);
    start(world, cue)
}

pub(crate) fn stop(world: &mut World, id: VoiceId) {
    world.part::<Player>().mixer.stop(|own, _| own == id);
}

/// What a `[period]` option asks for.
pub(crate) fn repeat(period: Arg) -> Repeat {
    if period.is_present() { Repeat::Forever } else { Repeat::Once }
}

fn emit(world: &mut World, samples: usize) -> Result<()> {
    let player = world.part::<Player>();
    let mut block = std::mem::take(&mut player.block);
    block.resize(2 * samples, 0.0);
    let trouble = player.speaker.as_ref().and_then(|speaker| {
        speaker.source().follow(&player.mixer, samples);
        speaker.presence().take_trouble()
    });
    player.mixer.mix(&mut block);
    player.tones_end = 0;
    if let Some(cause) = trouble {
        world.warn(format!("nothing is heard until the speakers are back: {cause}"));
    }
    let result = world.emit_sound(&block);
    world.part::<Player>().block = block;
    result
}

fn play_turn(world: &mut World) -> Result<()> {
    sweep::follow_rate(world)?;
    let (rate, is_kept) = (world.clock.rate, world.settings.keeps_sound);
    let player = world.parts.get::<Player>();
    // A loaded world can be playing, though the program has started nothing.
    if world.settings.speaker && !player.mixer.is_silent() {
        player.open_speaker();
    }
    let due = player.owed + f64::from(RATE) / rate;
    player.owed = due - due.round();
    if !is_kept && player.speaker.is_none() && player.mixer.is_silent() {
        return Ok(());
    }
    emit(world, due.round() as usize)
}

/// Plays some samples with no frames to pace them. If they are the last, loops then fade out.
fn play_through(world: &mut World, samples: usize, are_last: bool) -> Result<()> {
    for start in (0..samples).step_by(BLOCK) {
        world.check_stop()?;
        if let Some(speaker) = &world.part::<Player>().speaker {
            speaker.wait_until(Playout::has_room);
        }
        emit(world, BLOCK.min(samples - start))?;
    }
    if let Some(speaker) = &world.part::<Player>().speaker {
        speaker.wait_until(Playout::has_room);
        speaker.source().push_tail(are_last);
        speaker.wait_until(Playout::is_drained);
    }
    Ok(())
}

/// Lets the sounds of a program without a loop be heard to their end.
fn play_ending(world: &mut World) -> Result<()> {
    let is_wanted = world.settings.keeps_sound || world.settings.speaker;
    let is_cut = world.settings.frames.is_some_and(|last| world.clock.turn >= last);
    let player = world.part::<Player>();
    if !std::mem::take(&mut player.owes_ending) || !is_wanted || is_cut {
        return Ok(());
    }
    let samples = player.mixer.samples_left();
    play_through(world, samples, true)
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Start, |world| {
        world.part::<Player>().owes_ending = false;
        Ok(())
    });
    registry.hook(Phase::Sound, play_turn);
    registry.hook(Phase::Finish, |world| {
        let result = play_ending(world);
        // Loops would otherwise go on for as long as the window stays.
        world.part::<Player>().speaker = None;
        result
    });
    buffers::install(registry);
    ring::install(registry);
    sweep::install(registry);
}
