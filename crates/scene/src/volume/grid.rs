//! Volumes whose vertices lie in rings.

use std::sync::Arc;

use glam::Vec3;

use super::{Topology, Volume, check_facets, check_vertices};
use crate::{Error, IndexLists, Result};

/// The layout of a grid-like volume: `rows` rings of `columns` vertices, ring after ring.
///
/// Seen from the front, columns run from left to right and rows from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// The vertices in a ring (`secx`).
    pub columns: usize,
    /// The number of rings (`secy`).
    pub rows: usize,
    /// Whether the last column is joined to the first.
    pub closed: bool,
    /// Whether the last ring is joined to the first, as in a torus.
    pub looped: bool,
    /// Whether its facets turn the other way, as they do after a mirror.
    pub reversed: bool,
}

impl Grid {
    /// A sheet with four free sides.
    pub fn open(columns: usize, rows: usize) -> Self {
        Self { columns, rows, closed: false, looped: false, reversed: false }
    }

    /// A tube with two free ends.
    pub fn tube(columns: usize, rows: usize) -> Self {
        Self { closed: true, ..Self::open(columns, rows) }
    }

    /// The number of vertices, if the layout is possible.
    pub fn check(self) -> Result<usize> {
        if self.columns == 0 || self.rows == 0 {
            return Err(Error::invalid("secx and secy must be at least 1"));
        }
        check_vertices(self.columns.saturating_mul(self.rows))?;
        let (across, up) = self.cells();
        check_facets(across * up, across * up * 4)?;
        Ok(self.columns * self.rows)
    }

    /// How many facets lie round a ring, and how many bands between the rings.
    pub fn cells(self) -> (usize, usize) {
        let count = |points: usize, joined| points - usize::from(!(joined && points > 2));
        (count(self.columns, self.closed), count(self.rows, self.looped))
    }

    /// The vertex at a column and a row, which wrap round.
    pub fn vertex(self, column: usize, row: usize) -> u32 {
        (row % self.rows * self.columns + column % self.columns) as u32
    }

    pub(super) fn facets(self) -> IndexLists {
        let (across, up) = self.cells();
        let at = |column, row| self.vertex(column, row);
        (0..up)
            .flat_map(|y| {
                (0..across).map(move |x| [at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)])
            })
            .map(|[a, b, c, d]| if self.reversed { [a, d, c, b] } else { [a, b, c, d] })
            .collect()
    }
}

impl Volume {
    /// A grid-like volume, from the point at each column and row.
    pub(crate) fn from_grid(
        grid: Grid,
        mut point: impl FnMut(usize, usize) -> Vec3,
    ) -> Result<Self> {
        let points = (0..grid.check()?).map(|n| point(n % grid.columns, n / grid.columns));
        Ok(Self {
            points: Arc::new(points.collect()),
            topology: Arc::new(Topology::new(grid.facets(), Some(grid))),
            ..Self::default()
        })
    }

    /// Its rings, if it is grid-like.
    pub fn grid(&self) -> Option<Grid> {
        self.topology.grid
    }
}
