//! Sets of boxes that divide a volume.

use glam::{UVec3, Vec3};
use pappus_objects::check_limit;

use crate::{Bounds, IndexLists, Level, Result, Volume};

/// The most cells along a side of a grid of boxes, which then has two million.
pub const MAX_GRID_SIDE: usize = 128;
/// The most slices of a volume.
pub const MAX_SLICES: usize = 100_000;
/// The most members in all the cells of a grid.
const MAX_ENTRIES: usize = 20_000_000;
/// The most crossings of an edge with the wall of a slice, which take a few seconds.
const MAX_CUTS: usize = 200_000_000;

fn check_entries(count: usize) -> Result<()> {
    Ok(check_limit(count, MAX_ENTRIES, "entries in a grid of boxes")?)
}

fn check_cuts(count: usize) -> Result<()> {
    Ok(check_limit(count, MAX_CUTS, "edges cut by meta boxes")?)
}

/// A volume's box cut into equal cells, x varying fastest, with what lies in each.
#[derive(Clone, Debug)]
pub struct BoxGrid {
    bounds: Bounds,
    side: u32,
    /// The vertices or facets in each cell. A facet is in every cell that its own box meets.
    pub members: IndexLists,
}

impl BoxGrid {
    /// A grid of `side` cells each way. With a side of 0, cells hold about eight members.
    pub fn new(volume: &Volume, level: Level, side: usize) -> Result<Self> {
        check_limit(side, MAX_GRID_SIDE, "cells along a grid of boxes")?;
        let count = volume.count(level);
        let natural = libm::cbrt(count as f64 / 8.0).ceil().max(1.0) as usize;
        let side = if side == 0 { natural } else { side } as u32;
        let bounds = volume.bounds().unwrap_or_default();
        let cell = |point: Vec3| {
            ((point - bounds.min) / bounds.size() * side as f32)
                .as_uvec3()
                .min(UVec3::splat(side - 1))
        };
        let spans: Vec<[UVec3; 2]> = match level {
            Level::Facet => (0..count)
                .map(|facet| Bounds::of(volume.facet_points(facet)).unwrap_or(bounds))
                .map(|own| [cell(own.min), cell(own.max).max(cell(own.min))])
                .collect(),
            _ => volume.points().iter().map(|&point| [cell(point); 2]).collect(),
        };
        let entries = spans.iter().map(|[low, high]| (high - low + 1).element_product() as usize);
        check_entries(entries.sum())?;
        let pairs = spans.iter().zip(0..).flat_map(|(&[low, high], member)| {
            (low.z..=high.z).flat_map(move |z| {
                (low.y..=high.y).flat_map(move |y| {
                    (low.x..=high.x).map(move |x| ((z * side + y) * side + x, member))
                })
            })
        });
        Ok(Self { bounds, side, members: IndexLists::grouped(side.pow(3) as usize, pairs) })
    }

    /// The box of a cell.
    pub fn cell(&self, cell: usize) -> Bounds {
        let (cell, side) = (cell as u32, self.side);
        let low = UVec3::new(cell % side, cell / side % side, cell / side / side);
        let corner = |at: UVec3| self.bounds.min + self.bounds.size() * at.as_vec3() / side as f32;
        Bounds { min: corner(low), max: corner(low + 1) }
    }
}

/// Tight boxes round `count` equal slices of a volume, along its longest side.
pub fn slices(volume: &Volume, count: usize) -> Result<Vec<Bounds>> {
    check_limit(count, MAX_SLICES, "meta boxes")?;
    let Some(bounds) = volume.bounds().filter(|_| count > 0) else { return Ok(Vec::new()) };
    let axis = bounds.size().max_position();
    let (start, width) = (bounds.min[axis], bounds.size()[axis] / count as f32);
    let slice = |point: Vec3| (((point[axis] - start) / width) as usize).min(count - 1);
    let mut boxes: Vec<Option<Bounds>> = vec![None; count];
    let mut include = |slice: usize, point: Vec3| {
        let so_far = boxes[slice].into_iter().flat_map(|old| [old.min, old.max]);
        boxes[slice] = Bounds::of(so_far.chain([point]));
    };
    volume.points().iter().for_each(|&point| include(slice(point), point));
    let edges = volume.edges().ends.iter().map(|ends| ends.map(|v| volume.points()[v as usize]));
    let cuts = edges.clone().map(|[a, b]| slice(a).abs_diff(slice(b)));
    check_cuts(cuts.sum())?;
    for [a, b] in edges {
        for cut in slice(a).min(slice(b))..slice(a).max(slice(b)) {
            let level = start + width * (cut + 1) as f32;
            let point = a.lerp(b, (level - a[axis]) / (b[axis] - a[axis]));
            include(cut, point);
            include(cut + 1, point);
        }
    }
    Ok(boxes.into_iter().flatten().collect())
}

#[test]
fn entries_and_cuts_have_limits() {
    crate::error::assert_limit(20_000_000, check_entries);
    crate::error::assert_limit(200_000_000, check_cuts);
}
