//! The shapes that stand for a volume in contact queries, kept until it changes.

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DMat3, DQuat, DVec3, Vec3};
use pappus_scene::{Bounds, Kind, Volume};
use parry3d::math::Pose;
use parry3d::shape::{ConvexPolyhedron, SharedShape};

use super::tree::Node;
use super::{fine, solid};
use crate::rotation::rotation_of;
use crate::vertices::wire;

/// Queries work in `f32`, so a volume larger than this is taken as a ball.
const LARGEST: f64 = 1e8;

/// Where a volume stands. Its shapes are centred on `centre` and turned by `rotation`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub matrix: DAffine3,
    pub centre: DVec3,
    pub rotation: DQuat,
    /// How far its points reach from the centre, at most.
    pub radius: f64,
}

impl Placement {
    pub fn of(volume: &Volume) -> Self {
        let (matrix, ball) = (volume.world_matrix(), volume.ball());
        let linear = matrix.matrix3;
        // The largest row sum of this matrix bounds the square of the largest stretch.
        let gram = (linear.transpose() * linear).abs();
        let stretch = (gram * DVec3::ONE).max_element().sqrt();
        let centre = matrix.transform_point3(ball.centre);
        Self { matrix, centre, rotation: rotation_of(linear), radius: ball.radius * stretch }
    }

    /// The pose of its shapes, with the centre at `offset`.
    pub fn pose(&self, offset: DVec3) -> Pose {
        Pose::from_parts(offset.as_vec3(), self.rotation.as_quat())
    }
}

/// A way of standing for a volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Its bounding box, turned with it.
    Box,
    /// Its edges.
    Wire,
    /// Its facets, as a thin shell.
    Surface,
    /// Its facets and, if they enclose a convex space, that space.
    Solid,
}

/// What stands for a volume.
#[derive(Clone)]
pub(crate) struct Proxy {
    pub shape: SharedShape,
    tree: Option<Arc<OnceLock<Option<Node>>>>,
}

impl Proxy {
    pub fn new(shape: SharedShape) -> Self {
        Self { tree: shape.as_composite_shape().map(|_| Arc::default()), shape }
    }

    pub fn ball(radius: f32) -> Self {
        Self::new(SharedShape::ball(radius))
    }

    /// The tree of its parts, if they are many.
    pub(super) fn tree(&self) -> Option<&Node> {
        self.tree.as_ref()?.get_or_init(|| fine::tree(&self.shape)).as_ref()
    }
}

#[derive(Clone, Default)]
struct Cache {
    revision: u64,
    stretch: DMat3,
    shapes: [Option<Proxy>; 4],
}

/// The shape of a volume, which `place` must describe.
pub(crate) fn cached(volume: &mut Volume, place: &Placement, form: Form) -> Proxy {
    if !(place.radius < LARGEST && place.radius > 0.0) {
        return Proxy::ball(if place.radius > 0.0 { LARGEST as f32 } else { 0.0 });
    }
    let stretch = DMat3::from_quat(place.rotation).transpose() * place.matrix.matrix3;
    let revision = volume.revision();
    let cache = volume.attach::<Cache>();
    if cache.revision != revision || !cache.stretch.abs_diff_eq(stretch, 1e-9) {
        *cache = Cache { revision, stretch, shapes: Default::default() };
    }
    if let Some(shape) = &cache.shapes[form as usize] {
        return shape.clone();
    }
    let centre = volume.centre();
    let points =
        volume.points().iter().map(|point| (stretch * (point.as_dvec3() - centre)).as_vec3());
    let shape = build(volume, points.collect(), form);
    let proxy = Proxy::new(shape);
    volume.attach::<Cache>().shapes[form as usize] = Some(proxy.clone());
    proxy
}

fn build(volume: &Volume, points: Vec<Vec3>, form: Form) -> SharedShape {
    if !points.iter().all(|point| point.is_finite()) {
        return SharedShape::ball(0.0);
    }
    if form == Form::Box {
        let bounds = Bounds::of(points).unwrap_or_default();
        let half = bounds.size() / 2.0;
        let cuboid = SharedShape::cuboid(half.x, half.y, half.z);
        return SharedShape::compound(vec![(Pose::from_translation(bounds.centre()), cuboid)]);
    }
    let has_area = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|corner| points[corner as usize]);
        (b - a).cross(c - a).length_squared()
            > 1e-10 * (b - a).length_squared() * (c - a).length_squared()
    };
    let triangles = volume.triangles().corners.iter().copied().filter(has_area);
    let triangles: Vec<[u32; 3]> =
        if form == Form::Wire { Vec::new() } else { triangles.collect() };
    if triangles.is_empty() {
        let mut edges = match wire(volume, &points) {
            _ if volume.kind == Kind::Particles => Vec::new(),
            Some(path) => path.windows(2).map(|ends| [ends[0], ends[1]]).collect(),
            None => volume.edges().ends.to_vec(),
        };
        if edges.is_empty() {
            edges.extend((0..points.len() as u32).map(|vertex| [vertex, vertex]));
        }
        return SharedShape::polyline(points, Some(edges));
    }
    let solid = (form == Form::Solid).then(|| convex(&points, &triangles)).flatten();
    solid
        .or_else(|| SharedShape::trimesh(points, triangles).ok())
        .unwrap_or_else(|| SharedShape::ball(0.0))
}

/// The area of triangles, and the volume of the cones from the origin to them.
fn measure(points: &[Vec3], triangles: &[[u32; 3]]) -> [f64; 2] {
    triangles.iter().fold([0.0; 2], |[area, volume], corners| {
        let [a, b, c] = corners.map(|corner| points[corner as usize].as_dvec3());
        let normal = (b - a).cross(c - a);
        [area + normal.length() / 2.0, volume + normal.dot(a).abs() / 6.0]
    })
}

/// The hull of the points, if the triangles are that hull.
fn convex(points: &[Vec3], triangles: &[[u32; 3]]) -> Option<SharedShape> {
    let [area, volume] = measure(points, triangles);
    if volume < 1e-4 * area * area.sqrt() {
        return None;
    }
    let (corners, faces) = parry3d::transformation::try_convex_hull(points).ok()?;
    let [hull_area, hull_volume] = measure(&corners, &faces);
    let agree = |a: f64, b: f64| (a - b).abs() < 0.005 * a;
    (agree(area, hull_area) && agree(volume, hull_volume))
        .then(|| ConvexPolyhedron::from_convex_mesh(corners, &faces).map(solid::shape))?
}
