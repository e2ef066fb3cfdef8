//! Normals of facets and vertices.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use glam::Vec3;
use pappus_render::Shared;

use super::{Grid, Measures, Volume};
use crate::{Column, Level, Property, Values, polygon};

/// Points closer than this share of the volume's size count as one at a seam or a pole.
const WELD: f32 = 1e-5;
/// About how many normals are worked out together in the time that one takes on its own.
const SINGLE_COST: usize = 8;

/// The corners visited for single normals since the points last moved. It changes no result.
#[derive(Debug, Default)]
pub(super) struct Effort(AtomicUsize);

impl Effort {
    fn add(&self, corners: usize) {
        self.0.fetch_add(corners, Relaxed);
    }

    fn get(&self) -> usize {
        self.0.load(Relaxed)
    }
}

impl Clone for Effort {
    fn clone(&self) -> Self {
        Self(self.get().into())
    }
}

impl Volume {
    /// The normals that a program wrote, if it wrote any.
    pub(crate) fn written_normals(&self, level: Level) -> Option<&Shared<Vec3>> {
        match self.values(level, Property::Normal)? {
            Values::Each(Column::Vectors(normals)) => Some(normals),
            _ => None,
        }
    }

    /// Whether computed normals point against the turn of their facets.
    pub(crate) fn is_inverted(&self) -> bool {
        self.inverted
    }

    /// Makes computed normals point against the turn of their facets, or with it.
    pub fn set_inverted(&mut self, inverted: bool) {
        if std::mem::replace(&mut self.inverted, inverted) != inverted {
            self.points_changed();
        }
    }

    /// The normal of each facet: the written one, or else a unit vector (zero without area).
    pub fn facet_normals(&self) -> &Shared<Vec3> {
        self.written_normals(Level::Facet).unwrap_or_else(|| {
            self.measures.facet_normals.get_or_init(|| {
                Arc::new(self.facets().iter().map(|facet| self.flat_normal(facet)).collect())
            })
        })
    }

    /// The normal of each vertex: the written one, or else a unit vector (zero without facets).
    pub fn vertex_normals(&self) -> &Shared<Vec3> {
        self.written_normals(Level::Vertex).unwrap_or_else(|| {
            self.measures.vertex_normals.get_or_init(|| Arc::new(self.smooth_normals()))
        })
    }

    /// Exactly some of [`Volume::facet_normals`] or [`Volume::vertex_normals`]. A few are worked
    /// out on their own, so that a loop may move points and ask again.
    pub fn normals_at(
        &self,
        level: Level,
        chosen: impl ExactSizeIterator<Item = usize>,
    ) -> Vec<Vec3> {
        if let Some(written) = self.own_rows(level, Property::Normal) {
            return chosen.map(|index| Vec3::from_slice(written(index))).collect();
        }
        let Measures { facet_normals, vertex_normals, single_normals, .. } = &self.measures;
        let are_few = chosen.len() <= self.count(level) / SINGLE_COST;
        let is_cheaper_alone = |all: &OnceLock<_>| {
            are_few && all.get().is_none() && single_normals.get() < self.corner_count()
        };
        let normal = |index| match level {
            Level::Facet if is_cheaper_alone(facet_normals) => {
                self.slot_normal(self.slot_of(level, index))
            }
            Level::Facet => self.facet_normals()[index],
            _ if is_cheaper_alone(vertex_normals) => self.welded_sum(index).normalize_or_zero(),
            _ => self.vertex_normals()[index],
        };
        chosen.map(normal).collect()
    }

    fn flat_normal(&self, facet: &[u32]) -> Vec3 {
        polygon::normal(&self.points, facet) * if self.inverted { -1.0 } else { 1.0 }
    }

    fn slot_normal(&self, slot: usize) -> Vec3 {
        let facet = &self.topology.facets[slot];
        self.measures.single_normals.add(facet.len());
        match self.stored(Level::Facet, Property::Normal) {
            Some(Values::Each(Column::Vectors(written))) => written[slot],
            _ => self.flat_normal(facet),
        }
    }

    /// Weighs a facet at a corner by Max's rule, which is exact for vertices on a sphere.
    #[inline]
    fn weight(&self, facet: &[u32], corner: usize) -> f32 {
        let count = facet.len();
        let point = |corner: usize| {
            self.points[facet[if corner < count { corner } else { corner - count }] as usize]
        };
        let here = point(corner);
        // At a pole two corners coincide, and the side that counts is the next one.
        let side = |near, far| if point(near) == here { point(far) } else { point(near) };
        let ahead = side(corner + 1, corner + 2) - here;
        let behind = side(corner + count - 1, corner + count - 2) - here;
        let weight =
            (ahead / ahead.length_squared()).cross(behind / behind.length_squared()).length();
        // A corner in a straight side still has to face the way its facet does.
        if weight.is_normal() { weight } else { 1e-12 }
    }

    fn smooth_normals(&self) -> Vec<Vec3> {
        let mut normals = vec![Vec3::ZERO; self.points.len()];
        for (facet, &normal) in self.facets().iter().zip(self.facet_normals().iter()) {
            if facet.len() < 3 {
                continue;
            }
            for (corner, &vertex) in facet.iter().enumerate() {
                normals[vertex as usize] += normal * self.weight(facet, corner);
            }
        }
        if let Some(grid) = self.grid() {
            self.weld(grid, &mut normals);
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        normals
    }

    /// What [`Volume::smooth_normals`] adds up for one vertex, in the same order.
    fn weighted_sum(&self, vertex: u32) -> Vec3 {
        let mut sum = Vec3::ZERO;
        for slot in self.slots_holding(vertex).into_iter().map(|slot| slot as usize) {
            let (facet, normal) = (&self.topology.facets[slot], self.slot_normal(slot));
            for corner in (0..facet.len()).filter(|&n| facet.len() > 2 && facet[n] == vertex) {
                sum += normal * self.weight(facet, corner);
            }
        }
        sum
    }

    /// The same after [`Volume::weld`].
    fn welded_sum(&self, vertex: usize) -> Vec3 {
        let Some(grid) = self.grid() else { return self.weighted_sum(vertex as u32) };
        let (column, row) = (vertex % grid.columns, vertex / grid.columns);
        let (last_column, last_row) = (grid.columns - 1, grid.rows - 1);
        let across = |row| {
            let [a, b] = [0, last_column].map(|column| grid.vertex(column, row));
            match (column == 0 || column == last_column) && self.coincide(a, b) {
                true => self.weighted_sum(a) + self.weighted_sum(b),
                false => self.weighted_sum(grid.vertex(column, row)),
            }
        };
        if row != 0 && row != last_row {
            across(row)
        } else if self.is_pole(grid, row) {
            (0..grid.columns).map(|column| self.weighted_sum(grid.vertex(column, row))).sum()
        } else if self.coincide(grid.vertex(column, 0), grid.vertex(column, last_row)) {
            across(0) + across(last_row)
        } else {
            across(row)
        }
    }

    /// Whether vertices of a grid stand at the same place.
    pub(crate) fn coincide(&self, a: u32, b: u32) -> bool {
        let reach = self.bounds().map_or(0.0, |bounds| bounds.size().max_element() * WELD);
        self.points[a as usize].abs_diff_eq(self.points[b as usize], reach)
    }

    /// Whether a whole ring stands at one place.
    pub(crate) fn is_pole(&self, grid: Grid, row: usize) -> bool {
        (1..grid.columns).all(|column| self.coincide(grid.vertex(0, row), grid.vertex(column, row)))
    }

    /// Shares normals across poles, and across seams where a grid meets itself.
    fn weld(&self, grid: Grid, normals: &mut [Vec3]) {
        let (last_column, last_row) = (grid.columns - 1, grid.rows - 1);
        let across = (0..grid.rows).map(|row| [grid.vertex(0, row), grid.vertex(last_column, row)]);
        let along = (0..grid.columns).map(|x| [grid.vertex(x, 0), grid.vertex(x, last_row)]);
        let poles = [0, last_row].map(|row| {
            let ring = row * grid.columns..(row + 1) * grid.columns;
            self.is_pole(grid, row).then(|| (normals[ring.clone()].iter().sum::<Vec3>(), ring))
        });
        for [a, b] in across.chain(along).filter(|&[a, b]| self.coincide(a, b)) {
            let sum = normals[a as usize] + normals[b as usize];
            (normals[a as usize], normals[b as usize]) = (sum, sum);
        }
        for (sum, ring) in poles.into_iter().flatten() {
            normals[ring].fill(sum);
        }
    }
}

#[test]
fn moving_each_vertex_along_its_normal_never_works_out_all_normals() {
    let mut ball = crate::shapes::ball(100.0, 60, 40).unwrap();
    let mut corners = 0;
    for vertex in 0..ball.points().len() {
        let normal = ball.normals_at(Level::Vertex, [vertex].into_iter())[0];
        assert!(ball.measures.vertex_normals.get().is_none());
        corners += ball.measures.single_normals.get();
        ball.move_points([vertex].into_iter(), |_, point| point + normal);
    }
    // Four facets of four corners meet at most vertices.
    assert!(corners < 17 * ball.points().len(), "{corners}");
}
