//! Bounds on where a volume goes, how it turns and how fast.

use glam::{DQuat, DVec3};
use pappus_scene::{Level, Pose, Property, Scene, Volume};

use crate::error::sound;
use crate::law::{are_quantities, are_vectors};
use crate::rotation::{set_angles, set_axis_angle};
use crate::{Result, state};

/// Where the centre of a volume may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The point that distances are taken from.
    pub point: DVec3,
    /// The greatest distance or, if negative, the least.
    pub distance: f64,
    /// If present, distances are taken from the plane with this normal.
    pub normal: Option<DVec3>,
}

impl Range {
    fn nearest(&self, to: DVec3) -> DVec3 {
        let normal = self.normal.and_then(DVec3::try_normalize);
        let offset = normal.map_or(to - self.point, |n| n * n.dot(to - self.point));
        let (length, bound) = (offset.length(), self.distance.abs());
        if (self.distance >= 0.0) == (length <= bound) {
            return to;
        }
        to + offset.normalize_or(normal.unwrap_or(DVec3::NEG_Y)) * (bound - length)
    }
}

/// The bounds of one volume. Pairs hold the least value, then the greatest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Limits {
    /// The greatest force.
    pub force: Option<f64>,
    /// The greatest speed.
    pub speed: Option<f64>,
    /// The greatest turn per frame.
    pub spin: Option<f64>,
    /// How far each vertex may leave its rest point, or a rigid body the point given here.
    pub distance: Option<(f64, DVec3)>,
    /// The bounds of the matrix's angle.
    pub angle: Option<[f64; 2]>,
    /// The bounds of its turns about x, y and z.
    pub angles: [Option<[f64; 2]>; 3],
    /// The bounds of its axis.
    pub axis: Option<[DVec3; 2]>,
    /// The bounds of its translation.
    pub translation: Option<[DVec3; 2]>,
    /// The box that the points stay in.
    pub points: Option<[DVec3; 2]>,
    /// Where the centre stays.
    pub centre: Option<Range>,
}

impl Limits {
    pub(crate) fn check(&self) -> Result<()> {
        let sizes = [self.force, self.speed, self.spin, self.distance.map(|(most, _)| most)];
        let angles = self.angles.iter().chain([&self.angle]).flatten().flatten().copied();
        let is_range = |Range { point, distance, normal }| {
            are_vectors(normal.iter().chain([&point])) && are_quantities([distance])
        };
        let is_sound = are_quantities(sizes.into_iter().flatten().chain(angles))
            && are_vectors([self.axis, self.translation, self.points].iter().flatten().flatten())
            && self.centre.is_none_or(is_range);
        sound(is_sound, "limits")
    }

    pub(crate) fn bounds_rotation(&self) -> bool {
        self.angle.is_some() || self.axis.is_some() || self.bounds_angles()
    }

    fn bounds_angles(&self) -> bool {
        self.angles.iter().any(Option::is_some)
    }

    /// The allowed rotation nearest to `rotation`, which `pose` last came close to.
    pub(crate) fn allowed(&self, mut pose: Pose, rotation: DQuat) -> DQuat {
        self.express(&mut pose, rotation);
        self.clamp_rotation(&mut pose);
        pose.rotation()
    }

    /// Writes a rotation in the parameters that are bounded.
    pub(crate) fn express(&self, pose: &mut Pose, rotation: DQuat) {
        if self.bounds_angles() {
            set_angles(pose, rotation);
        } else {
            set_axis_angle(pose, rotation);
        }
    }

    /// Returns whether the rotation had to change.
    pub(crate) fn clamp_rotation(&self, pose: &mut Pose) -> bool {
        let before = *pose;
        let clamp = |value: f64, [least, most]: [f64; 2]| value.max(least).min(most);
        if let Some([least, most]) = self.axis {
            pose.axis = pose.axis.max(least).min(most);
        }
        if let Some(bounds) = self.angle {
            pose.angle = clamp(pose.angle, bounds);
        }
        if self.bounds_angles() {
            // A turn about the free axis counts against the bounds too, unless it has its own.
            let mut whole = *pose;
            if pose.angle != 0.0 && self.angle.is_none() {
                set_angles(&mut whole, pose.rotation());
            }
            let free = whole.angles;
            for (index, bounds) in self.angles.iter().enumerate() {
                whole.angles[index] = bounds.map_or(free[index], |b| clamp(free[index], b));
            }
            if whole.angles != free {
                *pose = whole;
            }
        }
        *pose != before
    }

    fn apply(&self, volume: &mut Volume) {
        let stopped = self.clamp_rotation(&mut volume.pose);
        // The joint solver has already stopped a limb, in a way that keeps its momentum.
        if stopped && volume.has(Level::Volume, Property::Spin) {
            state::set_spin(volume, 0.0);
        }
        if let Some([least, most]) = self.translation {
            let translation = volume.pose.translation;
            push(volume, translation.max(least).min(most) - translation);
        }
        let leash = self.distance.filter(|_| !state::moves_by_vertex(volume));
        let leash = leash.map(|(distance, point)| Range { point, distance, normal: None });
        for range in [self.centre, leash].into_iter().flatten() {
            let centre = volume.world_centre();
            push(volume, range.nearest(centre) - centre);
        }
        if let Some(corners) = self.points {
            confine(volume, corners);
        }
    }
}

/// Moves a volume back within a bound, and takes away the speed that carried it out.
fn push(volume: &mut Volume, shift: DVec3) {
    let Some(inward) = shift.try_normalize() else { return };
    volume.pose.translation += shift;
    if let Some(speed) = volume.given(Property::Speed).map(DVec3::from_slice) {
        let kept = speed - inward * speed.dot(inward).min(0.0);
        volume.set(Property::Speed, &kept.to_array());
    }
}

fn confine(volume: &mut Volume, [least, most]: [DVec3; 2]) {
    if state::is_rigid(volume) {
        let Some(bounds) = pappus_scene::Bounds::of(volume.world_points()) else { return };
        let below = (least - bounds.min.as_dvec3()).max(DVec3::ZERO);
        let above = (most - bounds.max.as_dvec3()).min(DVec3::ZERO);
        return DVec3::AXES.into_iter().for_each(|axis| push(volume, (below + above) * axis));
    }
    let (least, most) = (least.as_vec3(), most.as_vec3());
    if volume.bounds().is_none_or(|b| b.min.cmpge(least).all() && b.max.cmple(most).all()) {
        return;
    }
    let mut speeds = volume.has(Level::Vertex, Property::Speed).then(|| state::take_speeds(volume));
    for (index, point) in volume.points_mut().iter_mut().enumerate() {
        let inside = point.max(least).min(most);
        if let Some(speeds) = &mut speeds {
            speeds[index] =
                glam::Vec3::select(inside.cmpeq(*point), speeds[index], glam::Vec3::ZERO);
        }
        *point = inside;
    }
    if let Some(speeds) = speeds {
        state::put_vectors(volume, Property::Speed, speeds);
    }
}

/// Brings every volume back within its [`Limits`].
pub fn apply_limits(scene: &mut Scene) {
    for volume in scene.volumes.values_mut() {
        if let Some(limits) = volume.attached::<Limits>().cloned() {
            limits.apply(volume);
        }
    }
}
