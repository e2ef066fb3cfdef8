//! Readers of the arguments that the commands of several subjects take.

use std::path::PathBuf;

use pappus_lang::{Arg, Error, Result};
use pappus_scene::curve::Smoothing;
use pappus_scene::{MAX_TRACK_FRAMES, NamedLaw, Repeat, Scene, Track, smooth_keys};

use crate::World;

/// Numbers that single precision can hold.
pub fn storable(arg: Arg<'_>) -> Result<&[f64]> {
    let cells = arg.list()?;
    let fits = cells.iter().all(|&cell| (cell as f32).is_finite());
    if fits { Ok(cells) } else { Err(arg.expected("numbers below 3e38")) }
}

/// A trajectory through `keys`, from the options that every `traj` takes.
pub fn track(
    world: &mut World,
    width: usize,
    keys: Arg,
    [frames, period, law, ext]: [Arg; 4],
) -> Result<Track> {
    let mut cells = storable(keys)?.to_vec();
    if cells.is_empty() || !cells.len().is_multiple_of(width) {
        return Err(keys.expected(format!("keys of {width} numbers each")));
    }
    if ext.is_present() {
        cells = smooth_keys(&cells, width, Smoothing::from_row(&ext.numbers_or([0.0, 1.0, 0.0])?))?;
    }
    let [least, most] = frames
        .numbers_or([0.0, 0.0])?
        .map(|cell| frames.bounded(cell, "frames in a trajectory", MAX_TRACK_FRAMES));
    let (least, spread) = least.and_then(|least| Ok((least, most?.saturating_sub(least))))?;
    if least == 0 {
        return Err(frames.expected("a number of frames from 1"));
    }
    let repeat = match period.optional(Arg::integer)? {
        None | Some(0) => Repeat::Once,
        Some(1) => Repeat::Loop,
        Some(-1) => Repeat::Bounce,
        Some(_) => return Err(period.expected("0, 1 or -1")),
    };
    let pace = law.optional(|law| pace(&world.scene, law))?.unwrap_or_default();
    let frames = least + if spread > 0 { world.rand.below(spread + 1) } else { 0 };
    let track = Track { keys: cells, width, frames: frames as u64, repeat, pace, played: 0 };
    track.check()?;
    Ok(track)
}

/// The points of a law that is named, stored or written out.
fn pace(scene: &Scene, law: Arg) -> Result<Vec<[f64; 2]>> {
    match law.value().has_text() {
        true => Ok(named_law(&law.text()?, law)?.points()),
        false => written_law(scene, law.list()?, law),
    }
}

/// The law that `arg` calls `name`.
pub fn named_law(name: &str, arg: Arg) -> Result<NamedLaw> {
    Ok(match name {
        "acc" => NamedLaw::SpeedUp,
        "dec" => NamedLaw::SlowDown,
        "pend" => NamedLaw::Swing,
        _ => return Err(arg.expected(r#""acc", "dec" or "pend""#)),
    })
}

/// A law given by its id or its points.
pub fn written_law(scene: &Scene, cells: &[f64], arg: Arg) -> Result<Vec<[f64; 2]>> {
    let cells = match *cells {
        [id] => scene
            .laws
            .get(&arg.whole(id)?)
            .ok_or_else(|| arg.error(format!("there is no law {id}")))?,
        _ => cells,
    };
    pappus_scene::law_points(cells)
        .ok_or_else(|| arg.expected("a law of points x,y,0 with x rising"))
}

/// Exactly two opposite corners.
pub fn read_corners(argument: Arg) -> Result<[f64; 4]> {
    argument.list()?.try_into().map_err(|_| argument.expected("two corners: x1,y1,x2,y2"))
}

/// The most characters in one label, name or typed line: several screens of text.
pub const MAX_TEXT: usize = 100_000;

fn too_long() -> Error {
    Error::limit("characters in a label", MAX_TEXT)
}

/// Refuses text that is longer than [`MAX_TEXT`].
pub fn check_text(text: &str) -> Result<()> {
    if text.chars().count() > MAX_TEXT { Err(too_long()) } else { Ok(()) }
}

/// Any value as it would be printed, within [`MAX_TEXT`].
pub fn read_shown(argument: Arg) -> Result<String> {
    // A long list is refused before it is written out.
    let text = (argument.value().len() <= MAX_TEXT).then(|| argument.value().to_string());
    text.filter(|text| check_text(text).is_ok()).ok_or_else(|| argument.error(too_long().message()))
}

/// Text that is not empty, within [`MAX_TEXT`].
pub fn read_name(argument: Arg) -> Result<String> {
    if argument.value().has_text() { read_shown(argument) } else { Err(argument.expected("text")) }
}

/// A key or a word, given as text or as one code.
pub fn read_key(argument: Arg) -> Result<String> {
    if argument.value().has_text() {
        return read_name(argument);
    }
    let key = u32::try_from(argument.integer()?).ok().and_then(char::from_u32);
    key.map(String::from).ok_or_else(|| argument.expected("a key, as text or as its code"))
}

/// The existing file that an argument names.
pub fn existing_file(world: &World, name: Arg) -> Result<PathBuf> {
    world.settings.gate.find(&name.text()?).map_err(|error| name.error(error))
}
