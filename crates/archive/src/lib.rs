//! The layouts of stored files. What is stored is not what is live: each layout is a set of
//! records, which are converted to and from the live objects, and checked on the way in.
//!
//! A module such as [`v1`] holds layouts that have been released, and is never edited, except to
//! add a variant at the end of an enum. So a live struct can gain, lose or reorder fields freely.
//! To store a new field, give it a [`Section`](pappus_world::Section).

mod networks;
mod poses;
mod record;
mod scene;
pub mod v1;
mod values;

pub use networks::{encode_networks, read_networks};
pub use poses::{PoseAt, read_poses, write_poses};
pub use record::Record;
pub use scene::{RiggedVolume, SceneFile, Surroundings};
pub use values::{
    Variables, decode_value, encode_value, encode_variables, is_value, read_variables,
};
