//! Showing images on the screen.

use std::collections::BTreeMap;

use pappus_picture::Image;
use pappus_render::Blend;
use pappus_world::images::{Images, Validation};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::animation::Period;
use crate::arguments::{self, Coordinates, centred, screen_size};
use crate::objects::chosen_bitmap;
use crate::store::{change_each, read_each};

/// Where a picture goes: its centre in screen coordinates, or its lower left corner in the others.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Place {
    pub units: Coordinates,
    pub point: [f64; 2],
}

impl Place {
    /// The place of a `poi` option and an `[abs|normal]` option, unless both are left out.
    pub fn chosen(poi: Arg, units: Arg) -> Result<Option<Self>> {
        arguments::storable(poi)?;
        let [x, y, _] = poi.numbers()?;
        let place = Self { units: Coordinates::chosen(units), point: [x, y] };
        Ok((poi.is_present() || units.is_present()).then_some(place))
    }

    /// Where an image is shown by default.
    pub fn of(images: &Images, id: Id) -> Result<Self> {
        let point = images.object(id)?.position.as_dvec2().to_array();
        Ok(Self { units: Coordinates::Screen, point })
    }

    /// Adds a picture to the screen's list, here.
    pub fn show(self, world: &mut World, picture: &Image) {
        let (column, row) = self.units.pixel(self.point[0], self.point[1], screen_size(world));
        let corner = centred((column, row), picture.size());
        let (left, top) = match self.units {
            Coordinates::Screen => (corner.left, corner.top),
            _ => (column, row + 1 - picture.height() as i32),
        };
        let converted = world.images.pixmaps.convert(picture);
        let blend = if converted.is_opaque { Blend::Replace } else { Blend::Over };
        world.screen.list.blit(converted.pixmap, left, top, blend);
    }
}

/// A 3D image whose bitmaps are shown in turn.
#[derive(Clone, Serialize, Deserialize)]
struct Flipbook {
    place: Option<Place>,
    period: Period,
    frames_shown: u64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Flipbooks(BTreeMap<Id, Flipbook>);

impl Flipbooks {
    pub fn add(&mut self, others: Self) {
        self.0.extend(others.0);
    }
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("displ image(id?) [bitmap(n)] [poi(x,y)] [abs|normal] [dim(w,h)] [graphic]")
        .summary(
            "Draws an image, 0 by default, over the screen, through its alpha. Its centre goes to \
             `poi` or to its own position. With `abs` (pixels) or `normal` (0 to 1), `poi` places \
             its lower left corner from the screen's. `bitmap` picks one of a 3D image, or with \
             -1 the original. `dim` stretches it. `graphic` draws at once, where drawing \
             otherwise waits until it is seen.",
        )
        .example("image(1)dim(2,2)col(0,1,0); displ image(1)poi(10,5); $pixel(42,12);", "0 1 0 1")
        .run(|world, [ids, bitmap, poi, units, dim, graphic]| {
            let (place, size) = (Place::chosen(poi, units)?, dim.optional(arguments::size)?);
            for id in ids.optional(Arg::integers)?.unwrap_or(vec![0]) {
                let images = &mut world.images;
                let picture = chosen_bitmap(images, id, bitmap)?;
                let (width, height) = size.unwrap_or(picture.size());
                place
                    .unwrap_or(Place::of(images, id)?)
                    .show(world, &picture.resized(width, height)?);
                // A picture that is made afresh for each call would pile up in the waiting list.
                if graphic.is_present() || !world.clock.is_running() {
                    world.renderer()?;
                }
            }
            world.drew()
        });
    registry
        .form("poi image(id?)")
        .summary("Where the centre of an image is shown, in screen coordinates.")
        .example("image(1)dim(2); poi image(1)=30,-8; $poi image(1);", "30 -8")
        .run(|world, [ids]| read_each(world, ids, |images, id| Ok(images.object(id)?.position)))
        .set(|world, [ids], position| {
            change_each(world, ids, |images, id| {
                images.object_mut(id)?.position = arguments::position(position)?;
                Ok(())
            })
        });
    registry
        .form("interaction displ image(id) bitmap [poi(x,y)] [abs|normal] [period(p=1)]")
        .summary(
            "Shows the bitmaps of a 3D image, one a frame, placed as by `displ image`. They go \
             round with period 1, and to and fro with -1; 0 ends the showing.",
        )
        .example(
            "image(1)dim(2,2,3); interaction displ image(1)bitmap period(-1);\n\
             f(){$bitmap image(1);} interaction func(5,\"f\")time(6);",
            "0 1 2 1 0 1",
        )
        .run(|world, [ids, poi, units, period]| {
            let (place, period) = (Place::chosen(poi, units)?, Period::read(period)?);
            let (images, books) = (&mut world.images, world.parts.get::<Flipbooks>());
            for id in ids.integers()? {
                images.object(id)?;
                let frames_shown = books.0.remove(&id).map_or(0, |book| book.frames_shown);
                if period != Period::Still {
                    books.0.insert(id, Flipbook { place, period, frames_shown });
                }
            }
            Ok(())
        });
    registry.hook(Phase::Images, show_images);
}

fn show_images(world: &mut World) -> Result<()> {
    let (images, books) = (&mut world.images, world.parts.get::<Flipbooks>());
    books.0.retain(|&id, _| images.contains(id));
    for (&id, book) in &mut books.0 {
        let count = images.bitmaps(id)?.len();
        images.object_mut(id)?.current = book.period.index(book.frames_shown as i64, count);
        book.frames_shown += 1;
    }
    let mut shown = Vec::new();
    for (&id, object) in &images.objects {
        let book = books.0.get(&id);
        if book.is_some()
            || object.validation == Validation::Shown && !world.flags.is_refused(Flag::Image)
        {
            let place = book.and_then(|book| book.place).unwrap_or(Place::of(images, id)?);
            shown.push((place, images.picture(id)?));
        }
    }
    shown.iter().for_each(|(place, picture)| place.show(world, picture));
    Ok(())
}
