//! Finer meshes made from a volume's control points: smooth or fractal.

mod fractal;
mod inherit;
mod patches;
mod smooth;

use std::sync::Arc;

pub(crate) use inherit::{Blend, Draft};

use crate::volume::note_growth;
use crate::{Error, Level, Property, Result, Volume};

/// A way to refine a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refinement {
    /// A smooth surface through the points, by [`Property::Extension`].
    Smooth,
    /// Random midpoints, by [`Property::Fractal`].
    Fractal,
}

/// Which refinements are switched on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Detail {
    /// [`Refinement::Smooth`].
    pub smooth: bool,
    /// [`Refinement::Fractal`], which wins where a volume has both.
    pub fractal: bool,
}

/// The most vertices in all the refined meshes that one command or picture makes: about 1 GB.
const MAX_REFINED: usize = 10_000_000;

/// Stops a run through many volumes before their refined meshes fill memory.
#[derive(Debug, Default)]
pub struct RefinedTally(usize);

impl RefinedTally {
    /// Counts the refined meshes that a volume holds.
    pub fn add(&mut self, volume: &Volume) -> Result<()> {
        self.0 += volume.refined_meshes().map(|mesh| mesh.points().len()).sum::<usize>();
        Ok(pappus_objects::check_limit(self.0, MAX_REFINED, "vertices in refined meshes")?)
    }
}

impl Detail {
    /// Both refinements.
    pub const ALL: Self = Self { smooth: true, fractal: true };
}

impl Refinement {
    /// Every refinement.
    pub const ALL: [Self; 2] = [Self::Smooth, Self::Fractal];

    /// The property that asks for it.
    fn property(self) -> Property {
        match self {
            Self::Smooth => Property::Extension,
            Self::Fractal => Property::Fractal,
        }
    }
}

impl Volume {
    fn asks_for(&self, refinement: Refinement) -> bool {
        let property = refinement.property();
        self.has(Level::Facet, property) || self.get(property)[0] >= 1.0
    }

    /// The refinement that applies to this volume, if any does.
    pub fn refinement(&self, detail: Detail) -> Option<Refinement> {
        [(detail.fractal, Refinement::Fractal), (detail.smooth, Refinement::Smooth)]
            .into_iter()
            .find_map(|(on, refinement)| (on && self.asks_for(refinement)).then_some(refinement))
    }

    /// The mesh that stands for this volume: the refined one, or else the volume itself.
    ///
    /// A refined mesh has properties per vertex and per facet only, and no matrix. It is grid-like
    /// if the volume is, unless facets have settings of their own.
    pub fn mesh(&self, detail: Detail) -> Result<&Self> {
        let Some(refinement) = self.refinement(detail) else { return Ok(self) };
        let refined = self.looks.refined[refinement as usize].get_or_init(|| {
            let mut mesh = match refinement {
                Refinement::Smooth => smooth::refine(self)?,
                Refinement::Fractal => fractal::refine(self)?,
            };
            for &facet in self.hidden_refined.range(..mesh.facets().len() as u32) {
                mesh.set_row(Level::Facet, Property::Shown, facet as usize, &[-1.0]);
            }
            note_growth(mesh.size().bytes);
            Ok(Arc::new(mesh))
        });
        refined.as_deref().map_err(Clone::clone)
    }

    /// The refined meshes that have been made.
    pub(crate) fn refined_meshes(&self) -> impl Iterator<Item = &Self> {
        self.looks.refined.iter().filter_map(|slot| slot.get()?.as_deref().ok())
    }

    /// A refined mesh that was changed through [`Volume::mesh_mut`].
    pub fn edited_mesh(&self, refinement: Refinement) -> Option<&Self> {
        let mesh = self.looks.refined[refinement as usize].get()?.as_deref().ok();
        mesh.filter(|_| self.looks.edited[refinement as usize])
    }

    /// Puts back what [`Volume::edited_mesh`] gave.
    pub fn set_edited_mesh(&mut self, refinement: Refinement, mesh: Self) -> Result<()> {
        if !self.asks_for(refinement) {
            return Err(Error::invalid("the volume has a refined mesh but no `ext` or `frac`"));
        }
        note_growth(mesh.size().bytes);
        self.looks.refined[refinement as usize] = Ok(Arc::new(mesh)).into();
        self.looks.edited[refinement as usize] = true;
        Ok(())
    }

    /// The mesh of [`Volume::mesh`], to change. Changes to a refined mesh last until its source
    /// changes.
    pub fn mesh_mut(&mut self, detail: Detail) -> Result<&mut Self> {
        if let Some(refinement) = self.refinement(detail) {
            self.looks.edited[refinement as usize] = true;
        }
        self.cached_mesh_mut(detail)
    }

    fn cached_mesh_mut(&mut self, detail: Detail) -> Result<&mut Self> {
        self.mesh(detail)?;
        let Some(refinement) = self.refinement(detail) else { return Ok(self) };
        match self.looks.refined[refinement as usize].get_mut() {
            Some(Ok(mesh)) => Ok(Arc::make_mut(mesh)),
            _ => unreachable!("the mesh was just refined"),
        }
    }

    /// Shows or hides a facet of that mesh, now and whenever it is refined again.
    ///
    /// # Panics
    /// If the mesh has no such facet.
    pub fn show_mesh_facet(&mut self, detail: Detail, facet: usize, shown: f64) -> Result<()> {
        self.cached_mesh_mut(detail)?.set_row(Level::Facet, Property::Shown, facet, &[shown]);
        if self.refinement(detail).is_some() {
            if shown > 0.0 {
                self.hidden_refined.remove(&(facet as u32));
            } else {
                note_growth(size_of::<u32>());
                self.hidden_refined.insert(facet as u32);
            }
        }
        Ok(())
    }
}
