//! The solid form of a body, as planes and balls meet it.

use glam::{DAffine3, DQuat, DVec3};
use pappus_render::Shared;
use pappus_scene::{Id, Volume};
use parry3d::shape::SharedShape;

use crate::contact::shapes::{self, Form, Placement};
use crate::obstacles::Obstacle;

/// A body this near to an obstacle still counts as touching it.
pub(super) const TOUCHING: f64 = 1e-3;

/// Where a body meets an obstacle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Touch {
    /// The point of the body.
    pub point: DVec3,
    /// The way out of the obstacle.
    pub normal: DVec3,
    /// How far the body must go that way.
    pub depth: f64,
}

/// A volume as it stands in the world.
pub(super) struct Hull {
    pub id: Id,
    pub place: Placement,
    matrix: DAffine3,
    points: Shared<glam::Vec3>,
    /// Present if balls are to be met.
    surface: Option<SharedShape>,
}

impl Hull {
    pub fn of(id: Id, volume: &mut Volume, meets_balls: bool) -> Self {
        let place = Placement::of(volume);
        let surface = meets_balls.then(|| shapes::cached(volume, &place, Form::Surface).shape);
        Self { id, matrix: place.matrix, place, points: volume.shared_points().clone(), surface }
    }

    /// The vertices in the world. A volume without any is its centre.
    pub fn points(&self) -> impl Iterator<Item = DVec3> + '_ {
        let points = self.points.iter().map(|point| self.matrix.transform_point3(point.as_dvec3()));
        points.chain(self.points.is_empty().then_some(self.place.centre))
    }

    /// Where it meets a ball, whose centre is given as the hull stands.
    pub fn meet_ball(&self, centre: DVec3, radius: f64) -> Option<Touch> {
        let Placement { centre: own, rotation, .. } = self.place;
        let local = (DQuat::inverse(rotation) * (centre - own)).as_vec3();
        // The query panics on a point that has overflowed.
        let local = Some(local).filter(|point| point.length_squared().is_finite())?;
        let nearest = self.surface.as_ref()?.project_local_point(local, false).point;
        let point = own + rotation * nearest.as_dvec3();
        let normal = (point - centre).normalize_or((own - centre).normalize_or(DVec3::NEG_Y));
        Some(Touch { point, normal, depth: radius - point.distance(centre) })
    }

    /// How it has met an obstacle, if moved by `shift` after having come there by `travel`.
    pub fn sweep(&self, obstacle: &Obstacle, shift: DVec3, travel: DVec3) -> Option<Touch> {
        let clearance = obstacle.clearance(self.place.centre + shift) - self.place.radius;
        match *obstacle {
            Obstacle::Plane { .. } if clearance > TOUCHING => None,
            Obstacle::Ball { .. } if clearance > travel.length() + TOUCHING => None,
            Obstacle::Plane { normal, .. } => {
                let point = self.points().min_by(|a, b| a.dot(normal).total_cmp(&b.dot(normal)))?;
                let depth = -obstacle.clearance(point + shift);
                (depth > -TOUCHING).then_some(Touch {
                    point: point + shift,
                    normal,
                    depth: depth.max(0.0),
                })
            }
            Obstacle::Ball { centre, radius } => {
                let mut touch = self.sweep_ball(centre - shift, radius, travel)?;
                touch.point += shift;
                Some(touch)
            }
        }
    }

    /// Advances by the free distance again and again, which cannot step over the ball.
    fn sweep_ball(&self, centre: DVec3, radius: f64, travel: DVec3) -> Option<Touch> {
        const ADVANCES: usize = 48;

        let mut left = 1.0;
        for _ in 0..ADVANCES {
            let touch = self.meet_ball(centre + travel * left, radius)?;
            let closing = -travel.dot(touch.normal);
            if touch.depth > -TOUCHING {
                if closing <= 0.0 {
                    break;
                }
                return Some(Touch { depth: (touch.depth + closing * left).max(0.0), ..touch });
            }
            // Towards the nearest point the gap closes at the rate `closing`; elsewhere, no faster
            // than the whole travel. Halfway between keeps grazing hits within reach.
            left += touch.depth / (closing.max(0.0) + travel.length()) * 2.0;
            if left.is_nan() || left <= 0.0 {
                break;
            }
        }
        let touch = self.meet_ball(centre, radius).filter(|touch| touch.depth > -TOUCHING)?;
        Some(Touch { depth: touch.depth.max(0.0), ..touch })
    }
}
