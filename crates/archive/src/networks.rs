//! `.res` files.

use std::path::Path;

use pappus_files::Result;
use pappus_files::stored::Format;
use pappus_scene::Id;
use pappus_world::LinkedNetwork;

use crate::Record;
use crate::v1::LinkedNetworkRecord;

const FORMAT: Format = Format { magic: *b"PAPPUSNN", version: 1, name: "network" };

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
