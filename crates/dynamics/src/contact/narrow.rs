//! Whether and where two shapes have met during their last move.

use glam::{DVec3, Vec3};
use parry3d::query::{self, ShapeCastOptions};

use super::fine::{Pair, Piece};
use super::shapes::{Placement, Proxy};
use crate::obstacles::meet_ball;

/// Shapes are kept this far apart, because the normal between facets that touch is ill defined.
const SKIN: f64 = 0.02;

/// A meeting of two shapes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meeting {
    /// The way out of the second shape.
    pub normal: DVec3,
    /// How far they must part.
    pub depth: f64,
    /// From the centre of the second shape to where they met.
    pub arm: DVec3,
}

/// How a ball that has moved by `travel` to `offset` from another has met it.
pub(super) fn balls(offset: DVec3, travel: DVec3, radii: [f64; 2], margin: f64) -> Option<Meeting> {
    let reach = radii[0] + radii[1] + margin;
    let grazing = || {
        let touches = offset.length_squared() < (reach + SKIN) * (reach + SKIN);
        touches.then(|| (offset.normalize_or(DVec3::NEG_Y), 0.0))
    };
    let (normal, depth) = meet_ball(offset, travel, reach).or_else(grazing)?;
    Some(Meeting { normal, depth, arm: normal * radii[1] })
}

/// The same for any two shapes.
pub(super) fn shapes(
    offset: DVec3,
    travel: DVec3,
    pair: [(&Proxy, &Placement); 2],
    margin: f64,
) -> Option<Meeting> {
    /// The queries find a normal to about this many radians.
    const NOISE: f64 = 5e-4;

    let meeting = query_shapes(offset, travel, pair, margin)?;
    // Most flat faces lie across an axis of their volume, and a square hit must not stray sideways.
    let axes = [pair[1].1, pair[0].1]
        .into_iter()
        .flat_map(|place| DVec3::AXES.map(|axis| place.rotation * axis));
    let mut axes = axes.map(|axis| axis * axis.dot(meeting.normal).signum());
    let normal = axes.find(|axis| axis.distance(meeting.normal) < NOISE).unwrap_or(meeting.normal);
    Some(Meeting { normal, ..meeting })
}

fn query_shapes(
    offset: DVec3,
    travel: DVec3,
    [(first, first_place), (second, second_place)]: [(&Proxy, &Placement); 2],
    margin: f64,
) -> Option<Meeting> {
    let still = second_place.pose(DVec3::ZERO);
    let pieces = Piece::both([first, second], margin > 0.0);
    let (first, second) = (&*first.shape.0, &*second.shape.0);
    let touch = |offset: DVec3, gap: f64| {
        let (moving, within) = (first_place.pose(offset), (gap + SKIN) as f32);
        let found = match pieces {
            Some(pieces) => Pair::new(pieces, [moving, still]).contact(within)?,
            None => query::contact(&moving, first, &still, second, within).ok()??,
        };
        let normal = found.normal2.as_dvec3().normalize_or(offset.normalize_or(DVec3::NEG_Y));
        let depth = gap - f64::from(found.dist);
        depth.is_finite().then_some(Meeting { normal, depth, arm: found.point2.as_dvec3() })
    };
    let (gap, start) = (margin + SKIN, offset - travel);
    if travel.length() > SKIN {
        // What they leaned on at the start holds them first. The next pass finds what else they
        // hit.
        if let Some(leaning) = touch(start, gap) {
            let depth = leaning.depth - travel.dot(leaning.normal);
            if depth > SKIN / 4.0 {
                return Some(Meeting { depth, ..leaning });
            }
        }
        let options = ShapeCastOptions {
            max_time_of_impact: 1.0,
            target_distance: (gap - SKIN / 2.0).max(0.0) as f32,
            stop_at_penetration: false,
            compute_impact_geometry_on_penetration: true,
        };
        let (moving, speed) = (first_place.pose(start), travel.as_vec3());
        let cast = match pieces {
            Some(pieces) => Ok(Pair::new(pieces, [moving, still]).cast(speed, options)),
            None => query::cast_shapes(&moving, speed, first, &still, Vec3::ZERO, second, options),
        };
        if let Ok(Some(hit)) = cast
            && let Some(normal) = (second_place.rotation * hit.normal2.as_dvec3()).try_normalize()
            && hit.time_of_impact > 0.0
        {
            let depth = SKIN / 2.0 - travel.dot(normal) * f64::from(1.0 - hit.time_of_impact);
            let arm = second_place.rotation * hit.witness2.as_dvec3();
            return Some(Meeting { normal, depth: depth.max(0.0), arm });
        }
    }
    touch(offset, gap).map(|meeting| Meeting { depth: meeting.depth.max(0.0), ..meeting })
}
