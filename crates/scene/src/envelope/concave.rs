//! Hulls that follow a cloud into its hollows.

use std::collections::HashMap;

use glam::{DVec2, DVec3};
use pappus_objects::check_limit;

use super::hull::{Hull, flatten};
use crate::{Result, polygon};

/// The finest precision: hollows a ten-thousandth of the cloud across.
pub const MAX_PRECISION: usize = 10_000;
/// The most comparisons of a side with a point, which take a few seconds.
const MAX_WORK: usize = 1_000_000_000;

/// The points on the outside of a cloud, including those in hollows wider than `1/precision` of it.
///
/// A flat cloud gives them in order round its outline, and any other in its own order.
pub fn concave_hull(points: &[DVec3], precision: usize) -> Result<Vec<u32>> {
    check_limit(precision, MAX_PRECISION, "steps of precision")?;
    let hull = Hull::of(points)?;
    let corners = hull.corners(points);
    match hull {
        _ if precision < 2 => Ok(corners),
        Hull::Line(_) => Ok(corners),
        Hull::Polygon(_) => {
            let normal = polygon::area_normal(corners.iter().map(|&c| points[c as usize]));
            dig(&flatten(points, normal.normalize_or(DVec3::Z)), &corners, precision)
        }
        Hull::Solid(_) => Ok(extremes(points, corners, precision)),
    }
}

fn check_work(comparisons: usize) -> Result<()> {
    Ok(check_limit(comparisons, MAX_WORK, "comparisons for a concave hull")?)
}

/// Bends each long side in to its Delaunay neighbour, so the outline never crosses itself.
fn dig(points: &[DVec2], corners: &[u32], precision: usize) -> Result<Vec<u32>> {
    let at = |index: u32| points[index as usize];
    let size =
        corners.iter().map(|&corner| at(corner).distance(at(corners[0]))).fold(0.0, f64::max);
    let mut used = vec![false; points.len()];
    let mut next = vec![0; points.len()];
    let mut sides = std::collections::BinaryHeap::new();
    let side = |a: u32, b: u32| (at(a).distance(at(b)).to_bits(), a, b);
    for [a, b] in polygon::sides(corners) {
        (used[a as usize], next[a as usize]) = (true, b);
        sides.push(side(a, b));
    }
    let mut work = 0;
    while let Some((length, a, b)) =
        sides.pop().filter(|s| f64::from_bits(s.0) > size / precision as f64)
    {
        work += points.len();
        check_work(work)?;
        let length = f64::from_bits(length);
        let within = (0..points.len() as u32).filter_map(|index| {
            let (to_a, to_b) = (at(a) - at(index), at(b) - at(index));
            let (height, dot) = (to_a.perp_dot(to_b), to_a.dot(to_b));
            let on_side = height.abs() <= 1e-9 * length * length;
            let cosine = dot / (to_a.length_squared() * to_b.length_squared()).sqrt();
            ((on_side && dot < 0.0) || (!on_side && height > 0.0)).then_some((cosine, index))
        });
        // Only a point that shortens both halves is the floor of a hollow.
        if let Some((_, point)) = within.min_by(|p, q| p.0.total_cmp(&q.0))
            && !used[point as usize]
            && at(point).distance(at(a)).min(at(point).distance(at(b))) < length
        {
            used[point as usize] = true;
            (next[a as usize], next[point as usize]) = (point, b);
            sides.extend([side(a, point), side(point, b)]);
        }
    }
    let follow = |&corner: &u32| Some(next[corner as usize]).filter(|&after| after != corners[0]);
    Ok(std::iter::successors(corners.first().copied(), follow).collect())
}

/// Adds the first and last point of each column of a grid, along each axis.
fn extremes(points: &[DVec3], mut outside: Vec<u32>, precision: usize) -> Vec<u32> {
    let low = points.iter().copied().fold(DVec3::INFINITY, DVec3::min);
    let size = points.iter().copied().fold(DVec3::NEG_INFINITY, DVec3::max) - low;
    for axis in 0..3 {
        let mut columns: HashMap<_, [u32; 2]> = HashMap::new();
        for (point, index) in points.iter().zip(0..) {
            let mut cell = ((point - low) / size * precision as f64).as_uvec3();
            cell[axis] = 0;
            let column = cell.min(glam::UVec3::splat(precision as u32 - 1));
            let [first, last] = columns.entry(column).or_insert([index; 2]);
            if point[axis] < points[*first as usize][axis] {
                *first = index;
            } else if point[axis] > points[*last as usize][axis] {
                *last = index;
            }
        }
        outside.extend(columns.into_values().flatten());
    }
    outside.sort_unstable();
    outside.dedup();
    outside
}

#[test]
fn work_has_a_limit() {
    crate::error::assert_limit(1_000_000_000, check_work);
}
