//! Changes to existing sounds. Whatever is brought in is first converted to the receiver's rate.

use std::ops::Range;

use crate::sound::finite;
use crate::{Curve, Error, Result, Sound, analysis};

impl Sound {
    pub(crate) fn span(&self, start: f64, end: f64) -> Result<Range<usize>> {
        if end < start {
            return Err(Error::Argument("times must be in rising order"));
        }
        Ok(self.index_at(start)?..self.index_at(end)?)
    }

    /// Multiplies each sample by a gain that depends on its place, from 0 (first) to 1 (last).
    pub fn shape(&mut self, gain: impl Fn(f64) -> f64) {
        let last = self.len().saturating_sub(1).max(1) as f64;
        for channel in &mut self.channels {
            for (i, sample) in channel.iter_mut().enumerate() {
                *sample = finite((f64::from(*sample) * gain(i as f64 / last)) as f32);
            }
        }
    }

    fn filter(&mut self, filter: impl Fn(Vec<f64>) -> Vec<f64>) {
        for channel in &mut self.channels {
            let result = filter(channel.iter().map(|&sample| f64::from(sample)).collect());
            *channel = result.into_iter().map(|sample| finite(sample as f32)).collect();
        }
    }

    /// Replaces each sample by its difference from the one before.
    pub fn differentiate(&mut self) {
        self.filter(|mut samples| {
            analysis::differentiate(&mut samples);
            samples
        });
    }

    /// Replaces each sample by the mean of the `width` around it.
    pub fn smooth(&mut self, width: usize) {
        self.filter(|samples| analysis::smooth(&samples, width));
    }

    /// Makes the sound run backwards.
    pub fn reverse(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.reverse());
    }

    /// Replaces the sound by the motion of a mass that it pulls through a spring, one step a
    /// sample.
    pub fn resonate(&mut self, mass: f64, stiffness: f64, damping: f64) -> Result<()> {
        if !(mass > 0.0 && stiffness >= 0.0) {
            return Err(Error::Argument(
                "the mass must be positive, and the stiffness not negative",
            ));
        }
        // Past these bounds the steps would diverge; at them the mass follows the sound exactly.
        let (pull, drag) = ((stiffness / mass).min(1.0), (damping.abs() / mass).min(1.0));
        self.filter(|mut samples| {
            let (mut position, mut speed) = (0.0, 0.0);
            for sample in &mut samples {
                speed += pull * (*sample - position) - drag * speed;
                position += speed;
                *sample = position;
            }
            samples
        });
        Ok(())
    }

    /// Delays the sound, or with a negative time drops its beginning.
    pub fn shift(&mut self, seconds: f64) -> Result<()> {
        if seconds < 0.0 {
            return self.keep((-seconds).min(self.seconds()), self.seconds());
        }
        let delay = self.index_at(seconds)?;
        self.resize(self.len() + delay)?;
        self.channels.iter_mut().for_each(|channel| channel.rotate_right(delay));
        Ok(())
    }

    /// Keeps only what lies between two times in seconds.
    pub fn keep(&mut self, start: f64, end: f64) -> Result<()> {
        let span = self.span(start, end)?;
        for channel in &mut self.channels {
            channel.truncate(span.end);
            channel.drain(..span.start.min(channel.len()));
        }
        Ok(())
    }

    /// Fills `target` with repetitions of `source`. Both are fractions of the length.
    pub fn repeat(&mut self, source: [f64; 2], target: [f64; 2]) -> Result<()> {
        if source.iter().chain(&target).any(|time| !(0.0..=1.0).contains(time)) {
            return Err(Error::Argument("these times are fractions of the length, from 0 to 1"));
        }
        let span = |[start, end]: [f64; 2]| self.span(start * self.seconds(), end * self.seconds());
        let (source, target) = (span(source)?, span(target)?);
        if source.is_empty() {
            return Err(Error::Argument("the part to repeat is empty"));
        }
        for channel in &mut self.channels {
            let pattern = channel[source.clone()].to_vec();
            for part in channel[target.clone()].chunks_mut(pattern.len()) {
                part.copy_from_slice(&pattern[..part.len()]);
            }
        }
        Ok(())
    }

    /// Adds the part of `other` that `gain` spans (x in seconds) at a time in this sound.
    pub fn add_part(&mut self, at: f64, other: &Self, gain: &Curve) -> Result<()> {
        let other = self.match_with(other)?;
        let (start, end) = gain.span();
        let span = other.span(start.min(other.seconds()), end.min(other.seconds()))?;
        let rate = f64::from(self.rate);
        self.add(self.index_at(at)?, &other, span, |i| gain.at(i as f64 / rate))
    }

    /// Adds the whole of `other`, times `gain`, from the start.
    pub fn mix_in(&mut self, other: &Self, gain: f64) -> Result<()> {
        let other = self.match_with(other)?;
        self.add(0, &other, 0..other.len(), |_| gain)
    }

    /// Puts `other` after this sound.
    pub fn append(&mut self, other: &Self) -> Result<()> {
        let other = self.match_with(other)?;
        self.add(self.len(), &other, 0..other.len(), |_| 1.0)
    }

    /// Starts `other` at a time in seconds, and fades from this sound to it over what is left.
    pub fn cross_fade(&mut self, at: f64, other: &Self) -> Result<()> {
        let other = self.match_with(other)?;
        let start = self.index_at(at)?;
        self.check_length(start + other.len())?;
        let overlap = self.len().saturating_sub(start);
        let share = |i: usize| if i < overlap { i as f64 / overlap as f64 } else { 1.0 };
        for channel in &mut self.channels {
            for (i, sample) in channel.iter_mut().skip(start).enumerate() {
                *sample *= (1.0 - share(i)) as f32;
            }
        }
        self.add(start, &other, 0..other.len(), share)
    }

    /// Widens this sound to the channels of `other`, and gives `other` in the resulting layout.
    fn match_with<'a>(&mut self, other: &'a Self) -> Result<std::borrow::Cow<'a, Self>> {
        if other.channel_count() > self.channel_count() {
            *self = self.converted(self.rate, other.channel_count())?.into_owned();
        }
        other.converted(self.rate, self.channel_count())
    }

    fn add(
        &mut self,
        at: usize,
        other: &Self,
        part: Range<usize>,
        gain: impl Fn(usize) -> f64,
    ) -> Result<()> {
        self.resize(self.len().max(at + part.len()))?;
        for (channel, source) in self.channels.iter_mut().zip(&other.channels) {
            for (sample, i) in channel[at..].iter_mut().zip(part.clone()) {
                *sample = finite(*sample + (f64::from(source[i]) * gain(i)) as f32);
            }
        }
        Ok(())
    }
}
