//! What a saved volume keeps of its modelling, beside the volume itself.

use pappus_archive::Record;
use pappus_archive::v1::VolumeRecord;
use pappus_scene::Refinement;
use pappus_world::prelude::*;
use pappus_world::{Renumbering, VolumeSection};
use serde::{Deserialize, Serialize};

use super::derived::Divisions;
use crate::volume::{Extended, OpenLoft};

#[derive(Serialize, Deserialize)]
pub(super) struct Modelling {
    divisions: Option<Divisions>,
    extended: bool,
    loft: Option<OpenLoft>,
    /// The smooth mesh and the fractal one, if the program has changed them.
    edited_meshes: [Option<VolumeRecord>; 2],
}

impl VolumeSection for Modelling {
    const NAME: &'static str = "modelling";

    fn capture(world: &mut World, id: Id) -> Result<Option<Self>> {
        let volume = world.scene.volume(id)?;
        let saved = Self {
            divisions: volume.attached().cloned(),
            extended: volume.attached::<Extended>().is_some(),
            loft: volume.attached().cloned(),
            edited_meshes: Refinement::ALL.map(|kind| volume.edited_mesh(kind).map(Record::of)),
        };
        let has_mesh = saved.edited_meshes.iter().any(Option::is_some);
        let has_any = saved.divisions.is_some() || saved.extended || saved.loft.is_some();
        Ok((has_any || has_mesh).then_some(saved))
    }

    fn restore(self, world: &mut World, id: Id, renumbering: &Renumbering) -> Result<()> {
        let volume = world.scene.volume_mut(id)?;
        if let Some(divisions) = self.divisions {
            *volume.attach() = divisions.checked()?;
        }
        if self.extended {
            volume.attach::<Extended>();
        }
        if let Some(loft) = self.loft {
            *volume.attach() = loft;
        }
        for (kind, mesh) in Refinement::ALL.into_iter().zip(self.edited_meshes) {
            if let Some(mut mesh) = mesh.revive()? {
                mesh.renumber(|saved| renumbering.id(saved));
                volume.set_edited_mesh(kind, mesh)?;
            }
        }
        Ok(world.scene.check_size()?)
    }
}
