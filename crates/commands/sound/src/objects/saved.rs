//! Sound objects in a saved world.

use std::sync::Arc;

use pappus_sound::Sound;
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::Objects;

#[derive(Serialize, Deserialize)]
struct SavedObject {
    id: Id,
    sound: Arc<Sound>,
    has_stock: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedObjects {
    objects: Vec<SavedObject>,
}

impl Section for SavedObjects {
    const NAME: &'static str = "sound objects";

    fn capture(world: &mut World) -> Result<Self> {
        let objects = world.part::<Objects>().all.iter().map(|(&id, object)| SavedObject {
            id,
            sound: object.sound.clone(),
            has_stock: object.stock.is_some(),
        });
        Ok(Self { objects: objects.collect() })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let mut objects =
            if keeps_others { world.part::<Objects>().clone() } else { Objects::default() };
        for SavedObject { id, sound, has_stock } in self.objects {
            let object = objects.insert(id, sound)?;
            if has_stock {
                object.stock();
            }
        }
        *world.part() = objects;
        Ok(())
    }
}
