//! Single figures about the live signal.

use pappus_sound::{RATE, analysis};
use pappus_world::prelude::*;

use super::{Choice, Hearing, Units, hearing};
use crate::arguments::Blame;

/// Samples in which a period is looked for.
const MAX_PERIOD_SAMPLES: usize = 16_384;
/// Two periods of the lowest note of a piano, and some.
const PITCH_SAMPLES: usize = 4096;
/// One slice for each sample of the largest window.
const MAX_SLICES: usize = 1 << 16;
/// Windows that `audio time` may look back on, when they are of one sample.
const MAX_WINDOWS: usize = 1 << 18;

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("audio module [normal] [speed]")
        .summary(
            "The loudness: the mean absolute sample over `audio NP` frames, from 0 to 128, or to 1 \
             under `normal`. With `speed`, that of `audio speed`.",
        )
        .example("audio ini; $audio module;", "0")
        .run(|world, [normal, speed]| {
            let hearing = hearing(world)?;
            Ok(units(hearing, normal).amount(hearing.listener.level(speed.is_present())))
        });
    registry
        .form("audio min|max [normal] [speed]")
        .summary(
            "The least or greatest sample over `audio NP` frames. With `speed`, that of `audio \
             speed`.",
        )
        .example("audio ini; $audio min, audio max;", "0 0")
        .run(|world, [which, normal, speed]| {
            let hearing = hearing(world)?;
            let extreme =
                which.pick(&<[f64; 2]>::from(hearing.listener.extrema(speed.is_present())));
            let scale = if speed.is_present() { Units::amount } else { Units::sample };
            Ok(extreme.map(|sample| scale(units(hearing, normal), sample)))
        });
    registry
        .form("audio average [sort(part?)] [envelope(p?)] [speed] [normal]")
        .summary(
            "The mean absolute value of this frame's signal, or of the curve that the options \
             choose.",
        )
        .example("audio ini; $audio average sort;", "0")
        .run(|world, [sort, envelope, speed, normal]| {
            let choice = Choice::of(sort, envelope)?.with(speed, normal);
            let mean = analysis::mean_amplitude(&choice.unscaled(world)?);
            Ok(choice.units(world).amount(mean))
        });
    registry
        .form("audio dynamic(n=0?) [sort(part?)] [envelope(p?)] [speed] [normal] [var]")
        .summary(
            "The weakest and strongest points of the spectrum, as frequency (Hz), amplitude, \
             frequency, amplitude. With `n` above 0 the range of amplitudes is cut into n+1 equal \
             slices, each of which gives its two ends as amplitude, frequency. `var` searches the \
             signal, with sample numbers for frequencies. `normal` scales both to 0..1.",
        )
        .example("audio ini; $dim(audio dynamic(2));", "12")
        .run(extrema);
    registry
        .form("audio period(p=128,m=0?)")
        .summary(
            "The period of the latest `p` samples, as a fraction of `p`; 0 when they do not \
             repeat. A tolerance `m` up to 1 accepts rougher repetitions.",
        )
        .example("audio ini; $audio period(1024);", "0")
        .run(|world, [period]| {
            let (samples, tolerance) = period_samples(world, period)?;
            Ok(analysis::period(&samples, tolerance)
                .map_or(0.0, |found| found / samples.len() as f64))
        });
    registry
        .form("audio period(p=128?) var")
        .summary("The `p` samples in which `audio period(p)` searches.")
        .example("audio ini; $dim(audio period(300) var);", "300")
        .run(|world, [period]| {
            period.number()?;
            let (samples, _) = period_samples(world, period)?;
            let units = world.part::<Hearing>().units;
            Ok(samples.into_iter().map(|sample| units.sample(sample)).collect::<Vec<_>>())
        });
    registry
        .form("audio pitch")
        .summary(
            "The fundamental frequency of the last tenth of a second, in Hz; 0 for noise or \
             silence.",
        )
        .example("audio ini; $audio pitch;", "0")
        .run(|world, []| {
            let samples = hearing(world)?.listener.latest(PITCH_SAMPLES)?;
            Ok(analysis::period(&samples, 0.0).map_or(0.0, |period| f64::from(RATE) / period))
        });
    registry
        .form("audio time(v,dv=0,n=1)")
        .summary(
            "How many peaks rise above `v` in the last `n` windows. Ripples up to `dv` do not \
             count.",
        )
        .example("audio ini; $audio time(50);", "0")
        .run(|world, [time]| {
            let [threshold, ripple, windows] = time.numbers()?;
            let Hearing { listener, units, .. } = hearing(world)?;
            let count = time.bounded(windows, "windows", MAX_WINDOWS)? * listener.window().len();
            let samples = listener.latest(count).blame(time)?.into_iter();
            let samples: Vec<f64> = samples.map(|sample| units.sample(sample)).collect();
            Ok(analysis::count_peaks(&samples, threshold, ripple.abs()))
        });
}

fn units(hearing: &Hearing, normal: Arg) -> Units {
    if normal.is_present() { Units::Normal } else { hearing.units }
}

fn period_samples(world: &mut World, period: Arg) -> Result<(Vec<f64>, f64)> {
    let [count, tolerance] = period.numbers()?;
    let count = period.bounded(count, "samples", MAX_PERIOD_SAMPLES)?;
    Ok((hearing(world)?.listener.latest(count)?, tolerance))
}

fn extrema(
    world: &mut World,
    [n, sort, envelope, speed, normal, var]: [Arg; 6],
) -> Result<Vec<f64>> {
    let slices = 1 + n.count("slices", MAX_SLICES)?;
    let mut choice = Choice::of(sort, envelope)?.with(speed, normal);
    if !var.is_present() {
        choice.spectrum.get_or_insert(pappus_sound::SpectrumPart::Magnitude);
    }
    let mut curve = choice.scaled(world)?;
    if curve.is_empty() {
        return Ok(curve);
    }
    let mut step = 1.0;
    if choice.spectrum.is_some() {
        step = f64::from(RATE) / curve.len() as f64;
        curve.truncate(curve.len() / 2 + 1);
    }
    if choice.units(world) == Units::Normal {
        step = 1.0 / (curve.len() - 1).max(1) as f64;
    }
    let point = |i: usize| {
        if slices == 1 { [i as f64 * step, curve[i]] } else { [curve[i], i as f64 * step] }
    };
    let ends = analysis::extrema_by_level(&curve, slices).into_iter().flat_map(<[usize; 2]>::from);
    Ok(ends.flat_map(point).collect())
}
