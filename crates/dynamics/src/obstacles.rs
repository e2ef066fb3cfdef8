//! The planes, balls and spheres that a volume cannot pass, and how it bounces off them.

use glam::DVec3;
use pappus_scene::Id;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::sound;
use crate::law::{are_quantities, are_vectors};

/// The most planes, balls or spheres of one volume. Each is tested at every step.
pub const MAX_OBSTACLES: usize = 10_000;
/// The share of the push into a surface that resists sliding along it.
pub(crate) const GRIP: f64 = 0.6;
/// The radius of a ball that was given none, as for the `ball` volume.
const DEFAULT_RADIUS: f64 = 100.0;

/// How an obstacle answers a shock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Surface {
    /// The share of the speed towards it that comes back.
    pub rebound: f64,
    /// The speed up to which it grips instead of bouncing. 0 is perfectly smooth.
    pub friction: f64,
    /// The share of a shock that turns what hits it.
    pub reaction: f64,
}

impl Default for Surface {
    fn default() -> Self {
        Self { rebound: 0.5, friction: 25.0, reaction: 0.0 }
    }
}

impl Surface {
    pub(crate) fn is_sound(&self) -> bool {
        are_quantities([self.rebound, self.friction, self.reaction])
            && self.rebound.min(self.friction) >= 0.0
    }

    /// Whether something this fast bounces.
    pub(crate) fn bounces(&self, speed: DVec3) -> bool {
        self.friction == 0.0 || speed.length() > self.friction
    }

    /// The speed of something put back on the surface after sinking `depth` into it, during a
    /// step that changed its speed by `gained`.
    pub(crate) fn bounce(&self, speed: DVec3, normal: DVec3, depth: f64, gained: DVec3) -> DVec3 {
        let approach = -speed.dot(normal);
        if approach <= 0.0 {
            return speed;
        }
        let slide = speed + normal * approach;
        if self.bounces(speed) {
            // Steps sample a parabola whose true speed is half a step's gain ahead. Leaving with
            // the true speed at the surface makes the next height exactly rebound² of the last.
            let pull = (-gained.dot(normal)).max(0.0);
            let ahead = approach + pull / 2.0;
            let leaving = self.rebound * (ahead * ahead - 2.0 * pull * depth).max(0.0).sqrt();
            if leaving > pull {
                return slide + normal * (leaving + pull / 2.0);
            }
        }
        if self.friction == 0.0 {
            return slide;
        }
        slide - slide.clamp_length_max(GRIP * approach)
    }
}

/// A sphere that particles flow round, or within.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sphere {
    /// The centre.
    pub centre: DVec3,
    /// The radius that they cannot cross. Negative keeps them inside.
    pub radius: f64,
    /// The radius at which they begin to turn.
    pub reach: f64,
    /// The share of the speed towards it that comes back.
    pub rebound: f64,
}

impl Sphere {
    /// Turns a particle that has just moved by `travel`. Returns whether it hit.
    pub(crate) fn deflect(&self, point: &mut DVec3, speed: &mut DVec3, travel: DVec3) -> bool {
        let (radius, side) = (self.radius.abs(), self.radius.signum());
        let offset = *point - self.centre;
        let clearance = side * (offset.length() - radius);
        let outward = offset.normalize_or(DVec3::NEG_Y);
        let hit = if side > 0.0 {
            meet_ball(offset, travel, radius)
        } else {
            (clearance < 0.0).then_some((-outward, -clearance))
        };
        let (normal, share) = if let Some((normal, depth)) = hit {
            *point += normal * depth;
            (normal, 1.0)
        } else {
            let zone = side * (self.reach.abs() - radius);
            if clearance >= zone {
                return false;
            }
            (outward * side, 1.0 - clearance / zone)
        };
        *speed -= normal * (speed.dot(normal).min(0.0) * (1.0 + self.rebound) * share);
        hit.is_some()
    }
}

/// How a point that moved by `travel` to `offset` from the centre of a ball has met it: the
/// normal where it did, and how far along that normal it must go back.
pub(crate) fn meet_ball(offset: DVec3, travel: DVec3, radius: f64) -> Option<(DVec3, f64)> {
    let start = offset - travel;
    let (outside, closing) = (start.length_squared() - radius * radius, -start.dot(travel));
    let discriminant = closing * closing - travel.length_squared() * outside;
    let normal = if closing > 0.0 && discriminant > 0.0 {
        let time = (outside / (closing + discriminant.sqrt())).max(0.0);
        if time > 1.0 {
            return None;
        }
        (start + travel * time).try_normalize()
    } else if offset.length_squared() < radius * radius {
        offset.try_normalize()
    } else {
        return None;
    };
    let normal = normal.unwrap_or(DVec3::NEG_Y);
    Some((normal, (radius - offset.dot(normal)).max(0.0)))
}

/// What a volume, or the figure whose root it is, collides with at every step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Obstacles {
    /// A point of each plane.
    pub points: Vec<DVec3>,
    /// The normal of each plane, towards the free side. Up by default.
    pub normals: Vec<DVec3>,
    /// The centre of each ball.
    pub centres: Vec<DVec3>,
    /// The radius of each ball. The last serves for the rest.
    pub radii: Vec<f64>,
    /// The surface of each plane, then of each ball. The last serves for the rest.
    pub surfaces: Vec<Surface>,
    /// The spheres, which act on vertices that move on their own.
    pub spheres: Vec<Sphere>,
    /// The volumes of the figure that collide. Empty means all.
    pub reacting: Vec<Id>,
    /// The share of a shock that turns a lone body. Any but 0 also loosens limbs without a mass.
    pub reaction: f64,
    /// The share of its turning that a limb passes to its leader at a shock.
    pub transmission: f64,
}

/// One plane or ball.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Obstacle {
    Plane { point: DVec3, normal: DVec3 },
    Ball { centre: DVec3, radius: f64 },
}

impl Obstacle {
    /// How far a point is outside it.
    pub fn clearance(&self, at: DVec3) -> f64 {
        match *self {
            Self::Plane { point, normal } => (at - point).dot(normal),
            Self::Ball { centre, radius } => at.distance(centre) - radius,
        }
    }

    /// The normal and depth at which a point that moved by `travel` has met it.
    pub fn meet(&self, at: DVec3, travel: DVec3) -> Option<(DVec3, f64)> {
        match *self {
            Self::Plane { normal, .. } => {
                Some((normal, -self.clearance(at))).filter(|&(_, depth)| depth > 0.0)
            }
            Self::Ball { centre, radius } => meet_ball(at - centre, travel, radius),
        }
    }
}

impl Obstacles {
    /// The radius of a ball.
    pub fn radius(&self, ball: usize) -> f64 {
        *self.radii.get(ball).or(self.radii.last()).unwrap_or(&DEFAULT_RADIUS)
    }

    /// The length of each of its lists.
    pub fn counts(&self) -> [usize; 7] {
        let Self { points, normals, centres, radii, surfaces, spheres, reacting, .. } = self;
        [
            points.len(),
            normals.len(),
            centres.len(),
            radii.len(),
            surfaces.len(),
            spheres.len(),
            reacting.len(),
        ]
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.counts()
            .into_iter()
            .try_for_each(|count| pappus_objects::check_limit(count, MAX_OBSTACLES, "obstacles"))?;
        let Self { points, normals, centres, radii, surfaces, spheres, .. } = self;
        let is_sphere = |one: &Sphere| {
            are_vectors([&one.centre]) && are_quantities([one.radius, one.reach, one.rebound])
        };
        let is_sound = are_vectors(points.iter().chain(normals).chain(centres))
            && are_quantities(radii.iter().copied().chain([self.reaction, self.transmission]))
            && surfaces.iter().all(Surface::is_sound)
            && spheres.iter().all(is_sphere);
        sound(is_sound, "obstacles")
    }

    /// Each plane, then each ball, with its surface.
    pub(crate) fn each(&self) -> impl Iterator<Item = (Obstacle, Surface)> + '_ {
        let planes = self.points.iter().enumerate().map(|(index, &point)| {
            let normal = self.normals.get(index).and_then(|normal| normal.try_normalize());
            Obstacle::Plane { point, normal: normal.unwrap_or(DVec3::NEG_Y) }
        });
        let balls = self.centres.iter().enumerate();
        let balls = balls
            .map(|(index, &centre)| Obstacle::Ball { centre, radius: self.radius(index).abs() });
        planes.chain(balls).enumerate().map(|(index, obstacle)| {
            let surface = self.surfaces.get(index).or(self.surfaces.last());
            (obstacle, surface.copied().unwrap_or_default())
        })
    }

    pub(crate) fn affects(&self, id: Id) -> bool {
        self.reacting.is_empty() || self.reacting.contains(&id)
    }

    /// Whether a shock can turn a lone body.
    pub(crate) fn turns(&self) -> bool {
        self.reaction != 0.0 || self.surfaces.iter().any(|surface| surface.reaction != 0.0)
    }
}
