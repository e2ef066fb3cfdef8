//! The vertices of one volume against one another: cloth that folds, or particles that heap up.

use glam::DVec3;
use pappus_scene::{Column, Kind, Level, Property, Values, Volume};

use super::rows::Rows;
use super::{Space, mesh};
use crate::contact::broad::{self, Side};
use crate::law::bounded;
use crate::obstacles::meet_ball;
use crate::state::{put_vectors, take_speeds};

/// The thickness of cloth, as a share of the mean length of its springs. A vertex then cannot slip
/// through the middle of a square facet.
const THICKNESS: f64 = 0.75;
/// Parting one pair can press another together.
const PASSES: usize = 4;

/// A vertex, in the world.
struct Bead {
    vertex: usize,
    point: DVec3,
    speed: DVec3,
    /// Its last move, and any push since.
    travel: DVec3,
    radius: f64,
    /// Zero if it is pinned.
    inverse_mass: f64,
}

/// Keeps the vertices `gap` apart. With 0, particles meet at their discs and cloth at its own
/// thickness. Returns where two of them touch.
pub(crate) fn jostle(volume: &mut Volume, gap: f64, rebound: f64) -> Option<DVec3> {
    let rest = match volume.values(Level::Vertex, Property::Rest) {
        Some(Values::Each(Column::Vectors(rest))) if volume.kind == Kind::Surface => {
            Some(rest.clone())
        }
        _ => None,
    };
    let mesh = rest.as_ref().map(|rest| mesh::cached(volume, rest));
    let space = Space::new(volume.world_matrix());
    let length = |[a, b]: [usize; 2]| {
        rest.as_ref().map(|rest| space.world_vector((rest[a] - rest[b]).as_dvec3()).length())
    };
    let gap = match &mesh {
        Some(mesh) if gap == 0.0 => {
            let lengths = mesh
                .threads
                .iter()
                .filter_map(|thread| length(thread.ends.map(|end| end as usize)));
            THICKNESS * lengths.sum::<f64>() / mesh.threads.len().max(1) as f64
        }
        _ => gap,
    };
    let mut beads = beads(volume, space, gap);
    if let Some(mesh) = &mesh {
        beads.retain(|bead| mesh.twins[bead.vertex] as usize == bead.vertex);
    }
    let swept = |bead: &Bead| {
        let (start, room) = (bead.point - bead.travel, 1.1 * bead.radius);
        [start.min(bead.point) - room, start.max(bead.point) + room]
    };
    let mut pairs = broad::overlapping(&Vec::from_iter(beads.iter().map(swept)), |_| Side::Both);
    // Neighbours that rest this close are kept apart by their springs.
    pairs.retain(|pair| {
        length(pair.map(|at| beads[at as usize].vertex)).is_none_or(|apart| apart > gap)
    });

    let mut touch = None;
    for pair in (0..PASSES).flat_map(|_| &pairs) {
        if let Ok([a, b]) = beads.get_disjoint_mut(pair.map(|at| at as usize)) {
            touch = touch.or(part(a, b, rebound));
        }
    }
    if touch.is_some() {
        let (mut speeds, points) = (take_speeds(volume), volume.points_mut());
        for bead in beads.iter().filter(|bead| bead.inverse_mass > 0.0) {
            points[bead.vertex] = space.own_point(bead.point).as_vec3();
            speeds[bead.vertex] = bounded(space.own_vector(bead.speed)).as_vec3();
        }
        for (vertex, &twin) in mesh.iter().flat_map(|mesh| mesh.twins.iter().enumerate()) {
            (points[vertex], speeds[vertex]) = (points[twin as usize], speeds[twin as usize]);
        }
        put_vectors(volume, Property::Speed, speeds);
    }
    touch
}

/// The living vertices that have a size.
fn beads(volume: &Volume, space: Space, gap: f64) -> Vec<Bead> {
    let held = |property| {
        volume.values(Level::Vertex, property).or(volume.values(Level::Volume, property))
    };
    let (masses, lives) =
        (Rows::new(held(Property::Mass), [1.0]), Rows::new(held(Property::Time), [0.0; 3]));
    let (speeds, radii) =
        (Rows::new(held(Property::Speed), [0.0; 3]), Rows::new(held(Property::Radius), [0.0]));
    let bead = |(vertex, point): (usize, &glam::Vec3)| {
        let ([birth, death, age], [mass]) = (lives.get(vertex), masses.get(vertex));
        let radius = if gap > 0.0 { gap / 2.0 } else { radii.get(vertex)[0] };
        let inverse_mass = if mass.is_normal() { mass.recip().max(0.0) } else { 0.0 };
        let speed = space.world_vector(speeds.get(vertex).into()) * f64::from(inverse_mass > 0.0);
        let point = space.world_point(point.as_dvec3());
        (radius > 0.0 && birth <= age && age <= death).then_some(Bead {
            vertex,
            point,
            speed,
            travel: speed,
            radius,
            inverse_mass,
        })
    };
    volume.points().iter().enumerate().filter_map(bead).collect()
}

/// Parts two beads that have met, and trades momentum between them. Returns where they touch.
fn part(a: &mut Bead, b: &mut Bead, rebound: f64) -> Option<DVec3> {
    let mobility = Some(a.inverse_mass + b.inverse_mass).filter(|sum| sum.is_normal())?;
    let (normal, depth) = meet_ball(a.point - b.point, a.travel - b.travel, a.radius + b.radius)?;
    let change = (b.speed - a.speed).dot(normal).max(0.0) * (1.0 + rebound);
    for (bead, side) in [(&mut *a, 1.0), (&mut *b, -1.0)] {
        let share = normal * (side * bead.inverse_mass / mobility);
        bead.point += share * depth;
        bead.travel += share * depth;
        bead.speed += share * change;
    }
    Some(b.point + normal * b.radius)
}
