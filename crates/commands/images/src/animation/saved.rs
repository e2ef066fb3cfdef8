//! The animations of a saved world that belong to no volume.

use pappus_files::Gate;
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::crossfade::{Crossfade, OnImages};
use super::layers::{self, Defaults};
use super::library::Library;
use super::reader::Readers;
use super::sequences::Sequences;
use super::{MAX_IN_BETWEENS, with_skin};
use crate::saved::{Checked, Relocate, make_absolute, make_relative};

#[derive(Serialize, Deserialize)]
pub(super) struct SavedAnimations {
    library: Library,
    defaults: Defaults,
    sequences: Sequences,
    chains: OnImages,
    readers: Readers,
}

impl SavedAnimations {
    fn relocated(mut self, gate: &Gate, relocate: Relocate) -> Self {
        let files = self.library.files_mut().chain(self.readers.files_mut());
        files.for_each(|file| relocate(gate, file));
        self
    }
}

impl Section for Checked<SavedAnimations> {
    const NAME: &'static str = "texture animations";

    fn capture(world: &mut World) -> Result<Self> {
        let saved = SavedAnimations {
            library: world.part::<Library>().clone(),
            defaults: *world.part(),
            sequences: world.part::<Sequences>().clone(),
            chains: world.part::<OnImages>().clone(),
            readers: world.part::<Readers>().clone(),
        };
        Ok(Self(saved.relocated(&world.settings.gate, make_relative)))
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let SavedAnimations { library, defaults, sequences, chains, readers } =
            self.0.relocated(&world.settings.gate, make_absolute);
        library.check().and(sequences.check()).and(readers.check(&mut world.images))?;
        check_limit(defaults.in_betweens, MAX_IN_BETWEENS, "interpolated images")?;
        chains.0.values().try_for_each(Crossfade::check)?;
        if !keeps_others {
            *world.part() = defaults;
            world.parts.reset::<OnImages>();
            world.parts.reset::<Readers>();
        }
        // There is one list and one table. Added to a world, they fill only an empty place.
        if !keeps_others || world.part::<Library>().folders.is_empty() {
            *world.part() = library;
        }
        if !keeps_others || world.part::<Sequences>().is_empty() {
            *world.part() = sequences;
        }
        world.part::<OnImages>().0.extend(chains.0);
        world.part::<Readers>().add(readers);
        Ok(())
    }
}

/// Works out the pictures that a loaded volume's animations were showing, which files do not hold.
pub(crate) fn show_again(world: &mut World, id: Id) -> Result<()> {
    with_skin(world, id, |world, skin| {
        for layer in skin
            .layers
            .iter_mut()
            .filter(|layer| layer.animation.as_ref().is_some_and(|own| own.output.is_none()))
        {
            let transparency = layer.transparency;
            layers::refresh(world, layer)?;
            layer.transparency = transparency;
        }
        if let Some((number, picture @ Some(_))) =
            skin.crossfade.as_ref().map(|own| own.picture(&world.images)).transpose()?
        {
            skin.show(number, picture);
        }
        if let Some((first, picture)) =
            skin.player.as_ref().map(|own| own.fading_in(&world.images)).transpose()?.flatten()
        {
            skin.show(first, Some(picture));
        }
        Ok(())
    })
}
