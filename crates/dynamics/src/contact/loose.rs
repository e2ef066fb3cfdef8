//! The vertices of cloth or particles against another volume.

use glam::{DVec3, Vec3};
use pappus_scene::{Kind, Level, Property, Scene, Values};
use parry3d::query::Ray;
use parry3d::shape::SharedShape;

use super::party::Party;
use super::{Encounter, Precision};
use crate::obstacles::{Obstacle, meet_ball};
use crate::state::{put_vectors, take_speeds};
use crate::vertices::{Memory, Space};
use crate::{Obstacles, Surface};

/// Vertices stay this far from a facet, so that the two do not flicker when drawn.
const GAP: f64 = 0.5;

/// The way out of a shape for a point that moved by `travel` to `at`, and how far it must go.
/// That is negative if it is outside, by no more than `reach`.
fn way_out(
    shape: &SharedShape,
    at: Vec3,
    travel: Vec3,
    gap: f32,
    reach: f32,
) -> Option<(Vec3, f32)> {
    let start = at - travel;
    if travel != Vec3::ZERO
        && let Some(hit) = shape.cast_local_ray_and_get_normal(&Ray::new(start, travel), 1.0, true)
        && let Some(normal) = hit.normal.try_normalize().filter(|_| hit.time_of_impact > 0.0)
    {
        let normal = normal * -normal.dot(travel).signum();
        return Some((normal, gap - travel.dot(normal) * (1.0 - hit.time_of_impact)));
    }
    let nearest = shape.project_local_point(at, false);
    let side = if nearest.is_inside { -1.0 } else { 1.0 };
    let normal = ((at - nearest.point) * side).normalize_or((-travel).normalize_or(Vec3::NEG_Y));
    Some((normal, gap - side * at.distance(nearest.point))).filter(|&(_, depth)| depth > -reach)
}

/// Keeps the vertices of `cloth` out of `other`. Returns where one touches it.
pub(super) fn collide(
    scene: &mut Scene,
    cloth: &Party,
    other: &mut Party,
    how: &Encounter,
) -> Option<DVec3> {
    let hollow = other.holds(scene, cloth);
    let (proxy, place) = other.shape(scene, hollow)?;
    let volume = scene.volumes.get_mut(&cloth.id)?;
    let own = volume.attached::<Obstacles>().and_then(|all| all.surfaces.first().copied());
    let surface = match how.response.rebound() {
        Some(rebound) => Surface { rebound, friction: 0.0, reaction: 0.0 },
        None => own.unwrap_or(Surface { rebound: 0.0, ..Surface::default() }),
    };
    let (space, gap) = (Space::new(volume.world_matrix()), how.margin.max(GAP));
    let (masses, mass) =
        (volume.values(Level::Vertex, Property::Mass).cloned(), volume.get(Property::Mass)[0]);
    let mass_of = |index: usize| match &masses {
        Some(Values::Each(column)) => f64::from(column.numbers()[index]),
        Some(Values::Uniform(row)) => row[0],
        None => mass,
    };
    // Stiff cloth would spring back into a fixed shape between two tests, so it is told where that
    // is.
    let leans = volume.kind == Kind::Surface && other.inverse_mass == 0.0;
    let (mut speeds, mut supports, mut touch) = (take_speeds(volume), Vec::new(), None);
    let inverse = place.rotation.inverse();
    for (index, (point, speed)) in volume.points_mut().iter_mut().zip(&mut speeds).enumerate() {
        let (at, moving) =
            (space.world_point(point.as_dvec3()), space.world_vector(speed.as_dvec3()));
        let (offset, travel) = (at - other.centre, moving - other.travel);
        let reach = if leans { gap + 2.0 * moving.length() } else { 0.0 };
        let near = offset.length() < other.radius + gap + reach + travel.length();
        if !near || mass_of(index) <= 0.0 || offset.length() > 1e8 {
            continue;
        }
        let met = if other.precision == Precision::Ball {
            let depth = other.radius + gap - offset.length();
            let above = (depth > -reach).then(|| (offset.normalize_or(DVec3::NEG_Y), depth));
            meet_ball(offset, travel, other.radius + gap).or(above)
        } else {
            let [at, travel] = [offset, travel].map(|vector| (inverse * vector).as_vec3());
            let way = way_out(&proxy.shape, at, travel, gap as f32, reach as f32);
            way.map(|(normal, depth)| (place.rotation * normal.as_dvec3(), f64::from(depth)))
        };
        let Some((normal, depth)) = met.filter(|(_, depth)| depth.is_finite()) else { continue };
        if leans {
            supports.push((
                index as u32,
                Obstacle::Plane { point: at + normal * depth, normal },
                surface,
            ));
        }
        if depth > -GAP / 10.0 {
            touch = touch.or(Some(at + normal * depth));
            let relative = moving - other.speed;
            let change = surface.bounce(relative, normal, 0.0, DVec3::ZERO) - relative;
            let impulse = change / (mass_of(index).recip() + other.inverse_mass);
            other.push(-impulse);
            *point = space.own_point(at + normal * depth.max(0.0)).as_vec3();
            *speed = space.own_vector(moving + impulse / mass_of(index)).as_vec3();
        }
    }
    put_vectors(volume, Property::Speed, speeds);
    let memory = &mut volume.attach::<Memory>().supports;
    // Tests with no step between them must not pile up.
    if memory.len() < 8 * supports.len().max(1024) {
        memory.extend(supports);
    }
    touch
}
