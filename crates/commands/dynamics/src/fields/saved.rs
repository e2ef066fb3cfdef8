//! The fields of a saved world.

use pappus_dynamics::{Field, Source};
use pappus_world::prelude::*;
use pappus_world::{SavedCallable, Section};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct SavedFields(Vec<(Id, Field, Option<SavedCallable>)>);

impl Section for SavedFields {
    const NAME: &'static str = "fields";

    fn capture(world: &mut World) -> Result<Self> {
        let set = &world.fields;
        let save = |(&id, field): (&Id, &Field)| {
            let mut field = field.clone();
            // The subject that made it gives it its source again, from a section of its own.
            if let Source::Sampled(_) = field.source {
                field.source = Source::Empty;
            }
            (id, field, set.functions.get(&id).map(|&function| world.save_callable(function)))
        };
        Ok(Self(set.all.iter().map(save).collect()))
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        self.0.iter().try_for_each(|(_, field, _)| field.check())?;
        if !keeps_others {
            world.fields = Default::default();
        }
        for (id, field, function) in self.0 {
            world.fields.insert(id, field, None)?;
            let function = function.map(|saved| (id, world.restore_callable(saved)));
            world.fields.functions.extend(function);
        }
        Ok(())
    }
}
