//! Going through the images that a phrase selects.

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
