//! The picture that a brush stamps.

use glam::Vec2;
use pappus_picture::{Image, Tip};
use pappus_world::images::BrushObject;
use pappus_world::prelude::*;

use super::properties::{radius, read};
use crate::arguments::{Channel, checked_size};
use crate::pixels::{Paint, read_window};

/// A clear picture as large as a brush of this radius.
fn blank(radius: Vec2, blamed: Arg) -> Result<Image> {
    let sides = (radius * 2.0).round().max(Vec2::ONE).as_dvec2();
    let (width, height) = checked_size(blamed, sides.x, sides.y)?;
    Ok(Image::filled(width, height, [0; 4])?)
}

/// Gives each selected brush the picture that `make` makes for it, and `radius` if there is one.
fn give(
    world: &mut World,
    ids: Arg,
    radius: Option<Vec2>,
    mut make: impl FnMut(&BrushObject) -> Result<Image>,
) -> Result<()> {
    let (brushes, mut counted) = (&mut world.brushes, None);
    for id in brushes.selected(ids)? {
        let picture = make(brushes.get_mut(id)?)?;
        if counted.replace(picture.revision()) != Some(picture.revision()) {
            brushes.reserve(picture.bytes().len() as u64)?;
        }
        let BrushObject { brush, texture, .. } = brushes.get_mut(id)?;
        (brush.picture, brush.radius) = (Some(picture), radius.unwrap_or(brush.radius));
        if brush.tip != Tip::Texture || texture.is_some() {
            brush.tip = Tip::Image;
        }
    }
    Ok(())
}

pub(super) fn install(registry: &mut Registry) {
    const RGBA: [Channel; 4] =
        [Channel::Plain(0), Channel::Plain(1), Channel::Plain(2), Channel::Plain(3)];
    registry
        .form("pixel brush(id?)")
        .summary("The pixels of a brush's own picture, as r,g,b,a from the lower left.")
        .example(
            "brush(1)radius(.5); pixel brush(1)=1,0,0,1; $pixel brush(1),type brush(1);",
            "1 0 0 1image",
        )
        .run(|world, [ids]| {
            read(world, ids, |object| match &object.brush.picture {
                Some(picture) => read_window(picture, picture.bounds(), &RGBA),
                None => Ok(Value::NIL),
            })
        })
        .set(|world, [ids], values| {
            let mut paint = Paint::in_channels(RGBA.into(), values, None)?;
            give(world, ids, None, |BrushObject { brush, .. }| {
                let mut picture =
                    brush.picture.clone().map_or_else(|| blank(brush.radius, ids), Ok)?;
                let whole = picture.bounds();
                paint.apply(&mut picture, whole);
                Ok(picture)
            })
        });
    registry
        .form("generate image brush(id?) [radius(rx,ry)]")
        .summary(
            "Gives a brush a picture of zeros, twice its radius wide and high. `radius` sets that \
             first.",
        )
        .example(
            "brush(1); generate image brush(1)radius(1,.5); $pixel brush(1);",
            "0 0 0 0 0 0 0 0",
        )
        .run(|world, [ids, option]| {
            let radius = option.optional(radius)?;
            give(world, ids, radius, |object| blank(radius.unwrap_or(object.brush.radius), option))
        });
    registry
        .form("generate brush(id?) pixel(image)")
        .summary("Gives a brush the pixels of an image, and half that image's size as its radius.")
        .example(
            "image(2)dim(1)col(0,1,0); brush(1); generate brush(1)pixel(2); $pixel brush(1);",
            "0 1 0 1",
        )
        .run(|world, [ids, image]| {
            let picture = world.images.picture(image.integer()?)?;
            let radius = Vec2::new(picture.width() as f32, picture.height() as f32) / 2.0;
            give(world, ids, Some(radius), |_| Ok(picture.clone()))
        });
}
