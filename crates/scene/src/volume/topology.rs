//! What follows from the facets alone, and so outlives any move of the points.

use std::sync::{Arc, OnceLock};

use pappus_render::Shared;

use super::holders::Holders;
use super::{Grid, Volume};
use crate::{IndexLists, polygon};

/// Facets cut into triangles.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    /// The vertices of each triangle.
    pub corners: Shared<[u32; 3]>,
    /// The facet of each triangle, in rising order.
    pub facets: Shared<u32>,
}

impl Triangles {
    pub(super) fn of(facets: &IndexLists, cut: impl Fn(&[u32], &mut Vec<[u32; 3]>)) -> Self {
        let count = facets.iter().map(|facet| facet.len().saturating_sub(2)).sum();
        let (mut corners, mut owners) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (index, facet) in facets.iter().enumerate() {
            cut(facet, &mut corners);
            owners.resize(corners.len(), index as u32);
        }
        Self { corners: Arc::new(corners), facets: Arc::new(owners) }
    }
}

/// The sides of the facets, each once.
#[derive(Clone, Debug, Default)]
pub struct Edges {
    /// The two vertices of each edge, lower first, in rising order.
    pub ends: Shared<[u32; 2]>,
    /// The first facet that has each edge.
    pub facets: Shared<u32>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Topology {
    pub facets: IndexLists,
    pub grid: Option<Grid>,
    pub holders: OnceLock<Holders>,
    fans: OnceLock<Triangles>,
    sealed: OnceLock<bool>,
    thin: OnceLock<bool>,
    edges: OnceLock<Edges>,
    edge_owners: OnceLock<IndexLists>,
    vertex_facets: OnceLock<IndexLists>,
    vertex_neighbours: OnceLock<IndexLists>,
}

impl Topology {
    pub fn new(facets: IndexLists, grid: Option<Grid>) -> Self {
        Self { facets, grid, ..Self::default() }
    }

    /// Changes the facet in a slot or adds one, if any is given, and forgets what that outdates.
    pub fn edit(&mut self, change: Option<(usize, &[u32])>) {
        let (mut facets, mut holders) = (std::mem::take(&mut self.facets), self.holders.take());
        if let Some((slot, corners)) = change {
            match slot < facets.len() {
                true => facets.replace(slot, corners),
                false => facets.push(corners.iter().copied()),
            }
            holders = holders.and_then(|holders| holders.with(slot, corners));
        }
        let holders = holders.map_or_else(OnceLock::new, OnceLock::from);
        *self = Self { holders, ..Self::new(facets, None) };
    }

    /// The triangles that serve while every facet is convex.
    pub fn fans(&self) -> &Triangles {
        self.fans.get_or_init(|| {
            Triangles::of(&self.facets, |facet, triangles| triangles.extend(polygon::fan(facet)))
        })
    }
}

impl Volume {
    /// Each side of each facet, lower vertex first, with its facet.
    fn sides(&self) -> impl Iterator<Item = ([u32; 2], u32)> + Clone + '_ {
        self.facets().iter().zip(0..).flat_map(|(facet, index)| {
            let sides = polygon::sides(facet).filter(|[a, b]| a != b);
            sides.map(move |[a, b]| ([a.min(b), a.max(b)], index))
        })
    }

    /// Whether any facet is a single line.
    pub(crate) fn has_thin_facets(&self) -> bool {
        *self.topology().thin.get_or_init(|| self.facets().iter().any(|facet| facet.len() == 2))
    }

    /// Visits each edge in order, with its upper vertex paired with each of its facets.
    fn for_each_edge(&self, mut visit: impl FnMut([u32; 2], &[(u32, u32)])) {
        // Grouping by the lower vertex first keeps the sort linear in the size of the mesh.
        let (count, sides) = (self.points.len(), self.sides());
        let highs = IndexLists::grouped(count, sides.clone().map(|([a, b], _)| (a, b)));
        let owners = IndexLists::grouped(count, sides.map(|([a, _], facet)| (a, facet)));
        let mut around = Vec::new();
        for ((highs, owners), low) in highs.iter().zip(owners.iter()).zip(0..) {
            around.clear();
            around.extend(highs.iter().copied().zip(owners.iter().copied()));
            around.sort_unstable();
            around.dedup();
            around.chunk_by(|a, b| a.0 == b.0).for_each(|edge| visit([low, edge[0].0], edge));
        }
    }

    /// The edges.
    pub fn edges(&self) -> &Edges {
        self.topology().edges.get_or_init(|| {
            let (mut ends, mut facets) = (Vec::new(), Vec::new());
            self.for_each_edge(|edge, owners| {
                ends.push(edge);
                facets.push(owners[0].1);
            });
            Edges { ends: Arc::new(ends), facets: Arc::new(facets) }
        })
    }

    fn edge_owners(&self) -> &IndexLists {
        self.topology().edge_owners.get_or_init(|| {
            let mut all = IndexLists::default();
            self.for_each_edge(|_, owners| all.push(owners.iter().map(|owner| owner.1)));
            all
        })
    }

    /// Each edge, with the facets that have it in rising order.
    pub(crate) fn edges_with_facets(&self) -> impl Iterator<Item = ([u32; 2], &[u32])> {
        self.edges().ends.iter().copied().zip(self.edge_owners().iter())
    }

    /// Whether the facets enclose a solid: each side is run as often one way as the other.
    pub fn is_closed(&self) -> bool {
        if let Some(grid) = self.grid().filter(|grid| grid.closed && !grid.looped) {
            return grid.columns > 2 && self.is_pole(grid, 0) && self.is_pole(grid, grid.rows - 1);
        }
        *self.topology().sealed.get_or_init(|| {
            let sides = self.facets().iter().flat_map(polygon::sides);
            let out = IndexLists::grouped(self.points.len(), sides.clone().map(|[a, b]| (a, b)));
            let back = IndexLists::grouped(self.points.len(), sides.map(|[a, b]| (b, a)));
            let sorted = |list: &[u32]| {
                let mut list = smallvec::SmallVec::<[u32; 8]>::from_slice(list);
                list.sort_unstable();
                list
            };
            !self.facets().is_empty()
                && out.iter().zip(back.iter()).all(|(out, back)| sorted(out) == sorted(back))
        })
    }

    /// The facets that hold each vertex, in rising order.
    pub fn vertex_facets(&self) -> &IndexLists {
        self.topology().vertex_facets.get_or_init(|| {
            let all = IndexLists::grouped(self.points.len(), self.facets().memberships());
            all.iter().map(|facets| facets.chunk_by(u32::eq).map(|same| same[0])).collect()
        })
    }

    /// The vertices that an edge joins to each vertex, in rising order.
    pub fn vertex_neighbours(&self) -> &IndexLists {
        self.topology().vertex_neighbours.get_or_init(|| {
            let pairs = self.edges().ends.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
            IndexLists::grouped(self.points.len(), pairs)
        })
    }

    /// The facets that share an edge with a facet, in rising order.
    pub fn facet_neighbours(&self, facet: usize) -> Vec<u32> {
        let mut found = Vec::<u32>::new();
        for [a, b] in polygon::sides(&self.facets()[facet]).filter(|[a, b]| a != b) {
            found.extend(self.edge_facets(a, b).iter().filter(|&&other| other as usize != facet));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The ends of the edges that only one facet has, some of them twice.
    pub fn border_vertices(&self) -> Vec<u32> {
        let free = self.edges_with_facets().filter(|(_, facets)| facets.len() == 1);
        free.flat_map(|(ends, _)| ends).collect()
    }

    /// The facets that have an edge between two vertices.
    pub(crate) fn edge_facets(&self, a: u32, b: u32) -> &[u32] {
        let edge = self.edges().ends.binary_search(&[a.min(b), a.max(b)]);
        edge.map_or(&[], |edge| &self.edge_owners()[edge])
    }
}
