//! The facets round each vertex, kept up to date while single facets come and go.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::Volume;
use crate::IndexLists;

/// For each vertex, the slots of the stored facets that hold it, or once did.
#[derive(Clone, Debug)]
pub(super) struct Holders {
    first: IndexLists,
    /// Vertices with slots, from later changes.
    later: BTreeSet<(u32, u32)>,
}

impl Holders {
    /// Takes in a facet that was added or changed. None once it is better made afresh.
    pub fn with(mut self, slot: usize, corners: &[u32]) -> Option<Self> {
        self.later.extend(corners.iter().map(|&vertex| (vertex, slot as u32)));
        (self.later.len() <= self.first.indices().len() / 4).then_some(self)
    }
}

impl Volume {
    /// The slots of the facets that hold a vertex, in rising order.
    pub(super) fn slots_holding(&self, vertex: u32) -> SmallVec<[u32; 8]> {
        let stored = &self.topology.facets;
        let Holders { first, later } = self.topology.holders.get_or_init(|| Holders {
            first: IndexLists::grouped(self.points.len(), stored.memberships()),
            later: BTreeSet::new(),
        });
        let first = if (vertex as usize) < first.len() { &first[vertex as usize] } else { &[] };
        let later = later.range((vertex, 0)..=(vertex, u32::MAX)).map(|pair| pair.1);
        let mut slots: SmallVec<[u32; 8]> = first.iter().copied().chain(later).collect();
        slots.sort_unstable();
        slots.dedup();
        slots.retain(|&mut slot| {
            !self.is_gap(slot as usize) && stored[slot as usize].contains(&vertex)
        });
        slots
    }
}
