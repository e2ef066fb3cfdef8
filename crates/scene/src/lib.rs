//! Volumes, lights and views, the algorithms that shape them, and their drawing.
//!
//! Space has x to the right, y down and z into the screen. Angles are radians. Vertices and facets
//! count from 0 here, and from 1 in messages, which programs' authors read.

mod bounds;
pub mod boxes;
pub mod contact;
pub mod curve;
pub mod draw;
pub mod envelope;
mod error;
pub mod exchange;
mod lattice;
mod law;
mod light;
mod lists;
mod noise;
mod ornament;
mod parameter;
pub mod polygon;
mod pose;
mod property;
mod rays;
mod rebuild;
mod refine;
mod scene;
mod serial;
mod shadow;
pub mod shapes;
mod track;
mod view;
mod volume;

pub use bounds::{Ball, Bounds};
pub use error::{Error, Result};
pub use law::{NamedLaw, follow_law, law_points};
pub use light::{Aiming, Fog, Light};
pub use lists::IndexLists;
pub use pappus_objects::Id;
pub use parameter::Parameter;
pub use pose::{Frame, Pose};
pub use property::{Column, Level, Property, Values};
pub use rays::Hit;
pub use refine::{Detail, RefinedTally, Refinement};
pub use scene::{MAX_LIGHTS_OR_VIEWS, MAX_OBJECTS, Scene};
pub use serial::Serial;
pub use track::{MAX_TRACK_FRAMES, MAX_TRACK_NUMBERS, Repeat, Track, check_tracks, smooth_keys};
pub use view::{Perspective, View};
pub use volume::{
    Edges, Grid, Kind, MAX_VERTICES, Row, Saved, Triangles, Validation, Volume, VolumeParts,
};
