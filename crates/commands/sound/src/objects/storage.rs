//! Sound objects in files, and their `stock` summaries.

use std::path::Path;

use pappus_files::{Gate, with_extension};
use pappus_world::prelude::*;

use super::{SoundObject, find, numbered, store};
use crate::arguments::Blame;
use crate::sound_files;

fn write_stock(object: &mut SoundObject, gate: &Gate, path: &Path) -> Result<()> {
    let bytes = pappus_archive::encode_value(&object.stock().as_flattened().into())?;
    Ok(pappus_files::write_atomic(gate.writable_path(path)?, bytes)?)
}

/// Writes a WAV file, and the stock beside it if `always` or if the sound has one.
pub(super) fn write(world: &mut World, id: Arg, name: Arg, always: bool) -> Result<()> {
    let gate = world.settings.gate.clone();
    let object = numbered(world, id, id.integer()?)?;
    let path = sound_files::save(&gate, &object.sound, &name.text()?, name)?;
    match always || object.stock.is_some() {
        true => write_stock(object, &gate, &path.with_extension("stock")),
        false => Ok(()),
    }
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("audio(id) read(name)")
        .also("read audio(id) name(name)")
        .summary(
            "Makes a sound from a WAV, FLAC, MP3 or Ogg Vorbis file, at the file's own rate and \
             with its channels.",
        )
        .example(
            "audio(1)time(2); write audio(1)name(\"a\"); audio(2)read(\"a.wav\"); $time audio(2);",
            "2",
        )
        .run(|world, [id, name]| {
            let path = sound_files::find(&world.settings.gate, &name.text()?).blame(name)?;
            let sound = sound_files::load(world, &path)?;
            store(world, id, sound)
        });
    registry
        .form("write audio(id) name(name)")
        .summary("Writes a sound as `name.wav`, and its stock as `name.stock` if it has one.")
        .example(
            "audio(1)time(1); write audio(1)name(\"a\"); $name audio directory(\".\");",
            "a.wav",
        )
        .run(|world, [id, name]| write(world, id, name, false));
    registry
        .form("audio(id) write(name)")
        .summary("Writes a sound as `name.wav`, and its stock as `name.stock`.")
        .example(
            "audio(1)time(1); audio(1)write(\"a.wav\"); $dim(read(\"a.stock\")format(\"anyflo\"));",
            "50",
        )
        .run(|world, [id, name]| write(world, id, name, true));
    registry
        .form("generate stock audio(ids)")
        .summary(
            "Gives sounds their stock: the mean frequency (Hz) and mean amplitude of each 25th of \
             a second.",
        )
        .example("audio(1)time(2); generate stock audio(1); $dim(stock audio(1));", "100")
        .run(|world, [ids]| {
            ids.integers()?
                .into_iter()
                .try_for_each(|id| numbered(world, ids, id).map(|object| _ = object.stock()))
        });
    registry
        .form("stock(places?) audio(id)")
        .summary(
            "A sound's stock, or its frequency and amplitude at some places, from 1. It is \
             generated if need be.",
        )
        .example("audio(1)time(1)sin(441,0,1); $int(.5+stock(3)audio(1));", "441 1")
        .run(|world, [places, id]| read_stock(world, id, places));
    registry
        .form("audio(id) stock(places?)")
        .summary("As `stock audio`.")
        .example("audio(1)time(1); $audio(1)stock(25);", "0 0")
        .run(|world, [id, places]| read_stock(world, id, places));
    registry
        .form("write stock audio(id) name(name)")
        .also("audio(id) stock write(name)")
        .summary(
            "Writes a sound's stock as `name.stock`, which `read` with `format(\"anyflo\")` loads.",
        )
        .example(
            "audio(1)time(1); write stock audio(1)name(\"a\"); \
             $dim(read(\"a.stock\")format(\"anyflo\"));",
            "50",
        )
        .run(|world, [id, name]| {
            let gate = world.settings.gate.clone();
            let path = gate.writable(&with_extension(&name.text()?, "stock")).blame(name)?;
            write_stock(numbered(world, id, id.integer()?)?, &gate, &path)
        });
}

fn read_stock(world: &mut World, id: Arg, places: Arg) -> Result<Value> {
    let Some(stock) = find(world, id)?.map(SoundObject::stock) else { return Ok(Value::NIL) };
    let Some(places) = places.optional(Arg::integers)? else {
        return Ok(stock.as_flattened().into());
    };
    let at =
        |place: i64| usize::try_from(place - 1).ok().and_then(|index| stock.get(index).copied());
    Ok(places.into_iter().map(at).collect())
}
