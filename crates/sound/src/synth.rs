//! Sounds made from nothing.

use std::f64::consts::TAU;

use crate::error::within;
use crate::sound::finite;
use crate::{Curve, Error, RATE, Result, Sound};

/// Sines computed for one sound, which bounds the wait to some tens of seconds.
const MAX_SINES: usize = 1 << 31;

/// A sine wave at one instant.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sine {
    /// In Hz.
    pub frequency: f64,
    /// In radians.
    pub phase: f64,
    /// From 0 to 1.
    pub amplitude: f64,
}

impl Sine {
    /// The same sine with its frequency and its amplitude multiplied.
    pub fn scaled(self, frequency: f64, amplitude: f64) -> Self {
        Self {
            frequency: self.frequency * frequency,
            amplitude: self.amplitude * amplitude,
            ..self
        }
    }

    /// The value of this sine, held steady, after some seconds.
    pub fn at(self, seconds: f64) -> f64 {
        self.amplitude * libm::sin(TAU * (self.frequency * seconds).fract() + self.phase)
    }
}

/// Sines at key positions, interpolated in between.
#[derive(Debug, Clone)]
pub struct Glide([Curve; 3]);

impl Glide {
    /// One sine at each position.
    pub fn keyed(positions: &[f64], sines: &[Sine]) -> Result<Self> {
        if positions.len() != sines.len() {
            return Err(Error::Argument("there must be as many times as sines"));
        }
        let curve = |part: fn(&Sine) -> f64| {
            Curve::through(positions.iter().copied().zip(sines.iter().map(part)))
        };
        Ok(Self([curve(|s| s.frequency)?, curve(|s| s.phase)?, curve(|s| s.amplitude)?]))
    }

    /// Sines spread evenly over 0..1.
    pub fn even(sines: &[Sine]) -> Self {
        let curve = |part: fn(&Sine) -> f64| Curve::even(sines.iter().map(part));
        Self([curve(|s| s.frequency), curve(|s| s.phase), curve(|s| s.amplitude)])
    }

    /// The sine at a position.
    pub fn at(&self, position: f64) -> Sine {
        let [frequency, phase, amplitude] = self.0.each_ref().map(|curve| curve.at(position));
        Sine { frequency, phase, amplitude }
    }
}

/// Sums a changing frequency into an angle, so that the pitch heard is the frequency asked for.
#[derive(Debug, Clone, Default)]
pub struct Oscillator {
    turns: f64,
}

impl Oscillator {
    /// The next sample, at `rate` samples a second.
    pub fn sample(&mut self, sine: Sine, rate: u32) -> f64 {
        let sample = sine.amplitude * libm::sin(TAU * self.turns + sine.phase);
        self.turns = (self.turns + sine.frequency / f64::from(rate)).fract();
        sample
    }
}

/// Where a sample lies in the sound being made.
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    /// Since the start.
    pub seconds: f64,
    /// From 0 at the start to 1 at the end.
    pub progress: f64,
}

fn moments(length: usize, rate: u32) -> impl Iterator<Item = Moment> {
    let moment = move |i| Moment { seconds: i / f64::from(rate), progress: i / length as f64 };
    (0..length).map(move |i| moment(i as f64))
}

/// Each sample of a sound of this length at [`RATE`].
pub fn timeline(seconds: f64) -> Result<impl Iterator<Item = Moment>> {
    Ok(moments(Sound::empty(RATE, 1)?.index_at(seconds)?, RATE))
}

fn from_function(seconds: f64, sample: impl FnMut(Moment) -> f64) -> Result<Sound> {
    Ok(Sound::from_samples(timeline(seconds)?.map(sample)))
}

/// One sine whose frequency, phase and amplitude may change at every sample.
pub fn tone(seconds: f64, mut sine: impl FnMut(Moment) -> Sine) -> Result<Sound> {
    let mut oscillator = Oscillator::default();
    from_function(seconds, |moment| oscillator.sample(sine(moment), RATE))
}

/// Refuses a sound of this many sines at once that would take minutes to compute.
pub fn check_work(seconds: f64, sines: usize) -> Result<()> {
    let length = Sound::empty(RATE, 1)?.index_at(seconds)?;
    within(length.saturating_mul(sines), MAX_SINES, "samples times sines").map(drop)
}

/// The sum of steady sines.
pub fn chord(seconds: f64, sines: &[Sine]) -> Result<Sound> {
    check_work(seconds, sines.len())?;
    from_function(seconds, |moment| sines.iter().map(|sine| sine.at(moment.seconds)).sum())
}

/// A chain of `[angle, step]` pairs in radians: each sample is the sine of the first angle, and
/// each step but the last is the sine of the next angle.
pub fn pulse(seconds: f64, mut chain: Vec<[f64; 2]>, amplitude: f64) -> Result<Sound> {
    check_work(seconds, chain.len())?;
    from_function(seconds, |_| {
        let mut driver = None;
        for [angle, step] in chain.iter_mut().rev() {
            let sine = libm::sin(*angle);
            *angle = (*angle + driver.unwrap_or(*step)) % TAU;
            driver = Some(sine);
        }
        amplitude * driver.unwrap_or_default()
    })
}

impl Sound {
    /// Puts a tone between two times in seconds, lengthening the sound if needed. There, a sample
    /// becomes `weights[0]` times the old one plus `weights[1]` times the tone.
    pub fn insert_tone(
        &mut self,
        (start, end): (f64, f64),
        weights: [f64; 2],
        mut sine: impl FnMut(Moment) -> Sine,
    ) -> Result<()> {
        let span = self.span(start, end)?;
        self.resize(self.len().max(span.end))?;
        let mut oscillator = Oscillator::default();
        for (i, moment) in span.clone().zip(moments(span.len(), self.rate)) {
            let new = weights[1] * oscillator.sample(sine(moment), self.rate);
            for channel in &mut self.channels {
                channel[i] = finite((weights[0] * f64::from(channel[i]) + new) as f32);
            }
        }
        Ok(())
    }
}
