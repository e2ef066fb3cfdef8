//! Sounds made of sines.

use std::f64::consts::TAU;

use glam::DVec3;
use pappus_sound::synth::{self, Glide, Moment, Sine};
use pappus_sound::{Curve, NYQUIST, RATE, Sound};
use pappus_world::Generator;
use pappus_world::prelude::*;

use super::{change, store, synthesise};
use crate::arguments::{Blame, MAX_KEYS, at_least_one, extended, some_numbers, triples};

/// The `dist` at which a law is gone through once.
const LAW_STEP: f64 = 0.01;
/// How often a second a `rand` amplitude takes a new step.
const WANDER_RATE: f64 = 25.0;

/// How a form writes each sine's three numbers.
#[derive(Clone, Copy)]
enum Order {
    PhaseFirst,
    AmplitudeFirst,
}

impl Order {
    fn keys(self, sin: Arg) -> Result<Vec<DVec3>> {
        triples(
            sin,
            match self {
                Self::PhaseFirst => [0.0, 0.0, 1.0],
                Self::AmplitudeFirst => [0.0, 1.0, 0.0],
            },
        )
    }

    fn sines(self, keys: &[DVec3]) -> Vec<Sine> {
        let sine = |key: &DVec3| match self {
            Self::PhaseFirst => Sine { frequency: key.x, phase: key.y, amplitude: key.z },
            Self::AmplitudeFirst => Sine { frequency: key.x, amplitude: key.y, phase: key.z },
        };
        keys.iter().map(sine).collect()
    }

    fn read(self, sin: Arg) -> Result<Vec<Sine>> {
        Ok(self.sines(&self.keys(sin)?))
    }
}

/// An option's values spread over the sound.
fn spread(option: Arg) -> Result<Curve> {
    Ok(Curve::even(some_numbers(option)?.iter().copied()))
}

fn store_tone(
    world: &mut World,
    id: Arg,
    time: Arg,
    mut sine: impl FnMut(Moment) -> Sine,
) -> Result<()> {
    let mut oscillator = synth::Oscillator::default();
    synthesise(world, id, time, |moment| oscillator.sample(sine(moment), RATE))
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "audio(id) time(seconds) sin(f,p,a,...) [module(m=1)] [coe(attack)] [dist(d=1)] \
             [rand(r1,r2,dn)] [ext(e,c,f)] [adjust(n)]",
        )
        .summary(
            "Makes the sine a*sin(2*PI*f*t+p), with `f` in Hz. Several triples glide from one to \
             the next. With two times, it takes the place of that stretch of an existing sound.\n\
             - `module` multiplies the amplitude by values spread over the sound.\n- `coe` makes \
             it rise until that fraction of its length, then fall.\n- `dist` makes time run `d` \
             times as fast, which multiplies the frequency.\n- `rand` multiplies the amplitude by \
             a number that wanders between `r1` and `r2`, by at most `dn` of that range each 25th \
             of a second.\n- `ext` rounds the line through the triples, and `adjust` takes `n` \
             evenly spaced points on it.",
        )
        .example("audio(1)time(1)sin(11025,0,1); x=var audio(1); $x[1], x[3];", "1 -1")
        .run(plain);
    registry
        .form("audio(id) time(seconds) sin(f,p,a,...) add")
        .summary("Makes the sum of several sines.")
        .example("audio(1)time(1)sin(100,PI/2,.25, 300,PI/2,.75)add; x=var audio(1); $x[0];", "1")
        .run(|world, [id, time, sin]| {
            store(
                world,
                id,
                synth::chord(time.number()?, &Order::PhaseFirst.read(sin)?).blame(time)?,
            )
        });
    registry
        .form("audio(id) time(t1,t2,...) sin(f,a,p,...) abs [coe(old=0,new=1)] [ext(e,c,f)]")
        .summary(
            "Puts a sine into an existing sound from the first time to the last, in seconds. With \
             one triple for each time it glides through them, and with one fewer each fills one \
             interval. `coe` weighs what was there and what is new; `ext` rounds a glide.",
        )
        .example(
            "audio(1)time(2); audio(1)time(1,2)sin(441,.5,0)abs; $limit audio(1);",
            "-0.500000 0.500000",
        )
        .run(insert);
    registry
        .form("audio(id) time(seconds) sin(f,a,p) law(y1,y2,...) [dist(d=.01)] [module(m=1)]")
        .summary(
            "Makes a sine whose frequency is multiplied by the values of `law`, spread over the \
             sound. `dist` sets how fast the law runs: .01 goes through it once, and .02 twice. \
             `module` multiplies the amplitude. Both may be lists, spread likewise.",
        )
        .example("audio(1)time(1)sin(441,1,0)law(2); $int(.5+stock(5)audio(1));", "882 1")
        .run(|world, [id, time, sin, law, dist, module]| {
            let glide = Glide::even(&Order::AmplitudeFirst.read(sin)?);
            let (law, speed, module) = (spread(law)?, spread(dist)?, spread(module)?);
            let (mut place, mut last) = (0.0, 0.0);
            store_tone(world, id, time, |Moment { progress, .. }| {
                place = (place + (progress - last) * speed.at(progress) / LAW_STEP).rem_euclid(1.0);
                last = progress;
                glide.at(progress).scaled(law.at(place), module.at(progress))
            })
        });
    registry
        .form("audio(id) time(seconds) sin(f,a,p) sin(f1,a1,p1,...) [dist(t0,t1,...)] [exp(e=1)]")
        .summary(
            "Makes a sine with vibrato: its frequency is f*(1+a1*sin(2*PI*f1*t+p1)+...). `exp` \
             raises those sines to a power and keeps their sign. `dist` changes the speed of each \
             sine in turn, against the usual 1, .1, .01...",
        )
        .example("audio(1)time(1)sin(441,1,0)sin(0,1,PI/2); $int(.5+stock(5)audio(1));", "882 1")
        .run(vibrato);
    registry
        .form(
            "audio(id) time(seconds) sin(f,p,a,...) interpol(times) [limit(f,p,a,...)] \
             [max(hz=20000)]",
        )
        .summary(
            "Makes a sine that glides through one triple at each time, from 0 to 1. `limit` keeps \
             the triples inside the box round its own, and `max` caps the frequency.",
        )
        .example(
            "audio(1)time(1)sin(441,0,1, 882,0,1)interpol(0,.5); $int(.5+stock(20)audio(1));",
            "882 1",
        )
        .run(|world, [id, time, sin, times, limit, max]| {
            let mut keys = Order::PhaseFirst.keys(sin)?;
            if let Some(corners) = limit.optional(|limit| Order::PhaseFirst.keys(limit))? {
                let (low, high) = (
                    corners.iter().fold(DVec3::MAX, |a, &b| a.min(b)),
                    corners.iter().fold(DVec3::MIN, |a, &b| a.max(b)),
                );
                keys.iter_mut().for_each(|key| *key = key.clamp(low, high));
            }
            let glide =
                Glide::keyed(times.list()?, &Order::PhaseFirst.sines(&keys)).blame(times)?;
            let highest = max.number()?;
            store_tone(world, id, time, |moment| {
                let sine = glide.at(moment.progress);
                Sine { frequency: sine.frequency.min(highest), ..sine }
            })
        });
    registry
        .form("audio(id) time(seconds) var sin(f1,a1,p1,f2,a2,p2) [dist(df=1,da=1,dp=1)]")
        .summary(
            "Makes a sine whose frequency, amplitude and phase each swing from the first value to \
             the second and back, `dist` times a second. Two frequencies up to 1 are fractions of \
             22,050 Hz.",
        )
        .example("audio(1)time(1)var sin(.02,1,0, .02,1,0); $int(.5+stock(5)audio(1));", "441 1")
        .run(|world, [id, time, sin, dist]| {
            let [mut from, mut to] = Order::AmplitudeFirst.keys(sin)?[..] else {
                return Err(sin.expected("two triples"));
            };
            if from.x.max(to.x) <= 1.0 {
                (from.x, to.x) = (from.x * NYQUIST, to.x * NYQUIST);
            }
            let rates = DVec3::from(dist.numbers()?);
            store_tone(world, id, time, |moment| {
                let swing = (rates * moment.seconds)
                    .map(|turns| 0.5 - 0.5 * libm::cos(TAU * turns.fract()));
                let [frequency, amplitude, phase] = (from + (to - from) * swing).into();
                Sine { frequency, phase, amplitude }
            })
        });
}

fn plain(
    world: &mut World,
    [id, time, sin, module, coe, dist, rand, ext, adjust]: [Arg; 9],
) -> Result<()> {
    let mut keys = extended(Order::PhaseFirst.keys(sin)?, ext)?;
    if adjust.is_present() {
        keys = pappus_scene::curve::resample(&keys, at_least_one(adjust, "keys", MAX_KEYS)?);
    }
    let (glide, module, speed) =
        (Glide::even(&Order::PhaseFirst.sines(&keys)), spread(module)?, dist.number()?);
    let attack = match coe.optional(Arg::number)? {
        None => Curve::constant(1.0),
        Some(peak) => Curve::through([(0.0, 0.0), (peak, 1.0), (1.0, 0.0)])
            .map_err(|_| coe.expected("a fraction of the length, from 0 to 1"))?,
    };
    let (start, end) = match *time.list()? {
        [seconds] => (None, seconds),
        [start, end] => (Some(start), end),
        _ => return Err(time.expected("a length, or a start and an end")),
    };
    synth::check_work(end, 1).blame(time)?;
    let wander = match rand.optional(|rand| rand.numbers_or([0.0, 1.0, 1.0]))? {
        None => Curve::constant(1.0),
        Some(range) => wander(&mut world.rand, range, end - start.unwrap_or(0.0).max(0.0)),
    };
    let sine = |Moment { progress, .. }| {
        glide
            .at(progress)
            .scaled(speed, module.at(progress) * attack.at(progress) * wander.at(progress))
    };
    match start {
        None => store_tone(world, id, time, sine),
        Some(start) => {
            change(world, id, time, |sound| sound.insert_tone((start, end), [0.0, 1.0], sine))
        }
    }
}

fn wander(random: &mut Generator, [low, high, stride]: [f64; 3], seconds: f64) -> Curve {
    let mut share = random.unit();
    Curve::even((0..=(seconds * WANDER_RATE).ceil() as usize).map(|_| {
        share = (share + random.between(-stride, stride)).clamp(0.0, 1.0);
        low + (high - low) * share
    }))
}

fn insert(world: &mut World, [id, time, sin, coe, ext]: [Arg; 5]) -> Result<()> {
    let (times, keys, weights) = (time.list()?, Order::AmplitudeFirst.keys(sin)?, coe.numbers()?);
    let &[start, .., end] = times else { return Err(time.expected("at least a start and an end")) };
    if !times.is_sorted() {
        return Err(time.expected("times in rising order"));
    }
    if keys.len() > 1 && keys.len() + 1 == times.len() && !ext.is_present() {
        let notes = times.windows(2).zip(Order::AmplitudeFirst.sines(&keys));
        let fill = |sound: &mut Sound| {
            notes.clone().try_for_each(|(span, sine)| {
                sound.insert_tone((span[0], span[1]), weights, |_| sine)
            })
        };
        return change(world, id, time, fill);
    }
    if keys.len() != 1 && keys.len() != times.len() && times.len() != 2 {
        return Err(sin.expected("one triple, one for each time, or one for each interval"));
    }
    let sines = Order::AmplitudeFirst.sines(&extended(keys, ext)?);
    // The points that `ext` adds share the time between two keys evenly.
    let (timing, last) = (Curve::even(times.iter().copied()), (sines.len() - 1).max(1) as f64);
    let places: Vec<f64> = (0..sines.len()).map(|i| timing.at(i as f64 / last) - start).collect();
    let glide = Glide::keyed(&places, &sines).blame(time)?;
    change(world, id, time, |sound| {
        sound.insert_tone((start, end), weights, |moment| glide.at(moment.seconds))
    })
}

fn vibrato(world: &mut World, [id, time, sin, modulation, dist, exp]: [Arg; 6]) -> Result<()> {
    let glide = Glide::even(&Order::AmplitudeFirst.read(sin)?);
    let (mut swings, power) = (Order::AmplitudeFirst.read(modulation)?, exp.number()?);
    synth::check_work(time.number()?, 1 + swings.len()).blame(time)?;
    if dist.list()?.len() > 1 + swings.len() {
        return Err(dist.expected("at most one step for each sine"));
    }
    let mut speeds =
        dist.list()?.iter().enumerate().map(|(i, step)| step * libm::pow(10.0, i as f64));
    let speed = speeds.next().unwrap_or(1.0);
    swings.iter_mut().zip(speeds).for_each(|(swing, speed)| swing.frequency *= speed);
    store_tone(world, id, time, |moment| {
        let offset = |swing: &Sine| {
            let wave = Sine { amplitude: 1.0, ..*swing }.at(moment.seconds);
            let is_plain = power == 1.0 || wave == 0.0;
            swing.amplitude
                * if is_plain { wave } else { libm::pow(wave.abs(), power).copysign(wave) }
        };
        glide
            .at(moment.progress)
            .scaled(speed * (1.0 + swings.iter().map(offset).sum::<f64>()), 1.0)
    })
}
