//! The records of version 1 of each format, which version 2 of `PAPPUSSC` shares. **Frozen.**
//!
//! Files hold them in the `postcard` encoding, which goes by the order of fields and variants.
//! Sections hold some of them as CBOR, which goes by their names. So neither may change.

mod network;
mod rigging;
mod scene;
mod volume;

pub use network::LinkedNetworkRecord;
pub(crate) use scene::{PoseAtRecord, SceneRecord};
pub use volume::VolumeRecord;
