//! Between the pointer and space.

use glam::DVec3;
use pappus_scene::draw::Lens;
use pappus_widgets::{Point, Rect, Vec2};
use pappus_world::prelude::*;

use crate::displayed::drawn_volumes;
use crate::placing;

/// Vertices less than this many pixels apart are at one place, where the nearest to the eye wins.
const SAME_PLACE: f64 = 1.0;

/// A vertex of a volume, counted from 0.
#[derive(Clone, Copy)]
pub(crate) struct Picked {
    pub volume: Id,
    pub vertex: usize,
}

/// The current view, as the pointer meets it.
pub(crate) struct Sight {
    lens: Lens,
    centre: Point,
    /// The directions in space of the screen's right and down, and of the line of sight.
    pub axes: [DVec3; 3],
}

impl Sight {
    pub fn of(world: &World) -> Self {
        let style = world.style();
        let view = world.scene.view();
        let to_eye = view.matrix().matrix3;
        Self {
            lens: world.scene.lens(&view, &style),
            centre: placing::bounds(&world.screen).center(),
            axes: [0, 1, 2].map(|row| to_eye.row(row)),
        }
    }

    /// The pixel at which a point shows, and how far in front of the eye it is.
    fn project(&self, point: DVec3) -> (Point, f64) {
        let flat = self.lens.project(point);
        (self.centre + Vec2::new(flat.x, flat.y), flat.z)
    }

    /// The move across the line of sight that carries `point` by so many pixels.
    pub fn shift(&self, point: DVec3, pixels: Vec2) -> DVec3 {
        let pixel = self.lens.pixel_size(self.project(point).1);
        (self.axes[0] * pixels.x + self.axes[1] * pixels.y) * pixel
    }

    /// The point that shows at `pixel` and is as far away as `reference`.
    pub fn beside(&self, reference: DVec3, pixel: Point) -> DVec3 {
        reference + self.shift(reference, pixel - self.project(reference).0)
    }

    /// The drawn vertex nearest to `pointer`, among those within `radius` of it and inside `limit`.
    pub fn pick(&self, world: &World, pointer: Point, radius: f64, limit: Rect) -> Option<Picked> {
        let mut best: Option<(Picked, f64, f64)> = None;
        for id in drawn_volumes(world) {
            for (vertex, point) in world.scene.volumes.get(&id)?.world_points().enumerate() {
                let (pixel, depth) = self.project(point.as_dvec3());
                let gap = pixel.distance_squared(pointer).sqrt();
                let wins = best.is_none_or(|(_, best_gap, best_depth)| {
                    let is_behind_or_before =
                        (gap - best_gap).abs() < SAME_PLACE && depth != best_depth;
                    if is_behind_or_before { depth < best_depth } else { gap < best_gap }
                });
                if gap <= radius
                    && wins
                    && self.lens.pixel_size(depth) > 0.0
                    && limit.contains(pixel)
                {
                    best = Some((Picked { volume: id, vertex }, gap, depth));
                }
            }
        }
        best.map(|(picked, ..)| picked)
    }
}
