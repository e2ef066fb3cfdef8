//! A bound on the memory that paths, textures and maestros hold together.

use pappus_objects::{Measure, SharedBudget};

pub struct Bytes;

impl Measure for Bytes {
    const THINGS: &'static str = "bytes in paths, textures and maestros";
    /// Over ten million path segments.
    const MOST: u64 = 600 << 20;
}

pub type Budget = SharedBudget<Bytes>;
pub type Share = pappus_objects::Share<Bytes>;

pub fn bytes_of(path: &rt2d::Path) -> usize {
    size_of_val(path.elements())
}
