//! Filling and stroking paths, on the screen or in an image.

mod device;
pub mod sheets;

pub use device::{Device, Move, SavedDevice};
use pappus_world::prelude::*;
use rt2d::{Brush, Canvas, Pixmap, Rect};
use sheets::Sheets;

use crate::{Studio, brushes, studio};

pub fn install(registry: &mut Registry) {
    device::install(registry);
    registry
        .form("fill|stroke path(id?) [brush(id)] [image(id)]")
        .summary(
            "Paints the inside of paths, or along them, on the screen or in an image. With no \
             brush, it uses the current colour and a width of 1. Several brushes are given to the \
             paths in turn. In the frame loop, draw from callback 4 to be behind the volumes and \
             from 5 to be in front.",
        )
        .example(
            "path(1); oval(-9,-9,18,18)path(1); brush(1); col brush(1)=1,.6,0;\n\
             fill path(1)brush(1); $pixel(32,18);",
            "1 0.6 0 1",
        )
        .run(paint);
    registry.hook(Phase::Flush, |world| {
        sheets::close_batch(world);
        Ok(())
    });
}

fn paint(world: &mut World, [how, paths, brush_ids, image]: [Arg; 4]) -> Result<()> {
    let brushes = match brush_ids.optional(Arg::integers)? {
        Some(ids) if ids.is_empty() => return Err(brush_ids.expected("an id")),
        Some(ids) => {
            ids.iter().map(|&id| brushes::resolve(world, id, brush_ids)).collect::<Result<_>>()?
        }
        None => vec![Brush::solid(rt2d::Colour(world.screen.colour.extend(1.0).to_array()))],
    };
    let draw_one = if how.choice() == Some(0) { Canvas::fill } else { Canvas::stroke };
    let stop = world.settings.stop.clone();
    let draw = |studio: &mut Studio, canvas: &mut Canvas, metric: Rect| -> Result<()> {
        studio.device.prepare(canvas, metric)?;
        for (id, brush) in studio.paths.selected(paths)?.into_iter().zip(brushes.iter().cycle()) {
            if stop.is_set() {
                return Err(Error::stop());
            }
            let path = studio.paths.named_mut(id, paths)?.shown(inset_tolerance(canvas))?;
            draw_one(canvas, path, brush)?;
        }
        Ok(())
    };
    if let Some(id) = image.optional(Arg::integer)? {
        let (studio, sheets) = world.parts.pair::<Studio, Sheets>();
        let images = &mut world.images;
        let target = images.picture_mut(id)?;
        let metric = Rect::new(0.0, 0.0, target.width() as f64, target.height() as f64);
        if let Some(patch) = sheets.patch(target.size(), |canvas| draw(studio, canvas, metric))? {
            sheets::lay_over(target, patch, (0, 0));
        }
        return Ok(());
    }
    sheets::open_batch(world)?;
    let metric = sheets::screen_metric(world);
    let (studio, sheets) = world.parts.pair::<Studio, Sheets>();
    sheets::batch(sheets).map_or(Ok(()), |canvas| draw(studio, canvas, metric))
}

/// An inset path is made of straight lines, which must not show under anti-aliasing.
fn inset_tolerance(canvas: &Canvas) -> f64 {
    (canvas.tolerance() / 5.0).max(f64::MIN_POSITIVE)
}

/// `precision path` in the units of a path that is drawn on the screen now.
pub fn screen_tolerance(world: &mut World) -> Result<f64> {
    let (metric, (width, height)) = (sheets::screen_metric(world), world.screen.size());
    // A canvas of one pixel, magnified to the screen's size, measures without the memory.
    let mut probe = Canvas::new(Pixmap::new(1, 1)?);
    studio(world).device.prepare(&mut probe, metric)?;
    let to_pixels =
        rt2d::Affine::scale_non_uniform(width.into(), height.into()) * probe.to_pixels();
    probe.set_metric(Rect::new(0.0, 0.0, 1.0, 1.0))?;
    probe.set_matrix(to_pixels);
    Ok(probe.tolerance())
}
