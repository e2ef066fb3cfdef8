//! What follows from the points, kept until they move.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::{DVec3, Vec3};
use pappus_render::Shared;

use super::normals::Effort;
use super::summary::Summary;
use super::{Triangles, Volume};
use crate::{Ball, Bounds, bounds, polygon};

/// Up to this many points are measured afresh after any change.
const FEW_POINTS: usize = 512;
/// A [`Summary`] is quicker to make again than to update for more than one point in this many.
const POINTS_AN_UPDATE: usize = 64;

/// Data that only points and facets decide.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measures {
    centre: OnceLock<DVec3>,
    bounds: OnceLock<Option<Bounds>>,
    radius: OnceLock<f64>,
    quick_radius: OnceLock<f64>,
    /// Whether the last change left most of the points alone, as the next is then likely to.
    is_retouched: bool,
    summary: OnceLock<Arc<Summary>>,
    pub(super) single_normals: Effort,
    triangles: OnceLock<Triangles>,
    pub facet_normals: OnceLock<Shared<Vec3>>,
    /// Written facet normals count too.
    pub vertex_normals: OnceLock<Shared<Vec3>>,
    pub tree: OnceLock<Arc<crate::rays::Tree>>,
    pub hides_its_back: OnceLock<bool>,
}

impl Measures {
    /// What outlives a change of `moved` points among `count`, each given to [`Measures::update`].
    pub(super) fn retouched(&mut self, moved: usize, count: usize) -> Self {
        if count <= FEW_POINTS || moved > count / POINTS_AN_UPDATE {
            return Self::default();
        }
        let is_retouched = self.is_retouched || moved > 0;
        Self { is_retouched, summary: std::mem::take(&mut self.summary), ..Self::default() }
    }

    #[inline]
    pub(super) fn update(&mut self, points: &[Vec3], moved: Range<usize>) {
        if let Some(summary) = self.summary.get_mut().filter(|_| !moved.is_empty()) {
            Arc::make_mut(summary).update(points, moved.start, moved.end - 1);
        }
    }
}

/// Data that properties decide too.
#[derive(Clone, Debug, Default)]
pub(crate) struct Looks {
    /// By [`Refinement`](crate::Refinement).
    pub refined: [OnceLock<crate::Result<Arc<Volume>>>; 2],
    /// Whether a program has changed each of those, so that it is more than derived data.
    pub edited: [bool; 2],
    pub drawing: OnceLock<Box<crate::draw::Cache>>,
}

impl Volume {
    /// The centre of gravity: the mean of the points.
    pub fn centre(&self) -> DVec3 {
        *self.measures.centre.get_or_init(|| bounds::mean(self.points.iter().copied()))
    }

    fn summary(&self) -> Option<&Summary> {
        let make = || Arc::new(Summary::new(&self.points));
        (self.points.len() > FEW_POINTS).then(|| &**self.measures.summary.get_or_init(make))
    }

    /// As [`Volume::centre`], but quick after a few points have moved. The points are summed in
    /// another order, so the two may differ far below single precision.
    pub fn quick_centre(&self) -> DVec3 {
        let mean = |summary: &Summary| summary.all().sum / self.points.len() as f64;
        self.summary().map_or_else(|| self.centre(), mean)
    }

    /// The ball round the points that is centred on [`Volume::quick_centre`].
    pub fn quick_ball(&self) -> Ball {
        let Some(summary) = self.summary() else { return self.ball() };
        let centre = self.quick_centre();
        let measure = || summary.radius(&self.points, centre);
        Ball { centre, radius: *self.measures.quick_radius.get_or_init(measure) }
    }

    /// The least and the most that the radius of that ball can be, which take no search.
    pub fn radius_range(&self) -> [f64; 2] {
        let Some(summary) = self.summary() else { return [self.ball().radius; 2] };
        let reach = summary.all().reach(self.quick_centre());
        [reach.max_element(), reach.length()]
    }

    /// The centre of gravity in world space.
    pub fn world_centre(&self) -> DVec3 {
        self.world_matrix().transform_point3(self.centre())
    }

    /// The box round the points, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        *self.measures.bounds.get_or_init(|| {
            match self.measures.is_retouched.then(|| self.summary()).flatten() {
                Some(summary) => Some(summary.all().bounds),
                None => Bounds::of(self.points.iter().copied()),
            }
        })
    }

    /// The ball round the points, centred on the centre of gravity.
    pub fn ball(&self) -> Ball {
        let measure = || Ball::around(self.points.iter().copied()).radius;
        Ball { centre: self.centre(), radius: *self.measures.radius.get_or_init(measure) }
    }

    /// The corners of a facet.
    pub fn facet_points(&self, facet: usize) -> impl ExactSizeIterator<Item = Vec3> + Clone + '_ {
        polygon::corners(&self.points, self.facet(facet))
    }

    /// The mean of the corners of a facet.
    pub fn facet_centre(&self, facet: usize) -> DVec3 {
        bounds::mean(self.facet_points(facet))
    }

    /// Triangles that cover the facets, concave ones included.
    pub fn triangles(&self) -> &Triangles {
        self.measures.triangles.get_or_init(|| {
            if self.facets().iter().all(|facet| polygon::fan_fits(&self.points, facet)) {
                return self.topology().fans().clone();
            }
            Triangles::of(self.facets(), |facet, triangles| {
                polygon::triangulate(&self.points, facet, triangles);
            })
        })
    }
}
