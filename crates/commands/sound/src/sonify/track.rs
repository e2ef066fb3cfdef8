//! One measurement, kept frame after frame.

use std::collections::BTreeMap;

use glam::DVec3;
use pappus_sound::sonify::Part;
use pappus_sound::{Curve, analysis};
use pappus_world::prelude::{Arg, Result, Value};
use serde::{Deserialize, Serialize};

use crate::arguments::{all_finite, ensure_valid, some_numbers};

/// Frames in one track: more than the longest sound lasts at 25 a second.
pub(super) const MAX_FRAMES: usize = 200_000;
/// Ten seconds.
const USUAL_FRAMES: f64 = 250.0;

/// Which of a motion's three numbers a track is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Order {
    Value,
    Speed,
    Acceleration,
}

impl Order {
    /// From the option `[speed|acc]`.
    pub fn of(option: Arg) -> Self {
        option.pick(&[Self::Speed, Self::Acceleration]).unwrap_or(Self::Value)
    }
}

/// A value, its speed and its acceleration.
pub(super) type Motion = [f64; 3];

/// A difference of huge numbers can overflow.
fn finite(number: f64) -> f64 {
    if number.is_finite() { number } else { 0.0 }
}

pub(super) fn is_multiplier(transpose: f64) -> bool {
    transpose > 0.0 && transpose.is_finite()
}

/// Entries count from 1. They take room only once they are given, and read as 0 until then.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Track {
    order: Order,
    length: usize,
    /// Whether programs see all three numbers of an entry.
    is_wide: bool,
    measured: Vec<Motion>,
    /// What the program wrote, which wins over what is measured.
    written: BTreeMap<usize, Motion>,
    /// Frames over which the track is averaged when it becomes sound.
    pub smoothing: usize,
    /// Multiplies the frequencies of this track alone.
    pub transpose: f64,
}

impl Track {
    /// A track of the size that `dim(frames,size)` gives.
    pub fn new(order: Order, dim: Arg) -> Result<Self> {
        let [frames, size] = dim.numbers_or([USUAL_FRAMES, 1.0])?;
        let length = dim.bounded(frames, "frames", MAX_FRAMES)?;
        if length == 0 || (size != 1.0 && size != 3.0) {
            return Err(dim.expected("a number of frames, then 1 or 3"));
        }
        let (measured, written) = Default::default();
        Ok(Self {
            order,
            length,
            is_wide: size == 3.0,
            measured,
            written,
            smoothing: 1,
            transpose: 1.0,
        })
    }

    /// Checks a track that comes from a file.
    pub fn check(&self) -> Result<()> {
        let is_valid = (1..=MAX_FRAMES).contains(&self.length)
            && self.measured.len() <= self.length
            && self.written.keys().all(|frame| (1..=self.length).contains(frame))
            && all_finite(self.measured.iter().chain(self.written.values()).flatten())
            && self.smoothing <= MAX_FRAMES
            && is_multiplier(self.transpose);
        ensure_valid(is_valid, "a sound track")
    }

    pub fn is_blank(&self) -> bool {
        self.measured.is_empty() && self.written.is_empty()
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// Keeps a measurement, unless the track has ended.
    pub fn record(&mut self, frame: usize, motion: Motion) {
        if (1..=self.length).contains(&frame) {
            self.measured.resize(self.measured.len().max(frame), [0.0; 3]);
            self.measured[frame - 1] = motion.map(finite);
        }
    }

    fn entry(&self, frame: usize) -> Motion {
        self.written.get(&frame).or(self.measured.get(frame - 1)).copied().unwrap_or_default()
    }

    /// The entries at `frames`, or all of them when it has no argument.
    pub fn read(&self, frames: Arg) -> Result<Value> {
        let chosen =
            frames.optional(Arg::integers)?.unwrap_or_else(|| (1..=self.length as i64).collect());
        let inside = chosen.into_iter().filter(|frame| (1..=self.length as i64).contains(frame));
        let shown = |entry: Motion| {
            if self.is_wide { entry.into() } else { entry[self.order as usize].into() }
        };
        Ok(inside.map(|frame| -> Value { shown(self.entry(frame as usize)) }).collect())
    }

    /// Sets one entry, or draws straight lines through several, which may run off either end.
    pub fn write(&mut self, frames: Arg, values: Arg) -> Result<()> {
        let (keys, numbers) = (frames.integers()?, some_numbers(values)?);
        let size = if self.is_wide { 3 } else { 1 };
        let (first, last) = match keys[..] {
            [only] if (1..=self.length as i64).contains(&only) => (only, only),
            [first, .., last] if keys.is_sorted() => (first.max(1), last.min(self.length as i64)),
            _ => {
                return Err(
                    frames.expected(format!("frames from 1 to {}, in rising order", self.length))
                );
            }
        };
        if numbers.len() > size && numbers.len() != size * keys.len() {
            return Err(values.expected(format!("{size} for each of the {} frames", keys.len())));
        }
        let curve = |part: usize| {
            let values =
                numbers.chunks(size).map(|entry| entry.get(part % size).copied().unwrap_or(0.0));
            Curve::through(keys.iter().map(|&key| key as f64).zip(values.cycle()))
        };
        let curves = [curve(0)?, curve(1)?, curve(2)?];
        for frame in first..=last {
            self.written.insert(
                frame as usize,
                curves.each_ref().map(|curve| finite(curve.at(frame as f64))),
            );
        }
        Ok(())
    }

    fn series(&self, order: Order) -> Vec<f64> {
        let values: Vec<f64> =
            (1..=self.length).map(|frame| self.entry(frame)[order as usize]).collect();
        analysis::smooth(&values, self.smoothing)
    }

    /// A voice whose pitch follows the track, and which is silent while nothing moves.
    pub fn as_motion(&self) -> Part {
        let mut pitch = self.series(if self.is_wide { Order::Value } else { self.order });
        // Frames that were never recorded must not widen the range that sets the scale.
        let known = self.measured.len().max(self.written.keys().last().copied().unwrap_or(0));
        if let Some((given, rest)) = pitch.split_at_mut_checked(known) {
            rest.fill(given.last().copied().unwrap_or(0.0));
        }
        Part::Motion {
            pitch,
            loudness: self.series(if self.is_wide {
                Order::Speed
            } else {
                self.order.max(Order::Speed)
            }),
            phase: if self.is_wide { self.series(Order::Acceleration) } else { Vec::new() },
        }
    }

    /// A voice of one pitch, whose loudness is the track or one of its derivatives.
    pub fn as_loudness(&self, at_least: Order) -> Part {
        if self.is_wide {
            self.as_motion()
        } else {
            Part::Loudness(self.series(self.order.max(at_least)))
        }
    }
}

/// Works out speeds and accelerations from successive positions.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Follower {
    position: Option<DVec3>,
    speed: Option<DVec3>,
}

impl Follower {
    /// Changes this small are rounding, which must not be scaled up into sound.
    const STILL: f64 = 1e-5;

    /// The motion of a point, as lengths.
    pub fn of_point(&mut self, position: DVec3) -> Motion {
        self.follow(position).map(DVec3::length)
    }

    /// The motion of a number, with its signs.
    pub fn of_number(&mut self, number: f64) -> Motion {
        self.follow(DVec3::X * number).map(|vector| vector.x)
    }

    fn follow(&mut self, position: DVec3) -> [DVec3; 3] {
        let speed = self.position.replace(position).map(|before| position - before);
        let acceleration = speed.zip(self.speed).map(|(now, before)| now - before);
        self.speed = speed;
        let audible =
            |change: Option<DVec3>| change.filter(|c| c.length() > Self::STILL).unwrap_or_default();
        [position, audible(speed), audible(acceleration)]
    }
}
