//! Smooth curves through control points.

use glam::DVec3;
use pappus_objects::check_limit;

use crate::Result;
use crate::volume::check_vertices;

/// Chords per added point that measure a span for even spacing.
const CHORDS: usize = 16;
/// The most points that are chained, since each is compared with all the others.
const MAX_CHAINED: usize = 50_000;

/// How a polyline is smoothed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Smoothing {
    /// Points added between two controls.
    pub added: usize,
    /// 0 keeps the sides straight, 1 gives a Catmull-Rom spline, 2 is very round.
    pub curvature: f64,
    /// Whether the added points are evenly spaced along each span.
    pub even: bool,
}

impl Smoothing {
    /// From a program's numbers `e,c,f`, of which the last two may be missing.
    pub fn from_row(row: &[f64]) -> Self {
        Self {
            // Any larger count fails a limit just the same, and this one cannot overflow.
            added: row.first().map_or(0, |&added| added.min(1e9) as usize),
            curvature: row.get(1).copied().unwrap_or(1.0),
            even: row.get(2).is_some_and(|&even| even != 0.0),
        }
    }

    /// The number of steps from one control to the next.
    pub(crate) fn steps(self) -> usize {
        self.added + 1
    }
}

/// A cubic between two points, with its derivative at each.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub ends: [DVec3; 2],
    pub tangents: [DVec3; 2],
}

impl Span {
    pub fn at(&self, t: f64) -> DVec3 {
        let ([a, b], [start, end], u) = (self.ends, self.tangents, 1.0 - t);
        a + (b - a) * (t * t * (3.0 - 2.0 * t)) + (start * u - end * t) * (t * u)
    }

    /// Appends the first end and the added points.
    pub fn sample(&self, smoothing: Smoothing, out: &mut Vec<DVec3>) {
        let steps = smoothing.steps();
        out.push(self.ends[0]);
        if !smoothing.even {
            return out.extend((1..steps).map(|step| self.at(step as f64 / steps as f64)));
        }
        let chords = steps * CHORDS;
        let chord = |n: usize| {
            self.at(n as f64 / chords as f64).distance(self.at((n + 1) as f64 / chords as f64))
        };
        let total: f64 = (0..chords).map(chord).sum();
        let (mut passed, mut covered) = (0, 0.0);
        for step in 1..steps {
            let goal = total * step as f64 / steps as f64;
            while passed + 1 < chords && covered + chord(passed) < goal {
                covered += chord(passed);
                passed += 1;
            }
            let part = (goal - covered) / chord(passed).max(f64::MIN_POSITIVE);
            out.push(self.at((passed as f64 + part) / chords as f64));
        }
    }
}

/// Control points, and the tangents that shape the curve through them.
#[derive(Clone, Debug)]
pub struct Spline<'a> {
    controls: &'a [DVec3],
    closed: bool,
    /// The tangent at each control, for a curvature of 1.
    pub tangents: Vec<DVec3>,
    /// What multiplies the curvature at each control. 0 makes a corner.
    pub weights: Vec<f64>,
}

impl<'a> Spline<'a> {
    /// A curve through the controls, and on to the first again if it is `closed`.
    pub fn new(controls: &'a [DVec3], closed: bool) -> Self {
        let count = controls.len();
        let round = !closed && count > 3 && controls[0].abs_diff_eq(controls[count - 1], 1e-4);
        let tangent = |n: usize| match n {
            _ if closed => (controls[(n + 1) % count] - controls[(n + count - 1) % count]) / 2.0,
            _ if count < 2 => DVec3::ZERO,
            _ if n > 0 && n < count - 1 => (controls[n + 1] - controls[n - 1]) / 2.0,
            _ if round => (controls[1] - controls[count - 2]) / 2.0,
            0 => controls[1] - controls[0],
            _ => controls[n] - controls[n - 1],
        };
        let tangents = (0..count).map(tangent).collect();
        Self { controls, closed, tangents, weights: vec![1.0; count] }
    }

    /// The controls with points added between them.
    pub fn points(&self, smoothing: Smoothing) -> Result<Vec<DVec3>> {
        let count = self.controls.len();
        let spans = if self.closed { count } else { count.saturating_sub(1) };
        check_vertices(spans.saturating_mul(smoothing.steps()))?;
        let mut points = Vec::with_capacity(spans * smoothing.steps() + 1);
        for from in 0..spans {
            let pair = [from, (from + 1) % count];
            let ends = pair.map(|n| self.controls[n]);
            // Starting from the chord makes a curvature of 0 straight and evenly stepped.
            let chord = ends[1] - ends[0];
            let tangents =
                pair.map(|n| chord.lerp(self.tangents[n], smoothing.curvature * self.weights[n]));
            Span { ends, tangents }.sample(smoothing, &mut points);
        }
        points.extend(self.controls.last().filter(|_| !self.closed));
        Ok(points)
    }
}

/// `count` points spread evenly along a polyline, both ends included.
pub fn resample(line: &[DVec3], count: usize) -> Vec<DVec3> {
    let mut covered = 0.0;
    let mut marks = vec![0.0];
    marks.extend(line.windows(2).map(|pair| {
        covered += pair[0].distance(pair[1]);
        covered
    }));
    let point = |n| {
        let goal = covered * crate::shapes::share(n, count);
        let to = marks.partition_point(|&mark| mark < goal).min(line.len() - 1);
        let from = to.saturating_sub(1);
        let length = (marks[to] - marks[from]).max(f64::MIN_POSITIVE);
        line[from].lerp(line[to], (goal - marks[from]) / length)
    };
    if line.is_empty() { Vec::new() } else { (0..count).map(point).collect() }
}

/// The centre of the circle through three points, unless they are in line.
pub fn circle_centre([a, b, c]: [DVec3; 3]) -> Option<DVec3> {
    let (u, v) = (a - b, c - b);
    let normal = u.cross(v);
    let straight = normal.length_squared() <= 1e-20 * u.length_squared() * v.length_squared();
    let offset = (v * u.length_squared() - u * v.length_squared()).cross(normal);
    (!straight).then(|| b + offset / (2.0 * normal.length_squared()))
}

/// Puts points in order from the first, each followed by the nearest that is left.
pub fn chain(points: &mut [DVec3]) -> Result<()> {
    check_chained(points.len())?;
    for next in 1..points.len() {
        let gaps = (next..points.len()).map(|n| (points[n].distance_squared(points[next - 1]), n));
        let nearest = gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(next, |gap| gap.1);
        points.swap(next, nearest);
    }
    Ok(())
}

fn check_chained(count: usize) -> Result<()> {
    Ok(check_limit(count, MAX_CHAINED, "points to chain")?)
}

#[test]
fn chains_have_a_limit() {
    crate::error::assert_limit(50_000, check_chained);
}
