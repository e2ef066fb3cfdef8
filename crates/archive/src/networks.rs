//! `.res` files.

use std::path::Path;

use pappus_files::Result;
use pappus_files::stored::Format;
use pappus_learn::Network;
use pappus_scene::{Id, Parameter};

use crate::Record;
use crate::v1::LinkedNetworkRecord;

const FORMAT: Format = Format { magic: *b"PAPPUSNN", version: 1, name: "network" };

/// A network, with its place among the others and the volumes.
#[derive(Debug, Clone, Default)]
pub struct LinkedNetwork {
    /// The network and its examples.
    pub network: Network,
    /// Whether it is switched off.
    pub is_off: bool,
    /// The network that this one's answers go through.
    pub follower: Option<Id>,
    /// What it bounds, if anything.
    pub binding: Option<Binding>,
}

/// What a bounding network reads, and what it keeps within its answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Binding {
    /// The volume that has both.
    pub volume: Id,
    /// What it reads.
    pub input: Parameter,
    /// What it bounds.
    pub bounded: Parameter,
}

/// The bytes of a file of these networks.
pub fn encode_networks(networks: &[(Id, LinkedNetwork)]) -> Result<Vec<u8>> {
    let records = networks.iter().map(<(Id, LinkedNetworkRecord)>::of);
    FORMAT.encode(&records.collect::<Vec<_>>())
}

/// Reads a file. Errors name it.
pub fn read_networks(path: &Path) -> Result<Vec<(Id, LinkedNetwork)>> {
    let records: Vec<(Id, LinkedNetworkRecord)> = FORMAT.read(path)?;
    records.revive().map_err(|error| error.in_file(path))
}
