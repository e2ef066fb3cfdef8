//! Commands for images, brushes and textures.

mod animation;
mod arguments;
mod blending;
mod brush;
mod depth;
mod display;
mod dynamic;
mod files;
mod grab;
mod objects;
mod pixels;
mod saved;
mod stock;
mod store;
mod texture;
mod trajectory;
mod transforms;
mod volumes;

use pappus_world::prelude::*;

/// Declares the forms of this subject and hooks it into the frame.
pub fn install(registry: &mut Registry) {
    registry.section::<saved::Checked<saved::SavedImages>>();
    // Within a frame, pictures are made, then painted on, then shown.
    registry.subject("textures");
    texture::install(registry);
    animation::install(registry);
    registry.subject("images");
    objects::install(registry);
    files::install(registry);
    depth::install(registry);
    grab::install(registry);
    pixels::install(registry);
    transforms::install(registry);
    blending::install(registry);
    brush::install(registry);
    display::install(registry);
    dynamic::install(registry);
    trajectory::install(registry);
    volumes::install(registry);
    stock::install(registry);
    registry.hook(Phase::Input, World::receive_cameras);
    registry.hook(Phase::Reset, |world| {
        world.close_cameras();
        world.images.clear();
        world.brushes.clear();
        world.parts.reset::<blending::Fades>();
        world.parts.reset::<display::Flipbooks>();
        world.parts.reset::<stock::Playing>();
        world.capture.stock = Default::default();
        world.parts.reset::<texture::Parameters>();
        world.parts.reset::<transforms::AlphaIsReversed>();
        Ok(())
    });
}

#[cfg(test)]
fn assert_past_limit<T>(result: Result<T>, limit: u64) {
    let message = result.err().map(|error| error.message().to_owned()).unwrap_or_default();
    assert!(message.ends_with(&format!("limit is {limit}")), "{message}");
}
