//! How see-through an image is.

use glam::{Vec2, Vec4};
use pappus_picture::{luminance, to_colour, to_pixel};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::arguments::Channel;
use crate::pixels::{Paint, read_window};
use crate::store::{change_each, read_each};

/// Whether the numbers of `transp image` count from opaque, rather than from clear.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct AlphaIsReversed(bool);

impl AlphaIsReversed {
    /// From a program's number to an alpha, or back.
    fn convert(self, value: f32) -> f32 {
        if self.0 { 1.0 - value } else { value }
    }
}

pub(super) fn install(registry: &mut Registry) {
    const ALPHA: Channel = Channel::Plain(3);
    registry
        .form("transp(opaque?)")
        .summary("Which number `transp image` takes to mean opaque: 1, the default, or 0.")
        .example("image(1)dim(1); transp(0); $transp image(1),transp;", "0 0")
        .run(|world, [opaque]| {
            let AlphaIsReversed(is_reversed) = world.part();
            let Some(opaque) = opaque.optional(Arg::number)? else {
                return Ok(Some(!*is_reversed));
            };
            *is_reversed = opaque == 0.0;
            Ok(None)
        });
    registry
        .form("transp image(id?)")
        .summary(
            "The alpha of each pixel, from the lower left: 0 is clear and 1 opaque. One value \
             serves all.",
        )
        .example("image(1)dim(2,1); transp image(1)=.2; $transp image(1);", "0.2 0.2")
        .run(|world, [ids]| {
            let reversed = *world.part::<AlphaIsReversed>();
            read_each(world, ids, |images, id| {
                let mut image = images.picture(id)?;
                if reversed.0 {
                    image.invert(Vec4::W);
                }
                read_window(&image, image.bounds(), &[ALPHA])
            })
        })
        .set(|world, [ids], values| {
            let reversed = *world.part::<AlphaIsReversed>();
            let mut paint = Paint::in_channels(vec![ALPHA], values, None)?;
            change_each(world, ids, |images, id| {
                let image = images.picture_mut(id)?;
                paint.apply(image, image.bounds());
                if reversed.0 {
                    image.invert(Vec4::W);
                }
                Ok(())
            })
        });
    registry
        .form("transp image(id?) center|above|below|left|right")
        .summary(
            "Sets a gradient of alpha: the first number at that place, the second at the far edge.",
        )
        .example("image(1)dim(3,1); transp image(1)left=0,.8; $transp image(1);", "0 0.4 0.8")
        .set(|world, [ids, start], values| {
            let [near, far] =
                values.floats()?.map(|value| world.part::<AlphaIsReversed>().convert(value));
            let directions = [None, Some(Vec2::Y), Some(-Vec2::Y), Some(Vec2::X), Some(-Vec2::X)];
            let direction = start.pick(&directions).flatten();
            world.images.transform(ids, |mut image| {
                let last = Vec2::new(image.width() as f32, image.height() as f32) - 1.0;
                image.update(|column, row, pixel| {
                    let offset =
                        (Vec2::new(column as f32, row as f32) * 2.0 - last) / last.max(Vec2::ONE);
                    let share = direction
                        .map_or(offset.length().min(1.0), |way| (offset.dot(way) + 1.0) / 2.0);
                    to_pixel(to_colour(pixel).with_w(near + (far - near) * share))
                });
                Ok(image)
            })
        });
    registry
        .form("transp image(id?) cut(luminance)")
        .summary(
            "Keys an image: pixels up to this luminance take the first alpha, and the others the \
             second, opaque by default.",
        )
        .example(
            "image(1)dim(2,1); pixel(1,0)image(1)=1,1,1; transp image(1)cut(.1)=0; $transp \
             image(1);",
            "0 1",
        )
        .set(|world, [ids, threshold], values| {
            let (reversed, threshold) = (*world.part::<AlphaIsReversed>(), threshold.float()?);
            let given = values.numbers_or([0.0, reversed.convert(1.0).into()])?;
            let [dark, bright] = given.map(|value| reversed.convert(value as f32));
            world.images.transform(ids, |mut image| {
                image.recolour(|colour| {
                    colour.with_w(if luminance(colour) <= threshold { dark } else { bright })
                });
                Ok(image)
            })
        });
}
