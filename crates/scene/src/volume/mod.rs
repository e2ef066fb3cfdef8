//! Volumes: points, facets, properties and a matrix.

mod attachment;
mod derived;
mod gaps;
mod grid;
mod holders;
mod normals;
mod parts;
mod properties;
mod renumber;
mod saved;
mod size;
mod summary;
mod topology;
mod transform;

use std::sync::Arc;

use attachment::Attachments;
use derived::{Looks, Measures};
use gaps::Gaps;
use glam::{DAffine3, Vec3};
use pappus_render::Shared;

use crate::{Error, Frame, IndexLists, Level, Pose, Property, Result, Values};
pub use grid::Grid;
use pappus_objects::check_limit;
pub use parts::VolumeParts;
pub use properties::Row;
pub use saved::Saved;
use saved::Shelf;
pub(crate) use size::{MAX_SCENE_SIZE, Size, growth, note_growth};
use topology::Topology;
pub use topology::{Edges, Triangles};

/// The most vertices in one volume: ten times a dense particle cloud.
pub const MAX_VERTICES: usize = 10_000_000;
/// The most facets in one volume. Drawing that many takes about a gigabyte.
const MAX_FACETS: usize = 5_000_000;
/// The most corners in all the facets of one volume.
const MAX_CORNERS: usize = 4 * MAX_FACETS;

/// How a volume's points are meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// As the corners of facets.
    #[default]
    Surface,
    /// As particles.
    Particles,
}

/// Whether a volume takes part in drawing and in dynamics.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Validation {
    /// 1: it does.
    #[default]
    Active,
    /// 0: it does not, but its followers do.
    Off,
    /// -1: neither it nor its followers do.
    OffWithFollowers,
    /// -2: as `Off`, but its motifs are drawn.
    MotifsOnly,
    /// -3: as `OffWithFollowers`, but its motifs are drawn.
    MotifsOnlyWithFollowers,
    /// -4: drawn, but dynamics leave it alone.
    Still,
    /// -5: active, but not drawn.
    Unseen,
}

impl Validation {
    const BY_CODE: [Self; 7] = [
        Self::Active,
        Self::Off,
        Self::OffWithFollowers,
        Self::MotifsOnly,
        Self::MotifsOnlyWithFollowers,
        Self::Still,
        Self::Unseen,
    ];

    /// The state with this number, from 1 down to -5.
    pub fn from_code(code: i64) -> Option<Self> {
        Self::BY_CODE.into_iter().find(|state| state.code() == code)
    }

    /// The number that programs use.
    pub fn code(self) -> i64 {
        1 - self as i64
    }

    /// Whether the volume itself is drawn.
    pub fn is_drawn(self) -> bool {
        matches!(self, Self::Active | Self::Still)
    }

    /// Whether its behaviours run.
    pub fn is_active(self) -> bool {
        matches!(self, Self::Active | Self::Still | Self::Unseen)
    }

    /// Whether dynamics move it.
    pub fn is_simulated(self) -> bool {
        matches!(self, Self::Active | Self::Unseen)
    }

    /// Whether its followers are switched off too.
    pub fn hides_followers(self) -> bool {
        matches!(self, Self::OffWithFollowers | Self::MotifsOnlyWithFollowers)
    }
}

/// A shape in the scene. A clone shares its arrays until one of the two changes them.
///
/// Everything derived from points and facets is computed on first use and kept until they change.
#[derive(Clone, Debug, Default)]
pub struct Volume {
    points: Shared<Vec3>,
    topology: Arc<Topology>,
    properties: Vec<(Level, Property, Values)>,
    strokes: Shared<[u32; 2]>,
    inverted: bool,
    shelf: Option<Box<Shelf>>,
    pub(crate) hidden_refined: std::collections::BTreeSet<u32>,
    /// What ties its vertices to other volumes. In a scene, give it one with
    /// [`Scene::skin_mut`](crate::Scene::skin_mut).
    pub skin: Option<Box<crate::envelope::Skin>>,
    /// How its points are meant.
    pub kind: Kind,
    /// Whether it is drawn and simulated.
    pub validation: Validation,
    /// The parameters of its matrix.
    pub pose: Pose,
    /// A transformation made before `pose`.
    pub base_pose: Option<Box<Pose>>,
    /// How its matrix reaches the world.
    pub frame: Frame,
    /// Set while a leader hides its followers.
    pub hidden_by_leader: bool,
    /// If present, only the particles marked `true` are drawn.
    pub alive: Option<Shared<bool>>,
    /// Tells it from another that later takes its id.
    pub serial: crate::Serial,
    /// Removed facets that `topology` and the facets' columns still hold.
    gaps: Option<Box<Gaps>>,
    attachments: Attachments,
    pub(crate) measures: Measures,
    pub(crate) looks: Looks,
    revision: u64,
    facet_revision: u64,
}

impl Volume {
    /// A surface. Fails if a facet names a vertex that does not exist.
    pub fn new(points: Vec<Vec3>, facets: IndexLists) -> Result<Self> {
        let mut volume = Self::default();
        volume.set_points(points)?;
        volume.set_facets(facets)?;
        Ok(volume)
    }

    /// A particle system.
    pub fn particles(points: Vec<Vec3>) -> Result<Self> {
        Ok(Self { kind: Kind::Particles, ..Self::new(points, IndexLists::default())? })
    }

    /// The points, before the matrix.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// The points, as a draw list takes them.
    pub fn shared_points(&self) -> &Shared<Vec3> {
        &self.points
    }

    /// The points, to move.
    pub fn points_mut(&mut self) -> &mut [Vec3] {
        self.points_changed();
        Arc::make_mut(&mut self.points).as_mut_slice()
    }

    /// Gives each of some points the place that `to` makes of its rank among them and its old
    /// place. For a few among many, this spares measuring all the others again.
    pub fn move_points(
        &mut self,
        vertices: impl ExactSizeIterator<Item = usize>,
        mut to: impl FnMut(usize, Vec3) -> Vec3,
    ) {
        self.retouch(vertices.len(), |volume| {
            let points = Arc::make_mut(&mut volume.points);
            for (rank, vertex) in vertices.enumerate() {
                points[vertex] = to(rank, points[vertex]);
                volume.measures.update(points, vertex..vertex + 1);
            }
        });
    }

    /// Replaces the points. Fails if a facet would lose a vertex.
    pub fn set_points(&mut self, points: Vec<Vec3>) -> Result<()> {
        self.prepare_vertex_count(points.len())?;
        self.points_changed();
        self.points = Arc::new(points);
        Ok(())
    }

    /// Adds points.
    pub fn push_points(&mut self, points: &[Vec3]) -> Result<()> {
        let first = self.points.len();
        self.prepare_vertex_count(first + points.len())?;
        self.retouch(points.len(), |volume| {
            Arc::make_mut(&mut volume.points).extend(points);
            volume.measures.update(&volume.points, first..first + points.len());
        });
        Ok(())
    }

    fn prepare_vertex_count(&mut self, count: usize) -> Result<()> {
        check_vertices(count)?;
        if count < self.points.len() {
            check_corners(self.facets().indices(), count)?;
            check_corners(self.strokes.as_flattened(), count)?;
        }
        if count != self.points.len() {
            note_growth(count.saturating_sub(self.points.len()) * size_of::<Vec3>());
            self.edit_facets(None);
            self.resize_columns(Level::Vertex, count);
            if let Some(alive) = &mut self.alive {
                Arc::make_mut(alive).resize(count, true);
            }
        }
        Ok(())
    }

    /// The vertices of each facet. One of two vertices is a line.
    pub fn facets(&self) -> &IndexLists {
        &self.topology().facets
    }

    /// Replaces the facets.
    pub fn set_facets(&mut self, facets: IndexLists) -> Result<()> {
        check_facets(facets.len(), facets.indices().len())?;
        check_corners(facets.indices(), self.points.len())?;
        note_growth(facets.bytes());
        self.close_gaps();
        self.topology = Arc::new(Topology::new(facets, None));
        self.edit_facets(None);
        Ok(())
    }

    /// Changes a facet, or adds one if `facet` is the number of facets.
    pub fn set_facet(&mut self, facet: usize, corners: &[u32]) -> Result<()> {
        let count = self.facet_count();
        if facet > count {
            return Err(Error::OutOfRange { kind: "facet", number: facet as i64 + 1, count });
        }
        let replaced = if facet < count { self.facet(facet).len() } else { 0 };
        check_facets(facet + 1, self.corner_count() - replaced + corners.len())?;
        check_corners(corners, self.points.len())?;
        note_growth(size_of_val(corners) + size_of::<u32>());
        self.adopt_closed_copy();
        let slot = if facet < count {
            self.slot_of(Level::Facet, facet)
        } else {
            self.gaps.iter_mut().for_each(|gaps| gaps.push());
            self.topology.facets.len()
        };
        self.edit_facets(Some((slot, corners)));
        Ok(())
    }

    /// Lines between vertices that belong to no facet.
    pub fn strokes(&self) -> &Shared<[u32; 2]> {
        &self.strokes
    }

    /// Replaces the lines that belong to no facet.
    pub fn set_strokes(&mut self, strokes: Vec<[u32; 2]>) -> Result<()> {
        check_corners(strokes.as_flattened(), self.points.len())?;
        note_growth(size_of_val(&strokes[..]));
        self.strokes = Arc::new(strokes);
        self.points_changed();
        Ok(())
    }

    /// The strokes, joined end to end into lines.
    pub(crate) fn stroke_lines(&self) -> impl Iterator<Item = Vec<u32>> + '_ {
        let chains = self.strokes.chunk_by(|a, b| a[1] == b[0]);
        chains.map(|chain| [chain[0][0]].into_iter().chain(chain.iter().map(|s| s[1])).collect())
    }

    /// Takes the points, facets and properties per vertex and facet of `shape`, and keeps the rest.
    pub fn reshape(&mut self, shape: Self) {
        note_growth(shape.size().bytes);
        self.points = shape.points;
        self.topology = shape.topology;
        self.gaps = shape.gaps;
        self.strokes = shape.strokes;
        self.inverted = shape.inverted;
        self.properties.retain(|(level, ..)| *level == Level::Volume);
        self.properties.extend(shape.properties.into_iter().filter(|p| p.0 != Level::Volume));
        self.alive = None;
        self.hidden_refined.clear();
        self.facet_revision += 1;
        self.points_changed();
    }

    /// Does [`Topology::edit`], after which the volume is no longer grid-like.
    fn edit_facets(&mut self, change: Option<(usize, &[u32])>) {
        self.adopt_closed_copy();
        Arc::make_mut(&mut self.topology).edit(change);
        self.facet_revision += 1;
        self.resize_columns(Level::Facet, self.topology.facets.len());
        self.retouch(0, |_| ());
    }

    fn points_changed(&mut self) {
        self.revision += 1;
        self.measures = Measures::default();
        self.looks = Looks::default();
    }

    /// Makes a change that moves or adds `count` points, and tells the measures of each.
    fn retouch(&mut self, count: usize, change: impl FnOnce(&mut Self)) {
        let kept = self.measures.retouched(count, self.points.len());
        self.points_changed();
        self.measures = kept;
        change(self);
    }

    /// A number that grows whenever the points or facets may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// A number that grows whenever the facets or the number of vertices may have changed.
    pub fn facet_revision(&self) -> u64 {
        self.facet_revision
    }

    /// How many elements there are at a level.
    pub fn count(&self, level: Level) -> usize {
        match level {
            Level::Volume => 1,
            Level::Vertex => self.points.len(),
            Level::Facet => self.facet_count(),
        }
    }

    /// Its own matrix, without its leaders'.
    pub fn local_matrix(&self) -> DAffine3 {
        match &self.base_pose {
            Some(base) => self.pose.matrix() * base.matrix(),
            None => self.pose.matrix(),
        }
    }

    /// The move from its points to the world.
    pub fn world_matrix(&self) -> DAffine3 {
        match self.frame {
            Frame::Free => self.local_matrix(),
            Frame::Parent(parent) => parent * self.local_matrix(),
            Frame::World(world) => world,
        }
    }

    /// The points in world space.
    pub fn world_points(&self) -> impl ExactSizeIterator<Item = Vec3> + Clone + '_ {
        let matrix = self.world_matrix();
        self.points.iter().map(move |point| matrix.transform_point3(point.as_dvec3()).as_vec3())
    }
}

/// Refuses too many vertices, before they are made.
pub(crate) fn check_vertices(count: usize) -> Result<()> {
    Ok(check_limit(count, MAX_VERTICES, "vertices in a volume")?)
}

/// Refuses too many facets or corners, before they are made.
pub(crate) fn check_facets(facets: usize, corners: usize) -> Result<()> {
    check_limit(facets, MAX_FACETS, "facets in a volume")?;
    Ok(check_limit(corners, MAX_CORNERS, "facet corners in a volume")?)
}

fn check_corners(corners: &[u32], count: usize) -> Result<()> {
    match corners.iter().find(|&&vertex| vertex as usize >= count) {
        Some(&vertex) => {
            Err(Error::OutOfRange { kind: "vertex", number: i64::from(vertex) + 1, count })
        }
        None => Ok(()),
    }
}
