//! Motifs, which are volumes repeated on another's facets and vertices, and baking them.

use std::collections::BTreeMap;

use glam::{DAffine3, DMat3, DVec3};
use pappus_objects::check_limit;

use crate::volume::MAX_SCENE_SIZE;
use crate::{Detail, Id, Level, Property, Result, Row, Scene, Volume};

/// A volume and the mesh that stands for it, which has no overall properties of its own.
#[derive(Clone, Copy)]
pub(crate) struct Carrier<'a> {
    pub volume: &'a Volume,
    pub mesh: &'a Volume,
}

/// Where copies of motifs go, in the carrier's space, by the motif's id.
#[derive(Default)]
pub(crate) struct Motifs {
    pub placed: BTreeMap<Id, Vec<DAffine3>>,
    /// The quadrilateral facets that a motif is warped onto.
    pub warped: BTreeMap<Id, Vec<usize>>,
}

impl<'a> Carrier<'a> {
    pub fn new(volume: &'a Volume, detail: Detail) -> Result<Self> {
        Ok(Self { volume, mesh: volume.mesh(detail)? })
    }

    pub fn row(self, level: Level, property: Property, index: usize) -> Row {
        let holder = if self.mesh.has(level, property) { self.mesh } else { self.volume };
        holder.row(level, property, index)
    }

    pub fn has(self, property: Property) -> bool {
        self.volume.has(Level::Volume, property)
            || [Level::Vertex, Level::Facet].into_iter().any(|level| self.mesh.has(level, property))
    }

    pub fn shows(self, facet: usize) -> bool {
        self.row(Level::Facet, Property::Shown, facet)[0] > 0.0
    }

    /// The mesh as a volume of its own, with nothing left to refine or decorate.
    pub fn plain(self) -> Volume {
        let mut plain = self.volume.with_shape(self.mesh.shape());
        for level in [Level::Volume, Level::Vertex, Level::Facet] {
            for property in
                [Property::Extension, Property::Fractal, Property::Motif, Property::Lattice]
            {
                plain.take(level, property);
            }
        }
        plain
    }

    /// A motif stands on the middle of its facet or on its vertex, its y axis along the normal.
    pub fn motifs(self, scene: &Scene) -> Motifs {
        let mut motifs = Motifs::default();
        let levels = [Level::Facet].into_iter();
        for level in
            levels.chain(self.mesh.has(Level::Vertex, Property::Motif).then_some(Level::Vertex))
        {
            for index in 0..self.mesh.count(level) {
                let id = self.row(level, Property::Motif, index)[0] as Id;
                let Some(motif) = scene.volumes.get(&id).filter(|_| id != 0) else { continue };
                let fit = self.row(level, Property::MotifFit, index)[0];
                let mut scale = self.row(level, Property::MotifScale, index)[0];
                let (place, normal, across) = if level == Level::Vertex {
                    let normal = self.mesh.vertex_normals()[index];
                    (self.mesh.points()[index].as_dvec3(), normal, DVec3::X)
                } else if !self.shows(index) {
                    continue;
                } else if fit == 2.0 && self.mesh.facets()[index].len() == 4 {
                    motifs.warped.entry(id).or_default().push(index);
                    continue;
                } else {
                    let corners = self.mesh.facet_points(index);
                    let ball = crate::Ball::around(corners.clone());
                    if fit != 0.0 {
                        scale *= ball.radius / footprint(motif);
                    }
                    let sides = corners.clone().zip(corners.skip(1)).map(|(a, b)| b - a);
                    let side = sides.into_iter().find(|side| side.length_squared() > 0.0);
                    (
                        ball.centre,
                        self.mesh.facet_normals()[index],
                        side.unwrap_or_default().as_dvec3(),
                    )
                };
                let matrix3 = frame(normal.as_dvec3(), across) * scale;
                motifs.placed.entry(id).or_default().push(DAffine3 { matrix3, translation: place });
            }
        }
        motifs
    }

    /// A motif whose box is stretched over each facet. Neighbouring copies meet without a gap.
    pub fn warp(self, motif: &Volume, facets: &[usize]) -> Result<Volume> {
        check_motifs(facets.len().saturating_mul(size(motif)))?;
        let bounds = motif.bounds().unwrap_or_default();
        let (low, span) = (bounds.min, bounds.size().max(glam::Vec3::splat(1e-9)));
        let copy = |&facet: &usize| {
            let corners = &self.mesh.facets()[facet];
            let corners = [0, 1, 2, 3].map(|corner| corners[corner]);
            let radius = crate::Ball::around(self.mesh.facet_points(facet)).radius;
            let scale = self.row(Level::Facet, Property::MotifScale, facet)[0];
            let height = (scale * radius / footprint(motif)) as f32;
            let mut copy = motif.clone();
            for point in copy.points_mut() {
                let share = (*point - low) / span;
                let blend = crate::refine::Blend::within(corners, share.x, 1.0 - share.z);
                let normal = blend.point(self.mesh.vertex_normals()).normalize_or_zero();
                *point = blend.point(self.mesh.points()) + normal * (point.y * height);
            }
            copy
        };
        Volume::joined(&facets.iter().map(copy).collect::<Vec<_>>())
    }
}

fn check_motifs(size: usize) -> Result<()> {
    Ok(check_limit(size, MAX_SCENE_SIZE, "vertices and facets in motifs")?)
}

fn size(volume: &Volume) -> usize {
    // Even an empty copy takes the room of a few dozen vertices while it waits to be joined.
    volume.count(Level::Vertex) + volume.count(Level::Facet) + 64
}

/// Half the diagonal of a motif's base, which a facet's radius is matched with.
fn footprint(motif: &Volume) -> f64 {
    let size = motif.bounds().unwrap_or_default().size().as_dvec3();
    let diagonal = libm::hypot(size.x, size.z);
    if diagonal > 0.0 { diagonal / 2.0 } else { 100.0 }
}

/// A rotation that takes y to `normal`, and x as near to `across` as it can.
fn frame(normal: DVec3, across: DVec3) -> DMat3 {
    let y = normal.normalize_or(DVec3::Y);
    let x = across
        .reject_from_normalized(y)
        .try_normalize()
        .unwrap_or_else(|| y.any_orthonormal_vector());
    DMat3::from_cols(x, y, x.cross(y))
}

impl Volume {
    /// Whether it has motifs or a lattice.
    pub fn has_ornaments(&self) -> bool {
        self.properties()
            .any(|(_, property, _)| matches!(property, Property::Motif | Property::Lattice))
    }
}

impl Scene {
    /// A volume with its refinement, motifs and lattice made into plain points and facets.
    pub fn baked(&self, id: Id) -> Result<Volume> {
        let carrier = Carrier::new(self.volume(id)?, Detail::ALL)?;
        if !carrier.volume.has_ornaments() {
            return Ok(carrier.plain());
        }
        let piece = |id: Id| -> Result<Volume> {
            let Some(volume) = self.volumes.get(&id) else { return Ok(carrier.plain_bar()) };
            let mut plain = Carrier::new(volume, Detail::ALL)?.plain();
            plain.bake_matrix();
            Ok(plain)
        };
        let (Motifs { placed, warped }, bars) = (carrier.motifs(self), carrier.lattice()?);
        let (mut parts, mut total) = (Vec::new(), 0_usize);
        if bars.is_empty() {
            parts.push(carrier.plain());
        }
        for (id, places) in placed.into_iter().chain(bars) {
            let piece: Volume = piece(id)?;
            total = total.saturating_add(places.len().saturating_mul(size(&piece)));
            check_motifs(total)?;
            parts.extend(places.into_iter().map(|place| {
                let mut copy = piece.clone();
                copy.transform(place);
                copy
            }));
        }
        for (id, facets) in warped {
            let piece: Volume = piece(id)?;
            total = total.saturating_add(facets.len().saturating_mul(size(&piece)));
            check_motifs(total)?;
            parts.push(carrier.warp(&piece, &facets)?);
        }
        let whole = Volume::joined(&parts)?;
        let mut baked = carrier.plain();
        for (level, property, values) in whole.properties().filter(|p| p.0 == Level::Volume) {
            baked.put(level, property, values.clone());
        }
        baked.reshape(whole);
        Ok(baked)
    }
}

#[test]
fn baked_motifs_have_a_limit() {
    crate::error::assert_limit(30_000_000, check_motifs);
}
