//! What a saved world holds beside its scene and its sections.

use pappus_archive::Surroundings;
use pappus_files::stored::MAX_STORED_BYTES;
use pappus_picture::Image;
use pappus_world::prelude::*;

use super::{Loading, load_networks};
use crate::variables;

pub fn capture(world: &mut World) -> Result<Surroundings> {
    let store = &world.images;
    // Counted as they come, since streamed images may add up to more than memory holds.
    let mut bytes = 0;
    let mut encode = |bitmap: &Image| {
        let file = bitmap.encode(pappus_picture::Format::Ima)?;
        bytes += file.len() as u64;
        if bytes > MAX_STORED_BYTES {
            return Err(Error::limit("bytes in a stored file", MAX_STORED_BYTES));
        }
        Ok(file)
    };
    let encode = |id| {
        let bitmaps = store.bitmaps(id)?;
        Ok((id, bitmaps.iter().map(&mut encode).collect::<Result<_>>()?))
    };
    let images = store.ids().map(encode).collect::<Result<_>>()?;
    let on = Flag::ALL.iter().filter(|(flag, _)| world.flags.has(*flag));
    Ok(Surroundings {
        current_view: world.scene.current_view,
        background: world.screen.background,
        laws: world.scene.laws.clone(),
        flags: on.map(|(_, word)| (*word).into()).collect(),
        networks: world.networks.capture(None)?,
        variables: variables::capture(world),
        images,
    })
}

pub fn restore(world: &mut World, saved: Surroundings, loading: Loading) -> Result<()> {
    for (id, files) in saved.images {
        let bitmaps = files.iter().map(|file| Image::decode(file));
        world.images.set_bitmaps(id, &bitmaps.collect::<Result<Vec<_>, _>>()?)?;
    }
    load_networks(world, saved.networks, loading)?;
    variables::restore(world, saved.variables)?;
    if !loading.keeps_others {
        world.scene.laws.clear();
    }
    saved.laws.into_iter().try_for_each(|(id, law)| world.scene.set_law(id, law))?;
    if loading.keeps_others {
        return Ok(());
    }
    world.scene.current_view = saved.current_view;
    world.screen.background = saved.background;
    for &(flag, word) in Flag::ALL {
        let is_on = saved.flags.iter().any(|on| on == word);
        // Setting a flag that is off to off would count as the program's own `no`.
        if is_on != world.flags.has(flag) {
            world.flags.set(flag, is_on);
        }
    }
    world.machine.use_phrases(!world.flags.is_refused(Flag::Type));
    Ok(())
}
