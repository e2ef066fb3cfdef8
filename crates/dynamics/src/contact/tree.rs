//! A tree of turned boxes round the parts of a fine mesh.
//!
//! A box that follows the axes is as thick as it is wide round a sloping surface, so it says little
//! of how far that surface is. A turned one is thin.

use std::sync::{Arc, OnceLock};

use glam::{Mat3, Vec3};

/// A triangle. An edge or a point repeats a corner.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub corners: [Vec3; 3],
    pub index: u32,
}

/// Some parts, and their box. Its halves are made when a search first enters it.
#[derive(Debug)]
pub(super) struct Node {
    pub centre: Vec3,
    /// Unit columns, square to one another.
    pub axes: Mat3,
    pub half_size: Vec3,
    all: Arc<[Part]>,
    /// Its own parts among all.
    members: Box<[u32]>,
    halves: OnceLock<Box<[Node; 2]>>,
}

impl Node {
    /// There must be parts.
    pub fn root(parts: impl Iterator<Item = [Vec3; 3]>) -> Self {
        let all: Arc<[Part]> =
            parts.zip(0..).map(|(corners, index)| Part { corners, index }).collect();
        Self::new((0..all.len() as u32).collect(), all)
    }

    fn new(members: Box<[u32]>, all: Arc<[Part]>) -> Self {
        let corners = || members.iter().flat_map(|&member| all[member as usize].corners);
        let farthest = |distance: &dyn Fn(Vec3) -> f32| {
            let measured = corners().map(|corner| (distance(corner), corner));
            measured.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vec3::ZERO, |found| found.1)
        };
        // Three corners that are far apart give the plane of a patch.
        let first = all[members[0] as usize].corners[0];
        let a = farthest(&|corner| corner.distance_squared(first));
        let along = (farthest(&|corner| corner.distance_squared(a)) - a).normalize_or(Vec3::X);
        let aside = farthest(&|corner| (corner - a).cross(along).length_squared()) - a;
        let across = along.cross(aside).normalize_or_zero().cross(along);
        let across = if across.is_normalized() { across } else { along.any_orthonormal_vector() };
        let across = across.normalize();
        let axes = Mat3::from_cols(along, across, along.cross(across));
        let (least, most) = corners()
            .map(|corner| axes.transpose() * (corner - a))
            .fold((Vec3::ZERO, Vec3::ZERO), |(least, most), at| (least.min(at), most.max(at)));
        let (centre, half_size) = (a + axes * (least + most) / 2.0, (most - least) / 2.0);
        Self { centre, axes, half_size, all, members, halves: OnceLock::new() }
    }

    pub fn parts(&self) -> impl ExactSizeIterator<Item = &Part> {
        self.members.iter().map(|&member| &self.all[member as usize])
    }

    /// None for a single part.
    pub fn halves(&self) -> Option<&[Node; 2]> {
        let split = || {
            let centre = |part: &Part| part.corners.iter().sum::<Vec3>();
            let local = self.parts().map(|part| (self.axes.transpose() * centre(part), part.index));
            let mut placed: Vec<(Vec3, u32)> = local.collect();
            let (least, most) = (placed.iter())
                .fold((Vec3::MAX, Vec3::MIN), |(least, most), at| {
                    (least.min(at.0), most.max(at.0))
                });
            let (axis, middle) = ((most - least).max_position(), placed.len() / 2);
            placed.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            Box::new([&placed[..middle], &placed[middle..]].map(|half| {
                Self::new(half.iter().map(|placed| placed.1).collect(), self.all.clone())
            }))
        };
        (self.members.len() > 1).then(|| &**self.halves.get_or_init(split))
    }

    /// The greatest product of `direction` with a point of its box.
    pub fn reach(&self, direction: Vec3) -> f32 {
        direction.dot(self.centre) + (self.axes.transpose() * direction).abs().dot(self.half_size)
    }

    /// How far its box may be from the origin, which the rounding of its numbers goes by.
    pub fn scale(&self) -> f32 {
        self.centre.length() + self.half_size.length()
    }
}
