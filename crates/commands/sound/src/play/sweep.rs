//! The tone whose frequency follows a law.

use std::sync::Arc;

use pappus_sound::{Cue, Curve, RATE, Sound, VoiceId};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::ring::{check_length, ramped};
use super::{Player, start, stop};
use crate::arguments::{all_finite, at_least_one, curve, ensure_valid, triples};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Sweep {
    /// As the program gave it.
    law: Vec<f64>,
    ext: [f64; 3],
    /// The points of the law, once `ext` has rounded it.
    shape: Vec<(f64, f64)>,
    frames: usize,
    /// What those frames lasted when it last played.
    seconds: f64,
    frequency: f64,
    is_enabled: bool,
}

impl Sweep {
    pub fn with_sound(self) -> Result<(Self, Arc<Sound>)> {
        let numbers = self.law.iter().chain(&self.ext).chain([&self.frequency]);
        ensure_valid(all_finite(numbers), "the sweep")?;
        check_length(self.seconds)?;
        let sound = self.rest_after(0.0)?;
        Ok((self, sound))
    }

    /// The sound that is left once a share of it, from 0 to 1, has been played.
    fn rest_after(&self, played: f64) -> Result<Arc<Sound>> {
        let (shape, left) = (Curve::through(self.shape.iter().copied())?, 1.0 - played);
        let frequency = |progress| self.frequency * shape.at(played + left * progress);
        Ok(ramped(self.seconds * left, frequency)?)
    }
}

#[derive(Default)]
pub(super) struct LastSweep(pub Option<(Sweep, Arc<Sound>)>);

/// Keeps a sweep that is playing as many frames long, when their rate changes.
pub(super) fn follow_rate(world: &mut World) -> Result<()> {
    let rate = world.clock.rate;
    let (player, last) = world.parts.pair::<Player, LastSweep>();
    let Some((old, _)) = &last.0 else { return Ok(()) };
    let seconds = old.frames as f64 / rate;
    if seconds == old.seconds || check_length(seconds).is_err() {
        return Ok(());
    }
    let Some(cue) = player.mixer.cues().find(|cue| cue.id == VoiceId::Sweep) else { return Ok(()) };
    let left = (cue.sound.len() - cue.position) as f64 / f64::from(RATE);
    let played = (1.0 - left / old.seconds).clamp(0.0, 1.0);
    let (sweep, whole) = Sweep { seconds, ..old.clone() }.with_sound()?;
    let rest = sweep.rest_after(played)?;
    last.0 = Some((sweep, whole));
    player.mixer.stop(|id, _| id == VoiceId::Sweep);
    player.mixer.play(Cue::new(VoiceId::Sweep, rest))?;
    world.warn_of_correction("a sweep now follows a change of period");
    Ok(())
}

fn enable(world: &mut World, on: bool) -> Result<()> {
    stop(world, VoiceId::Sweep);
    let Some((sweep, sound)) = &mut world.part::<LastSweep>().0 else { return Ok(()) };
    sweep.is_enabled = on;
    let cue = Cue::new(VoiceId::Sweep, sound.clone());
    if on { start(world, cue) } else { Ok(()) }
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("audio ring(frequency=1000?) law(points) [ext(e,c,f)] [period(frames=25)]")
        .summary(
            "Rings a sweep: `frequency` Hz times a law, given as x,y,0 points whose x goes from 0 \
             to 1 over `frames` frames. `ext` rounds the law.",
        )
        .example("audio ring(500)law(0,1,0, 1,2,0); $audio ring law ring;", "500")
        .run(|world, [ring, law, ext, period]| {
            let frames = at_least_one(period, "frames", u32::MAX as usize)?;
            let sweep = Sweep {
                law: law.list()?.to_vec(),
                ext: ext.numbers_or([0.0, 1.0, 0.0])?,
                shape: curve(triples(law, [0.0; 3])?, law, ext)?.points().to_vec(),
                frames,
                seconds: frames as f64 / world.clock.rate,
                frequency: ring.number()?,
                is_enabled: true,
            };
            world.part::<LastSweep>().0 = Some(sweep.with_sound()?);
            enable(world, true)
        });
    registry
        .form("audio ring law ext|law|period|ring|validate")
        .summary("One setting of the last sweep; `NIL` when there is none.")
        .example("audio ring law(0,1,0, 1,2,0)period(50); $audio ring law period;", "50")
        .run(|world, [setting]| {
            Ok(world.part::<LastSweep>().0.as_ref().map(|(sweep, _)| match setting.choice() {
                Some(0) => sweep.ext.into(),
                Some(1) => sweep.law.as_slice().into(),
                Some(2) => sweep.frames.into(),
                Some(3) => sweep.frequency.into(),
                _ => Value::from(sweep.is_enabled),
            }))
        });
    registry
        .form("audio ring law validate(on)")
        .summary("Plays the last sweep again when `on` is above 0, and otherwise stops it.")
        .example(
            "audio ring law(0,1,0); audio ring law validate(0); $audio ring law validate;",
            "0",
        )
        .run(|world, [on]| enable(world, on.number()? > 0.0));
    registry
        .form("audio ring law rem")
        .summary("Stops and forgets the last sweep.")
        .example("audio ring law(0,1,0); audio ring law rem; $audio ring law law==NIL;", "1")
        .run(|world, []| {
            world.part::<LastSweep>().0 = None;
            enable(world, false)
        });
}
