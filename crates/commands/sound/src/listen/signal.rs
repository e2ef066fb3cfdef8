//! The live signal, its spectrum and their envelopes, as lists.

use std::f64::consts::PI;

use pappus_sound::{SpectrumPart, analysis};
use pappus_world::prelude::*;

use super::{Hearing, hearing};

/// Each derivative can double the values, and none past the first few means anything.
const MAX_DERIVATIVES: usize = 16;

/// The scale on which programs see live sound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Units {
    /// -127 to 128.
    Byte,
    /// 0 to 1.
    Normal,
}

impl Units {
    /// A sample, from -1..1.
    pub fn sample(self, sample: f64) -> f64 {
        let byte = (sample * 128.0).clamp(-127.0, 128.0);
        if self == Self::Byte { byte } else { (byte + 127.0) / 255.0 }
    }

    /// An amplitude or a difference, for which silence is 0 on either scale.
    pub fn amount(self, amount: f64) -> f64 {
        if self == Self::Byte { amount * 128.0 } else { amount }
    }
}

/// Which curve a command is about.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Choice {
    pub derivatives: usize,
    pub of_speed: bool,
    pub spectrum: Option<SpectrumPart>,
    /// With its width, when that is not the usual one.
    pub envelope: Option<Option<usize>>,
    pub units: Option<Units>,
}

impl Choice {
    /// From the options `[sort(part?)] [envelope(p?)]`.
    pub fn of(sort: Arg, envelope: Arg) -> Result<Self> {
        let part = match sort.optional(Arg::integer)? {
            None | Some(0) => SpectrumPart::Magnitude,
            Some(1) => SpectrumPart::Real,
            Some(2) => SpectrumPart::Imaginary,
            Some(_) => return Err(sort.expected("1 (real part) or 2 (imaginary part)")),
        };
        let spectrum = sort.is_present().then_some(part);
        let envelope = envelope.is_present().then_some(envelope.optional(width)?);
        Ok(Self { spectrum, envelope, ..Self::default() })
    }

    /// Applies the options `[speed]` and `[normal]`.
    pub fn with(self, speed: Arg, normal: Arg) -> Self {
        let units = normal.is_present().then_some(Units::Normal);
        Self { of_speed: speed.is_present(), units, ..self }
    }

    /// Whether the curve is made of samples, whose zero moves under `normal`.
    fn is_samples(self) -> bool {
        self.spectrum.is_none() && !self.of_speed && self.derivatives == 0
    }

    /// The curve with silence at 0 and full scale at 1. Empty if `no sort` or `no envelope` forbids
    /// it.
    pub fn unscaled(self, world: &mut World) -> Result<Vec<f64>> {
        let flags = world.flags;
        let Hearing { listener, precision, .. } = hearing(world)?;
        if self.spectrum.is_some() && flags.is_refused(Flag::Spectrum)
            || self.envelope.is_some() && flags.is_refused(Flag::Envelope)
        {
            return Ok(Vec::new());
        }
        let mut curve = listener.signal(self.of_speed, self.derivatives);
        if let Some(part) = self.spectrum {
            curve = listener.spectrum(&curve, part);
        }
        if let Some(width) = self.envelope {
            let usual = precision[usize::from(self.spectrum.is_some())];
            curve = analysis::envelope(&curve, width.unwrap_or(usual));
        }
        Ok(curve)
    }

    pub fn units(self, world: &mut World) -> Units {
        self.units.unwrap_or(world.part::<Hearing>().units)
    }

    /// The curve as programs see it.
    pub fn scaled(self, world: &mut World) -> Result<Vec<f64>> {
        let units = self.units(world);
        let scale = if self.is_samples() { Units::sample } else { Units::amount };
        Ok(self.unscaled(world)?.into_iter().map(|value| scale(units, value)).collect())
    }
}

/// The width of an envelope. A negative one is as good as none.
pub(crate) fn width(argument: Arg) -> Result<usize> {
    Ok(argument.number()? as usize)
}

const OPTIONS: &str =
    "[envelope(p?)] [speed] [normal] [generate] [adjust(a)] [exp(e)] [above(m)] [max]";

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(format!("audio(derivatives?) var [sort(part?)] {OPTIONS}"))
        .summary(
            "The latest samples, oldest first.\n- `audio(1)` gives the change from each sample to \
             the next, and `speed` the change since the last frame.\n- `sort` gives the spectrum: \
             cell k is the amplitude at k*44100/`audio dim` Hz, and cells above 22,050 Hz are 0. \
             `sort(1)` is its real part and `sort(2)` its imaginary part.\n- `envelope` gives a \
             smooth curve that rests on the peaks; with `generate`, its width `p` becomes the \
             usual one.\n- `normal` scales to 0..1 for this call.\n- Then, in this order: \
             `adjust` multiplies by 1+a*sin(PI*i/n), `exp` raises to a power and keeps the sign, \
             `above` turns whatever is not over `m` into 0, and `max` does so to all but the \
             greatest cell.",
        )
        .example("audio ini(2); $audio var sort;", "0 0 0 0")
        .run(read);
    registry
        .form(format!("audio(derivatives?) sort(part?) {OPTIONS}"))
        .summary("The spectrum, as `audio var sort` gives it. It is computed when it is asked for.")
        .example("audio ini(6); $dim(audio sort generate);", "64")
        .run(read);
    registry
        .form("audio speed")
        .summary(
            "How each sample differs from the one in its place `audio speed time` frames before.",
        )
        .example("audio ini(1); $audio speed;", "0 0")
        .run(|world, []| Choice { of_speed: true, ..Choice::default() }.scaled(world));
    registry
        .form("envelope(p?) audio [sort(part?)]")
        .summary("The envelope of the live signal or of its spectrum, `p` samples wide.")
        .example("audio ini(2); $envelope(3)audio;", "0 0 0 0")
        .run(|world, [envelope, sort]| Choice::of(sort, envelope)?.scaled(world));
    registry
        .form("audio envelope(p?)")
        .summary("The envelope of the live signal, as `audio var envelope` gives it.")
        .example("audio ini(2); $audio envelope;", "0 0 0 0")
        .run(|world, [p]| {
            Choice { envelope: Some(p.optional(width)?), ..Choice::default() }.scaled(world)
        });
    registry
        .form("envelope(p=6?) var(values)")
        .summary(
            "A curve that rests on the peaks of `values`: each cell takes the greatest of the `p` \
             around it, and is then averaged with as many.",
        )
        .example("$envelope(3)var(0,0,0,3,0,0,0);", "0 1 2 3 2 1 0")
        .pure(|[p, values]| Ok(analysis::envelope(values.list()?, width(p)?)));
}

fn read(
    world: &mut World,
    [derivatives, sort, envelope, speed, normal, generate, adjust, exp, above, max]: [Arg; 10],
) -> Result<Vec<f64>> {
    let derivatives = derivatives.count("derivatives", MAX_DERIVATIVES)?;
    let choice = Choice { derivatives, ..Choice::of(sort, envelope)?.with(speed, normal) };
    let mut curve = choice.scaled(world)?;
    if let (true, Some(Some(width))) = (generate.is_present(), choice.envelope) {
        world.part::<Hearing>().precision[usize::from(sort.is_present())] = width;
    }
    if let Some(bulge) = adjust.optional(Arg::number)? {
        let step = PI / curve.len() as f64;
        for (i, value) in curve.iter_mut().enumerate() {
            *value *= 1.0 + bulge * libm::sin(i as f64 * step);
        }
    }
    if let Some(power) = exp.optional(Arg::number)? {
        for value in curve.iter_mut().filter(|value| **value != 0.0) {
            *value = libm::pow(value.abs(), power).copysign(*value);
        }
    }
    if let Some(floor) = above.optional(Arg::number)? {
        curve.iter_mut().filter(|value| **value <= floor).for_each(|value| *value = 0.0);
    }
    if max.is_present() {
        let greatest = analysis::range(&curve).1;
        let kept = curve.iter().position(|&value| value == greatest);
        curve.iter_mut().enumerate().filter(|(i, _)| Some(*i) != kept).for_each(|(_, v)| *v = 0.0);
    }
    Ok(curve)
}
