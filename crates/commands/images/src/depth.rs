//! Keeping the screen's depths in a file.

use std::sync::Arc;

use pappus_files::with_extension;
use pappus_picture::DepthMap;
use pappus_render::{Rect, Step};
use pappus_world::prelude::*;

use crate::arguments::screen_size;

pub(crate) fn install(registry: &mut Registry) {
    const EXAMPLE: &str = "cube(1); yes illum; displ vol; write zbuf(\"a\"); screen;\n\
                           read zbuf(\"a\"); $pixel(32,18)zbuf;";
    registry
        .form("write(compressed?) zbuf(file)")
        .summary(
            "Writes the depth of every pixel of the screen to a `.zbuf` file. `write(1)` \
             compresses it.",
        )
        .example(EXAMPLE, "796")
        .run(|world, [compressed, name]| {
            let is_compressed = compressed.number()? != 0.0;
            world.check_format(&name.text()?, "depths", &["zbuf"])?;
            let path = world.settings.gate.writable(&with_extension(&name.text()?, "zbuf"))?;
            let ((width, height), size) = (world.screen.size(), screen_size(world));
            let renderer = world.renderer()?;
            let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
            let distances = pixels.map(|(x, y)| renderer.depth(x, y).unwrap_or(f32::INFINITY));
            Ok(DepthMap::new(size, distances.collect())?.save(&path, is_compressed)?)
        });
    registry
        .form("read zbuf(file)")
        .summary(
            "Gives the screen the depths of a `.zbuf` file, stretched to fit. Until it is cleared, \
             volumes are hidden where they lie behind those depths.",
        )
        .example(EXAMPLE, "796")
        .run(|world, [name]| {
            let path = world.settings.gate.find(&with_extension(&name.text()?, "zbuf"));
            let map = DepthMap::load(&path.map_err(|error| name.error(error))?);
            let map = map.map_err(|error| name.error(error))?;
            let ((width, height), distances) =
                (world.screen.size(), map.stretched(screen_size(world)));
            let rect = Rect::new(0, 0, width, height);
            world.screen.list.push(Step::Depth { rect, distances: Arc::new(distances) });
            world.renderer().map(drop)
        });
}
