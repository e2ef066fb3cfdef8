//! A convex solid of many corners.
//!
//! Every query of a solid asks for its farthest corner in a few directions, and a mesh or a cloth
//! makes one for each of its parts. This finds the same corner as looking at them all would.

use std::sync::Arc;

use glam::Vec3;
use parry3d::bounding_volume::{Aabb, BoundingSphere};
use parry3d::mass_properties::MassProperties;
use parry3d::math::Pose;
use parry3d::query::gjk::VoronoiSimplex;
use parry3d::query::{PointProjection, PointQuery, Ray, RayCast, RayIntersection, details};
use parry3d::shape::{
    ConvexPolyhedron, FeatureId, Shape, ShapeType, SharedShape, SubShapeId, SupportMap, TypedShape,
};

use super::tree::Node;

/// Up to this many corners are quicker to look through than to search.
const FEW_CORNERS: usize = 512;
/// The same, for a branch of the search.
const LEAF_CORNERS: usize = 16;

#[derive(Clone)]
struct FineSolid {
    hull: ConvexPolyhedron,
    corners: Arc<Node>,
}

/// The shape of a convex solid.
pub(super) fn shape(hull: ConvexPolyhedron) -> SharedShape {
    if hull.points().len() <= FEW_CORNERS {
        return SharedShape::new(hull);
    }
    let corners = Arc::new(Node::root(hull.points().iter().map(|&corner| [corner; 3])));
    SharedShape::new(FineSolid { hull, corners })
}

/// Whether [`shape`] made this.
pub(super) fn is_solid(shape: &SharedShape) -> bool {
    shape.shape_type() == ShapeType::ConvexPolyhedron
}

/// The tree of the corners of a solid that has many.
pub(super) fn corners(shape: &SharedShape) -> Option<&Node> {
    shape.as_shape::<FineSolid>().map(|solid| &*solid.corners)
}

impl FineSolid {
    /// Improves the greatest product with `direction`, and the first corner that has it.
    fn search(&self, node: &Node, direction: Vec3, rounding: f32, best: &mut (f32, u32)) {
        if node.parts().len() > LEAF_CORNERS
            && let Some(halves) = node.halves()
        {
            let [a, b] = halves.each_ref().map(|half| (half.reach(direction), half));
            for (reach, half) in if a.0 > b.0 { [a, b] } else { [b, a] } {
                if reach + rounding >= best.0 {
                    self.search(half, direction, rounding, best);
                }
            }
            return;
        }
        for part in node.parts() {
            let product = part.corners[0].dot(direction);
            if product > best.0 || (product == best.0 && part.index < best.1) {
                *best = (product, part.index);
            }
        }
    }
}

impl SupportMap for FineSolid {
    fn local_support_point(&self, direction: Vec3) -> Vec3 {
        let rounding = 16.0 * f32::EPSILON * self.corners.scale() * direction.abs().element_sum();
        let mut best = (self.hull.points()[0].dot(direction), 0);
        self.search(&self.corners, direction, rounding, &mut best);
        self.hull.points()[best.1 as usize]
    }
}

impl PointQuery for FineSolid {
    fn project_local_point(&self, point: Vec3, solid: bool) -> PointProjection {
        details::local_point_projection_on_support_map(
            self,
            &mut VoronoiSimplex::new(),
            point,
            solid,
        )
    }

    fn project_local_point_and_get_feature(&self, point: Vec3) -> (PointProjection, FeatureId) {
        self.hull.project_local_point_and_get_feature(point)
    }
}

impl RayCast for FineSolid {
    fn cast_local_ray_and_get_normal(
        &self,
        ray: &Ray,
        latest: f32,
        solid: bool,
    ) -> Option<RayIntersection> {
        let simplex = &mut VoronoiSimplex::new();
        details::local_ray_intersection_with_support_map_with_params(
            self, simplex, ray, latest, solid,
        )
    }
}

impl Shape for FineSolid {
    fn as_support_map(&self) -> Option<&dyn SupportMap> {
        Some(self)
    }

    fn is_convex(&self) -> bool {
        true
    }

    fn clone_dyn(&self) -> Box<dyn Shape> {
        Box::new(self.clone())
    }

    fn scale_dyn(&self, scale: Vec3, subdivisions: u32) -> Option<Box<dyn Shape>> {
        self.hull.scale_dyn(scale, subdivisions)
    }

    fn compute_local_aabb(&self) -> Aabb {
        self.hull.compute_local_aabb()
    }

    fn compute_aabb(&self, pose: &Pose) -> Aabb {
        let corner = |way: f32| {
            Vec3::from(Vec3::AXES.map(|axis| self.support_point(pose, way * axis).dot(axis)))
        };
        Aabb::new(corner(-1.0), corner(1.0))
    }

    fn compute_local_bounding_sphere(&self) -> BoundingSphere {
        self.hull.compute_local_bounding_sphere()
    }

    fn mass_properties(&self, density: f32) -> MassProperties {
        self.hull.mass_properties(density)
    }

    fn shape_type(&self) -> ShapeType {
        self.hull.shape_type()
    }

    fn as_typed_shape(&self) -> TypedShape<'_> {
        self.hull.as_typed_shape()
    }

    fn ccd_thickness(&self) -> f32 {
        self.hull.ccd_thickness()
    }

    fn ccd_angular_thickness(&self) -> f32 {
        self.hull.ccd_angular_thickness()
    }

    fn feature_normal_at_point(
        &self,
        of: SubShapeId,
        feature: FeatureId,
        at: Vec3,
    ) -> Option<Vec3> {
        self.hull.feature_normal_at_point(of, feature, at)
    }
}

#[test]
fn finds_the_corner_that_looking_at_all_finds() {
    let ball = pappus_scene::shapes::ball(100.0, 48, 33).unwrap();
    let hull = ConvexPolyhedron::from_convex_hull(ball.points()).unwrap();
    let solid = shape(hull.clone());
    assert!(is_solid(&solid) && solid.as_convex_polyhedron().is_none());
    let pose = Pose::from_parts(Vec3::X * 7.0, glam::Quat::from_rotation_x(0.3));
    let (own, expected) = (solid.compute_aabb(&pose), hull.compute_aabb(&pose));
    assert!(own.mins.abs_diff_eq(expected.mins, 1e-4) && own.maxs.abs_diff_eq(expected.maxs, 1e-4));
    // Between two corners, each is as far as the other.
    let between = ball.points().windows(2).map(|pair| pair[0] + pair[1]);
    for direction in between.chain(ball.facet_normals().iter().copied()).chain([Vec3::ZERO]) {
        let found = solid.as_support_map().unwrap().local_support_point(direction);
        assert_eq!(found, hull.local_support_point(direction));
    }
}
