//! Finding, reading and writing sound files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pappus_files::{Gate, Genre, folder, with_extension};
use pappus_sound::{MAX_FILE_BYTES, Mixer, Sound};
use pappus_world::prelude::*;

use crate::arguments::Blame;

const EXTENSIONS: [&str; 5] = ["wav", "flac", "mp3", "ogg", "oga"];

pub(crate) fn find(gate: &Gate, name: &str) -> pappus_files::Result<PathBuf> {
    gate.find_with_extensions(name, &EXTENSIONS)
}

/// A file that is damaged gives what it can, with a warning.
pub(crate) fn load(world: &mut World, path: &Path) -> Result<Sound> {
    let bytes = pappus_files::read_bytes(path, MAX_FILE_BYTES as u64)?;
    let states_length = || bytes.windows(4).any(|word| word == b"Xing" || word == b"Info");
    if world.replays_version_1() && pappus_files::extension(path) == "mp3" && !states_length() {
        world.warn_of_correction("an MP3 that states no length is now read to its end");
    }
    let (sound, damage) = Sound::decode_checked(bytes)
        .map_err(|cause| pappus_files::Error::new(cause.to_string()).in_file(path))?;
    if let Some(damage) = damage {
        world.warn(format!("{}: {damage}", path.display()));
    }
    Ok(sound)
}

/// As [`load`], in the form that the mixer plays.
pub(crate) fn load_playable(world: &mut World, path: &Path) -> Result<Arc<Sound>> {
    Ok(Mixer::prepare(&Arc::new(load(world, path)?))?)
}

/// Writes a WAV file called `text`, and says where. Errors point at `name`.
pub(crate) fn save(gate: &Gate, sound: &Sound, text: &str, name: Arg) -> Result<PathBuf> {
    let is_foreign = Genre::of(text).is_some_and(|genre| genre != Genre::Text);
    if is_foreign && !extension_among(text, &["wav"]) {
        return Err(name.error("sounds are written as WAV only").hint("end the name in `.wav`"));
    }
    let path = gate.writable(&with_extension(text, "wav")).blame(name)?;
    pappus_files::write_atomic(&path, sound.to_wav()?)?;
    Ok(path)
}

fn extension_among(name: &str, extensions: &[&str]) -> bool {
    let own = name.rsplit_once('.').map(|(_, extension)| extension);
    own.is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// The files that match a name with `*`. Only sound files do, unless it has an extension of its
/// own.
fn matching(gate: &Gate, pattern: &str) -> pappus_files::Result<Vec<folder::Entry>> {
    let mut files = folder::matching_files(gate, pattern)?;
    files.retain(|file| !pattern.ends_with('*') || extension_among(&file.name, &EXTENSIONS));
    Ok(files)
}

/// What goes before a name to put it in a folder.
fn prefix(directory: Arg) -> Result<String> {
    let folder = directory.optional(Arg::text)?.filter(|folder| !folder.is_empty());
    Ok(folder.map(|folder| folder + "/").unwrap_or_default())
}

/// The files that the options of `audio read` pick.
pub(crate) fn choose(
    gate: &Gate,
    [name, directory, format, number]: [Arg; 4],
) -> Result<Vec<PathBuf>> {
    if !name.is_present() && !directory.is_present() {
        return Err(Error::new("`audio read` needs a `name` or a `directory`"));
    }
    let (folder, extension) = (prefix(directory)?, format.optional(Arg::text)?);
    let complete = |name: &str| match &extension {
        Some(extension) => {
            with_extension(&format!("{folder}{name}"), extension.trim_start_matches('.'))
        }
        None => format!("{folder}{name}"),
    };
    let source = if name.is_present() { name } else { directory };
    let names = name.optional(Arg::text)?.unwrap_or_else(|| "*".into());
    // One name may itself hold spaces.
    let is_whole = find(gate, &complete(&names)).is_ok()
        || folder::is_pattern(&names)
            && matching(gate, &complete(&names)).is_ok_and(|files| !files.is_empty());
    let mut paths = Vec::new();
    for one in if is_whole { vec![names.as_str()] } else { names.split_whitespace().collect() } {
        match complete(one) {
            pattern if folder::is_pattern(&pattern) => {
                paths.extend(
                    matching(gate, &pattern).blame(source)?.into_iter().map(|file| file.path),
                );
            }
            whole => paths.push(find(gate, &whole).blame(source)?),
        }
    }
    if paths.is_empty() {
        return Err(source.error(format!("no sound file matches `{}`", complete(&names))));
    }
    let Some(places) = number.optional(Arg::integers)? else { return Ok(paths) };
    let pick = |place: i64| {
        let found = usize::try_from(place - 1).ok().and_then(|index| paths.get(index));
        found.cloned().ok_or_else(|| number.expected(format!("places from 1 to {}", paths.len())))
    };
    places.into_iter().map(pick).collect()
}

fn listed(world: &World, directory: Arg) -> Result<Vec<String>> {
    let files = matching(&world.settings.gate, &(prefix(directory)? + "*")).blame(directory)?;
    Ok(files.into_iter().map(|file| file.name).collect())
}

pub(crate) fn install(registry: &mut Registry) {
    let write_two = "audio(1)time(.1); write audio(1)name(\"b\"); write audio(1)name(\"a\");";
    registry
        .form("name audio directory(folder)")
        .also("alphabet audio directory(folder)")
        .summary(
            "The names of a folder's sound files, in alphabetical order and separated by spaces.",
        )
        .example(format!("{write_two} $name audio directory(\".\");"), "a.wav b.wav")
        .run(|world, [directory]| Ok(listed(world, directory)?.join(" ")));
    registry
        .form("number audio directory(folder)")
        .summary("How many sound files a folder holds.")
        .example(format!("{write_two} $number audio directory(\".\");"), "2")
        .run(|world, [directory]| Ok(listed(world, directory)?.len()));
}
