//! Copying files, and converting them by their extensions.

use std::path::Path;

use pappus_files::stored::MAX_STORED_BYTES;
use pappus_files::{Batch, Genre, read_bytes};
use pappus_picture::{Format, Image};
use pappus_sound::{MAX_FILE_BYTES, Sound};
use pappus_world::prelude::*;

use super::Sources;
use crate::data::{Layout, in_file};
use crate::extension;

const SOUND_EXTENSIONS: [&str; 4] = ["wav", "mp3", "ogg", "flac"];

pub fn install(registry: &mut Registry) {
    registry
        .form("read(source) write(target)")
        .summary(
            "Copies a file, or all that match a pattern. The target is a file, a folder, which is \
             made if need be, or a name whose `*` stands for each source's. When the extensions \
             differ, it converts between image formats, from a sound to `.wav`, and \
             between `.char`, `.short`, `.long`, `.float`, `.double` and `.anyflo`. \
             Either all files are written or none.",
        )
        .example(
            concat!(
                r#"write(1,2)name("a.short"); read("*.short")write("*.double"); "#,
                r#"$read dim("a.double");"#
            ),
            "16",
        )
        .run(|world, [source, target]| {
            let gate = &world.settings.gate.clone();
            let mut batch = Batch::new(gate);
            let sources = Sources::named(gate, &source.text()?)?;
            for (from, to) in sources.routes(gate, Some(&target.text()?))? {
                world.check_stop()?;
                match convert(world, from, &to)? {
                    Some(bytes) => batch.write(&to, &bytes)?,
                    None => {
                        warn_of_disguise(world, from, &to);
                        batch.copy(from, &to)?
                    }
                }
            }
            Ok(batch.commit()?)
        });
}

/// A plain copy under the extension of another format is not what its name says.
fn warn_of_disguise(world: &mut World, from: &Path, to: &Path) {
    let is_media = |path| Genre::of(path).is_some_and(|genre| genre != Genre::Text);
    let (old, new) = (extension(from), extension(to));
    let is_same = old == new
        || Format::from_extension(&old)
            .is_some_and(|old| Some(old) == Format::from_extension(&new));
    if is_media(from) && is_media(to) && !is_same {
        world.warn(format!(".{old} cannot be converted to .{new}, so the file is only copied"));
    }
}

/// The content of `to`, or nothing if it is a plain copy.
fn convert(world: &mut World, from: &Path, to: &Path) -> Result<Option<Vec<u8>>> {
    let (old, new) = (extension(from), extension(to));
    if old == new {
        return Ok(None);
    }
    if let (Some(old), Some(new)) = (Format::from_extension(&old), Format::from_extension(&new)) {
        return (old != new).then(|| Ok(Image::load(from)?.encode(new)?)).transpose();
    }
    if let (Some(old), Some(new)) = (Layout::of_extension(from), Layout::of_extension(to)) {
        let value = old.decode(&read_bytes(from, MAX_STORED_BYTES)?).map_err(in_file(from))?;
        return new.encode(&value).map(Some).map_err(in_file(to));
    }
    if [&old, &new].iter().all(|extension| SOUND_EXTENSIONS.contains(&extension.as_str())) {
        if new != "wav" {
            bail!("sounds can only be converted to .wav, not to .{new}");
        }
        let sound = Sound::decode_checked(read_bytes(from, MAX_FILE_BYTES as u64)?);
        let (sound, damage) = sound.map_err(|error| in_file(from)(error.into()))?;
        damage.inspect(|damage| world.warn(format!("{}: {damage}", from.display())));
        return Ok(Some(sound.to_wav()?));
    }
    Ok(None)
}
