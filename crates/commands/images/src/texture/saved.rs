//! The textures of a saved volume. Their images are not in a `.vol` file: layers name them by
//! number.

use std::sync::Arc;

use pappus_files::Gate;
use pappus_scene::Level;
use pappus_world::prelude::*;
use pappus_world::{Renumbering, VolumeSection};

use super::{MAX_LAYERS, Skin};
use crate::animation::{Crossfade, LayerAnimation, Player, show_again};
use crate::saved::{Checked, Relocate, ensure, make_absolute, make_relative};

impl Skin {
    fn relocated(mut self, gate: &Gate, relocate: Relocate) -> Self {
        let animations = self.layers.iter_mut().filter_map(|layer| layer.animation.as_mut());
        animations.for_each(|animation| animation.relocate(gate, relocate));
        self
    }

    fn check(&self) -> Result<()> {
        check_limit(self.layers.len().max(self.solids.len()), MAX_LAYERS, "textures on a volume")?;
        for layer in &self.layers {
            ensure((0.0..=1.0).contains(&layer.transparency), "the transparency of a layer")?;
            layer.animation.iter().try_for_each(LayerAnimation::check)?;
        }
        self.crossfade.iter().try_for_each(Crossfade::check)?;
        self.player.iter().try_for_each(Player::check)
    }
}

impl VolumeSection for Checked<Skin> {
    const NAME: &'static str = "textures";

    fn capture(world: &mut World, id: Id) -> Result<Option<Self>> {
        let skin = world.scene.volume(id)?.attached::<Skin>().cloned();
        Ok(skin.map(|skin| Self(skin.relocated(&world.settings.gate, make_relative))))
    }

    fn restore(self, world: &mut World, id: Id, _: &Renumbering) -> Result<()> {
        let mut skin = self.0.relocated(&world.settings.gate, make_absolute);
        skin.check()?;
        let (volume, is_animated) = (world.scene.volume_mut(id)?, skin.is_animated());
        if let Some(facets) = &mut skin.facets {
            Arc::make_mut(facets).resize(volume.count(Level::Facet), None);
        }
        *volume.attach() = skin;
        if is_animated {
            // Its images may be read after the volume. If they are not, the next frame says so.
            let _ = show_again(world, id);
        }
        Ok(())
    }
}

/// Gives a copy the textures of its source. Those of single facets go only to the same facets.
pub(super) fn pass_on(world: &mut World, source: Id, copy: Id) -> Result<()> {
    let Some(mut textures) = Checked::<Skin>::capture(world, source)? else { return Ok(()) };
    if world.scene.volume(source)?.facets() != world.scene.volume(copy)?.facets() {
        textures.0.facets = None;
    }
    textures.restore(world, copy, &Renumbering::default())
}
