//! Two fine shapes that come near each other.
//!
//! Within a distance of each part of a mesh lie very many parts of another, and each part near a
//! fine solid takes a long test. So pairs of boxes are searched, the most promising first, and
//! those that cannot beat the best so far are dropped.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec3;
use parry3d::math::Pose;
use parry3d::query::{self, Contact, ShapeCastHit, ShapeCastOptions};
use parry3d::shape::{Polyline, Shape, SharedShape, TriMesh};

use super::shapes::Proxy;
use super::solid;
use super::tree::Node;

/// A mesh of up to this many triangles or edges needs no tree of its own.
const FEW_PARTS: usize = 500;

/// The test of a part against a solid may fall short of their distance by this share of their size.
const SOLID_ERROR: f32 = 2e-4;

/// The tree of a mesh or wire of many parts.
pub(super) fn tree(shape: &SharedShape) -> Option<Node> {
    if let Some(mesh) = shape.as_trimesh().filter(|mesh| mesh.num_triangles() > FEW_PARTS) {
        return Some(Node::root(mesh.triangles().map(|triangle| *triangle.vertices())));
    }
    let wire = shape.as_polyline().filter(|wire| wire.num_segments() > FEW_PARTS)?;
    Some(Node::root(wire.segments().map(|edge| [edge.a, edge.b, edge.b])))
}

/// Some of the parts of a mesh, or a whole solid.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    node: &'a Node,
    solid: Option<&'a dyn Shape>,
}

impl<'a> Piece<'a> {
    fn parts(node: &'a Node) -> Self {
        Self { node, solid: None }
    }

    /// Both shapes, if they are fine enough for a search to pay.
    pub fn both(proxies: [&'a Proxy; 2], is_at_a_distance: bool) -> Option<[Self; 2]> {
        let solid = |proxy: &'a Proxy| {
            Some(Self { node: solid::corners(&proxy.shape)?, solid: Some(&*proxy.shape.0) })
        };
        let mesh = |proxy: &'a Proxy| proxy.tree().map(Self::parts);
        let [a, b] = proxies;
        match proxies.map(solid) {
            [Some(a), None] => Some([a, mesh(b)?]),
            [None, Some(b)] => Some([mesh(a)?, b]),
            [None, None] if is_at_a_distance => Some([mesh(a)?, mesh(b)?]),
            _ => None,
        }
    }

    fn halves(self) -> Option<[Self; 2]> {
        Some(self.solid.is_none().then(|| self.node.halves())??.each_ref().map(Self::parts))
    }

    fn reach(self, direction: Vec3) -> f32 {
        match self.solid.and_then(Shape::as_support_map) {
            Some(solid) => solid.local_support_point(direction).dot(direction),
            None => self.node.reach(direction),
        }
    }

    /// Gives `test` a piece that has no halves. A part comes as a mesh of its own, so that the
    /// numbers are those that testing the whole mesh gives.
    fn with_shape<R>(self, test: impl FnOnce(&dyn Shape) -> Option<R>) -> Option<R> {
        match (self.solid, self.node.parts().next()?.corners) {
            (Some(solid), _) => test(solid),
            (_, [a, b, c]) if b == c => test(&Polyline::new(vec![a, b], None)),
            (_, corners) => test(&TriMesh::new(corners.to_vec(), vec![[0, 1, 2]]).ok()?),
        }
    }
}

type Pieces<'a> = [Piece<'a>; 2];

/// Two shapes, each where it stands.
pub(super) struct Pair<'a> {
    whole: Pieces<'a>,
    poses: [Pose; 2],
    /// The pairs of pieces that have been weighed.
    steps: Cell<usize>,
}

/// A search for the pair of parts of the least cost.
struct Search<'a, Bound, Test, Found> {
    /// No pair of parts within two pieces costs less.
    bound: Bound,
    test: Test,
    /// The cost of a unit of length.
    unit: f32,
    least: f32,
    best: Option<(Pieces<'a>, Found)>,
}

impl<'a> Pair<'a> {
    pub fn new(whole: Pieces<'a>, poses: [Pose; 2]) -> Self {
        Self { whole, poses, steps: Cell::new(0) }
    }

    /// As [`query::contact`].
    pub fn contact(&self, within: f32) -> Option<Contact> {
        let [first, second] = &self.poses;
        let bound =
            |pieces| self.gaps(pieces).map(|gap| gap.1 - self.error()).fold(f32::MIN, f32::max);
        let test = |a: &dyn Shape, b: &dyn Shape| {
            query::contact(first, a, second, b, within).ok()?.map(|found| (found.dist, found))
        };
        self.find(Search { bound, test, unit: 1.0, least: within, best: None })
    }

    /// As [`query::cast_shapes`], with the second shape still.
    pub fn cast(&self, speed: Vec3, options: ShapeCastOptions) -> Option<ShapeCastHit> {
        let [first, second] = &self.poses;
        let bound = |pieces| self.earliest(pieces, speed, options.target_distance);
        let test = |a: &dyn Shape, b: &dyn Shape| {
            let hit = query::cast_shapes(first, speed, a, second, Vec3::ZERO, b, options).ok()?;
            hit.map(|hit| (hit.time_of_impact, hit))
        };
        let (unit, least) = (speed.length_recip(), options.max_time_of_impact);
        self.find(Search { bound, test, unit, least, best: None })
    }

    /// A time before which two pieces do not close to within `distance`.
    fn earliest(&self, pieces: Pieces, speed: Vec3, distance: f32) -> f32 {
        const ADVANCES: usize = 4;

        let rounding = self.rounding();
        // What has been left behind only gets farther.
        if self.gap(pieces, -speed.normalize_or_zero()) > -rounding {
            return f32::INFINITY;
        }
        // Along each axis, the gap is small enough only from some time on, or up to one.
        let (mut earliest, mut latest) = (0.0_f32, f32::INFINITY);
        for (axis, gap) in self.gaps(pieces) {
            let (spare, closing) = (gap - distance - self.error(), speed.dot(axis));
            if closing > 0.0 {
                earliest = earliest.max(spare / closing);
            } else if spare > rounding {
                return f32::INFINITY;
            } else if closing < 0.0 {
                latest = latest.min((spare - rounding) / closing);
            }
        }
        // The line between them turns as they move, and may part them for longer.
        for _ in 0..ADVANCES {
            if earliest > latest || earliest.is_infinite() {
                return f32::INFINITY;
            }
            let axis = (self.between(pieces) - speed * earliest).normalize_or_zero();
            let closing = speed.dot(axis);
            let spare = self.gap(pieces, axis) - closing * earliest - distance - self.error();
            if spare <= rounding {
                break;
            }
            earliest += spare / closing.max(f32::MIN_POSITIVE);
        }
        earliest
    }

    fn size(&self) -> f32 {
        let apart = self.poses[0].translation.distance(self.poses[1].translation);
        self.whole[0].node.scale() + self.whole[1].node.scale() + apart
    }

    /// Lengths that are closer than this are a tie, as all are between two flat faces.
    fn rounding(&self) -> f32 {
        4.0 * f32::EPSILON * self.size()
    }

    /// How much nearer than they are a test may find two pieces.
    fn error(&self) -> f32 {
        let has_solid = self.whole.iter().any(|piece| piece.solid.is_some());
        if has_solid { SOLID_ERROR * self.size() } else { 0.0 }
    }

    fn between(&self, [a, b]: Pieces) -> Vec3 {
        self.poses[1].transform_point(b.node.centre) - self.poses[0].transform_point(a.node.centre)
    }

    /// How far the second piece lies beyond the first, along a unit vector.
    fn gap(&self, [a, b]: Pieces, axis: Vec3) -> f32 {
        let reach = |piece: Piece, pose: &Pose, way: Vec3| {
            piece.reach(pose.rotation.inverse() * way) + way.dot(pose.translation)
        };
        -reach(b, &self.poses[1], -axis) - reach(a, &self.poses[0], axis)
    }

    /// The gaps along the line between two pieces, and across the plane of each.
    fn gaps(&self, pieces: Pieces) -> impl Iterator<Item = (Vec3, f32)> {
        let between = self.between(pieces);
        let normals = [0, 1].map(|side| self.poses[side].rotation * pieces[side].node.axes.z_axis);
        let axes = normals.into_iter().map(move |axis| axis * axis.dot(between).signum());
        axes.chain(between.try_normalize()).map(move |axis| (axis, self.gap(pieces, axis)))
    }

    fn find<Bound, Test, Found>(&self, mut search: Search<'a, Bound, Test, Found>) -> Option<Found>
    where
        Bound: Fn(Pieces<'a>) -> f32,
        Test: Fn(&dyn Shape, &dyn Shape) -> Option<(f32, Found)>,
    {
        let tie = self.rounding() * search.unit;
        search.run(self, self.whole, tie);
        // Parts that are a little askew tie with those that face each other, but tilt the normal.
        for side in 0..2 {
            let mut pieces = search.best.as_ref()?.0;
            pieces[side] = self.whole[side];
            search.run(self, pieces, 0.0);
        }
        search.best.map(|best| best.1)
    }
}

impl<'a, Bound, Test, Found> Search<'a, Bound, Test, Found>
where
    Bound: Fn(Pieces<'a>) -> f32,
    Test: Fn(&dyn Shape, &dyn Shape) -> Option<(f32, Found)>,
{
    /// Goes from the most promising pair down to two parts, again and again.
    fn run(&mut self, pair: &Pair, start: Pieces<'a>, tie: f32) {
        let (mut left, mut order) = (Vec::new(), BinaryHeap::new());
        let mut next = Some((f32::MIN, start));
        while let Some((bound, pieces)) =
            next.take().or_else(|| order.pop().map(|(_, index): (_, usize)| left[index]))
        {
            if bound >= self.least - if self.best.is_some() { tie } else { 0.0 } {
                continue;
            }
            let sizes = pieces.map(|piece| piece.node.half_size.length_squared());
            let larger = usize::from(sizes[1] > sizes[0]);
            let split = |side: usize| Some((side, pieces[side].halves()?));
            let Some((side, halves)) = split(larger).or_else(|| split(1 - larger)) else {
                self.try_parts(pieces);
                continue;
            };
            pair.steps.set(pair.steps.get() + 2);
            let [a, b] = halves.map(|half| {
                let pieces = if side == 0 { [half, pieces[1]] } else { [pieces[0], half] };
                ((self.bound)(pieces), pieces)
            });
            let apart = |pieces| pair.between(pieces).length_squared();
            let is_first =
                if (a.0 - b.0).abs() > tie { a.0 < b.0 } else { apart(a.1) < apart(b.1) };
            let (sooner, later) = if is_first { (a, b) } else { (b, a) };
            next = Some(sooner);
            if later.0 < self.least {
                // The bits of floats that are not negative are in their order.
                order.push((Reverse(later.0.max(0.0).to_bits()), left.len()));
                left.push(later);
            }
        }
    }

    fn try_parts(&mut self, pieces: Pieces<'a>) {
        let tested = pieces[0].with_shape(|a| pieces[1].with_shape(|b| (self.test)(a, b)));
        if let Some((cost, found)) = tested.filter(|tested| tested.0 < self.least) {
            (self.least, self.best) = (cost, Some((pieces, found)));
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::Quat;
    use parry3d::shape::ConvexPolyhedron;
    use proptest::prelude::*;

    use super::*;

    /// A sheet 100 wide, with waves of this height, which slopes against every axis.
    fn sheet(side: u32, height: f32) -> SharedShape {
        let point = |n: u32| {
            let [x, y] = [n % side, n / side].map(|step| step as f32 / (side - 1) as f32 - 0.5);
            slope() * Vec3::new(100.0 * x, 100.0 * y, height * (9.0 * x).sin() * (7.0 * y).cos())
        };
        let cells = (0..side * (side - 1)).filter(|n| n % side != side - 1);
        let triangles = cells.flat_map(|n| [[n, n + 1, n + side], [n + 1, n + side + 1, n + side]]);
        SharedShape::trimesh((0..side * side).map(point).collect(), triangles.collect()).unwrap()
    }

    fn slope() -> Quat {
        Quat::from_rotation_x(0.6) * Quat::from_rotation_y(0.8)
    }

    fn options(target_distance: f32) -> ShapeCastOptions {
        ShapeCastOptions {
            max_time_of_impact: 1.0,
            target_distance,
            stop_at_penetration: false,
            compute_impact_geometry_on_penetration: true,
        }
    }

    #[test]
    fn ten_times_the_parts_of_facing_sheets_take_under_ten_times_the_steps() {
        let normal = slope() * Vec3::Z;
        let steps = |side, height| {
            let root = tree(&sheet(side, height)).unwrap();
            let poses = [Pose::from_translation(normal * -30.0), Pose::IDENTITY];
            let pair = Pair::new([Piece::parts(&root); 2], poses);
            let contact = pair.contact(31.0).unwrap();
            let hit = pair.cast(normal * 20.0, options(20.0)).unwrap();
            assert!(pair.cast(normal * -20.0, options(40.0)).is_none());
            if height == 0.0 {
                assert!((contact.dist - 30.0).abs() < 1e-3);
                assert!(contact.normal1.distance(normal) < 5e-4);
                assert!((hit.time_of_impact - 0.5).abs() < 1e-3);
            }
            pair.steps.get()
        };
        for height in [0.0, 5.0] {
            assert!(steps(96, height) < 10 * steps(31, height));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 60,
            rng_seed: proptest::test_runner::RngSeed::Fixed(4),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn finds_what_testing_every_near_pair_finds(
            offset in prop::array::uniform3(-70.0..70.0_f32),
            turn in prop::array::uniform3(-0.5..0.5_f32),
            height in 0.0..10.0_f32,
            gap in 1.0..20.0_f32,
            is_solid: bool,
        ) {
            let (shape, still) = (sheet(17, height), Pose::IDENTITY);
            let ball = pappus_scene::shapes::ball(20.0, 30, 21).unwrap();
            let egg = Vec::from_iter(ball.points().iter().map(|&at| at * Vec3::new(1.0, 2.0, 0.5)));
            let egg = solid::shape(ConvexPolyhedron::from_convex_hull(&egg).unwrap());
            let first = if is_solid { egg } else { shape.clone() };
            let moving = Pose::from_parts(offset.into(), Quat::from_scaled_axis(turn.into()));
            let proxies = [first.clone(), shape.clone()].map(Proxy::new);
            let pair = Pair::new(Piece::both(proxies.each_ref(), true).unwrap(), [moving, still]);
            let agree = |a: Option<f32>, b: Option<f32>| {
                a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 0.01)
            };
            let all = query::contact(&moving, &*first.0, &still, &*shape.0, gap).unwrap();
            let found = [pair.contact(gap), all].map(|contact| Some(contact?.dist));
            prop_assert!(agree(found[0], found[1]), "{found:?}");
            let speed = Vec3::from(turn) * 40.0 - moving.translation;
            let all = query::cast_shapes(
                &moving, speed, &*first.0, &still, Vec3::ZERO, &*shape.0, options(gap),
            );
            let hits = [pair.cast(speed, options(gap)), all.unwrap()];
            let found = hits.map(|hit| Some(hit?.time_of_impact * speed.length()));
            prop_assert!(agree(found[0], found[1]), "{found:?}");
        }
    }
}
