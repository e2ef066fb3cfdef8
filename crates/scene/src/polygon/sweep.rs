//! Cutting a polygon of very many corners into triangles, in one sweep from left to right.
//!
//! The line of the sweep crosses the inside in stretches, each between a floor and a ceiling. What
//! is left uncut behind a stretch is a concave chain of corners, as in the method of Garey,
//! Johnson, Preparata and Tarjan. Corners are rounded to whole numbers, so that every test is
//! exact.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use glam::DVec2;

/// The polygon is at most this many units wide, so that a cross product fits in 64 bits.
const WIDTH_BITS: i32 = 30;

/// Ordered as the sweep meets them.
type Point = [i32; 2];

/// Positive when `c` is above the line that runs rightwards from `a` to `b`.
fn turn(a: Point, b: Point, c: Point) -> i64 {
    let from_a = |point: Point| [0, 1].map(|axis| i64::from(point[axis] - a[axis]));
    let (b, c) = (from_a(b), from_a(c));
    b[0] * c[1] - b[1] * c[0]
}

/// A side of the polygon. Sides that the sweep crosses together are ordered from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Edge {
    left: Point,
    right: Point,
}

impl Ord for Edge {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.left > other.left {
            return other.cmp(self).reverse();
        }
        let side = |point| 0.cmp(&turn(self.left, self.right, point));
        side(other.left).then_with(|| side(other.right))
    }
}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wall {
    Floor,
    Ceiling,
}

#[derive(Clone, Copy, Debug)]
struct Corner {
    point: Point,
    index: u32,
}

/// Corners that still lack triangles. All but the first lie along one wall.
struct Chain {
    corners: Vec<Corner>,
    wall: Wall,
}

impl Chain {
    fn new(corner: Corner) -> Self {
        Self { corners: vec![corner], wall: Wall::Floor }
    }

    fn triangle(&self, a: Corner, b: Corner, next: Corner) -> [Corner; 3] {
        if self.wall == Wall::Floor { [a, b, next] } else { [b, a, next] }
    }

    fn finish(&self, next: Corner, cut: &mut Cut) {
        self.corners.windows(2).for_each(|pair| cut.add(self.triangle(pair[0], pair[1], next)));
    }

    fn extended(mut self, next: Corner, wall: Wall, cut: &mut Cut) -> Self {
        if wall != self.wall {
            self.finish(next, cut);
            self.corners.drain(..self.corners.len() - 1);
            self.wall = wall;
        }
        while let [.., a, b] = self.corners[..]
            && let triangle = self.triangle(a, b, next)
            && area(triangle) > 0
        {
            cut.add(triangle);
            self.corners.pop();
        }
        self.corners.push(next);
        self
    }
}

/// What lies behind one stretch of the inside.
enum Stretch {
    One(Chain),
    /// Two stretches have just met, the lower first. The next corner closes one of them.
    Met(Chain, Chain),
}

impl Stretch {
    fn extended(self, next: Corner, wall: Wall, cut: &mut Cut) -> Chain {
        match (self, wall) {
            (Self::One(chain), _) => chain.extended(next, wall, cut),
            (Self::Met(closed, open), Wall::Floor) | (Self::Met(open, closed), Wall::Ceiling) => {
                closed.finish(next, cut);
                open.extended(next, wall, cut)
            }
        }
    }

    /// The lower and the upper part, when the outside begins at a corner within it.
    fn split(self, next: Corner, cut: &mut Cut) -> (Chain, Chain) {
        let (lower, upper) = match self {
            Self::Met(lower, upper) => (lower, upper),
            Self::One(chain) => {
                let fresh = Chain::new(chain.corners[chain.corners.len() - 1]);
                if chain.wall == Wall::Floor { (fresh, chain) } else { (chain, fresh) }
            }
        };
        (lower.extended(next, Wall::Ceiling, cut), upper.extended(next, Wall::Floor, cut))
    }

    fn finish(self, next: Corner, cut: &mut Cut) {
        match self {
            Self::One(chain) => chain.finish(next, cut),
            Self::Met(lower, upper) => [lower, upper].iter().for_each(|one| one.finish(next, cut)),
        }
    }
}

fn area([a, b, c]: [Corner; 3]) -> i64 {
    turn(a.point, b.point, c.point)
}

#[derive(Default)]
struct Cut {
    triangles: Vec<[u32; 3]>,
    /// Twice the area that they cover.
    area: i128,
}

impl Cut {
    fn add(&mut self, triangle: [Corner; 3]) {
        self.triangles.push(triangle.map(|corner| corner.index));
        self.area += i128::from(area(triangle).abs());
    }
}

#[derive(Default)]
struct Sweep {
    /// The sides that it crosses. A floor has the stretch above it.
    crossed: BTreeMap<Edge, Option<Stretch>>,
    cut: Cut,
}

impl Sweep {
    /// Passes a corner, with the sides that end and begin there, each from the bottom up.
    fn pass(
        &mut self,
        corner: Corner,
        ending: &[(Edge, Wall)],
        beginning: &[(Edge, Wall)],
    ) -> Option<()> {
        let Self { crossed, cut } = self;
        let mut above = None;
        for (edge, _) in ending {
            if let Some(stretch) = std::mem::replace(&mut above, crossed.remove(edge)?) {
                stretch.finish(corner, cut);
            }
        }
        let here = Edge { left: corner.point, right: corner.point };
        let mut outside = None;
        let below = crossed.range_mut(..here).next_back().map_or(&mut outside, |side| side.1);
        let (lower, mut upper) = match below.take() {
            Some(stretch) if ending.is_empty() => Some(stretch.split(corner, cut)).unzip(),
            lower => (
                lower.map(|stretch| stretch.extended(corner, Wall::Ceiling, cut)),
                above.map(|stretch| stretch.extended(corner, Wall::Floor, cut)),
            ),
        };
        let mut is_inside = lower.is_some();
        *below = match lower {
            Some(lower) if beginning.is_empty() => Some(Stretch::Met(lower, upper.take()?)),
            lower => lower.map(Stretch::One),
        };
        for (rank, &(edge, wall)) in (1..).zip(beginning) {
            if is_inside == (wall == Wall::Floor) {
                return None;
            }
            is_inside = !is_inside;
            let chain = match is_inside {
                true if rank == beginning.len() => Some(upper.take()?),
                true => Some(Chain::new(corner)),
                false => None,
            };
            crossed.insert(edge, chain.map(Stretch::One));
        }
        upper.is_none().then_some(())
    }
}

fn rounded(flat: &[DVec2]) -> Option<Vec<Point>> {
    let least = flat.iter().copied().reduce(DVec2::min)?;
    let width = (flat.iter().copied().reduce(DVec2::max)? - least).max_element();
    // A power of two, so that corners in a line mostly stay so.
    let scale = libm::ldexp(1.0, WIDTH_BITS - libm::frexp(width).1);
    let round = |point: &DVec2| ((*point - least) * scale).round().as_ivec2().to_array();
    flat.iter().all(|point| point.is_finite()).then(|| flat.iter().map(round).collect())
}

/// Triangles of corners' numbers that cover an anticlockwise polygon. It may touch itself, and
/// reach holes by a side that it runs both ways. None if it crosses itself so as to spoil them.
pub(super) fn triangles(flat: &[DVec2]) -> Option<Vec<[u32; 3]>> {
    let points = rounded(flat)?;
    let sides = || (0..points.len()).map(|from| (from, (from + 1) % points.len()));
    // Each end of each side: its place, the other end's, its number, and whether the side leaves it.
    let mut ends: Vec<(Point, Point, u32, i32)> = sides()
        .flat_map(|(from, to)| [(from, to, 1), (to, from, -1)])
        .filter(|&(own, other, _)| points[own] != points[other])
        .map(|(own, other, way)| (points[own], points[other], own as u32, way))
        .collect();
    ends.sort_unstable();
    let (mut sweep, mut ending, mut beginning) = (Sweep::default(), Vec::new(), Vec::new());
    for here in ends.chunk_by(|a, b| a.0 == b.0) {
        let corner = Corner { point: here[0].0, index: here[0].2 };
        ending.clear();
        beginning.clear();
        for alike in here.chunk_by(|a, b| a.1 == b.1) {
            let (point, other, ..) = alike[0];
            let edge = Edge { left: point.min(other), right: point.max(other) };
            let way = alike.iter().map(|end| end.3).sum::<i32>();
            let wall = if (way > 0) == (point < other) { Wall::Floor } else { Wall::Ceiling };
            if way != 0 {
                if point < other { &mut beginning } else { &mut ending }.push((edge, wall));
            }
        }
        ending.sort_by_key(|side| side.0);
        beginning.sort_by_key(|side| side.0);
        if !ending.is_empty() || !beginning.is_empty() {
            sweep.pass(corner, &ending, &beginning)?;
        }
    }
    let area = sides().map(|(from, to)| i128::from(turn(points[0], points[from], points[to])));
    (sweep.cut.area == area.sum::<i128>()).then_some(sweep.cut.triangles)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use proptest::prelude::*;

    use super::*;

    fn polar(radius: f64, turns: f64) -> DVec2 {
        DVec2::from_angle(turns * TAU) * radius
    }

    /// Triangles that all face forwards, and whose free sides are the polygon's, cover it once.
    fn assert_covers(flat: &[DVec2], triangles: &[[u32; 3]]) {
        let points = rounded(flat).unwrap();
        let mut runs = BTreeMap::<_, i32>::new();
        let mut run = |a: Point, b: Point, times: i32| {
            *runs.entry([a.min(b), a.max(b)]).or_default() += times * a.cmp(&b) as i32;
        };
        for [a, b, c] in triangles.iter().map(|corners| corners.map(|n| points[n as usize])) {
            assert!(turn(a, b, c) >= 0);
            [(a, b), (b, c), (c, a)].into_iter().for_each(|(from, to)| run(from, to, 1));
        }
        (0..points.len()).for_each(|n| run(points[n], points[(n + 1) % points.len()], -1));
        assert!(runs.values().all(|&times| times == 0));
    }

    #[test]
    fn cuts_spirals_combs_and_rings() {
        let arm =
            |n: i32, width: f64| polar(10.0 + f64::from(n) / 10.0 + width, f64::from(n) / 99.0);
        let spiral = (0..2000).map(|n| arm(n, 4.0)).chain((0..2000).rev().map(|n| arm(n, 0.0)));
        let tooth = |n: i32| [(0, 1), (0, 9), (-1, 9), (-1, 1)].map(|(x, y)| (x - 2 * n, y));
        let comb = [(-2000, 0), (1, 0)].into_iter().chain((0..1000).flat_map(tooth));
        let comb = comb.map(|(x, y)| DVec2::new(x.into(), y.into()));
        let circle = |radius| (0..=1000).map(move |n| polar(radius, f64::from(n) / 1000.0));
        let ring = circle(9.0).chain(circle(5.0).rev());
        for flat in [spiral.collect::<Vec<_>>(), comb.collect(), ring.collect()] {
            for turns in [0.0, 0.1, 0.25, 0.5] {
                let flat = Vec::from_iter(flat.iter().map(|&p| polar(1.0, turns).rotate(p)));
                let cut = triangles(&flat).unwrap();
                assert_eq!(cut.len(), flat.len() - 2);
                assert_covers(&flat, &cut);
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(2),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn cuts_any_star(radii in prop::collection::vec(1.0..100.0, 3..60)) {
            let corner = |(n, &radius)| polar(radius, n as f64 / radii.len() as f64);
            let flat: Vec<DVec2> = radii.iter().enumerate().map(corner).collect();
            let cut = triangles(&flat).unwrap();
            prop_assert_eq!(cut.len(), flat.len() - 2);
            assert_covers(&flat, &cut);
        }

        #[test]
        fn a_tangle_is_covered_or_refused(corners in prop::collection::vec((0..6_u8, 0..6_u8), 3..12)) {
            let flat = Vec::from_iter(corners.iter().map(|&(x, y)| DVec2::new(x.into(), y.into())));
            if let Some(cut) = triangles(&flat) {
                assert_covers(&flat, &cut);
            }
        }
    }
}
