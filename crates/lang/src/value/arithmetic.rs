//! Operators, which work cell by cell.

use super::{Cells, INLINE, Value};
use crate::{Error, Result, bail};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
}

impl Operator {
    /// NaN stands for every failure, division by zero included.
    #[inline(always)]
    pub fn on_numbers(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide if b == 0.0 => f64::NAN,
            Self::Divide => a / b,
            Self::Remainder => remainder(a, b),
            Self::Power => power(a, b),
        }
    }

    /// The result when neither side is on the heap and nothing is wrong.
    #[inline(always)]
    pub fn on_short(self, a: &Value, b: &Value) -> Option<Value> {
        self.on_lanes(a.lanes()?, b.lanes()?)?.to_value()
    }

    /// None when the lengths do not pair up.
    #[inline(always)]
    pub fn on_lanes(self, a: Lanes, b: Lanes) -> Option<Lanes> {
        let cells = std::array::from_fn(|i| self.on_numbers(a.cells[i], b.cells[i]));
        let pair_up = a.length == b.length || a.length == 1 || b.length == 1;
        pair_up.then_some(Lanes { length: a.length.max(b.length), cells })
    }

    pub fn apply(self, a: &Value, b: &Value) -> Result<Value> {
        if let Some(result) = self.on_short(a, b) {
            return Ok(result);
        }
        let (a, b) = (a.cells(), b.cells());
        Value::check_length(paired_length(a, b)?)?;
        // One loop for each common operator, so that each is vectorised.
        let cells = match self {
            Self::Add => combine(a, b, |a, b| a + b),
            Self::Subtract => combine(a, b, |a, b| a - b),
            Self::Multiply => combine(a, b, |a, b| a * b),
            _ => combine(a, b, |a, b| self.on_numbers(a, b)),
        };
        match cells.iter().position(|cell| cell.is_nan()) {
            Some(index) => Err(self.failure(a[index % a.len()], b[index % b.len()])),
            None => Ok(cells.into()),
        }
    }

    fn failure(self, a: f64, b: f64) -> Error {
        let sign = match self {
            Self::Divide | Self::Remainder if b == 0.0 => return Error::new("division by zero"),
            Self::Power if a == 0.0 => return Error::new("division by zero"),
            Self::Add => '+',
            Self::Subtract => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
            Self::Remainder => '%',
            Self::Power => '^',
        };
        Error::new(format!("{} {sign} {} is not a number", Value::from(a), Value::from(b)))
    }
}

impl Comparison {
    pub fn holds(self, a: &Value, b: &Value) -> Result<bool> {
        let test: fn(&f64, &f64) -> bool = match self {
            Self::Equal => return Ok(a == b),
            Self::Less => f64::lt,
            Self::LessOrEqual => f64::le,
            Self::Greater => f64::gt,
            Self::GreaterOrEqual => f64::ge,
        };
        let (a, b) = (a.cells(), b.cells());
        let pairs = a.iter().cycle().zip(b.iter().cycle());
        Ok(pairs.take(paired_length(a, b)?).all(|(a, b)| test(a, b)))
    }

    /// The comparison that holds with the sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal => Self::Equal,
        }
    }
}

impl Value {
    /// Applies `function` to each pair of cells. A shorter list repeats when it divides the longer.
    pub fn zip_with(&self, other: &Value, function: impl Fn(f64, f64) -> f64) -> Result<Value> {
        let (a, b) = (self.cells(), other.cells());
        let length = paired_length(a, b)?;
        if length <= INLINE {
            return Ok((0..length).map(|i| function(a[i % a.len()], b[i % b.len()])).collect());
        }
        Ok(combine(a, b, function).into())
    }

    /// Applies `function` to each cell.
    pub fn map(&self, mut function: impl FnMut(f64) -> f64) -> Value {
        match self.len() <= INLINE {
            true => self.cells().iter().map(|&cell| function(cell)).collect(),
            false => self.cells().iter().map(|&cell| function(cell)).collect::<Vec<f64>>().into(),
        }
    }

    #[inline(always)]
    pub(crate) fn lanes(&self) -> Option<Lanes> {
        match self.0 {
            Cells::Inline { length: 3, cells, .. } => Some(Lanes { length: 3, cells }),
            Cells::Inline { length: 2, cells: [x, y, _], .. } => {
                Some(Lanes { length: 2, cells: [x, y, x] })
            }
            Cells::Inline { length: 1, cells: [x, ..], .. } => Some(x.into()),
            _ => None,
        }
    }
}

/// One, two or three numbers, repeated to fill three lanes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lanes {
    length: u8,
    cells: [f64; INLINE],
}

impl From<f64> for Lanes {
    #[inline(always)]
    fn from(number: f64) -> Self {
        Self { length: 1, cells: [number; INLINE] }
    }
}

impl Lanes {
    /// None when a lane may not be a number.
    #[inline(always)]
    pub fn to_value(self) -> Option<Value> {
        self.are_numbers().then_some(Value::inline(self.length, self.cells))
    }

    #[inline(always)]
    fn are_numbers(self) -> bool {
        let [x, y, z] = self.cells;
        !(x + y + z).is_nan()
    }

    /// Writes a vector over a short value, which is quicker than moving a new one there. Tells
    /// whether it did.
    #[inline(always)]
    pub fn write_over(self, value: &mut Value) -> bool {
        let Cells::Inline { length, characters, cells } = &mut value.0 else { return false };
        let is_vector = self.length > 1 && self.are_numbers();
        if is_vector {
            (*length, *characters, *cells) = (self.length, 0, self.cells);
        }
        is_vector
    }
}

fn paired_length(a: &[f64], b: &[f64]) -> Result<usize> {
    let (short, long) = (a.len().min(b.len()), a.len().max(b.len()));
    if short == 0 {
        let hint = "NIL comes from reading a missing object or past the end of a list";
        return Err(Error::new("arithmetic on NIL").hint(hint));
    }
    if long % short != 0 {
        bail!(
            "lists of {} and {} cells do not pair up: neither length divides the other",
            a.len(),
            b.len()
        );
    }
    Ok(long)
}

fn combine(a: &[f64], b: &[f64], function: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    match (a, b) {
        (&[a], b) => b.iter().map(|&b| function(a, b)).collect(),
        (a, &[b]) => a.iter().map(|&a| function(a, b)).collect(),
        _ => {
            let step = a.len().min(b.len());
            let mut cells = Vec::with_capacity(a.len().max(b.len()));
            for start in (0..a.len().max(b.len())).step_by(step) {
                let [a, b] =
                    [a, b].map(|side| if side.len() == step { side } else { &side[start..] });
                cells.extend(a.iter().zip(b).map(|(&a, &b)| function(a, b)));
            }
            cells
        }
    }
}

/// As C's `fmod`, which is slow for the whole numbers that scripts mostly give it.
#[inline]
fn remainder(a: f64, b: f64) -> f64 {
    let (whole_a, whole_b) = (a as u32, b as u32);
    if f64::from(whole_a) == a && f64::from(whole_b) == b && whole_b != 0 {
        f64::from(whole_a % whole_b)
    } else {
        libm::fmod(a, b)
    }
}

#[inline]
fn power(a: f64, b: f64) -> f64 {
    if b == 2.0 {
        a * a
    } else if a.is_nan() || b.is_nan() || (a == 0.0 && b < 0.0) {
        f64::NAN
    } else {
        libm::pow(a, b)
    }
}
