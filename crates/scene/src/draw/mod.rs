//! From a scene to a draw list.

mod dots;
mod lens;
mod lighting;
mod particles;
mod surface;
mod tally;

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DAffine3, DMat4, Vec3};
pub use lens::{Lens, warp};
pub use lighting::MAX_LIGHT_SOURCES;
use pappus_render::{Camera, DrawList, Instance, Item, Pass, Shape, Shared};
pub(crate) use surface::Cache;
use tally::Tally;
pub(crate) use tally::check_copies;
pub use tally::{MAX_COPIES, MAX_VIEWED};

use crate::ornament::{Carrier, Motifs};
use crate::{
    Detail, Id, Kind, Perspective, Property, RefinedTally, Result, Scene, Validation, View, Volume,
};
use pappus_objects::check_limit;

/// How deep motifs may carry motifs.
const MAX_MOTIF_DEPTH: usize = 16;

/// What the program has switched on, and the size of the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    /// The width and height of the screen.
    pub size: [u32; 2],
    /// Whether volumes are lit surfaces rather than wire.
    pub lit: bool,
    /// Whether transparency counts.
    pub transparent: bool,
    /// Which refinements are drawn.
    pub detail: Detail,
    /// Whether particle systems are drawn, and densities make dots.
    pub particles: bool,
    /// Whether motifs are drawn.
    pub motifs: bool,
    /// Whether lattices replace their surfaces.
    pub lattices: bool,
    /// Whether contours are drawn.
    pub outlines: bool,
    /// Whether shadows are drawn.
    pub shadows: bool,
    /// Whether fog is drawn.
    pub fog: bool,
    /// Whether every active view is drawn, rather than the current one.
    pub all_views: bool,
    /// Whether the projection is parallel, whatever the scene's.
    pub parallel: bool,
    /// The width of lines in pixels, which is at least 1.
    pub line_width: f32,
    /// The number of the frame, for dots that do not stay put.
    pub frame: u64,
}

impl Scene {
    /// Adds a pass for each view that is drawn, with these volumes or else all of positive id.
    pub fn draw(&self, list: &mut DrawList, style: &Style, only: Option<&[Id]>) -> Result<()> {
        let (current, mut tally) = (self.view(), Tally::default());
        let several = self.views.values().filter(|view| style.all_views && view.active);
        for view in several.chain((!style.all_views).then_some(&*current)) {
            let lens = self.lens(view, style);
            let pass = self.begin_pass(list, view, style);
            let mut painter = Painter::new(self, style, &lens, pass, &mut tally);
            let narrows = only.is_some() && !view.volumes.is_empty();
            let own: BTreeSet<&Id> = view.volumes.iter().filter(|_| narrows).collect();
            let shown = |id: &Id| !narrows || own.contains(id);
            match only.or(Some(&view.volumes[..]).filter(|ids| !ids.is_empty())) {
                Some(ids) => (ids.iter().filter(|id| shown(id)))
                    .filter_map(|id| self.volumes.get_key_value(id))
                    .try_for_each(|(&id, volume)| painter.standing(id, volume))?,
                None => self.volumes.range(0..).try_for_each(|(&id, v)| painter.standing(id, v))?,
            }
            if lens.perspective == Perspective::Curved {
                warp(&mut pass.items, |point| lens.bend(point.as_dvec3()).as_vec3());
            }
        }
        Ok(())
    }

    /// Adds a pass with a view's camera, the lights and the fog, and no items yet.
    pub fn begin_pass<'a>(
        &self,
        list: &'a mut DrawList,
        view: &View,
        style: &Style,
    ) -> &'a mut Pass {
        let pass = list.pass(self.camera(view, style));
        self.lights.values().for_each(|light| light.shine(view, &mut pass.lights));
        pass.fog = self.fogs.values().find(|fog| style.fog && fog.active).map(crate::Fog::drawn);
        pass
    }

    fn perspective(&self, style: &Style) -> Perspective {
        if style.parallel { Perspective::Parallel } else { self.perspective }
    }

    fn camera(&self, view: &View, style: &Style) -> Camera {
        view.camera(self.perspective(style), self.default_field, style.size)
    }
}

/// Where a volume is drawn: under one matrix, and perhaps many times.
struct Place {
    matrix: DAffine3,
    copies: Option<Shared<Instance>>,
}

struct Painter<'a> {
    scene: &'a Scene,
    style: &'a Style,
    lens: &'a Lens,
    items: &'a mut Vec<Item>,
    /// The volumes whose ornaments are being drawn. One that carries itself stops there.
    carriers: Vec<Option<Id>>,
    tally: &'a mut Tally,
    refined: RefinedTally,
}

/// The facets of a mesh, or its points if it has none.
fn drawn_size(mesh: &Volume) -> usize {
    if mesh.facets().is_empty() { mesh.points().len() } else { mesh.facets().len() }
}

fn single(matrix: DAffine3) -> glam::Mat4 {
    DMat4::from(matrix).as_mat4()
}

impl<'a> Painter<'a> {
    fn new(
        scene: &'a Scene,
        style: &'a Style,
        lens: &'a Lens,
        pass: &'a mut Pass,
        tally: &'a mut Tally,
    ) -> Self {
        Self {
            scene,
            style,
            lens,
            items: &mut pass.items,
            carriers: Vec::new(),
            tally,
            refined: RefinedTally::default(),
        }
    }

    /// A volume where it stands, as far as its validation allows, and its shadow.
    fn standing(&mut self, id: Id, volume: &Volume) -> Result<()> {
        let motifs_only = matches!(
            volume.validation,
            Validation::MotifsOnly | Validation::MotifsOnlyWithFollowers
        );
        if volume.hidden_by_leader || !(volume.validation.is_drawn() || motifs_only) {
            return Ok(());
        }
        self.tally.add_volumes(1)?;
        let place = Place { matrix: volume.world_matrix(), copies: None };
        self.volume(Some(id), volume, &place, !motifs_only)?;
        self.refined.add(volume)?;
        if self.style.shadows
            && !motifs_only
            && let Some(shadow) = self.scene.shadow(id, self.style.detail)?
        {
            self.volume(None, &shadow, &Place { matrix: DAffine3::IDENTITY, copies: None }, true)?;
        }
        Ok(())
    }

    fn volume(&mut self, id: Option<Id>, volume: &Volume, place: &Place, body: bool) -> Result<()> {
        let carrier = Carrier::new(volume, self.style.detail)?;
        let decorated = !self.carriers.contains(&id);
        check_limit(self.carriers.len(), MAX_MOTIF_DEPTH, "motifs inside each other")?;
        self.carriers.push(id);
        let bars = (decorated && body && self.style.lattices)
            .then(|| carrier.lattice())
            .transpose()?
            .filter(|bars| !bars.is_empty());
        if let Some(bars) = bars {
            bars.into_iter().try_for_each(|(bar, moves)| self.bars(carrier, bar, &moves, place))?;
        } else if body && volume.kind == Kind::Particles {
            self.particles(id, carrier, place, decorated)?;
        } else if body && !(self.style.particles && self.dots(id, carrier, place)?) {
            self.surface(id, carrier, place);
        }
        if decorated && self.style.motifs && carrier.has(Property::Motif) {
            self.motifs(carrier, place)?;
        }
        if decorated && body {
            self.contours(carrier, place)?;
        }
        self.carriers.pop();
        Ok(())
    }

    /// Bars and dots along the apparent contour.
    fn contours(&mut self, carrier: Carrier, place: &Place) -> Result<()> {
        let Style { outlines, lattices, particles, .. } = *self.style;
        for (on, property) in [(outlines, Property::Outline), (lattices, Property::ContourLattice)]
        {
            let Some(row) = on.then(|| carrier.volume.given(property)).flatten() else { continue };
            let edges = crate::envelope::contour(carrier.mesh, place.matrix, self.lens.sight());
            let moves: Vec<_> =
                edges.into_iter().filter_map(|ends| carrier.bar(ends, row)).collect();
            self.bars(carrier, row[0] as Id, &moves, place)?;
        }
        if particles { self.contour_dots(carrier, place) } else { Ok(()) }
    }

    fn motifs(&mut self, carrier: Carrier, place: &Place) -> Result<()> {
        let Motifs { placed, warped } = carrier.motifs(self.scene);
        for (id, moves) in placed {
            let copies = moves.iter().map(|&matrix| (matrix, Vec3::ONE));
            self.repeat(Some(id), self.scene.volume(id)?, copies, place)?;
        }
        for (id, facets) in warped {
            let mut motif = Carrier::new(self.scene.volume(id)?, self.style.detail)?.plain();
            motif.bake_matrix();
            let repeats = place.copies.as_ref().map_or(1, |copies| copies.len());
            self.tally.add_copies(facets.len().saturating_mul(repeats), drawn_size(&motif))?;
            self.volume(None, &carrier.warp(&motif, &facets)?, place, true)?;
        }
        Ok(())
    }

    fn bars(&mut self, carrier: Carrier, bar: Id, moves: &[DAffine3], place: &Place) -> Result<()> {
        let copies = moves.iter().map(|&matrix| (matrix, Vec3::ONE));
        match self.scene.volumes.get(&bar) {
            Some(volume) => self.repeat(Some(bar), volume, copies, place),
            None => self.repeat(None, &carrier.plain_bar(), copies, place),
        }
    }

    /// Draws a volume, under its own matrix, at each of `copies` in each copy of `place`.
    fn repeat(
        &mut self,
        id: Option<Id>,
        volume: &Volume,
        copies: impl Iterator<Item = (DAffine3, Vec3)> + Clone,
        place: &Place,
    ) -> Result<()> {
        let once = [Instance { transform: glam::Mat4::IDENTITY, tint: Vec3::ONE }];
        let outer = place.copies.as_ref().map_or(&once[..], |copies| copies);
        let count = outer.len().saturating_mul(copies.clone().count());
        self.tally.add_copies(count, drawn_size(volume.mesh(self.style.detail)?))?;
        let own = volume.local_matrix();
        let all = outer.iter().flat_map(|outer| {
            copies.clone().map(move |(matrix, tint)| Instance {
                transform: outer.transform * single(matrix * own),
                tint: outer.tint * tint,
            })
        });
        let place = Place { matrix: place.matrix, copies: Some(Arc::new(all.collect())) };
        self.volume(id, volume, &place, true)
    }

    /// Adds an item. Lines and points cannot be instanced, so each copy is an item of its own.
    fn push(&mut self, id: Option<Id>, mut shape: Shape, place: &Place) {
        let (volume, transform) = (id.and_then(|id| id.try_into().ok()), single(place.matrix));
        match (&mut shape, &place.copies) {
            (Shape::Mesh(mesh), copies) => mesh.instances.clone_from(copies),
            (_, Some(copies)) => {
                return self.items.extend(copies.iter().map(|copy| Item {
                    volume,
                    transform: transform * copy.transform,
                    shape: shape.clone(),
                }));
            }
            (_, None) => {}
        }
        self.items.push(Item { volume, transform, shape });
    }
}
