//! Commands for volumes, lights, views and trajectories.

mod display;
mod modelling;
mod objects;
mod select;
mod trajectory;
mod transform;
mod volume;

use pappus_world::Registry;

/// Declares this subject's forms and hooks.
pub fn install(registry: &mut Registry) {
    registry.subject("volumes");
    volume::install(registry);
    registry.subject("transformations");
    transform::install(registry);
    trajectory::install(registry);
    registry.subject("modelling");
    modelling::install(registry);
    registry.subject("display");
    objects::install(registry);
    display::install(registry);
}
