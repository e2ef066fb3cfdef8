//! Sounds made from other sounds.

use std::sync::Arc;

use pappus_sound::{Sound, synth};
use pappus_world::prelude::*;

use super::{change, find, numbered, sound, storage, store};
use crate::arguments::{Blame, keyed_curve, some_numbers};

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("audio(sources) audio(target) [coe(gains=1)] [average] [speed] [add]")
        .summary(
            "Makes `target` a copy of one sound, or the sum of several, at the rate of the first. \
             `coe` gives one gain, or one for each; `average` divides by their number; `speed` \
             takes the change from sample to sample. With `add`, the result goes after what \
             `target` already holds.",
        )
        .example(
            "var audio(1)=1,0; var audio(2)=0,1,1; audio(1,2)audio(3)coe(1,-1); $var audio(3);",
            "1 -1 -1",
        )
        .run(|world, [sources, target, gains, average, speed, add]| {
            let mut result = mix(world, sources, gains, average.is_present())?;
            if speed.is_present() {
                result.differentiate();
            }
            match add.is_present() && find(world, target)?.is_some() {
                true => change(world, target, add, |sound| sound.append(&result)),
                false => store(world, target, result),
            }
        });
    registry
        .form(
            "audio(source) time(t1,t2,...) audio(target) time(at) [coe(gains=1)] [ext(e,c,f)] \
             [write(name)]",
        )
        .summary(
            "Adds the stretch of `source` from the first time to the last into `target`, from \
             `at`; all in seconds. `coe` gives the gain at each time, `ext` rounds that curve, and \
             `write` then saves `target`.",
        )
        .example(
            "audio(1)time(2)var(1); audio(2)time(1); audio(1)time(0,1)audio(2)time(3); $time \
             audio(2);",
            "4",
        )
        .run(|world, [source, times, target, at, gains, ext, write]| {
            if times.list()?.len() < 2 {
                return Err(times.expected("at least a start and an end"));
            }
            let (part, gain, start) =
                (sound(world, source)?, keyed_curve(times, gains, ext)?, at.number()?);
            if find(world, target)?.is_none() {
                store(world, target, Sound::silence(0.0, 1)?)?;
            }
            change(world, target, at, |sound| sound.add_part(start, &part, &gain))?;
            write.optional(|name| storage::write(world, target, name, false)).map(drop)
        });
    registry
        .form("audio(first) audio(second) audio(target) time(at)")
        .summary(
            "Makes `target` a cross-fade: `second` starts `at` seconds into `first`, and takes \
             over from it by the time that `first` ends.",
        )
        .example(
            "audio(1)time(2); audio(2)time(3); audio(1)audio(2)audio(3)time(1.5); $time audio(3);",
            "4.500000",
        )
        .run(|world, [first, second, target, at]| {
            let mut result = Arc::unwrap_or_clone(sound(world, first)?);
            result.cross_fade(at.number()?, &*sound(world, second)?).blame(at)?;
            store(world, target, result)
        });
}

fn mix(world: &mut World, sources: Arg, gains: Arg, averages: bool) -> Result<Sound> {
    let read = |&cell: &f64| Ok(numbered(world, sources, sources.whole(cell)?)?.sound.clone());
    let sounds = some_numbers(sources)?.iter().map(read).collect::<Result<Vec<_>>>()?;
    synth::check_work(sounds.iter().map(|sound| sound.seconds()).fold(0.0, f64::max), sounds.len())
        .blame(sources)?;
    let weights = some_numbers(gains)?;
    if weights.len() != 1 && weights.len() != sounds.len() {
        return Err(gains.expected("one gain, or one for each sound"));
    }
    let share = if averages { 1.0 / sounds.len() as f64 } else { 1.0 };
    let mut sum = Sound::clone(&sounds[0]);
    sum.shape(|_| weights[0] * share);
    for (sound, weight) in sounds.iter().zip(weights.iter().cycle()).skip(1) {
        sum.mix_in(sound, weight * share).blame(sources)?;
    }
    Ok(sum)
}
