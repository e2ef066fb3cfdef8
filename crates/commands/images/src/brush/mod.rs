//! Brushes that paint on images and on the screen.

mod painting;
mod picture;
mod properties;
mod saved;

use pappus_world::prelude::*;

use crate::saved::Checked;

pub(crate) fn install(registry: &mut Registry) {
    properties::install(registry);
    picture::install(registry);
    painting::install(registry);
    registry.section::<Checked<saved::SavedBrushes>>();
    registry
        .form("rem brush(id?)")
        .also("ini brush(id?)")
        .summary("Removes brushes; all of them when no id is given.")
        .example("brush(1); brush(2); rem brush(1); $number brush;", "2")
        .run(|world, [ids]| {
            let brushes = &mut world.brushes;
            brushes.objects.remove_selected(ids)
        });
    registry
        .form("number brush")
        .summary("The ids of all brushes.")
        .example("brush(4); $number brush;", "4")
        .run(|world, []| Ok(world.brushes.objects.keys().copied().collect::<Value>()));
}
