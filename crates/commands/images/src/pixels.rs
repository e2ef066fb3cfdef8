//! Reading and writing single pixels and windows of them.

use glam::{Vec2, Vec4};
use pappus_picture::{Brush, Image, Rect, Tip};
use pappus_render::Blend;
use pappus_world::Generator;
use pappus_world::images::{Images, to_pixmap};
use pappus_world::prelude::*;

use crate::arguments::{self, Channel, Coordinates, chance, from_and_to, screen_size};
use crate::objects::{bitmap_index, chosen_bitmap};
use crate::store::{change_each, read_each};

/// Values to write into pixels.
pub(crate) struct Paint<'a> {
    channels: Vec<Channel>,
    /// Whole pixels, which repeat. With `chance`, the two that are drawn between.
    cells: std::borrow::Cow<'a, [f64]>,
    chance: Option<Generator>,
}

impl<'a> Paint<'a> {
    /// RGBA colours, from a `col` and an `[alea|rand]` option.
    pub fn new(world: &mut World, colours: Arg<'a>, random: Arg) -> Result<Self> {
        Self::in_channels((0..4).map(Channel::Plain).collect(), colours, chance(world, random))
    }

    pub fn in_channels(
        channels: Vec<Channel>,
        values: Arg<'a>,
        chance: Option<Generator>,
    ) -> Result<Self> {
        let (width, given) = (channels.len(), values.list()?);
        let padded = |cells: &[f64]| -> Vec<f64> {
            let default = |channel| f64::from(u8::from(channel == Channel::Plain(3)));
            let cell = |(at, &channel)| cells.get(at).copied().unwrap_or(default(channel));
            channels.iter().enumerate().map(cell).collect()
        };
        let cells = match (given.len(), &chance) {
            (0, Some(_)) => [padded(&[]), vec![1.0; width]].concat().into(),
            (count, Some(_)) if count <= width => [padded(&[]), padded(given)].concat().into(),
            (count, Some(_)) if count <= 2 * width && count % 2 == 0 => {
                [padded(&given[..count / 2]), padded(&given[count / 2..])].concat().into()
            }
            (_, Some(_)) => return Err(values.expected("two colours to draw between")),
            (count, None) if count < width && values.given().is_none_or(|_| count > 0) => {
                padded(given).into()
            }
            (count, None) if count > 0 && count % width == 0 => given.into(),
            _ => return Err(values.expected(format!("{width} numbers for each pixel"))),
        };
        Ok(Self { channels, cells, chance })
    }

    /// Writes the part of a window that is inside the image, bottom row first.
    pub fn apply(&mut self, image: &mut Image, window: Rect) {
        let ((columns, rows), width) = (window.within(image), image.width());
        let (size, pixels) = (self.channels.len(), image.pixels_mut());
        let bottom = i64::from(window.top) + window.height as i64 - 1;
        let count = (self.cells.len() / size) as u64;
        for row in rows.rev() {
            for column in columns.clone() {
                let along = (column as i64 - i64::from(window.left)) as u64;
                let index = (bottom - row as i64) as u64 * window.width as u64 + along;
                let first = if count == 1 { 0 } else { (index % count) as usize * size };
                for (at, channel) in self.channels.iter().enumerate() {
                    let value = match &mut self.chance {
                        Some(chance) => chance.between(self.cells[at], self.cells[size + at]),
                        None => self.cells[first + at],
                    };
                    channel.write(&mut pixels[row * width + column], value);
                }
            }
        }
    }
}

/// The channels of the part of a window that is inside the image, bottom row first.
pub(crate) fn read_window(image: &Image, window: Rect, channels: &[Channel]) -> Result<Value> {
    let (columns, rows) = window.within(image);
    Value::check_length(columns.len() * rows.len() * channels.len())?;
    let pixels = rows.rev().flat_map(|row| &image.pixels()[row * image.width()..][columns.clone()]);
    let cells = pixels.flat_map(|&pixel| channels.iter().map(move |channel| channel.read(pixel)));
    Ok(cells.collect::<Vec<f64>>().into())
}

pub(crate) fn image_window(window: Arg, image: &Image) -> Result<Rect> {
    let given = window.optional(|window| Coordinates::Image.window(window, image.size()))?;
    Ok(given.unwrap_or(image.bounds()))
}

fn paint(images: &mut Images, id: Id, window: Arg, bitmap: Arg, paint: &mut Paint) -> Result<()> {
    let current = images.object(id)?.current;
    let index = bitmap.optional(|index| bitmap_index(index, images.bitmaps(id)?.len()))?;
    let window = image_window(window, &images.picture(id)?)?;
    images.object_mut(id)?.current = index.unwrap_or(current);
    paint.apply(images.picture_mut(id)?, window);
    images.object_mut(id)?.current = current;
    Ok(())
}

pub(crate) fn install(registry: &mut Registry) {
    on_images(registry);
    on_screen(registry);
    shapes(registry);
}

fn on_images(registry: &mut Registry) {
    registry
        .form("pixel(x1,y1,x2,y2?) image(id?) [format(letters)] [bitmap(n)]")
        .summary(
            "One pixel of an image, a window of them, or all, as r,g,b,a from 0 to 1. Coordinates \
             and lists start at the lower left. `format` picks among R, G, B, A and L \
             (luminance). Values that are set repeat to fill the window.",
        )
        .example(
            "image(1)dim(2,2); pixel(1,0)image(1)=1,1,1; $pixel image(1)format(\"L\");",
            "0 1 0 0",
        )
        .run(|world, [window, ids, format, bitmap]| {
            let channels = Channel::list(format)?;
            read_each(world, ids, |images, id| {
                let image = chosen_bitmap(images, id, bitmap)?;
                read_window(&image, image_window(window, &image)?, &channels)
            })
        })
        .set(|world, [window, ids, format, bitmap], values| {
            let mut values = Paint::in_channels(Channel::list(format)?, values, None)?;
            change_each(world, ids, |images, id| paint(images, id, window, bitmap, &mut values))
        });
    registry
        .form(
            "pixel(x1,y1,x2,y2?) image(id) col(r,g,b,a) [format(letters)] [bitmap(n)] [alea|rand]",
        )
        .summary(
            "Writes one colour, or a list of them, into pixels of an image. Alpha is 1, opaque, by \
             default. With `alea` or `rand`, each pixel is drawn between two colours.",
        )
        .example(
            "image(1)dim(3,1); pixel(1,0,2,0)image(1)col(1,0,0); $pixel image(1)format(\"R\");",
            "0 1 1",
        )
        .run(|world, [window, ids, colours, format, bitmap, random]| {
            let chance = chance(world, random);
            let mut values = Paint::in_channels(Channel::list(format)?, colours, chance)?;
            change_each(world, ids, |images, id| paint(images, id, window, bitmap, &mut values))
        });
    registry
        .form("image(id) [format(letters)]")
        .summary(
            "All the pixels of an image, as `pixel` gives them. Two ids copy the first image to \
             the second.",
        )
        .example(
            "image(1)dim(2,1); image(1)format(\"A\")=0,1; image(1,2); $image(2)format(\"A\");",
            "0 1",
        )
        .run(|world, [ids, format]| {
            let ((from, to), images) = (from_and_to(ids)?, &mut world.images);
            if from != to && !format.is_present() {
                return images
                    .set_content(to, images.object(from)?.content.clone())
                    .map(Value::from);
            }
            let channels = Channel::list(format)?;
            read_each(world, ids, |images, id| {
                let image = images.picture(id)?;
                read_window(&image, image.bounds(), &channels)
            })
        })
        .set(|world, [ids, format], values| {
            let mut values = Paint::in_channels(Channel::list(format)?, values, None)?;
            change_each(world, ids, |images, id| {
                let image = images.picture_mut(id)?;
                values.apply(image, image.bounds());
                Ok(())
            })
        });
}

/// The part of a window that is on the screen.
pub(crate) fn on_screen_part(world: &World, window: Rect) -> Option<pappus_render::Rect> {
    let (width, height) = world.screen.size();
    let whole = pappus_render::Rect::new(
        window.left,
        window.top,
        window.width as u32,
        window.height as u32,
    );
    whole.intersection(pappus_render::Rect::new(0, 0, width, height))
}

fn on_screen(registry: &mut Registry) {
    registry
        .form("pixel(x1,y1,x2,y2) col(r1,g1,b1,a1,r2,g2,b2,a2) alea|rand")
        .summary(
            "Paints a pixel or a window of the screen, from its lower left, with colours drawn \
             between two.",
        )
        .example("pixel(0,0,9,9)col(1,0,0,1, 1,1,0,1)alea; $(pixel(4,5))[0];", "1")
        .run(|world, [window, colours, random]| {
            let window = Coordinates::Image.window(window, screen_size(world))?;
            let mut paint = Paint::new(world, colours, random)?;
            let Some(part) = on_screen_part(world, window) else { return Ok(()) };
            let mut patch = Image::new(part.width as usize, part.height as usize)?;
            paint.apply(
                &mut patch,
                Rect { left: window.left - part.x, top: window.top - part.y, ..window },
            );
            world.screen.list.blit(to_pixmap(&patch), part.x, part.y, Blend::Over);
            world.drew()
        });
}

fn shapes(registry: &mut Registry) {
    registry
        .form("disk(x,y,r) image(id) [col(r,g,b,a)]")
        .summary("Paints a disk on an image, in image coordinates and the current colour or `col`.")
        .example(
            "image(1)dim(5,1); disk(2,0,1)image(1)col(1,1,1); $pixel image(1)format(\"L\");",
            "0 1 1 1 0",
        )
        .run(|world, [disk, ids, colour]| {
            let [x, y, radius] = disk.floats()?;
            dab(world, ids, colour, Tip::Disk, Vec2::new(x, y), Vec2::splat(radius.max(0.5)))
        });
    registry
        .form("rectangle(x1,y1,x2,y2) image(id) [col(r,g,b,a)]")
        .summary(
            "Paints a rectangle on an image, in image coordinates and the current colour or `col`.",
        )
        .example(
            "image(1)dim(4,1); rectangle(1,0,2,0)image(1); $pixel image(1)format(\"L\");",
            "0 1 1 0",
        )
        .run(|world, [corners, ids, colour]| {
            let [x1, y1, x2, y2] = corners.floats()?;
            let (first, second) = (Vec2::new(x1, y1), Vec2::new(x2, y2));
            let radius = (second - first).abs() / 2.0 + 0.5;
            dab(world, ids, colour, Tip::Rectangle, first.midpoint(second), radius)
        });
}

fn dab(
    world: &mut World,
    ids: Arg,
    colour: Arg,
    tip: Tip,
    centre: Vec2,
    radius: Vec2,
) -> Result<()> {
    let colour: Vec4 =
        colour.optional(arguments::colour)?.unwrap_or(world.screen.colour.extend(1.0));
    let (colours, transparency) = ([colour.truncate(); 2], [1.0 - colour.w; 2]);
    let brush = Brush { tip, radius, colours, transparency, ..Brush::default() };
    change_each(world, ids, |images, id| {
        let canvas = images.picture_mut(id)?;
        let place = Vec2::new(centre.x + 0.5, canvas.height() as f32 - centre.y - 0.5);
        brush.dab(canvas, place, None, || true);
        Ok(())
    })
}
