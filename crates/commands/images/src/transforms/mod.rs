//! Changing and measuring whole images.

mod alpha;
mod centres;
mod measures;

use std::f32::consts::PI;

pub(crate) use alpha::AlphaIsReversed;
use glam::Vec4;
use pappus_picture::{Axis, Kernel};
use pappus_world::prelude::*;

use crate::arguments::{self, from_and_to};

pub(crate) fn install(registry: &mut Registry) {
    filters(registry);
    moves(registry);
    alpha::install(registry);
    measures::install(registry);
    centres::install(registry);
}

fn filters(registry: &mut Registry) {
    registry
        .form("generate image(id?) ext [dim(w,h)] [inv(r,g,b,a?)]")
        .summary(
            "Blurs an image: each pixel becomes the mean of its four neighbours. With two ids the \
             result goes to the second. `dim` resizes it, and each number of `inv` that is not 0 \
             replaces its channel by that number minus the channel; a bare `inv` makes a negative.",
        )
        .example(
            "image(1)dim(3,1); pixel(1,0)image(1)=.8; generate image(1,2)ext inv(1);\n\
             $pixel image(2)format(\"R\");",
            "0.8 0.6 0.8",
        )
        .run(|world, [ids, dim, inv]| {
            let ((from, to), images) = (from_and_to_or_zero(ids)?, &mut world.images);
            let blurred = images.picture(from)?.neighbours_averaged();
            let (width, height) = dim.optional(arguments::size)?.unwrap_or(blurred.size());
            let mut result = blurred.resized(width, height)?;
            if inv.is_present() {
                result.invert(
                    inv.optional(Arg::floats)?.map_or(Vec4::ONE - Vec4::W, Vec4::from_array),
                );
            }
            images.set_picture(to, result)
        });
    registry
        .form("image(id) smooth|matrix(kernel)")
        .summary(
            "Filters an image, or with two ids makes the second from the first. `smooth` is a 3 \
             by 3 blur, and `matrix` takes a kernel as `matrix brush` does.",
        )
        .example(
            "image(1)dim(3,1); pixel(1,0)image(1)=.8; image(1)smooth; $pixel \
             image(1)format(\"R\");",
            "0.2 0.4 0.2",
        )
        .run(|world, [ids, kernel]| {
            let ((from, to), images) = (from_and_to(ids)?, &mut world.images);
            let given = kernel
                .optional(|kernel| Kernel::new(kernel.singles()?).map_err(|e| kernel.error(e)))?;
            images.set_picture(
                to,
                images.picture(from)?.convolved(&given.unwrap_or_else(Kernel::smoothing)),
            )
        });
    registry
        .form("dila(r=1,g=1,b=1,a=1) image(id?)")
        .summary("Multiplies the channels of an image.")
        .example(
            "image(1)dim(1)col(.8,.4,.2); dila(.5,2)image(1); $pixel image(1);",
            "0.4 0.8 0.2 1",
        )
        .run(|world, [factors, ids]| {
            let factors = Vec4::from_array(factors.floats()?);
            world.images.transform(ids, |mut image| {
                image.recolour(|colour| colour * factors);
                Ok(image)
            })
        });
}

fn from_and_to_or_zero(ids: Arg) -> Result<(Id, Id)> {
    Ok(ids.optional(from_and_to)?.unwrap_or((0, 0)))
}

fn moves(registry: &mut Registry) {
    const AXES: [Axis; 2] = [Axis::Across, Axis::Down];
    registry
        .form("tran(x,y) image(id?)")
        .summary(
            "Scrolls an image right and up, in pixels. What leaves one side comes back on the \
             other.",
        )
        .example(
            "image(1)dim(3,1); pixel(2,0)image(1)=1; tran(1,0)image(1); $pixel \
             image(1)format(\"R\");",
            "1 0 0",
        )
        .run(|world, [shift, ids]| {
            let [right, up, _] = shift.numbers()?.map(f64::round);
            world.images.transform(ids, |image| Ok(image.scrolled(right as i64, -up as i64)))
        });
    registry
        .form("rotx(angle)|roty(angle) image(id?)")
        .summary(
            "Blends the left and right edges (`rotx`) or the top and bottom (`roty`), so that \
             copies join unseen. `angle/PI` is the share of the image that changes.",
        )
        .example(
            "image(1)dim(2,1); pixel(0,0)image(1)=.8; rotx(PI)image(1); $pixel \
             image(1)format(\"R\");",
            "0.4 0.4",
        )
        .run(|world, [angle, ids]| {
            let (axis, share) =
                (angle.pick(&AXES).unwrap_or(Axis::Across), angle.float()?.abs() / PI);
            world.images.transform(ids, |image| Ok(image.seamless(axis, share)))
        });
    registry
        .form("symx|symy image(id?)")
        .summary("Mirrors an image: `symx` swaps left and right, `symy` top and bottom.")
        .example(
            "image(1)dim(2,1); pixel(0,0)image(1)=1; symx image(1); $pixel image(1)format(\"R\");",
            "0 1",
        )
        .run(|world, [word, ids]| {
            let axis = word.pick(&AXES).unwrap_or(Axis::Across);
            world.images.transform(ids, |image| Ok(image.mirrored(axis)))
        });
}
