//! Laws: polylines that give y for each x.

use std::f64::consts::{FRAC_PI_2, PI};

use pappus_objects::check_limit;

use crate::{Error, Id, Result, Scene};

/// The most stored laws.
const MAX_LAWS: usize = 10_000;
/// The most numbers in all stored laws together.
const MAX_LAW_NUMBERS: usize = 10_000_000;

/// The x and y of points x,y,0, if there are any and x rises. The last 0 may be missing.
pub fn law_points(cells: &[f64]) -> Option<Vec<[f64; 2]>> {
    let points: Vec<[f64; 2]> =
        cells.chunks(3).map(|point| Some([point[0], *point.get(1)?])).collect::<Option<_>>()?;
    Some(points).filter(|points| !points.is_empty() && is_law(points))
}

pub(crate) fn is_law(points: &[[f64; 2]]) -> bool {
    points.as_flattened().iter().all(|cell| cell.is_finite())
        && points.is_sorted_by(|a, b| a[0] <= b[0])
}

/// The height at `x` of a polyline whose x rises, level beyond its ends. An empty one gives `x`.
pub fn follow_law(law: &[[f64; 2]], x: f64) -> f64 {
    let next = law.partition_point(|point| point[0] < x);
    match (next.checked_sub(1).map(|before| law[before]), law.get(next)) {
        (Some([x1, y1]), Some(&[x2, y2])) => y1 + (y2 - y1) * (x - x1) / (x2 - x1),
        (Some([_, y]), None) | (None, Some(&[_, y])) => y,
        (None, None) => x,
    }
}

impl Scene {
    /// Stores a law, in place of any other with this id.
    pub fn set_law(&mut self, id: Id, cells: Vec<f64>) -> Result<()> {
        if law_points(&cells).is_none() || !cells.iter().all(|cell| cell.is_finite()) {
            return Err(Error::invalid("a law takes points x,y,0 with x rising"));
        }
        let others = self.laws.iter().filter(|(other, _)| **other != id).map(|(_, law)| law.len());
        let (count, numbers) = others.fold((1, cells.len()), |(n, sum), more| (n + 1, sum + more));
        check_limit(count, MAX_LAWS, "stored laws")?;
        check_limit(numbers, MAX_LAW_NUMBERS, "numbers in stored laws")?;
        self.laws.insert(id, cells);
        Ok(())
    }
}

/// The sides of the polyline that stands for a named law.
const NAMED_STEPS: u32 = 1024;

/// A law from 0,0 to 1,1 that needs no points.
#[derive(Debug, Clone, Copy)]
pub enum NamedLaw {
    /// From rest.
    SpeedUp,
    /// To rest.
    SlowDown,
    /// From rest to rest, as a pendulum does.
    Swing,
}

impl NamedLaw {
    /// Its value at `x`.
    pub fn at(self, x: f64) -> f64 {
        match self {
            Self::SpeedUp => 1.0 - libm::cos(x * FRAC_PI_2),
            Self::SlowDown => libm::sin(x * FRAC_PI_2),
            Self::Swing => (1.0 - libm::cos(x * PI)) / 2.0,
        }
    }

    /// A polyline along it.
    pub fn points(self) -> Vec<[f64; 2]> {
        let steps = f64::from(NAMED_STEPS);
        (0..=NAMED_STEPS).map(|n| f64::from(n) / steps).map(|x| [x, self.at(x)]).collect()
    }
}
