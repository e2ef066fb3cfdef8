//! Fields of force.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use pappus_objects::{Object, Store};
use pappus_scene::{Id, Scene};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::sound;
use crate::law::{Load, are_quantities, are_vectors};

/// The distance that 1 stands for in a profile whose distances all lie in 0..=1.
const PROFILE_REACH: f64 = 1000.0;

/// The most points in a profile, so that the most fields do not fill the memory.
const MAX_PROFILE: usize = 4096;

/// Gives the force at a point of the world.
type Sampler = Arc<dyn Fn(Vec3) -> Vec3 + Send + Sync>;

/// Where a field's force comes from.
#[derive(Clone, Default, Serialize, Deserialize)]
pub enum Source {
    /// Nowhere: only the field's viscosity acts, and whatever its owner adds to the volumes.
    #[default]
    Empty,
    /// The same force and viscosity everywhere.
    Uniform([f64; 4]),
    /// Towards a point.
    Point(DVec3),
    /// Towards the centre of a volume.
    Volume(Id),
    /// Towards the centre of the volume that each particle was generated from.
    Origin,
    /// Towards the line through two points.
    Line([DVec3; 2]),
    /// Towards the plane through three points.
    Plane([DVec3; 3]),
    /// Read from a picture, a grid of values or any other function of the place. Its maker saves
    /// it.
    #[serde(skip)]
    Sampled(Sampler),
}

/// How an attraction varies with distance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Falloff {
    /// As one over this power of the distance.
    Power(f64),
    /// Along a polyline of distances and gains, in rising order of distance.
    Profile(Arc<[[f64; 2]]>),
}

impl Falloff {
    /// Refuses a profile that is too long.
    pub fn check_size(&self) -> Result<()> {
        let points = if let Self::Profile(points) = self { points.len() } else { 0 };
        Ok(pappus_objects::check_limit(points, MAX_PROFILE, "points in a field's law")?)
    }

    fn gain(&self, distance: f64) -> f64 {
        // Nearer than one unit a power would fling things away.
        let far = distance.max(1.0);
        match self {
            Self::Power(0.0) => 1.0,
            Self::Power(1.0) => 1.0 / far,
            Self::Power(2.0) => 1.0 / (far * far),
            Self::Power(-1.0) => distance,
            Self::Power(power) => libm::pow(far, -power),
            Self::Profile(points) => {
                let Some(&[end, last]) = points.last() else { return 1.0 };
                let x = if end <= 1.0 { distance / PROFILE_REACH } else { distance };
                match points.partition_point(|point| point[0] <= x) {
                    0 => points[0][1],
                    next if next == points.len() => last,
                    next => {
                        let ([x0, y0], [x1, y1]) = (points[next - 1], points[next]);
                        y0 + (y1 - y0) * (x - x0) / (x1 - x0)
                    }
                }
            }
        }
    }
}

/// A force that depends on the place.
///
/// Files store this and its parts by the names of their fields, so none is ever renamed.
#[derive(Clone, Serialize, Deserialize)]
pub struct Field {
    /// Where the force comes from.
    pub source: Source,
    /// Multiplies the force. Positive attracts.
    pub gain: f64,
    /// Negative for damping.
    pub viscosity: f64,
    /// Attracts to the surface this far from the point, line or plane.
    pub radius: f64,
    /// How the attraction varies with distance.
    pub falloff: Falloff,
    /// Whether depth is left out.
    pub flat: bool,
    /// The least and greatest corners of the box outside which nothing acts.
    pub region: Option<[DVec3; 2]>,
    /// Whether it acts.
    pub active: bool,
}

impl Default for Field {
    fn default() -> Self {
        Self {
            source: Source::Empty,
            gain: 1.0,
            viscosity: 0.0,
            radius: 0.0,
            falloff: Falloff::Power(0.0),
            flat: false,
            region: None,
            active: true,
        }
    }
}

/// Fields by id.
pub type Fields = Store<Field>;

impl Object for Field {
    const NOUN: &'static str = "field";
    const PLURAL: &'static str = "fields";
    const LIMIT: usize = 10_000;
}

impl Field {
    /// Checks a field that comes from a file.
    pub fn check(&self) -> Result<()> {
        self.falloff.check_size()?;
        let is_source = match &self.source {
            Source::Uniform(row) => are_quantities(*row),
            Source::Point(point) => are_vectors([point]),
            Source::Line(points) => are_vectors(points),
            Source::Plane(points) => are_vectors(points),
            Source::Empty | Source::Volume(_) | Source::Origin | Source::Sampled(_) => true,
        };
        let is_falloff = match &self.falloff {
            Falloff::Power(power) => are_quantities([*power]),
            Falloff::Profile(points) => {
                are_quantities(points.iter().flatten().copied())
                    && points.is_sorted_by(|a, b| a[0] <= b[0])
            }
        };
        let is_finite =
            [self.gain, self.viscosity, self.radius].iter().all(|number| number.is_finite())
                && self.region.iter().flatten().all(|corner| corner.is_finite());
        sound(is_source && is_falloff && is_finite, "a field")
    }

    /// Whether a point lies in its region.
    pub fn covers(&self, point: DVec3) -> bool {
        self.region.is_none_or(|[min, max]| point.cmpge(min).all() && point.cmple(max).all())
    }

    /// The force at a point. Of a field that follows a volume, ask [`Field::resolved`].
    pub fn force_at(&self, point: DVec3) -> DVec3 {
        self.load_at(point).force
    }

    /// A copy that is centred where the volume that it follows now is.
    pub fn resolved(&self, scene: &Scene) -> Self {
        match self.source {
            Source::Volume(id) => self.centred(scene.volumes.get(&id).map(|v| v.world_centre())),
            _ => self.clone(),
        }
    }

    fn centred(&self, centre: Option<DVec3>) -> Self {
        Self { source: centre.map_or(Source::Empty, Source::Point), ..self.clone() }
    }

    fn load_at(&self, point: DVec3) -> Load {
        if !self.covers(point) {
            return Load::default();
        }
        let mut viscosity = self.viscosity;
        let force = match &self.source {
            Source::Empty | Source::Volume(_) | Source::Origin => DVec3::ZERO,
            Source::Uniform(row) => {
                viscosity += row[3];
                self.flatten(DVec3::from_slice(row))
            }
            Source::Sampled(sample) => self.flatten(sample(point.as_vec3()).as_dvec3()),
            Source::Point(centre) => self.attraction(*centre - point),
            Source::Line([a, b]) => {
                let along = (*b - *a).normalize_or_zero();
                self.attraction((*a - point).reject_from_normalized(along))
            }
            Source::Plane([a, b, c]) => {
                let normal = (*b - *a).cross(*c - *a).normalize_or_zero();
                self.attraction(normal * normal.dot(*a - point))
            }
        };
        Load { force: force * self.gain, viscosity, stiffness: 0.0 }
    }

    fn flatten(&self, vector: DVec3) -> DVec3 {
        if self.flat { vector.with_z(0.0) } else { vector }
    }

    fn attraction(&self, offset: DVec3) -> DVec3 {
        let offset = self.flatten(offset);
        let length = offset.length();
        let distance = length - self.radius;
        if length == 0.0 || distance == 0.0 {
            return DVec3::ZERO;
        }
        offset * (distance.signum() * self.falloff.gain(distance.abs()) / length)
    }
}

/// The active fields of one step, with the uniform ones summed.
#[derive(Clone, Default)]
pub(crate) struct Weather {
    pub uniform: Load,
    varying: Vec<Field>,
}

impl Weather {
    pub fn new(fields: &Fields, scene: &Scene) -> Self {
        let mut weather = Self::default();
        for field in fields.values().filter(|field| field.active) {
            match (&field.source, field.region) {
                (Source::Empty | Source::Uniform(_), None) => {
                    weather.uniform += field.load_at(DVec3::ZERO);
                }
                _ => weather.varying.push(field.resolved(scene)),
            }
        }
        weather
    }

    /// As particles feel it whose source volume is centred at `origin`.
    pub fn around(&self, origin: impl Fn() -> Option<DVec3>) -> Self {
        let resolve = |field: &Field| match field.source {
            Source::Origin => field.centred(origin()),
            _ => field.clone(),
        };
        Self { uniform: self.uniform, varying: self.varying.iter().map(resolve).collect() }
    }

    pub fn varies(&self) -> bool {
        !self.varying.is_empty()
    }

    /// What acts at a point besides the uniform fields.
    pub fn local_load(&self, point: DVec3) -> Load {
        let mut load = Load::default();
        self.varying.iter().for_each(|field| load += field.load_at(point));
        load
    }
}
