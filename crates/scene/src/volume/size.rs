//! How much volumes hold, for the limits of a whole scene.
//!
//! A volume can grow in many places, none of which knows its scene. So each adds to one running
//! total, and a scene counts its volumes again only once that total could have filled the room that
//! it had left. Growth in other scenes makes it count sooner, which changes no result.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pappus_objects::check_limit;

use super::Volume;
use crate::{Result, Values};

/// The most vertices and facets in all volumes together.
pub(crate) const MAX_SCENE_SIZE: usize = 30_000_000;
/// The most bytes in the points, facets, properties and ties of all volumes together.
const MAX_SCENE_BYTES: usize = 1 << 30;
/// The fewest bytes that a vertex or a facet takes.
const LEAST_ELEMENT_BYTES: usize = 4;

static GROWTH: AtomicU64 = AtomicU64::new(0);

/// Call this wherever a volume may come to hold more bytes.
pub(crate) fn note_growth(bytes: usize) {
    GROWTH.fetch_add(bytes as u64, Relaxed);
}

/// All the growth so far.
pub(crate) fn growth() -> u64 {
    GROWTH.load(Relaxed)
}

/// What volumes hold. An array that copies share counts for each, since any edit ends the sharing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    /// Vertices and facets.
    pub elements: usize,
    pub bytes: usize,
}

impl Size {
    /// The bytes that can surely be added within the limits.
    pub fn room(self) -> Result<u64> {
        check_limit(self.elements, MAX_SCENE_SIZE, "vertices and facets in the scene")?;
        check_limit(self.bytes, MAX_SCENE_BYTES, "bytes in all volumes")?;
        let for_elements = (MAX_SCENE_SIZE - self.elements) * LEAST_ELEMENT_BYTES;
        Ok(for_elements.min(MAX_SCENE_BYTES - self.bytes) as u64)
    }

    /// Whether each measure is within its limit, or within that of `other`.
    pub fn is_within(self, other: Self) -> bool {
        self.elements <= other.elements.max(MAX_SCENE_SIZE)
            && self.bytes <= other.bytes.max(MAX_SCENE_BYTES)
    }

    /// Whether it is at most half as much again as the limits.
    pub fn is_bearable(self) -> bool {
        self.is_within(Self { elements: MAX_SCENE_SIZE / 2 * 3, bytes: MAX_SCENE_BYTES / 2 * 3 })
    }
}

impl std::iter::Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), |a, b| Self {
            elements: a.elements + b.elements,
            bytes: a.bytes + b.bytes,
        })
    }
}

impl Values {
    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Uniform(_) => 0,
            Self::Each(column) => size_of_val(column.numbers()),
        }
    }
}

impl Volume {
    /// What it holds, with its refined meshes and dots.
    pub(crate) fn size(&self) -> Size {
        let facets = &self.topology.facets;
        // Triangles and edges go by corners, so a facet of many counts as several.
        let elements = self.points.len() + facets.len().max(facets.indices().len() / 4);
        let bytes = size_of_val(self.points())
            + facets.bytes()
            + size_of_val(&self.strokes[..])
            + self.hidden_refined.len() * size_of::<u32>()
            + self.properties.iter().map(|(.., values)| values.bytes()).sum::<usize>()
            + self.shelf.as_ref().map_or(0, |shelf| shelf.bytes())
            + self.skin.as_ref().map_or(0, |skin| skin.bytes())
            + self.looks.drawing.get().map_or(0, |cache| cache.bytes());
        self.refined_meshes().map(Self::size).chain([Size { elements, bytes }]).sum()
    }
}
