//! Sounds that are not made of sines: silence, noise, steps and memories.

use pappus_sound::{Curve, MAX_SAMPLES, Sound, synth};
use pappus_world::Generator;
use pappus_world::prelude::*;

use super::{depth, store, synthesise};
use crate::arguments::{Blame, positive, some_numbers};
use crate::memory::memory;

/// The full scales of 1, 8 and 16 bits. Values are read on the first that holds them all.
const FULL_SCALES: [f64; 3] = [1.0, 128.0, 32768.0];

fn full_scale(values: &[f64]) -> f64 {
    let peak = values.iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
    FULL_SCALES.into_iter().find(|&scale| peak <= scale).unwrap_or(peak)
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("audio(id) time(seconds,channels=1,bits=16)")
        .summary("Makes a silent sound, at 44,100 samples a second.")
        .example("audio(1)time(.5); $dim audio(1);", "22050")
        .run(|world, [id, time]| {
            let [seconds, channels, bits] = time.numbers()?;
            let mut sound = Sound::silence(seconds, channels as usize).blame(time)?;
            sound.depth = depth(time, bits)?;
            store(world, id, sound)
        });
    registry
        .form("audio(id) [time(seconds=1)] rand(amplitude=.1?)")
        .summary("Makes white noise, drawn from the stream of `rand`.")
        .example("audio(1)rand; $abs(limit audio(1))<=.1;", "1")
        .run(|world, [id, time, rand]| {
            let amplitude = rand.number()?;
            let mut random = Generator::new(world.rand.bits());
            synthesise(world, id, time, |_| random.between(-amplitude, amplitude))
        });
    registry
        .form("audio(id) [time(seconds=1)] puls(angle,step,...) [coe(amplitude=.1)]")
        .summary(
            "Makes the sine of an angle that grows by `step` radians a sample. With more pairs, \
             each step but the last is replaced by the sine of the next angle.",
        )
        .example("audio(1)puls(0,PI/2)coe(1); x=var audio(1); $x[1], x[3];", "1 -1")
        .run(|world, [id, time, puls, amplitude]| {
            let (pairs, odd) = some_numbers(puls)?.as_chunks();
            if !odd.is_empty() {
                return Err(puls.expected("pairs of an angle and a step"));
            }
            store(
                world,
                id,
                synth::pulse(time.number()?, pairs.to_vec(), amplitude.number()?).blame(time)?,
            )
        });
    registry
        .form("audio(id) time(seconds) var(v1,v2) [period(seconds)]")
        .summary(
            "Makes a constant sound, or with `period` a square wave from `v1` to `v2`; from -v to \
             v when there is one value. Values past 1 are read on the 8-bit scale, where 128 is \
             full, and values past 128 on the 16-bit one.",
        )
        .example("audio(1)time(1)var(64)period(.01); $limit audio(1);", "-0.500000 0.500000")
        .run(|world, [id, time, var, period]| {
            let period = period.optional(positive)?;
            let levels = match (var.list()?, period) {
                (&[level], None) => [level; 2],
                (&[level], Some(_)) => [-level, level],
                (&[first, second], Some(_)) => [first, second],
                _ => return Err(var.expected("one value, or two with `period`")),
            };
            let (scale, period) = (full_scale(&levels), period.unwrap_or(1.0));
            // The small lead keeps a sample that falls on an edge from landing on either side by
            // rounding.
            let level = |moment: synth::Moment| {
                levels[usize::from((moment.seconds / period + 1e-9).fract() >= 0.5)] / scale
            };
            synthesise(world, id, time, level)
        });
    registry
        .form("audio(id) memory(source) [dim(samples)] [format]")
        .summary(
            "Makes a sound of a memory's numbers, scaled as `audio time var` scales its values. \
             `format` takes only the first coordinate, and `dim` stretches the result.",
        )
        .example("memory(2)var(0,1); audio(1)memory(2)dim(3); $var audio(1);", "0 0.500000 1")
        .run(|world, [id, source, dim, format]| {
            let memory = memory(world, source)?;
            let values =
                if format.is_present() { memory.column(0) } else { memory.numbers().collect() };
            let scale = full_scale(&values);
            let scaled = values.into_iter().map(|value| value / scale);
            let sound = match dim.optional(|dim| dim.count("samples", MAX_SAMPLES))? {
                None => Sound::from_samples(scaled),
                Some(count) => {
                    let (curve, last) =
                        (Curve::even(scaled), count.saturating_sub(1).max(1) as f64);
                    Sound::from_samples((0..count).map(|i| curve.at(i as f64 / last)))
                }
            };
            store(world, id, sound)
        });
}
