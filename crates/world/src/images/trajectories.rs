//! The trajectories of brushes and images.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3};
use pappus_scene::Track;
use serde::{Deserialize, Serialize};

use super::{BrushObject, Images, Validation, ensure};
use crate::prelude::*;

/// What a trajectory drives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Channel {
    Shift,
    Position,
    Radius,
    Colour,
    Transparency,
    Spacing,
    Bitmap,
    Validation,
}

impl Channel {
    /// Its word, and the numbers in one of its keys.
    pub fn spelling(self) -> (&'static str, usize) {
        match self {
            Self::Shift => ("tran", 3),
            Self::Position => ("poi", 2),
            Self::Radius => ("radius", 2),
            Self::Colour => ("col", 3),
            Self::Transparency => ("transp", 1),
            Self::Spacing => ("dist", 1),
            Self::Bitmap => ("bitmap", 1),
            Self::Validation => ("validate", 1),
        }
    }
}

/// Keys that drive one channel.
#[derive(Clone, Serialize, Deserialize)]
pub struct Trajectory {
    pub track: Track,
    /// What a shift is added to.
    pub start: Vec2,
}

/// A channel, and which of a brush's positions it moves.
type Key = (Channel, usize);

/// The trajectories of one brush or image, which end with it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Trajectories(pub BTreeMap<Key, Trajectory>);

impl Trajectory {
    pub fn bytes(&self) -> u64 {
        (size_of::<Self>() + size_of_val(&self.track.keys[..]) + size_of_val(&self.track.pace[..]))
            as u64
    }
}

impl Trajectories {
    pub fn bytes(&self) -> u64 {
        self.0.values().map(Trajectory::bytes).sum()
    }

    /// Checks ones that were read from a file.
    pub fn check(&self) -> Result<()> {
        self.0.iter().try_for_each(|((channel, _), Trajectory { track, .. })| {
            track.check()?;
            ensure(track.width == channel.spelling().1, "a trajectory")
        })
    }

    /// The values of this frame, for each trajectory that has not ended.
    fn advance(&mut self) -> Vec<(Key, Vec3)> {
        let playing = self.0.iter_mut().filter_map(|(&key, Trajectory { track, start })| {
            let mut value = [0.0; 3];
            value
                .iter_mut()
                .zip(track.sample(track.next_frame()?))
                .for_each(|(cell, own)| *cell = own as f32);
            track.played += 1;
            Some((key, (Vec3::from(value) + start.extend(0.0)).clamp(Vec3::MIN, Vec3::MAX)))
        });
        playing.collect()
    }

    /// Every frame's value on one channel, after its time from 0 to 1 if `is_timed`.
    pub fn sample(&self, channel: Channel, is_timed: bool, all: &mut Vec<f64>) -> Result<()> {
        for (_, Trajectory { track, .. }) in self.0.range((channel, 0)..=(channel, usize::MAX)) {
            let cells = (track.frames as usize).saturating_mul(track.width + 1);
            Value::check_length(cells.saturating_add(all.len()))?;
            for frame in 0..track.frames {
                all.extend(is_timed.then(|| frame as f64 / (track.frames - 1).max(1) as f64));
                all.extend(track.sample(frame));
            }
        }
        Ok(())
    }
}

fn drive_brush(object: &mut BrushObject) {
    for ((channel, index), value) in object.trajectories.advance() {
        match channel {
            Channel::Shift | Channel::Position => {
                if let Some(position) = object.positions.get_mut(index) {
                    *position = value.truncate();
                }
            }
            Channel::Radius => object.brush.radius = value.truncate().max(Vec2::ZERO),
            Channel::Colour => object.brush.colours = [value; 2],
            Channel::Transparency => object.brush.transparency = [value.x; 2],
            Channel::Spacing => object.spacing = value.x,
            Channel::Bitmap | Channel::Validation => {}
        }
    }
}

fn drive_image(images: &mut Images, id: Id) -> Result<()> {
    for ((channel, _), value) in images.object_mut(id)?.trajectories.advance() {
        match channel {
            Channel::Shift | Channel::Position => {
                images.object_mut(id)?.position = value.truncate()
            }
            Channel::Bitmap => {
                let count = images.bitmaps(id)?.len() as i64;
                images.object_mut(id)?.current =
                    (value.x.round() as i64).rem_euclid(count) as usize;
            }
            Channel::Validation => {
                images.object_mut(id)?.validation = Validation::from_code(value.x.round() as i64);
            }
            Channel::Radius | Channel::Colour | Channel::Transparency | Channel::Spacing => {}
        }
    }
    Ok(())
}

impl World {
    /// Plays one frame of the trajectories of brushes and images.
    pub fn drive_images(&mut self) -> Result<()> {
        self.brushes.objects.values_mut().for_each(drive_brush);
        let moving = self.images.objects.iter().filter(|(_, own)| !own.trajectories.0.is_empty());
        let moving: Vec<_> = moving.map(|(&id, _)| id).collect();
        moving.into_iter().try_for_each(|id| drive_image(&mut self.images, id))
    }
}
