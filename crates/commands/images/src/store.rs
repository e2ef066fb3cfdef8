//! Going through the images that a phrase selects, and the screen as one more.

use pappus_picture::Image;
use pappus_world::images::Images;
use pappus_world::prelude::*;

/// Joins what `read` says of each selected image that exists.
pub(crate) fn read_each<T: Into<Value>>(
    world: &mut World,
    ids: Arg,
    read: impl Fn(&Images, Id) -> Result<T>,
) -> Result<Value> {
    let images = &mut world.images;
    let existing = images.selected(ids)?.into_iter().filter(|&id| images.contains(id));
    joined(existing.map(|id| read(images, id)))
}

/// Changes each selected image, which must exist.
pub(crate) fn change_each(
    world: &mut World,
    ids: Arg,
    mut change: impl FnMut(&mut Images, Id) -> Result<()>,
) -> Result<()> {
    let images = &mut world.images;
    images.selected(ids)?.into_iter().try_for_each(|id| change(images, id))
}

/// A copy of the screen, with everything drawn so far.
pub(crate) fn screen_picture(world: &mut World) -> Result<Image> {
    let screen = world.pixels()?;
    let (width, height) = (screen.width() as usize, screen.height() as usize);
    Ok(Image::from_pixels(width, height, screen.pixels().to_vec())?)
}
