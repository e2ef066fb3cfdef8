//! Volumes made from the parts of others: thickened, thinned, cut up or joined.

use std::collections::HashMap;

use glam::Vec3;

use crate::refine::{Blend, Draft};
use crate::volume::{check_facets, check_vertices};
use crate::{Column, Error, Grid, IndexLists, Level, Property, Result, Values, Volume, polygon};

impl Volume {
    /// Its points, facets and properties per vertex and facet, and nothing else.
    pub(crate) fn shape(&self) -> Self {
        let mut shape = Self::default();
        shape.reshape(self.clone());
        shape
    }

    /// A volume with this one's matrix and overall properties, and another's shape.
    pub fn with_shape(&self, shape: Self) -> Self {
        let mut volume = Self::default();
        volume.kind = self.kind;
        volume.pose = self.pose;
        volume.base_pose.clone_from(&self.base_pose);
        for (level, property, values) in self.properties().filter(|p| p.0 == Level::Volume) {
            volume.put(level, property, values.clone());
        }
        volume.reshape(shape);
        volume
    }

    /// The same surface with every facet cut into triangles.
    pub fn triangulated(&self) -> Result<Self> {
        let mut draft = Draft::with_vertices(self);
        let triangles = self.triangles();
        for (&corners, &facet) in triangles.corners.iter().zip(triangles.facets.iter()) {
            draft.facet(corners, facet as usize);
        }
        let lines = self.facets().iter().enumerate().filter(|(_, facet)| facet.len() < 3);
        lines.for_each(|(index, facet)| draft.facet(facet.iter().copied(), index));
        self.with_same_vertices(draft)
    }

    /// Finishes a draft whose vertices are this volume's, so that they keep masses and speeds too.
    fn with_same_vertices(&self, mut draft: Draft) -> Result<Self> {
        draft.strokes = self.strokes().to_vec();
        let mut shape = draft.finish(self)?;
        for (level, property, values) in self.properties().filter(|p| p.0 == Level::Vertex) {
            shape.put(level, property, values.clone());
        }
        Ok(shape)
    }

    /// Some of the facets, with only the vertices that they use.
    pub fn facets_alone(&self, facets: impl IntoIterator<Item = usize>) -> Result<Self> {
        let (mut draft, mut renumbered) = (Draft::default(), HashMap::new());
        for facet in facets {
            let corners: Vec<u32> = (self.facets()[facet].iter())
                .map(|&old| {
                    let copy = || draft.vertex(self.points()[old as usize], Blend::copy(old));
                    *renumbered.entry(old).or_insert_with(copy)
                })
                .collect();
            draft.facet(corners, facet);
        }
        draft.finish(self)
    }

    /// A grid and its copy moved along the normals, with walls along the free sides if `closed`.
    pub fn thickened(&self, depth: f32, closed: bool) -> Result<Self> {
        let grid = self.grid().ok_or(Error::NotGridLike)?;
        let count = self.points().len() as u32;
        check_vertices(2 * count as usize)?;
        let mut draft = Draft::with_vertices(self);
        for ((point, normal), vertex) in
            self.points().iter().zip(self.vertex_normals().iter()).zip(0..)
        {
            draft.vertex(point + normal.normalize_or_zero() * depth, Blend::copy(vertex));
        }
        // Whichever layer is behind turns round, so that the solid faces outwards.
        let forwards = (depth >= 0.0) != self.is_inverted();
        let mut add = |corners: [u32; 4], facet| {
            let [a, b, c, d] = corners;
            draft.facet(if forwards { corners } else { [a, d, c, b] }, facet);
        };
        let quads = self.facets().indices().as_chunks::<4>().0.iter().enumerate();
        quads.clone().for_each(|(facet, &[a, b, c, d])| add([a, d, c, b], facet));
        quads.clone().for_each(|(facet, quad)| add(quad.map(|vertex| vertex + count), facet));
        let sealed = grid.closed && self.is_closed();
        for (facet, quad) in quads.filter(|_| closed && !sealed) {
            for [a, b] in polygon::sides(quad).filter(|&[a, b]| self.edge_facets(a, b).len() == 1) {
                add([a, b, b + count, a + count], facet);
            }
        }
        let mut shape = draft.finish(self)?;
        shape.set_inverted(false);
        shape.take(Level::Vertex, Property::Normal);
        shape.take(Level::Facet, Property::Normal);
        Ok(shape)
    }

    /// A grid with one facet for every `step` by `step`. Its free sides stay where they are.
    pub fn simplified(&self, step: usize) -> Result<Self> {
        let fine = self.grid().ok_or(Error::NotGridLike)?;
        let (across, up) = fine.cells();
        let kept = |cells: usize, points: usize| -> Vec<usize> {
            // A ring needs three points to stay a ring.
            let step = if cells == points { step.min((points - 1) / 2) } else { step };
            (0..cells).step_by(step.max(1)).chain((cells < points).then_some(cells)).collect()
        };
        let (columns, rows) = (kept(across, fine.columns), kept(up, fine.rows));
        let coarse = Grid { columns: columns.len(), rows: rows.len(), ..fine };
        let old = |column: usize, row: usize| fine.vertex(columns[column], rows[row]);
        let mut shape = Self::from_grid(coarse, |x, y| self.points()[old(x, y) as usize])?;
        let cells = coarse.cells().0;
        shape.inherit(
            self,
            |vertex| Blend::copy(old(vertex % coarse.columns, vertex / coarse.columns)),
            |facet| rows[facet / cells] * across + columns[facet % cells],
        );
        Ok(shape)
    }

    /// Joins volumes' points and facets into one, in which each keeps its colours and lighting.
    pub(crate) fn joined(parts: &[Self]) -> Result<Self> {
        let total = |count: fn(&Self) -> usize| parts.iter().map(count).sum();
        check_vertices(total(|part| part.points().len()))?;
        check_facets(
            total(|part| part.facets().len()),
            total(|part| part.facets().indices().len()),
        )?;
        let (mut points, mut facets, mut strokes) =
            (Vec::<Vec3>::new(), IndexLists::default(), Vec::new());
        for part in parts {
            let first = points.len() as u32;
            points.extend(part.points());
            part.facets().iter().for_each(|facet| facets.push(facet.iter().map(|v| v + first)));
            strokes.extend(part.strokes().iter().map(|ends| ends.map(|v| v + first)));
        }
        let mut whole = Self::new(points, facets)?;
        whole.set_strokes(strokes)?;
        for property in [Property::Colour, Property::Illumination, Property::Shown] {
            let any = |level| parts.iter().any(|part| part.has(level, property));
            let differ =
                parts.windows(2).any(|pair| pair[0].get(property) != pair[1].get(property));
            let level = match () {
                () if any(Level::Vertex) => Level::Vertex,
                () if any(Level::Facet) || differ => Level::Facet,
                () => {
                    if let Some(row) = parts.first().and_then(|part| part.given(property)) {
                        whole.set(property, row);
                    }
                    continue;
                }
            };
            let rows = parts.iter().flat_map(|part| {
                (0..part.count(level)).flat_map(move |n| part.visible_row(level, property, n))
            });
            let column = Column::new(rows.map(|number| number as f32).collect(), property.width());
            whole.put(level, property, Values::Each(column));
        }
        Ok(whole)
    }

    /// As [`Volume::row`], except that a vertex without a value takes its first facet's.
    fn visible_row(&self, level: Level, property: Property, index: usize) -> crate::Row {
        let borrows = level == Level::Vertex && !self.has(level, property);
        match borrows.then(|| self.vertex_facets()[index].first()).flatten() {
            Some(&facet) => self.row(Level::Facet, property, facet as usize),
            None => self.row(level, property, index),
        }
    }
}
