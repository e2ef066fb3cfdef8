//! Seeded random numbers.

use rand_core::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

/// A stream of random numbers that is the same on every machine.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "[u64; 2]", into = "[u64; 2]")]
pub struct Generator(Pcg64Mcg);

impl From<Generator> for [u64; 2] {
    fn from(Generator(generator): Generator) -> Self {
        [(generator.state() >> 64) as u64, generator.state() as u64]
    }
}

impl From<[u64; 2]> for Generator {
    fn from([high, low]: [u64; 2]) -> Self {
        Self(Pcg64Mcg::new(u128::from(high) << 64 | u128::from(low)))
    }
}

impl Default for Generator {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Generator {
    /// The stream for `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    /// 64 random bits, to seed another generator with.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A number between `low` and `high`.
    #[inline]
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// A whole number below `count`, or 0 when `count` is 0.
    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// As [`Generator::below`], by whole numbers alone. The two may round apart, so a released
    /// command keeps the one that it has.
    pub fn index_below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }
}
