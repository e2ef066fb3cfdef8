//! How programs want to hear, and its place in a saved world.

use pappus_sound::Listener;
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Hearing, Units, ensure_open, signal};
use crate::arguments::{Blame, at_least_one, ensure_valid};

/// The longest wait between two measurements of the speed, in frames.
const MAX_SPEED_INTERVAL: usize = 1_000_000;

fn is_band([low, high]: [f64; 2]) -> bool {
    0.0 <= low && low <= high && high.is_finite()
}

#[derive(Serialize, Deserialize)]
struct SavedSettings {
    /// While the microphone is open, the power of two of its window.
    exponent: Option<usize>,
    is_normal: bool,
    precision: [usize; 2],
    level_frames: usize,
    speed_interval: usize,
    amplitude_limits: [f64; 2],
    frequency_limits: [f64; 2],
}

impl Section for SavedSettings {
    const NAME: &'static str = "listening settings";

    fn capture(world: &mut World) -> Result<Self> {
        let Hearing { listener, units, precision, is_open, .. } = world.part();
        Ok(Self {
            exponent: is_open.then(|| listener.window().len().trailing_zeros() as usize),
            is_normal: *units == Units::Normal,
            precision: *precision,
            level_frames: listener.level_frames(),
            speed_interval: listener.speed_interval,
            amplitude_limits: listener.amplitude_limits,
            frequency_limits: listener.frequency_limits,
        })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if keeps_others {
            return Ok(());
        }
        ensure_valid(is_band(self.amplitude_limits) && is_band(self.frequency_limits), "a filter")?;
        ensure_valid((1..=MAX_SPEED_INTERVAL).contains(&self.speed_interval), "the speed's delay")?;
        // The world's functions may listen, and would fail with no microphone.
        if let Some(exponent) = self.exponent {
            ensure_open(world)?;
            world.part::<Hearing>().listener.restart(exponent)?;
        }
        let Hearing { listener, units, precision, .. } = world.part();
        listener.set_level_frames(self.level_frames)?;
        listener.speed_interval = self.speed_interval;
        listener.amplitude_limits = self.amplitude_limits;
        listener.frequency_limits = self.frequency_limits;
        *units = if self.is_normal { Units::Normal } else { Units::Byte };
        *precision = self.precision;
        Ok(())
    }
}

pub(super) fn install(registry: &mut Registry) {
    registry.section::<SavedSettings>();
    registry
        .form("audio normal(on?)")
        .summary(
            "Reads or sets the scale of live sound: 0 gives samples from -127 to 128, and 1 gives \
             them from 0 to 1.",
        )
        .example("audio normal(1); $audio normal;", "1")
        .run(|world, [on]| {
            let units = &mut world.part::<Hearing>().units;
            if let Some(on) = on.optional(Arg::number)? {
                *units = if on == 0.0 { Units::Byte } else { Units::Normal };
            }
            Ok(*units == Units::Normal)
        });
    registry
        .form("audio NP(frames?)")
        .summary("Reads or sets how many frames `audio module`, `min` and `max` cover; 1 at start.")
        .example("audio NP(5); $audio NP;", "5")
        .run(|world, [frames]| {
            let listener = &mut world.part::<Hearing>().listener;
            if let Some(count) =
                frames.optional(|n| n.count("frames", Listener::MAX_LEVEL_FRAMES))?
            {
                listener.set_level_frames(count).blame(frames)?;
            }
            Ok(listener.level_frames())
        });
    registry
        .form("audio [sort] limit(low=0,high=1?)")
        .summary(
            "Reads or sets a filter, from 0 to 1. Samples weaker than `low` become 0 and those \
             stronger than `high` are held to it. With `sort`, the spectrum keeps only that band, \
             where 1 is 22,050 Hz.",
        )
        .example("audio sort limit(0,.5); $audio limit, audio sort limit;", "0 1 0 0.500000")
        .run(|world, [sort, band]| {
            let listener = &mut world.part::<Hearing>().listener;
            let limits = match sort.is_present() {
                true => &mut listener.frequency_limits,
                false => &mut listener.amplitude_limits,
            };
            match band.optional(Arg::numbers)? {
                Some(bounds) if is_band(bounds) => *limits = bounds,
                Some(_) => return Err(band.expected("a low and a high bound, from 0 to 1")),
                None => {}
            }
            Ok(*limits)
        });
    registry
        .form("audio [sort] precision")
        .summary(
            "The width in samples of the signal's envelope, or with `sort` of the spectrum's; 6 at \
             start. Up to 1, the envelope is the curve itself.",
        )
        .example("audio precision=3; $audio precision, audio sort precision;", "3 6")
        .run(|world, [sort]| Ok(world.part::<Hearing>().precision[usize::from(sort.is_present())]))
        .set(|world, [sort], width| {
            world.part::<Hearing>().precision[usize::from(sort.is_present())] =
                signal::width(width)?;
            Ok(())
        });
    registry
        .form("audio speed time(frames?)")
        .summary("Reads or sets how many frames pass between two measurements of `audio speed`.")
        .example("audio speed time(2); $audio speed time;", "2")
        .run(|world, [frames]| {
            let interval = &mut world.part::<Hearing>().listener.speed_interval;
            if frames.given().is_some() {
                *interval = at_least_one(frames, "frames", MAX_SPEED_INTERVAL)?;
            }
            Ok(*interval)
        });
}
