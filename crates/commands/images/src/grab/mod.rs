//! Taking the screen, or a window of it, as an image.

mod mouse;

use pappus_picture::{Image, Rect, power_of_two_below};
use pappus_world::prelude::*;

use crate::arguments::{self, Channel, Coordinates, Size, centred};

fn powers_of_two((width, height): Size) -> Size {
    (power_of_two_below(width), power_of_two_below(height))
}

/// The source picture and the destination id of `image(id)` or `image(from,to)`.
fn source_and_target(world: &mut World, ids: Arg) -> Result<(Image, Id)> {
    match *ids.integers()? {
        [] if ids.given().is_none() => Ok((world.screen_picture()?, 0)),
        [id] | [0, id] => Ok((world.screen_picture()?, id)),
        [from, to] => Ok((world.images.picture(from)?, to)),
        _ => Err(ids.expected("one image, or a source and a destination")),
    }
}

/// Keeps the channels of a format, in its order. One letter gives a grey.
fn rearranged(mut image: Image, format: Arg) -> Result<Image> {
    if format.is_present() {
        let channels = Channel::list(format)?;
        image.update(|_, _, pixel| {
            let mut kept = pappus_picture::BLACK;
            for (index, channel) in channels.iter().enumerate() {
                let slot =
                    if channels.len() == 1 { Channel::Luminance } else { Channel::Plain(index) };
                slot.write(&mut kept, channel.read(pixel));
            }
            kept
        });
    }
    Ok(image)
}

fn keep(world: &mut World, id: Id, picture: Image, as_texture: bool) -> Result<()> {
    let images = &mut world.images;
    if as_texture {
        images.pixmaps.convert(&picture);
    }
    images.set_picture(id, picture)
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form(
            "generate(texture?) image(id?) [win(x1,y1,x2,y2)] [poi(x,y)] [center] [dim(w,h)] [exp] \
             [abs|normal] [format(letters)]",
        )
        .summary(
            "Copies the screen into an image, 0 by default; `image(from,to)` copies from an image \
             instead, unless `from` is 0.\n- `win` takes a window, in pixels from the lower left; \
             in screen coordinates if a number is negative and `abs` is absent; from 0 to 1 with \
             `normal`.\n- `poi` centres the window on a point of the screen, and `center` on its \
             middle.\n- `dim` resizes the copy; with `poi` or `center` and no `win`, it is the \
             window's size.\n- `exp` rounds each side down to a power of two.\n- `format` keeps \
             some of R, G, B, A and L, in the order given.\n- `generate(1)` also builds the \
             image's texture at once.",
        )
        .example(
            "pixel(32,17)col(1,0,0); generate image(1)center dim(1,1); $pixel image(1);",
            "1 0 0 1",
        )
        .example("generate image(1)exp; $dim image(1);", "64 32")
        .run(|world, [texture, ids, win, poi, center, dim, exp, units, format]| {
            let as_texture = texture.number()? > 0.0;
            let (source, id) = source_and_target(world, ids)?;
            let (whole, units) = (source.size(), Coordinates::chosen(units));
            let from_corner =
                units == Coordinates::Screen && win.list()?.iter().all(|&cell| cell >= 0.0);
            let window_units = if from_corner { Coordinates::Image } else { units };
            let window = win.optional(|win| window_units.window(win, whole))?;
            let natural = window.map_or(whole, |window| (window.width, window.height));
            let size = dim.optional(arguments::size)?.unwrap_or(natural);
            let size = if exp.is_present() { powers_of_two(size) } else { size };
            let [x, y, _] = poi.numbers()?;
            let middle = match poi.is_present() {
                true => Some(units.pixel(x, y, whole)),
                false => center.is_present().then(|| Coordinates::Screen.pixel(0.0, 0.0, whole)),
            };
            let window = match (middle, window) {
                (Some(middle), Some(_)) => centred(middle, natural),
                (Some(middle), None) => centred(middle, size),
                (None, window) => window.unwrap_or(source.bounds()),
            };
            let picture = source.cropped(window)?.resized(size.0, size.1)?;
            keep(world, id, rearranged(picture, format)?, as_texture)
        });
    registry
        .form("generate image(id?) texture [dim(w,h)] [poi(x,y)]")
        .summary(
            "Copies the largest window whose sides are powers of two within the screen or `dim`. \
             Its lower left corner is the screen's, or `poi` in screen coordinates.",
        )
        .example("generate image(1)texture dim(20,10); $dim image(1);", "16 8")
        .run(|world, [ids, dim, poi]| {
            let (source, id) = source_and_target(world, ids)?;
            let (width, height) =
                powers_of_two(dim.optional(arguments::size)?.unwrap_or(source.size()));
            let [x, y, _] = poi.numbers()?;
            let (left, bottom) = match poi.is_present() {
                true => Coordinates::Screen.pixel(x, y, source.size()),
                false => (0, source.height() as i32),
            };
            keep(
                world,
                id,
                source.cropped(Rect { left, top: bottom - height as i32, width, height })?,
                true,
            )
        });
    mouse::install(registry);
}
