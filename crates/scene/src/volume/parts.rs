//! Taking a volume apart for a file, and checking one that is put together from a file's parts.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::Vec3;
use pappus_render::Shared;

use super::{Grid, Shelf, Topology, Volume, check_corners, check_facets, check_vertices};
use crate::envelope::Skin;
use crate::{Column, Error, IndexLists, Level, Property, Result, Values};

/// What must agree for a volume to be whole. Its other public fields may hold anything.
#[derive(Debug, Default)]
pub struct VolumeParts {
    /// Its points.
    pub points: Shared<Vec3>,
    /// The vertices of each facet.
    pub facets: IndexLists,
    /// Its rings, if it is grid-like.
    pub grid: Option<Grid>,
    /// The properties that were given.
    pub properties: Vec<(Level, Property, Values)>,
    /// Lines that are no side of a facet.
    pub strokes: Shared<[u32; 2]>,
    /// Whether its normals are turned round.
    pub inverted: bool,
    /// What was put aside, in the order of [`Saved`](super::Saved).
    pub put_aside: Option<[Option<Shared<Vec3>>; 3]>,
    /// The facets of its refined mesh that are not drawn.
    pub hidden_refined: BTreeSet<u32>,
    /// What ties its vertices to other volumes.
    pub skin: Option<Box<Skin>>,
}

impl Volume {
    /// A copy of its parts.
    pub fn parts(&self) -> VolumeParts {
        let properties = self.properties().map(|(level, own, values)| (level, own, values.clone()));
        VolumeParts {
            points: self.points.clone(),
            facets: self.facets().clone(),
            grid: self.grid(),
            properties: properties.collect(),
            strokes: self.strokes.clone(),
            inverted: self.inverted,
            put_aside: self.shelf.as_ref().map(|shelf| shelf.0.clone()),
            hidden_refined: self.hidden_refined.clone(),
            skin: self.skin.clone(),
        }
    }

    /// The volume of these parts, once their indices can be trusted.
    pub fn from_parts(mut parts: VolumeParts) -> Result<Self> {
        parts.properties.sort_by_key(|&(level, property, _)| (level, property));
        let mut topology = Topology::default();
        (topology.facets, topology.grid) = (parts.facets, parts.grid);
        let volume = Self {
            points: parts.points,
            topology: Arc::new(topology),
            properties: parts.properties,
            strokes: parts.strokes,
            inverted: parts.inverted,
            shelf: parts.put_aside.map(|arrays| Box::new(Shelf(arrays))),
            hidden_refined: parts.hidden_refined,
            skin: parts.skin,
            ..Self::default()
        };
        match volume.is_sound() {
            true => Ok(volume),
            false => Err(Error::invalid("the parts of a volume do not agree")),
        }
    }

    fn is_sound(&self) -> bool {
        let facets = self.facets();
        check_vertices(self.points.len()).is_ok()
            && check_facets(facets.len(), facets.indices().len()).is_ok()
            && check_corners(facets.indices(), self.points.len()).is_ok()
            && check_corners(self.strokes.as_flattened(), self.points.len()).is_ok()
            && self.grid().is_none_or(|grid| {
                grid.check() == Ok(self.points.len()) && grid.facets() == *facets
            })
            && self.skin.as_ref().is_none_or(|skin| skin.is_sound())
            && self.properties.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1))
            && self.properties.iter().all(|(level, property, values)| match values {
                Values::Uniform(row) => row.len() == property.width(),
                Values::Each(column) => {
                    *level != Level::Volume
                        && column.numbers().len() == self.count(*level) * property.width()
                        && matches!(column, Column::Vectors(_)) == (property.width() == 3)
                }
            })
    }
}
