//! Brushes in a saved world. Other subjects save what they keep with them.

use std::collections::BTreeMap;

use pappus_picture::Image;
use pappus_world::images::BrushObject;
use pappus_world::prelude::*;
use pappus_world::{Parts, Section};
use serde::{Deserialize, Serialize};

use crate::saved::{Checked, ensure};

#[derive(Serialize, Deserialize)]
pub(super) struct SavedBrushes {
    /// Each brush without its picture, and the place of that in `pictures`.
    brushes: BTreeMap<Id, (BrushObject, Option<usize>)>,
    /// Each once, however many brushes share it.
    pictures: Vec<Image>,
}

impl Section for Checked<SavedBrushes> {
    const NAME: &'static str = "brushes";

    fn capture(world: &mut World) -> Result<Self> {
        let (mut brushes, mut pictures, mut places) =
            (BTreeMap::new(), Vec::new(), BTreeMap::new());
        for (id, own) in world.brushes.iter() {
            let mut copy = BrushObject {
                brush: own.brush.clone(),
                filter: None,
                parts: Parts::default(),
                positions: own.positions.clone(),
                last_dabs: own.last_dabs.clone(),
                trajectories: own.trajectories.clone(),
                ..*own
            };
            let place = copy.brush.picture.take().map(|picture| {
                *places.entry(picture.revision()).or_insert_with(|| {
                    pictures.push(picture);
                    pictures.len() - 1
                })
            });
            brushes.insert(id, (copy, place));
        }
        Ok(Self(SavedBrushes { brushes, pictures }))
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let SavedBrushes { brushes: mut saved, pictures } = self.0;
        let mut bytes = pictures.iter().map(|picture| picture.bytes().len() as u64).sum();
        for (object, place) in saved.values_mut() {
            object.brush.picture = place.and_then(|place| pictures.get(place)).cloned();
            let has_its_picture = place.is_some() == object.brush.picture.is_some();
            ensure(has_its_picture && object.brush.radius.min_element() >= 0.0, "a brush")?;
            object.trajectories.check()?;
            bytes += object.list_bytes();
        }
        if !keeps_others {
            world.brushes.clear();
        }
        let brushes = &mut world.brushes;
        brushes.reserve(bytes)?;
        saved
            .into_iter()
            .try_for_each(|(id, (object, _))| brushes.create(id).map(|slot| *slot = object))
    }
}
