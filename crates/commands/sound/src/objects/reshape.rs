//! Changes to one sound.

use std::f64::consts::{FRAC_PI_2, PI};

use pappus_sound::{MAX_SAMPLES, Sound};
use pappus_world::prelude::*;

use super::change;
use crate::arguments::{curve, keyed_curve, triples};

/// The easings of `acc`, `dec` and `pend`.
const EASINGS: [fn(f64) -> f64; 3] = [
    |t| 1.0 - libm::cos(t * FRAC_PI_2),
    |t| libm::sin(t * FRAC_PI_2),
    |t| 0.5 - 0.5 * libm::cos(t * PI),
];

/// As [`change`], for an edit that cannot fail.
fn apply(world: &mut World, id: Arg, edit: impl Fn(&mut Sound)) -> Result<()> {
    change(world, id, id, |sound| {
        edit(sound);
        Ok(())
    })
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "audio(id) time(times) module(gains) [acc|dec|pend|law(points)] [coe(power=1)] \
             [ext(e,c,f)]",
        )
        .summary(
            "Multiplies a sound by a gain that passes through `gains` at `times`, which run from \
             0 to 1; outside them it is unchanged. Between two times the gain moves evenly, or \
             speeds up (`acc`), slows down (`dec`), does both (`pend`) or follows a law of x,y,0 \
             points. `coe` raises it to a power, and `ext` rounds the curve.",
        )
        .example(
            "var audio(1)=1,1,1,1,1; audio(1)time(.5,1)module(1,0); $var audio(1);",
            "1 1 1 0.500000 0",
        )
        .run(|world, [id, times, gains, easing, power, ext]| {
            if times.list()?.len() < 2
                || times.list()?.iter().any(|time| !(0.0..=1.0).contains(time))
            {
                return Err(times.expected("two or more fractions of the length, from 0 to 1"));
            }
            let (gain, power) = (keyed_curve(times, gains, ext)?, power.number()?);
            let law = easing.optional(|law| curve(triples(law, [0.0; 3])?, law, ext))?;
            let preset = easing.pick(&EASINGS).unwrap_or(|t| t);
            let ease = |t| law.as_ref().map_or_else(|| preset(t), |law| law.at(t));
            let (first, last) = gain.span();
            let at = |place: f64| match gain.eased_at(place, ease) {
                _ if place < first || place > last => 1.0,
                gain if power == 1.0 => gain,
                gain => libm::pow(gain.abs(), power).copysign(gain),
            };
            apply(world, id, |sound| sound.shape(at))
        });
    registry
        .form("audio(id) dila(gain)")
        .summary("Multiplies a sound's amplitude.")
        .example("var audio(1)=.5,-.5; audio(1)dila(2); $var audio(1);", "1 -1")
        .run(|world, [id, gain]| {
            let gain = gain.number()?;
            apply(world, id, |sound| sound.shape(|_| gain))
        });
    registry
        .form("audio(id) tran(seconds)")
        .summary("Puts silence before a sound, or with a negative time drops its beginning.")
        .example("audio(1)time(2); audio(1)tran(1); $time audio(1);", "3")
        .run(|world, [id, time]| {
            let seconds = time.number()?;
            change(world, id, time, |sound| sound.shift(seconds))
        });
    registry
        .form("audio(id) period(t1,t2,t3=0,t4=1)")
        .summary(
            "Fills a sound from `t3` to `t4` with repetitions of its stretch from `t1` to `t2`; \
             all fractions of its length.",
        )
        .example("var audio(1)=1,0,0,0,0,0; audio(1)period(0,.5); $var audio(1);", "1 0 0 1 0 0")
        .run(|world, [id, period]| {
            let [t1, t2, t3, t4] = period.numbers()?;
            change(world, id, period, |sound| sound.repeat([t1, t2], [t3, t4]))
        });
    registry
        .form("audio(id) mass(m=1) [spring(stiffness=.1,viscosity=-.01)]")
        .also("audio(id) [mass(m=1)] spring(stiffness=.1,viscosity=-.01)")
        .summary(
            "Replaces a sound by the motion of a mass that it pulls through a spring, one step a \
             sample. This softens it, and rings near 7019*sqrt(stiffness/m) Hz.",
        )
        .example(
            "var audio(1)=1,1,1; audio(1)mass(2)spring(1,-2); $var audio(1);",
            "0.500000 0.750000 0.875000",
        )
        .run(|world, [id, mass, spring]| {
            let (weight, [stiffness, viscosity]) = (mass.number()?, spring.numbers()?);
            let cause = if weight > 0.0 { spring } else { mass };
            change(world, id, cause, |sound| sound.resonate(weight, stiffness, viscosity))
        });
    registry
        .form("smooth(width=3?) audio(id)")
        .summary("Replaces each sample of a sound by the mean of the `width` around it.")
        .example(
            "var audio(1)=0,0,.75,0,0; smooth(3)audio(1); $var audio(1);",
            "0 0.250000 0.250000 0.250000 0",
        )
        .run(|world, [width, id]| {
            let width = width.count("samples", MAX_SAMPLES)?;
            apply(world, id, |sound| sound.smooth(width))
        });
    registry
        .form("inv audio(id)")
        .summary("Makes a sound run backwards.")
        .example("var audio(1)=1,0,0; inv audio(1); $var audio(1);", "0 0 1")
        .run(|world, [id]| apply(world, id, Sound::reverse));
    registry
        .form("cut(start,end) audio(id)")
        .summary("Keeps only the stretch of a sound between two times, in seconds.")
        .example("audio(1)time(5); cut(1,3)audio(1); $time audio(1);", "2")
        .run(|world, [span, id]| {
            let [start, end] = span.numbers()?;
            change(world, id, span, |sound| sound.keep(start, end))
        });
}
