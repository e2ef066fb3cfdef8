//! Volumes that take their colours from an image.

use pappus_dynamics::{ParticleOptions, generate_particles};
use pappus_picture::{Image, MAX_SIDE, to_colour};
use pappus_scene::{Level, Property, Volume, shapes};
use pappus_world::prelude::*;

/// Gives each vertex a pixel's colour. Both are counted from the lower left.
fn colour_vertices(volume: &mut Volume, picture: &Image) {
    let rows = volume.column_mut(Level::Vertex, Property::Colour).chunks_exact_mut(3);
    for (row, &pixel) in rows.zip(picture.pixels().rchunks(picture.width()).flatten()) {
        to_colour(pixel).truncate().write_to_slice(row);
    }
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("generate col vertex vol(id) image(id)")
        .summary(
            "Gives each vertex the colour of a pixel, from the lower left. There must be as many \
             pixels as vertices, except that an image is resized to fit a grid-like volume.",
        )
        .example(
            "image(1)dim(2,2); pixel(0,1)image(1)=1; grid(1)secx(2)secy(2); generate col vertex \
             vol(1)image(1);\n$col vertex(3)vol(1);",
            "1 0 0",
        )
        .run(|world, [ids, image]| {
            let picture = world.images.picture(image.integer()?)?;
            for id in ids.integers()? {
                let volume = world.scene.volume_mut(id)?;
                let (vertices, pixels) = (volume.count(Level::Vertex), picture.pixels().len());
                match volume.grid() {
                    _ if vertices == pixels => colour_vertices(volume, &picture),
                    Some(grid) => {
                        colour_vertices(volume, &picture.resized(grid.columns, grid.rows)?)
                    }
                    None => {
                        return Err(image.error(format!(
                            "the image has {pixels} pixels, and volume {id} has {vertices} vertices"
                        )));
                    }
                }
            }
            Ok(())
        });
    registry
        .form(
            "generate particle image(id) vol(grid) vol(particles) [dim(w=100,h=100)] \
             [secx(columns)] [secy(rows)]",
        )
        .summary(
            "Makes a grid of `w` by `h` with a coloured vertex for each pixel, and a particle \
             tied to each vertex by a spring, as `generate particle vol vol` does. `secx` and \
             `secy` resize the picture first.",
        )
        .example(
            "image(1)dim(4,3)col(1,0,0); generate particle image(1)vol(1)vol(2); $NP vol(2),col \
             vertex(5)vol(2);",
            "12 1 0 0",
        )
        .run(|world, [image, grid, particles, dim, secx, secy]| {
            let picture = world.images.picture(image.integer()?)?;
            let side = |given: Arg, own| {
                given
                    .optional(|side| side.count("pixels on a side", MAX_SIDE))
                    .map(|side| side.unwrap_or(own))
            };
            let (columns, rows) = (side(secx, picture.width())?, side(secy, picture.height())?);
            let [width, height] = dim.floats()?.map(f64::from);
            let (grid, particles) = (grid.integer()?, particles.integer()?);
            let mut sheet = shapes::sheet(width, height, columns, rows)?;
            colour_vertices(&mut sheet, &picture.resized(columns, rows)?);
            world.scene.insert(grid, sheet)?;
            let options = ParticleOptions::default();
            Ok(generate_particles(&mut world.scene, grid, particles, &options, &mut world.rand)?)
        });
}
