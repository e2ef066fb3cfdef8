//! Commands for masses, forces, springs, fields, joints, particles, collisions and local functions.

mod attach;
mod cargo;
mod collisions;
mod fields;
mod forces;
mod frame;
mod generate;
mod limits;
mod links;
mod local;
mod marks;
mod motion;
mod obstacles;
mod particles;
mod paths;
mod saved;
mod springs;
mod targets;
mod view_springs;

use pappus_world::Registry;

/// Declares the forms and hooks of this subject. Install it after geometry.
pub fn install(registry: &mut Registry) {
    registry.subject("dynamics");
    frame::install(registry);
    motion::install(registry);
    forces::install(registry);
    springs::install(registry);
    view_springs::install(registry);
    generate::install(registry);
    fields::install(registry);
    particles::install(registry);
    cargo::install(registry);
    links::install(registry);
    limits::install(registry);
    obstacles::install(registry);
    collisions::install(registry);
    marks::install(registry);
    paths::install(registry);
    attach::install(registry);
    local::install(registry);
    saved::install(registry);
}
