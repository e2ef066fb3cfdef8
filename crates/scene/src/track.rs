//! Trajectories: values that follow keys, frame by frame.

use std::array::from_fn;

use glam::DVec3;
use pappus_objects::check_limit;
use serde::{Deserialize, Serialize};

use crate::curve::{Smoothing, Spline};
use crate::law::is_law;
use crate::{Error, Result, follow_law};

/// The longest trajectory: over a year at 25 frames a second.
pub const MAX_TRACK_FRAMES: usize = 1_000_000_000;
/// The most numbers held by all the trajectories of a scene.
pub const MAX_TRACK_NUMBERS: usize = 20_000_000;
/// The most trajectories in a scene.
const MAX_TRACKS: usize = 1_000_000;

/// Refuses too many trajectories, or too many numbers in them.
pub fn check_tracks(count: usize, numbers: usize) -> Result<()> {
    check_limit(numbers, MAX_TRACK_NUMBERS, "numbers in trajectories")?;
    Ok(check_limit(count, MAX_TRACKS, "trajectories")?)
}

/// What a trajectory does at its end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Repeat {
    /// It stops.
    #[default]
    Once,
    /// It starts again.
    Loop,
    /// It goes back and forth.
    Bounce,
}

/// Keys spread evenly over a number of frames, both ends included, and joined by straight lines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    /// The keys, end to end.
    pub keys: Vec<f64>,
    /// The numbers in one key.
    pub width: usize,
    /// The frames from the first key to the last.
    pub frames: u64,
    /// What happens after that.
    pub repeat: Repeat,
    /// Points (time, progress) in 0..1 that set the pace. With none, it is even.
    pub pace: Vec<[f64; 2]>,
    /// The frames played so far.
    pub played: u64,
}

impl Track {
    /// Refuses one that cannot be played, as one from a damaged file.
    pub fn check(&self) -> Result<()> {
        let frames = usize::try_from(self.frames).unwrap_or(usize::MAX);
        check_limit(frames, MAX_TRACK_FRAMES, "frames in a trajectory")?;
        if !self.keys.iter().all(|key| key.is_finite()) {
            return Err(Error::invalid("the keys of a trajectory must be finite"));
        }
        let has_keys = !self.keys.is_empty() && self.keys.len().is_multiple_of(self.width);
        match has_keys && frames > 0 && self.played < u64::MAX / 2 && is_law(&self.pace) {
            true => Ok(()),
            false => Err(Error::invalid("the parts of a trajectory do not agree")),
        }
    }

    /// The frame that comes next, unless the trajectory has stopped.
    pub fn next_frame(&self) -> Option<u64> {
        let last = self.frames.checked_sub(1)?;
        match self.repeat {
            Repeat::Once => (self.played <= last).then_some(self.played),
            Repeat::Loop => Some(self.played % self.frames),
            Repeat::Bounce => Some(last - last.abs_diff(self.played % (2 * last).max(1))),
        }
    }

    /// The value at a frame, from 0.
    pub fn sample(&self, frame: u64) -> impl Iterator<Item = f64> + '_ {
        let time = if self.frames > 1 { frame as f64 / (self.frames - 1) as f64 } else { 1.0 };
        let last = (self.keys.len() / self.width.max(1)).saturating_sub(1);
        let place = follow_law(&self.pace, time) * last as f64;
        let from = (place as usize).min(last.saturating_sub(1));
        let key = |n: usize| self.keys.iter().skip(n.min(last) * self.width).take(self.width);
        let t = place - from as f64;
        key(from).zip(key(from + 1)).map(move |(a, b)| if t == 1.0 { *b } else { a + (b - a) * t })
    }
}

#[test]
fn trajectories_have_limits() {
    crate::error::assert_limit(1_000_000, |count| check_tracks(count, 0));
    crate::error::assert_limit(20_000_000, |numbers| check_tracks(1, numbers));
}

/// Keys with others added along a spline, three of their numbers at a time.
pub fn smooth_keys(keys: &[f64], width: usize, smoothing: Smoothing) -> Result<Vec<f64>> {
    check_tracks(1, keys.len().saturating_mul(smoothing.added + 1))?;
    let curves = (0..width).step_by(3).map(|first| {
        let controls: Vec<DVec3> = keys
            .chunks(width)
            .map(|key| DVec3::from_array(from_fn(|axis| *key.get(first + axis).unwrap_or(&0.0))))
            .collect();
        Spline::new(&controls, false).points(smoothing)
    });
    let curves = curves.collect::<Result<Vec<_>>>()?;
    Ok((0..curves[0].len() * width)
        .map(|n| curves[n % width / 3][n / width][n % width % 3])
        .collect())
}
