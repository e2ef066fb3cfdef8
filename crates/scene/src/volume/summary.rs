//! The box and the sum of many points, kept up to date while a few of them move.

use glam::{DVec3, Vec3};

use crate::{Bounds, bounds};

/// The points in a leaf, and the nodes in any other node.
const WIDTH: usize = 16;

/// A run of consecutive points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub bounds: Bounds,
    pub sum: DVec3,
    /// The square of the distance from the anchor to the farthest.
    farthest: f64,
}

impl Run {
    fn of(parts: impl Iterator<Item = Self>) -> Self {
        let join = |a: Self, b: Self| Self {
            bounds: Bounds {
                min: a.bounds.min.min(b.bounds.min),
                max: a.bounds.max.max(b.bounds.max),
            },
            sum: a.sum + b.sum,
            farthest: a.farthest.max(b.farthest),
        };
        parts.reduce(join).expect("no run is empty")
    }

    fn point(point: Vec3, anchor: DVec3) -> Self {
        let (bounds, sum) = (Bounds { min: point, max: point }, point.as_dvec3());
        Self { bounds, sum, farthest: sum.distance_squared(anchor) }
    }

    /// How far its box reaches from `centre` along each axis.
    pub fn reach(&self, centre: DVec3) -> DVec3 {
        (self.bounds.max.as_dvec3() - centre).max(centre - self.bounds.min.as_dvec3())
    }

    /// No point has a greater square of its distance from `centre`. The box alone would not tell the
    /// runs of a round shape apart.
    fn most_from(&self, centre: DVec3, anchor: DVec3) -> f64 {
        let drift = centre - anchor;
        let [a, b] = [self.bounds.min, self.bounds.max].map(|at| (anchor - at.as_dvec3()) * drift);
        let most = self.farthest + 2.0 * a.max(b).element_sum() + drift.length_squared();
        let rounding = 1e-14 * (self.farthest + drift.length_squared());
        (most + rounding).min(self.reach(centre).length_squared())
    }
}

fn chunk<T>(items: &[T], index: usize) -> &[T] {
    &items[index * WIDTH..items.len().min((index + 1) * WIDTH)]
}

/// A tree of runs, leaves first. Its answers depend on the points alone, not on how they came
/// there.
#[derive(Clone, Debug)]
pub(super) struct Summary {
    levels: Vec<Vec<Run>>,
    /// Where the centre was at first.
    anchor: DVec3,
}

impl Summary {
    /// There must be points.
    pub fn new(points: &[Vec3]) -> Self {
        let mut summary = Self { levels: Vec::new(), anchor: bounds::mean(points.iter().copied()) };
        summary.update(points, 0, points.len() - 1);
        summary
    }

    /// Takes in the points from `first` to `last`, which have moved or are new.
    pub fn update(&mut self, points: &[Vec3], mut first: usize, mut last: usize) {
        for level in 0.. {
            (first, last) = (first / WIDTH, last / WIDTH);
            if level == self.levels.len() {
                self.levels.push(Vec::new());
                first = 0;
            }
            for index in first..=last {
                let run = match level {
                    0 => {
                        Run::of(chunk(points, index).iter().map(|&at| Run::point(at, self.anchor)))
                    }
                    _ => Run::of(chunk(&self.levels[level - 1], index).iter().copied()),
                };
                match self.levels[level].get_mut(index) {
                    Some(old) => *old = run,
                    None => self.levels[level].push(run),
                }
            }
            if self.levels[level].len() == 1 {
                return;
            }
        }
    }

    pub fn all(&self) -> Run {
        self.levels[self.levels.len() - 1][0]
    }

    /// The distance from `centre` to the farthest point.
    pub fn radius(&self, points: &[Vec3], centre: DVec3) -> f64 {
        let mut square = 0.0;
        self.widen(&mut square, points, centre, self.levels.len() - 1, 0);
        square.sqrt()
    }

    fn widen(&self, square: &mut f64, points: &[Vec3], centre: DVec3, level: usize, index: usize) {
        let Some(below) = level.checked_sub(1) else {
            let squares =
                chunk(points, index).iter().map(|p| p.as_dvec3().distance_squared(centre));
            return *square = squares.fold(*square, f64::max);
        };
        let runs =
            chunk(&self.levels[below], index).iter().map(|run| run.most_from(centre, self.anchor));
        let mut runs: smallvec::SmallVec<[_; WIDTH]> = runs.zip(index * WIDTH..).collect();
        runs.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (most, run) in runs {
            if most > *square {
                self.widen(square, points, centre, below, run);
            }
        }
    }
}
