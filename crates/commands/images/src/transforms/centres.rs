//! Images made from points that lend their colours.

use glam::Vec3;
use pappus_picture::solid::{ColourCentre, Wave, centres_colour};
use pappus_picture::{Image, to_pixel};
use pappus_world::prelude::*;

use crate::arguments::{self, screen_size};

/// The most colour centres; each costs a square root and a sine at every pixel.
const MAX_CENTRES: usize = 1024;

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "generate image(id?) line(x,y,z,r,g,b,...) [texture(amplitude,frequency,...)] \
             [dim(w,h)]",
        )
        .summary(
            "Fills an image from colour centres, given in screen coordinates. Each pixel takes \
             the mean of their colours, weighted by its distance to each. With `texture` it takes \
             instead the sum of `amplitude*sin(2*PI*frequency*distance)` times each colour: one \
             pair for each centre, repeated as needed. With no id, image 0 is filled and shown. A \
             new image has the size of the screen.",
        )
        .example(
            "generate image(1)line(-1,0,0,.8,0,0, 3,0,0,0,0,.8)dim(1,1); $pixel image(1);",
            "0.2 0 0.6 1",
        )
        .run(|world, [id, line, texture, dim]| {
            let (cells, waves) = (line.singles()?, texture.singles()?);
            if cells.is_empty() || cells.len() % 6 != 0 {
                return Err(line.expected("x,y,z,r,g,b for each centre"));
            }
            if cells.len() / 6 > MAX_CENTRES {
                return Err(Error::limit("colour centres", MAX_CENTRES));
            }
            if texture.is_present() && (waves.is_empty() || waves.len() % 2 != 0) {
                return Err(texture.expected("pairs of an amplitude and a frequency"));
            }
            let centre = |row: &[f32]| ColourCentre {
                position: Vec3::from_slice(row),
                colour: Vec3::from_slice(&row[3..]),
            };
            let centres: Vec<_> = cells.chunks(6).map(centre).collect();
            let colour_at = |point| match waves.as_chunks::<2>().0 {
                [] => centres_colour(&centres, point),
                waves => (centres.iter().zip(waves.iter().cycle()))
                    .map(|(centre, &[amplitude, frequency])| {
                        centre.colour
                            * Wave { amplitude, frequency, centre: centre.position }.at(point)
                    })
                    .sum(),
            };
            let own = world.images.find(id.integer()?)?.filter(|_| id.given().is_some());
            let size = dim.optional(arguments::size)?.or(own.map(|image| image.size()));
            let (width, height) = size.unwrap_or(screen_size(world));
            let picture = Image::from_fn(width, height, |column, row| {
                let (x, y) = (column as f32 - (width / 2) as f32, row as f32 - (height / 2) as f32);
                to_pixel(colour_at(Vec3::new(x, y, 0.0)).extend(1.0))
            })?;
            world.images.set_picture(id.integer()?, picture.clone())?;
            if id.given().is_none() {
                crate::display::Place::of(&world.images, 0)?.show(world, &picture);
            }
            world.drew()
        });
}
