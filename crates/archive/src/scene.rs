//! `.vol`, `.light`, `.view`, `.fog` and `.world` files.

use std::collections::BTreeMap;
use std::path::Path;

use glam::Vec3;
use pappus_dynamics::Rigging;
use pappus_files::stored::{Format, MAX_STORED_BYTES};
use pappus_files::{Result, read_bytes};
use pappus_scene::{Fog, Id, Light, View, Volume};
use pappus_world::LinkedNetwork;
use pappus_world::SavedSections;

use crate::v1::SceneRecord;
use crate::{Record, Variables};

const FORMAT: Format = Format { magic: *b"PAPPUSSC", version: 2, name: "scene" };

/// What such a file holds. Each part is there only if the file was written for it.
#[derive(Default)]
pub struct SceneFile {
    /// The volumes.
    pub volumes: Option<Vec<(Id, RiggedVolume)>>,
    /// The lights.
    pub lights: Option<Vec<(Id, Light)>>,
    /// The views.
    pub views: Option<Vec<(Id, View)>>,
    /// The fogs.
    pub fogs: Option<Vec<(Id, Fog)>>,
    /// The rest of a whole world.
    pub surroundings: Option<Surroundings>,
    /// What each subject adds. Version 1 has none.
    pub sections: SavedSections,
}

/// A volume with its joints, limits, obstacles and ties.
pub struct RiggedVolume {
    /// The volume.
    pub volume: Volume,
    /// What dynamics has set on it.
    pub rigging: Rigging,
}

/// What a whole world holds beside its scene and its sections.
pub struct Surroundings {
    /// The view that is drawn.
    pub current_view: Id,
    /// The colour that clears the screen.
    pub background: Vec3,
    /// The stored laws.
    pub laws: BTreeMap<Id, Vec<f64>>,
    /// The words of the flags that are on.
    pub flags: Vec<String>,
    /// The networks.
    pub networks: Vec<(Id, LinkedNetwork)>,
    /// The global variables.
    pub variables: Variables,
    /// The bitmaps of each image, each as an `.ima` file.
    pub images: Vec<(Id, Vec<Vec<u8>>)>,
}

impl SceneFile {
    /// The bytes of a file of the latest version.
    pub fn encode(&self) -> Result<Vec<u8>> {
        FORMAT.encode(&(SceneRecord::of(self), &self.sections))
    }

    /// What the bytes of a file of any version hold.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let body = FORMAT.open(bytes)?;
        let (scene, sections): (SceneRecord, _) = match body.version {
            1 => (body.parse()?, SavedSections::default()),
            _ => body.parse()?,
        };
        Ok(Self { sections, ..scene.revive()? })
    }

    /// Reads a file. Errors name it.
    pub fn read(path: &Path) -> Result<Self> {
        Self::decode(&read_bytes(path, MAX_STORED_BYTES)?).map_err(|error| error.in_file(path))
    }
}
