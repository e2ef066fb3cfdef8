//! Lists of examples: the inputs shown to a network, or the outputs wanted from it.

use pappus_files::table::{Row, Table, common_width};

use crate::error::{finite, invalid, same_length, within};
use crate::{Error, Result};

/// The most numbers in a network's inputs, and in its wanted outputs.
const MAX_PATTERN_NUMBERS: usize = 1 << 24;

/// Patterns of one length, stored end to end.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Patterns {
    width: usize,
    numbers: Vec<f64>,
}

impl Patterns {
    /// Cuts `numbers` into patterns of `width` numbers.
    pub fn new(width: usize, numbers: Vec<f64>) -> Result<Self> {
        let patterns = Self { width: if numbers.is_empty() { 0 } else { width }, numbers };
        patterns.check()?;
        Ok(patterns)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let (count, width) = (self.numbers.len(), self.width);
        within(count, MAX_PATTERN_NUMBERS, "numbers in a network's examples")?;
        if !count.is_multiple_of(width) || (count == 0 && width > 0) {
            return invalid(format!("{count} numbers cannot be cut into patterns of {width}"));
        }
        finite("a pattern", &self.numbers)
    }

    /// The length of each pattern, or 0 when there is none.
    pub fn width(&self) -> usize {
        self.width
    }

    /// How many patterns there are.
    pub fn len(&self) -> usize {
        self.numbers.len() / self.width.max(1)
    }

    /// Whether there is no pattern.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// All patterns, end to end.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    /// One pattern, counted from 0.
    pub fn get(&self, index: usize) -> Option<&[f64]> {
        self.iter().nth(index)
    }

    pub(crate) fn at(&self, index: usize) -> &[f64] {
        &self.numbers[index * self.width..][..self.width]
    }

    fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.numbers.chunks_exact(self.width.max(1))
    }

    /// Replaces a pattern, or appends one when `index` is their count.
    pub fn set(&mut self, index: usize, pattern: &[f64]) -> Result<()> {
        if pattern.is_empty() {
            return invalid("a pattern needs at least one number");
        }
        if index > self.len() {
            return invalid(format!("there are only {} patterns: number 0 adds one", self.len()));
        }
        finite("a pattern", pattern)?;
        if !self.is_empty() {
            same_length("a pattern", self.width, pattern.len())?;
        }
        if index == self.len() {
            let size = self.numbers.len() + pattern.len();
            within(size, MAX_PATTERN_NUMBERS, "numbers in a network's examples")?;
            self.width = pattern.len();
            self.numbers.extend(pattern);
        } else {
            self.numbers[index * self.width..][..self.width].copy_from_slice(pattern);
        }
        Ok(())
    }

    /// Appends a pattern and drops the oldest, as a circular stack does.
    pub fn roll(&mut self, pattern: &[f64]) -> Result<()> {
        let dropped = self.width;
        self.set(self.len(), pattern)?;
        self.numbers.drain(..dropped);
        Ok(())
    }

    /// The index of the pattern closest to `wanted`, and its distance.
    pub fn nearest(&self, wanted: &[f64]) -> Result<(usize, f64)> {
        if self.is_empty() {
            return invalid("there is no pattern to compare with");
        }
        same_length("a pattern", self.width, wanted.len())?;
        finite("a pattern", wanted)?;
        let squared_distance =
            |pattern: &[f64]| pattern.iter().zip(wanted).map(|(a, b)| (a - b) * (a - b)).sum();
        let (index, squared) = smallest(self.iter().map(squared_distance));
        Ok((index, squared.sqrt()))
    }
}

/// The first smallest value, with its index.
pub(crate) fn smallest(values: impl Iterator<Item = f64>) -> (usize, f64) {
    values
        .enumerate()
        .fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

/// Shares that add up to 1 and fall with distance. Whatever is at no distance takes all.
pub fn blend_weights(distances: &[f64]) -> Vec<f64> {
    let (_, least) = smallest(distances.iter().copied());
    let closeness = |&distance: &f64| if distance == least { 1.0 } else { least / distance };
    let total: f64 = distances.iter().map(closeness).sum();
    distances.iter().map(|distance| closeness(distance) / total).collect()
}

/// The interval that a program's values lie in. A network works on 0..1 inside.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    low: f64,
    high: f64,
}

impl Default for Range {
    fn default() -> Self {
        Self { low: 0.0, high: 1.0 }
    }
}

impl Range {
    /// The interval between two different numbers.
    pub fn new(low: f64, high: f64) -> Result<Self> {
        if (high - low).is_normal() {
            Ok(Self { low, high })
        } else {
            Err(Error::Invalid("a range needs two different, finite ends".into()))
        }
    }

    /// What 0 and 1 stand for.
    pub fn ends(self) -> [f64; 2] {
        [self.low, self.high]
    }

    pub(crate) fn encode(self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    pub(crate) fn decode(self, unit: f64) -> f64 {
        self.low + unit * (self.high - self.low)
    }
}

/// The inputs and outputs of a table whose lines are an input, then its output, in turn.
pub fn pairs_from_table(table: &Table) -> pappus_files::Result<(Patterns, Patterns)> {
    let side = |first: usize| {
        let rows = table.rows().skip(first).step_by(2);
        let width = common_width(rows.clone())?;
        let numbers = rows.flat_map(|row: Row| row.numbers).copied().collect();
        Ok::<_, pappus_files::Error>(Patterns { width, numbers })
    };
    let (inputs, outputs) = (side(0)?, side(1)?);
    match table.rows().last() {
        Some(last) if inputs.len() > outputs.len() => {
            let cause = "this input has no output: lines must give an input, then its output";
            Err(pappus_files::Error::new(cause).on_line(last.line))
        }
        _ => Ok((inputs, outputs)),
    }
}
