//! Beeps and files that play at once, with no buffer.

use std::path::PathBuf;
use std::sync::Arc;

use pappus_sound::synth::{self, Sine};
use pappus_sound::{Cue, NYQUIST, RATE, Repeat, Sound, VoiceId};
use pappus_world::prelude::*;

use super::{Player, play_through, repeat, start, stop};
use crate::arguments::Blame;
use crate::sound_files;

/// Leaves room for other sounds.
const AMPLITUDE: f64 = 0.5;
/// A tone rises and falls over this many seconds, so as not to click.
const RAMP_SECONDS: f64 = 0.004;
/// Seconds of tones and sweeps that may be rung at once. Longer sounds are sound objects.
const MAX_RING_SECONDS: usize = 600;

/// The file that is looping, which a call in every frame must not read again.
#[derive(Default)]
pub(super) struct LoopingFile(Option<PathBuf>);

/// A tone whose frequency is a function of its progress, from 0 to 1.
pub(super) fn ramped(
    seconds: f64,
    frequency: impl Fn(f64) -> f64,
) -> pappus_sound::Result<Arc<Sound>> {
    let sine = |moment: synth::Moment| Sine {
        frequency: frequency(moment.progress).clamp(0.0, NYQUIST),
        phase: 0.0,
        amplitude: AMPLITUDE
            * (moment.seconds.min(seconds - moment.seconds) / RAMP_SECONDS).min(1.0),
    };
    synth::tone(seconds, sine).map(Arc::new)
}

pub(super) fn check_length(seconds: f64) -> Result<()> {
    match seconds > MAX_RING_SECONDS as f64 {
        true => Err(Error::limit("seconds of ringing at once", MAX_RING_SECONDS)),
        false => Ok(()),
    }
}

/// Rings a tone after those already rung in this turn.
pub(crate) fn ring_tone(world: &mut World, frequency: f64, seconds: f64) -> Result<()> {
    let delay = world.part::<Player>().tones_end;
    check_length(seconds + delay as f64 / f64::from(RATE))?;
    let tone = ramped(seconds, |_| frequency)?;
    start(world, Cue { delay, ..Cue::new(VoiceId::Tone, tone.clone()) })?;
    world.part::<Player>().tones_end = delay + tone.len();
    if world.settings.speaker && !world.clock.is_running() {
        play_through(world, delay + tone.len(), false)?;
    }
    Ok(())
}

fn ring_file(world: &mut World, name: Arg, repeat: Repeat) -> Result<()> {
    let path = sound_files::find(&world.settings.gate, &name.text()?).blame(name)?;
    let looping = (repeat == Repeat::Forever).then(|| path.clone());
    let (player, last) = world.parts.pair::<Player, LoopingFile>();
    if looping.is_some() && looping == last.0 && player.mixer.playing(VoiceId::File).is_some() {
        return Ok(());
    }
    let sound = sound_files::load_playable(world, &path)?;
    world.part::<LoopingFile>().0 = looping;
    stop(world, VoiceId::File);
    start(world, Cue { repeat, ..Cue::new(VoiceId::File, sound) })
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("audio ring(frequency,ms=250) [period]")
        .summary(
            "Rings a sine of `frequency` Hz for `ms` milliseconds. Tones rung in one frame, or \
             outside the loop, follow one another. Given a file's name instead, it plays that file \
             in place of the last one, in a loop with `period`.",
        )
        .example("audio ring(440,100); audio ring(660,100);", "")
        .run(|world, [ring, period]| {
            if ring.value().has_text() {
                return ring_file(world, ring, repeat(period));
            }
            if period.is_present() {
                return Err(period.error("`period` loops a file, not a tone"));
            }
            match ring.numbers()? {
                [frequency, ms] if frequency >= 0.0 && ms >= 0.0 => {
                    ring_tone(world, frequency, ms / 1000.0)
                }
                _ => Err(ring.expected("a frequency and a length that are not negative")),
            }
        });
}

#[cfg(test)]
mod tests {
    #[test]
    fn ten_minutes_may_be_rung_at_once() {
        assert!(super::check_length(600.0).is_ok());
        assert!(super::check_length(600.001).unwrap_err().message().contains("the limit is 600"));
    }
}
