//! Skins: surfaces whose vertices follow those of other volumes.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DAffine3, DVec3, Vec3};
use pappus_objects::check_limit;

use crate::volume::{check_vertices, note_growth};
use crate::{
    Error, Grid, Id, Level, MAX_OBJECTS, MAX_VERTICES, Property, Result, Scene, Volume, curve,
};

/// The most sections, adjustments or interpolations of one skin.
pub const MAX_TIES: usize = 1_000_000;

/// Refuses too many sections, adjustments or interpolations.
pub fn check_ties(count: usize) -> Result<()> {
    Ok(check_limit(count, MAX_TIES, "ties of a skin")?)
}

/// The rings that one volume lends to a skin.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    /// The volume.
    pub volume: Id,
    /// Its vertices, in the skin's order. `None` takes all its rings.
    pub vertices: Option<Vec<u32>>,
}

/// Vertices of a skin that sit on vertices of one volume.
#[derive(Clone, Debug, PartialEq)]
pub struct Adjustment {
    /// The volume.
    pub volume: Id,
    /// Each of its vertices, with the skin's vertex that sits on it.
    pub pairs: Vec<[u32; 2]>,
}

/// A vertex of a skin that sits between vertices of two volumes.
#[derive(Clone, Debug, PartialEq)]
pub struct Interpolation {
    /// The two volumes, each with its vertex.
    pub ends: [(Id, u32); 2],
    /// The skin's vertex.
    pub vertex: u32,
    /// The share of the first end.
    pub weight: f64,
}

/// What ties a volume's vertices to other volumes. Each field overrides those before it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Skin {
    /// The vertices in a ring. With 0, the first section decides.
    pub columns: usize,
    /// Whether the rings are closed. With `None`, the first section decides.
    pub closed: Option<bool>,
    /// Where the rings come from. With none, the volume keeps its own shape.
    pub sections: Vec<Section>,
    /// Groups of single ties.
    pub adjustments: Vec<Adjustment>,
    /// Ties to two vertices at once.
    pub interpolations: Vec<Interpolation>,
    /// For a vertex of the skin, the volume and vertex that it sits on.
    pub ties: BTreeMap<u32, (Id, u32)>,
    /// The state of each volume concerned, its own included, when it was last fitted.
    fitted: Vec<(Id, Option<Stamp>)>,
}

/// What changes whenever a volume's points move in the world.
type Stamp = (u64, u64, DAffine3);

fn stamp(scene: &Scene, id: Id) -> Option<Stamp> {
    let volume = scene.volumes.get(&id)?;
    Some((volume.serial.get(), volume.revision(), volume.world_matrix()))
}

impl Adjustment {
    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.pairs[..])
    }
}

impl Skin {
    /// The memory that one of its `ties` takes.
    pub const TIE_BYTES: usize = 32;

    pub(crate) fn bytes(&self) -> usize {
        let lent = self.sections.iter().filter_map(|section| section.vertices.as_deref());
        size_of_val(&self.sections[..])
            + lent.map(size_of_val).sum::<usize>()
            + self.adjustments.iter().map(Adjustment::bytes).sum::<usize>()
            + size_of_val(&self.interpolations[..])
            + self.ties.len() * Self::TIE_BYTES
    }

    /// Whether a program could have made this skin, which was read from a file.
    pub(crate) fn is_sound(&self) -> bool {
        let lent = self.sections.iter().filter_map(|section| section.vertices.as_ref()).flatten();
        let adjusted = self.adjustments.iter().flat_map(|group| group.pairs.as_flattened());
        let blended = self.interpolations.iter().map(|t| [t.vertex, t.ends[0].1, t.ends[1].1]);
        let tied = self.ties.iter().flat_map(|(&own, &(_, other))| [own, other]);
        let mut vertices = lent.chain(adjusted).copied().chain(blended.flatten()).chain(tied);
        let counts = [self.sections.len(), self.adjustments.len(), self.interpolations.len()];
        counts.into_iter().all(|count| check_ties(count).is_ok())
            && self.columns <= MAX_VERTICES
            && vertices.all(|vertex| (vertex as usize) < MAX_VERTICES)
            && self.interpolations.iter().all(|tie| tie.weight.is_finite())
    }

    pub(crate) fn renumber(&mut self, new_id: impl Fn(Id) -> Id) {
        let sections = self.sections.iter_mut().map(|section| &mut section.volume);
        let adjusted = self.adjustments.iter_mut().map(|adjustment| &mut adjustment.volume);
        let blended = self.interpolations.iter_mut().flat_map(|tie| &mut tie.ends);
        let single = blended.chain(self.ties.values_mut()).map(|end| &mut end.0);
        sections.chain(adjusted).chain(single).for_each(|id| *id = new_id(*id));
        self.fitted.clear();
    }

    fn volumes(&self) -> BTreeSet<Id> {
        let sections = self.sections.iter().map(|section| section.volume);
        let adjusted = self.adjustments.iter().map(|adjustment| adjustment.volume);
        let blended = self.interpolations.iter().flat_map(|tie| tie.ends.map(|end| end.0));
        sections.chain(adjusted).chain(blended).chain(self.ties.values().map(|tie| tie.0)).collect()
    }

    /// The rings in world space, unless a volume is missing, as it may be until it is made.
    fn rings(&self, scene: &Scene) -> Result<Option<(Grid, Vec<Vec3>)>> {
        let volumes = self.sections.iter().map(|section| scene.volumes.get(&section.volume));
        let Some(volumes) = volumes.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
        else {
            return Ok(None);
        };
        let own_ring = |section: &Section, volume: &Volume| match &section.vertices {
            Some(vertices) => vertices.len(),
            None => volume.grid().map_or(volume.points().len(), |grid| grid.columns),
        };
        let columns =
            if self.columns > 0 { self.columns } else { own_ring(&self.sections[0], volumes[0]) };
        let closed =
            self.closed.unwrap_or_else(|| volumes[0].grid().is_none_or(|grid| grid.closed));
        let mut points = Vec::new();
        for (section, volume) in self.sections.iter().zip(volumes) {
            let lent: Vec<Vec3> = match &section.vertices {
                Some(vertices) => {
                    let place = |&vertex: &u32| Ok(world_point(volume, vertex)?.as_vec3());
                    vertices.iter().map(place).collect::<Result<_>>()?
                }
                None => volume.world_points().collect(),
            };
            let rings_given = section.vertices.is_none() && volume.grid().is_some();
            let whole_rings = !rings_given && lent.len().is_multiple_of(columns);
            let size = if whole_rings { columns } else { own_ring(section, volume) };
            for ring in lent.chunks(size.max(1)) {
                check_vertices(points.len().saturating_add(columns))?;
                points.extend(fitted(ring, columns, closed));
            }
        }
        let grid = Grid { closed, ..Grid::open(columns, points.len() / columns.max(1)) };
        Ok(Some((grid, points)).filter(|(_, points)| !points.is_empty()))
    }

    /// Each tied vertex and its place in the world. Ties to what no longer exists are skipped.
    fn places<'a>(&'a self, scene: &'a Scene) -> impl Iterator<Item = (u32, DVec3)> + 'a {
        let place = |(id, vertex): (Id, u32)| world_point(scene.volumes.get(&id)?, vertex).ok();
        let adjusted = self.adjustments.iter().flat_map(move |Adjustment { volume, pairs }| {
            pairs.iter().filter_map(move |&[from, to]| Some((to, place((*volume, from))?)))
        });
        let blended = self.interpolations.iter().filter_map(move |tie| {
            Some((tie.vertex, place(tie.ends[1])?.lerp(place(tie.ends[0])?, tie.weight)))
        });
        let tied = self.ties.iter().filter_map(move |(&vertex, &to)| Some((vertex, place(to)?)));
        adjusted.chain(blended).chain(tied)
    }
}

fn world_point(volume: &Volume, vertex: u32) -> Result<DVec3> {
    let count = volume.points().len();
    let missing = Error::OutOfRange { kind: "vertex", number: i64::from(vertex) + 1, count };
    let point = volume.points().get(vertex as usize).ok_or(missing)?;
    Ok(volume.world_matrix().transform_point3(point.as_dvec3()))
}

/// A ring with another number of points.
fn fitted(ring: &[Vec3], columns: usize, closed: bool) -> Vec<Vec3> {
    if ring.len() == columns {
        return ring.to_vec();
    }
    let line = ring.iter().chain(ring.first().filter(|_| closed)).map(|point| point.as_dvec3());
    let points = curve::resample(&line.collect::<Vec<_>>(), columns + usize::from(closed));
    points.iter().take(columns).map(|point| point.as_vec3()).collect()
}

impl Scene {
    /// A volume's skin, made if it has none, to add up to `bytes` of ties to.
    pub fn skin_mut(&mut self, id: Id, bytes: usize) -> Result<&mut Skin> {
        self.volume(id)?;
        self.note_skin(id);
        let skin = self.volume_mut(id)?.skin.get_or_insert_default();
        note_growth(bytes);
        skin.fitted.clear();
        Ok(skin)
    }

    pub(crate) fn note_skin(&mut self, id: Id) {
        // A program that never draws would otherwise pile up the ids of removed skins.
        if self.skinned.len() > 2 * MAX_OBJECTS {
            self.forget_removed_skins();
        }
        self.skinned.insert(id);
    }

    fn forget_removed_skins(&mut self) {
        self.skinned.retain(|id| self.volumes.get(id).is_some_and(|volume| volume.skin.is_some()));
    }

    /// Brings a skin to where its volumes now are. One with a spring only moves in a `step` of
    /// time.
    pub fn fit_skin(&mut self, id: Id, step: bool) -> Result<()> {
        let Some(volume) = self.skinned.get(&id).and_then(|id| self.volumes.get(id)) else {
            return Ok(());
        };
        let Some(skin) = &volume.skin else { return Ok(()) };
        let is_fitted =
            !skin.fitted.is_empty() && skin.fitted.iter().all(|&(id, old)| stamp(self, id) == old);
        if is_fitted && !(step && volume.has(Level::Volume, Property::Spring)) {
            return Ok(());
        }
        let (concerned, into) = (skin.volumes(), volume.world_matrix().inverse());
        let local = |point: DVec3| into.transform_point3(point).as_vec3();
        let (grid, mut goals) = match skin.rings(self)? {
            Some((grid, points)) => {
                (Some(grid), points.iter().map(|p| local(p.as_dvec3())).collect())
            }
            None => (None, volume.points().to_vec()),
        };
        for (vertex, place) in skin.places(self) {
            if let Some(goal) = goals.get_mut(vertex as usize) {
                *goal = local(place);
            }
        }
        let volume = self.volume_mut(id)?;
        if let Some(grid) = grid.filter(|_| goals.len() != volume.points().len()) {
            volume.reshape(Volume::from_grid(grid, |x, y| goals[y * grid.columns + x])?);
        } else if let Some(&[stiffness, viscosity]) = volume.given(Property::Spring) {
            if step {
                spring_towards(volume, &goals, stiffness as f32, viscosity as f32);
            }
        } else if goals != volume.points() {
            volume.set_points(goals)?;
        }
        let fitted = concerned.into_iter().chain([id]).map(|id| (id, stamp(self, id))).collect();
        self.skin_mut(id, 0)?.fitted = fitted;
        Ok(())
    }

    /// Does the same for every skin, in the order of their ids.
    pub fn fit_skins(&mut self, step: bool) -> Result<()> {
        self.forget_removed_skins();
        let ids: Vec<Id> = self.skinned.iter().copied().collect();
        ids.into_iter().try_for_each(|id| self.fit_skin(id, step))
    }
}

/// One step of springs of unit mass, kept within the range where a step is stable.
fn spring_towards(volume: &mut Volume, goals: &[Vec3], stiffness: f32, viscosity: f32) {
    let (stiffness, kept) = (stiffness.clamp(0.0, 1.0), 1.0 + viscosity.clamp(-1.0, 0.0));
    let mut points = volume.points().to_vec();
    let speeds = volume.column_mut(Level::Vertex, Property::Speed);
    let speeds: &mut [Vec3] = bytemuck::cast_slice_mut(speeds);
    for ((point, speed), goal) in points.iter_mut().zip(speeds).zip(goals) {
        *speed = *speed * kept + (goal - *point) * stiffness;
        *point += *speed;
    }
    volume.points_mut().copy_from_slice(&points);
}

#[test]
fn ties_have_a_limit() {
    crate::error::assert_limit(1_000_000, check_ties);
}
