//! Forces, springs, fields, joints, particles and collisions, acting on a [`pappus_scene::Scene`].
//!
//! Time is counted in frames. One [`step`] does `v += (F + viscosity * v) / m`, then `p += v`, and
//! departs from that only where it would diverge. Masses, forces, speeds and springs are
//! properties of a volume. The other settings ([`Obstacles`], [`Limits`], [`Ties`], [`Link`],
//! [`Carrier`]) are attached to it, so they are copied and removed with it.

mod body;
mod carrier;
mod contact;
mod error;
mod field;
mod flight;
mod law;
mod limits;
mod link;
mod obstacles;
mod particle_copy;
mod rigging;
mod rotation;
mod state;
mod step;
mod tasks;
mod ties;
mod vertices;

pub use carrier::{Alignment, Cargo, Carrier, blow, place_cargo, set_held};
pub use contact::{
    Encounter, Outcome, Precision, Report, Response, collide, collide_group, report,
};
pub use error::{Error, Result};
pub use field::{Falloff, Field, Fields, Source};
pub use flight::Flight;
pub use law::{MAX_MAGNITUDE, spring_speed};
pub use limits::{Limits, Range, apply_limits};
pub use link::{
    Link, anchored_matrix, family, link, place_follower, place_lineage, place_links, reroot,
    unplace_links,
};
pub use obstacles::{MAX_OBSTACLES, Obstacles, Sphere, Surface};
pub use particle_copy::{ParticleOptions, generate_particles};
pub use rigging::Rigging;
pub use state::{
    acceleration, add_force, is_loose, is_rigid, measure_speed, measure_spin, moves_by_vertex,
    set_speed, set_spin, speed, spin_change,
};
pub use step::{Features, Switches, step};
pub use ties::{Attraction, Target, Tether, Ties};
pub use vertices::{capture_rest, vertex_accelerations};
