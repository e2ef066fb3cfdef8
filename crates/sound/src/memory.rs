use std::collections::VecDeque;

use crate::error::within;
use crate::{Error, Result, analysis};

/// A circular buffer of samples, each made of the same count of numbers. It starts as zeros.
#[derive(Debug, Clone, PartialEq)]
pub struct Memory {
    numbers: VecDeque<f64>,
    width: usize,
    pushed: usize,
}

impl Memory {
    /// Numbers in one memory: a minute and a half of sound, or two days of frames.
    pub const MAX_NUMBERS: usize = 1 << 22;

    /// Room for `length` samples of `width` numbers.
    pub fn new(length: usize, width: usize) -> Result<Self> {
        if length == 0 || width == 0 {
            return Err(Error::Argument("a memory holds at least one number"));
        }
        let count =
            within(length.saturating_mul(width), Self::MAX_NUMBERS, "the size of a memory")?;
        Ok(Self { numbers: vec![0.0; count].into(), width, pushed: 0 })
    }

    /// The number of samples there is room for.
    pub fn length(&self) -> usize {
        self.numbers.len() / self.width
    }

    /// Numbers in one sample.
    pub fn width(&self) -> usize {
        self.width
    }

    /// How many of the samples have been given a value.
    pub fn filled(&self) -> usize {
        self.pushed
    }

    /// Adds samples in place of the oldest. A short last one is padded with zeros.
    pub fn push(&mut self, numbers: &[f64]) {
        for sample in numbers.chunks(self.width) {
            self.numbers.drain(..self.width);
            self.numbers.extend((0..self.width).map(|i| sample.get(i).copied().unwrap_or(0.0)));
            self.pushed = (self.pushed + 1).min(self.length());
        }
    }

    /// Every number, oldest sample first.
    pub fn numbers(&self) -> impl Iterator<Item = f64> + '_ {
        self.numbers.iter().copied()
    }

    /// The numbers of the latest `count` samples that have been given a value, oldest first.
    pub fn latest(&self, count: usize) -> Vec<f64> {
        self.numbers
            .range((self.length() - count.min(self.pushed)) * self.width..)
            .copied()
            .collect()
    }

    /// One coordinate of every sample, oldest first.
    pub fn column(&self, coordinate: usize) -> Vec<f64> {
        self.numbers().skip(coordinate).step_by(self.width).collect()
    }

    /// The period, in samples, of the coordinate that varies most.
    pub fn period(&self) -> Option<f64> {
        let given = |coordinate| self.column(coordinate).split_off(self.length() - self.pushed);
        let spread = |column: &Vec<f64>| {
            let (low, high) = analysis::range(column);
            high - low
        };
        let widest = (0..self.width).map(given).max_by(|a, b| spread(a).total_cmp(&spread(b)))?;
        analysis::period(&widest, 0.0)
    }
}
