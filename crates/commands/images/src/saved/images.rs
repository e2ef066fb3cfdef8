//! The properties of images, and what shows or fades them. Their pixels come earlier in the file.

use std::collections::BTreeMap;

use glam::Vec2;
use pappus_picture::Image;
use pappus_world::Section;
use pappus_world::images::{Content, Dynamics, Images, Trajectories, Validation};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::Checked;
use crate::blending::Fades;
use crate::display::Flipbooks;
use crate::stock::SavedStock;
use crate::transforms::AlphaIsReversed;

/// An original, or what `validate` saved.
#[derive(Serialize, Deserialize)]
enum Kept {
    /// The image's own bitmaps.
    Same,
    Other(Content),
}

#[derive(Serialize, Deserialize)]
struct SavedImage {
    current: usize,
    animated: Option<Image>,
    original: Option<Kept>,
    saved: [Option<Kept>; 3],
    name: String,
    validation: Validation,
    position: Vec2,
    dynamics: Option<Box<Dynamics>>,
    texture_number: Option<Id>,
    trajectories: Trajectories,
}

impl SavedImage {
    fn capture(images: &Images, id: Id) -> Result<Self> {
        let object = images.object(id)?;
        let copy = |kept: &Option<Content>| -> Result<_> {
            Ok(match kept {
                None => None,
                Some(kept) if kept.is(&object.content) => Some(Kept::Same),
                Some(kept) => Some(Kept::Other(Content::Held(kept.bitmaps(&images.streamer)?))),
            })
        };
        let [first, second, third] = object.saved.each_ref().map(copy);
        Ok(Self {
            current: object.current,
            animated: object.animated.clone(),
            original: copy(&object.original)?,
            saved: [first?, second?, third?],
            name: object.name.clone(),
            validation: object.validation,
            position: object.position,
            dynamics: object.dynamics.as_ref().map(|own| own.to_save(images, id)).transpose()?,
            texture_number: object.texture_number,
            trajectories: object.trajectories.clone(),
        })
    }

    fn restore(mut self, images: &mut Images, id: Id) -> Result<()> {
        let bitmaps = images.bitmaps(id)?;
        let current = self.current % bitmaps.len();
        let mut bytes = self.trajectories.bytes();
        self.trajectories.check()?;
        if let Some(dynamics) = &mut self.dynamics {
            dynamics.resume(self.animated.as_ref().unwrap_or(&bitmaps[current]))?;
            bytes += dynamics.bytes();
        }
        for copy in self.original.iter().chain(self.saved.iter().flatten()) {
            if let Kept::Other(content) = copy {
                content.check()?;
                bytes += content.bytes();
            }
        }
        images.reserve(bytes)?;
        let object = images.object_mut(id)?;
        let content = |copy| match copy? {
            Kept::Same => Some(object.content.clone()),
            Kept::Other(content) => Some(content),
        };
        (object.original, object.saved) = (content(self.original), self.saved.map(content));
        (object.current, object.animated, object.name) = (current, self.animated, self.name);
        (object.validation, object.position) = (self.validation, self.position);
        (object.dynamics, object.trajectories) = (self.dynamics, self.trajectories);
        images.set_texture_number(id, self.texture_number)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedImages {
    images: BTreeMap<Id, SavedImage>,
    alpha_is_reversed: AlphaIsReversed,
    flipbooks: Flipbooks,
    fades: Fades,
    stock: SavedStock,
}

impl Section for Checked<SavedImages> {
    const NAME: &'static str = "images";

    fn capture(world: &mut World) -> Result<Self> {
        let images = &world.images;
        let saved = images.ids().map(|id| Ok((id, SavedImage::capture(images, id)?)));
        Ok(Self(SavedImages {
            images: saved.collect::<Result<_>>()?,
            alpha_is_reversed: *world.part(),
            flipbooks: world.part::<Flipbooks>().clone(),
            fades: world.part::<Fades>().clone(),
            stock: SavedStock::of(world),
        }))
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let SavedImages { images: saved, alpha_is_reversed, flipbooks, fades, stock } = self.0;
        if !keeps_others {
            let images = &mut world.images;
            let others: Vec<_> = images.ids().filter(|id| !saved.contains_key(id)).collect();
            others.into_iter().for_each(|id| images.remove(id));
            *world.part() = alpha_is_reversed;
            stock.resume(world)?;
            world.parts.reset::<Flipbooks>();
            world.parts.reset::<Fades>();
        }
        world.part::<Flipbooks>().add(flipbooks);
        world.part::<Fades>().add(fades)?;
        saved.into_iter().try_for_each(|(id, image)| image.restore(&mut world.images, id))
    }
}
