//! Removing facets one at a time.
//!
//! Moving the later facets down at each removal would make a loop quadratic. So a removed facet
//! stays where it is, as a gap, and single facets are found past the gaps. The gaps are closed when
//! the facets are needed all together.

use std::sync::{Arc, OnceLock};

use super::{Topology, Volume};
use crate::{Column, Level, Property, Values};

/// Which slots of the stored facets and their columns still hold a facet.
#[derive(Clone, Debug)]
pub(super) struct Gaps {
    is_filled: Vec<bool>,
    /// A Fenwick tree: entry `n - 1` counts the facets in the `span(n)` slots that end at `n`.
    counts: Vec<u32>,
    facets: usize,
    corners: usize,
    closed: OnceLock<Closed>,
}

/// The facets and their columns, without the gaps.
#[derive(Clone, Debug)]
struct Closed {
    topology: Arc<Topology>,
    columns: Vec<(Property, Values)>,
}

/// The lowest bit that is set.
fn span(n: usize) -> usize {
    n & n.wrapping_neg()
}

impl Gaps {
    fn none(slots: usize) -> Self {
        let counts = (1..=slots).map(|n| span(n) as u32).collect();
        let closed = OnceLock::new();
        Self { is_filled: vec![true; slots], counts, facets: 0, corners: 0, closed }
    }

    fn slot(&self, facet: usize) -> usize {
        let (mut slot, mut ahead) = (0, facet as u32);
        for bit in (0..=self.counts.len().ilog2()).rev() {
            if let Some(&count) = self.counts.get(slot + (1 << bit) - 1).filter(|&&n| n <= ahead) {
                slot += 1 << bit;
                ahead -= count;
            }
        }
        slot
    }

    fn open(&mut self, slot: usize, corners: usize) {
        self.is_filled[slot] = false;
        self.facets += 1;
        self.corners += corners;
        let mut n = slot + 1;
        while let Some(count) = self.counts.get_mut(n - 1) {
            *count -= 1;
            n += span(n);
        }
    }

    /// Adds a slot that holds a facet.
    pub fn push(&mut self) {
        let n = self.counts.len() + 1;
        let within = (0..span(n).ilog2()).map(|bit| self.counts[n - (1 << bit) - 1]);
        self.counts.push(1 + within.sum::<u32>());
        self.is_filled.push(true);
    }

    fn filled<T>(&self, slots: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        slots.zip(&self.is_filled).filter_map(|(slot, &is_filled)| is_filled.then_some(slot))
    }

    fn closed(&self, volume: &Volume) -> &Closed {
        self.closed.get_or_init(|| {
            let facets = self.filled(volume.topology.facets.iter());
            let facets = facets.map(|facet| facet.iter().copied()).collect();
            let columns = volume.properties.iter().filter_map(|(level, property, values)| {
                let (Level::Facet, Values::Each(column)) = (level, values) else { return None };
                let rows = self.filled(column.numbers().chunks(property.width()));
                let column = Column::new(rows.flatten().copied().collect(), property.width());
                Some((*property, Values::Each(column)))
            });
            Closed { topology: Arc::new(Topology::new(facets, None)), columns: columns.collect() }
        })
    }
}

impl Closed {
    fn column(&self, property: Property) -> Option<&Values> {
        self.columns.iter().find(|column| column.0 == property).map(|column| &column.1)
    }
}

impl Volume {
    /// Removes some facets. Later ones move down, and the vertices stay.
    ///
    /// # Panics
    /// If there is no such facet.
    pub fn remove_facets(&mut self, facets: impl IntoIterator<Item = usize>) {
        self.alive = None;
        self.hidden_refined.clear();
        self.edit_facets(None);
        let slots: Vec<usize> = facets.into_iter().map(|n| self.slot_of(Level::Facet, n)).collect();
        let stored = &self.topology.facets;
        let gaps = self.gaps.get_or_insert_with(|| Box::new(Gaps::none(stored.len())));
        for slot in slots {
            if gaps.is_filled[slot] {
                gaps.open(slot, stored[slot].len());
            }
        }
        if 4 * gaps.facets >= stored.len() || 4 * gaps.corners >= stored.indices().len() {
            self.close_gaps();
        }
    }

    /// The vertices of one facet.
    pub fn facet(&self, facet: usize) -> &[u32] {
        &self.topology.facets[self.slot_of(Level::Facet, facet)]
    }

    /// Where an element is stored.
    #[inline]
    pub(super) fn slot_of(&self, level: Level, index: usize) -> usize {
        match (level, &self.gaps) {
            (Level::Facet, Some(gaps)) => gaps.slot(index),
            _ => index,
        }
    }

    pub(super) fn is_gap(&self, slot: usize) -> bool {
        self.gaps.as_ref().is_some_and(|gaps| !gaps.is_filled[slot])
    }

    pub(super) fn facet_count(&self) -> usize {
        self.topology.facets.len() - self.gaps.as_ref().map_or(0, |gaps| gaps.facets)
    }

    /// The corners of all the facets.
    pub(super) fn corner_count(&self) -> usize {
        self.topology.facets.indices().len() - self.gaps.as_ref().map_or(0, |gaps| gaps.corners)
    }

    /// The facets without gaps, and what follows from them.
    #[inline]
    pub(super) fn topology(&self) -> &Topology {
        self.gaps.as_ref().map_or(&self.topology, |gaps| &gaps.closed(self).topology)
    }

    /// One of the stored properties, without gaps.
    pub(super) fn without_gaps<'a>(&'a self, held: &'a (Level, Property, Values)) -> &'a Values {
        match (held, &self.gaps) {
            ((Level::Facet, property, Values::Each(_)), Some(gaps)) => {
                gaps.closed(self).column(*property).expect("every column is closed")
            }
            _ => &held.2,
        }
    }

    /// Call this before changing all the facets, or a whole column of theirs.
    pub(super) fn close_gaps(&mut self) {
        let Some(gaps) = self.gaps.take() else { return };
        let closed = gaps.closed(self);
        self.topology = closed.topology.clone();
        for (level, property, values) in &mut self.properties {
            if let Some(column) = closed.column(*property).filter(|_| *level == Level::Facet) {
                *values = column.clone();
            }
        }
    }

    /// Call this before changing one stored facet or row, which would outdate a closed copy.
    pub(super) fn adopt_closed_copy(&mut self) {
        if self.gaps.as_ref().is_some_and(|gaps| gaps.closed.get().is_some()) {
            self.close_gaps();
        }
    }
}

#[test]
fn removing_every_facet_moves_each_only_a_few_times() {
    for pick in [|_| 0, |count| count / 2, |count| count - 1] {
        let mut sheet = crate::shapes::ball(1.0, 100, 41).unwrap();
        let mut moved = 0;
        for count in (1..=4000_usize).rev() {
            sheet.remove_facets([pick(count)]);
            sheet.set_row(Level::Vertex, Property::Colour, 0, &[]);
            if count > 1 {
                sheet.set_row(Level::Facet, Property::Colour, 0, &[]);
                sheet.row(Level::Facet, Property::Colour, 0);
                sheet.normals_at(Level::Facet, [0].into_iter());
                sheet.normals_at(Level::Vertex, [count].into_iter());
            }
            let is_closed = sheet.gaps.as_ref().is_none_or(|gaps| gaps.closed.get().is_some());
            moved += usize::from(is_closed) * sheet.count(Level::Facet);
        }
        assert!(moved <= 5 * 4000, "{moved}");
    }
}
