//! The numbered buffers.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use pappus_sound::{Cue, Sound, VoiceId};
use pappus_world::prelude::*;

use super::shelf::{Busy, MAX_BUFFERS, Shelf, USUAL_BUFFERS};
use super::{Player, repeat, restart, stop};
use crate::arguments::at_least_one;
use crate::sound_files;

/// Sounds that were read to be played.
#[derive(Default)]
pub(super) struct Buffers {
    pub shelf: Shelf,
    /// Calls of `audio play period` left before a looping buffer stops.
    pub countdowns: BTreeMap<u32, usize>,
}

fn playing(world: &mut World) -> BTreeSet<u32> {
    let number = |cue: Cue| if let VoiceId::Buffer(number) = cue.id { Some(number) } else { None };
    world.part::<Player>().mixer.cues().filter_map(number).collect()
}

/// The sound of a buffer, if there is one of this number. One that was set aside is read again.
pub(crate) fn buffer_sound(world: &mut World, number: u32) -> Result<Option<Arc<Sound>>> {
    let shelf = &mut world.part::<Buffers>().shelf;
    let held = shelf.take_down(number);
    let Some(origin) = shelf.origins().get(&number).filter(|_| held.is_none()).cloned() else {
        return Ok(held);
    };
    let busy = Busy { playing: playing(world), ..Busy::default() };
    let hint = format!("buffer {number} was not used for long, so only its file held it");
    let read_again = |world: &mut World| {
        let path = world.settings.gate.find(&origin.path.to_string_lossy())?;
        let sound = sound_files::load_playable(world, &path)?;
        world.part::<Buffers>().shelf.put_back(number, sound.clone(), &busy).map(|()| Some(sound))
    };
    read_again(world).map_err(|error| error.hint(hint))
}

/// The buffer that `cell` of `argument` numbers, which must exist.
fn existing(world: &mut World, argument: Arg, cell: f64) -> Result<u32> {
    let (number, shelf) = (argument.whole(cell)?, &world.part::<Buffers>().shelf);
    let hint = "`audio read name(\"x.wav\")` fills a buffer and gives its number";
    let found = u32::try_from(number).ok().filter(|&number| shelf.has(number));
    found.ok_or_else(|| argument.error(format!("there is no sound buffer {number}")).hint(hint))
}

/// Puts files into buffers, all of them or none, and gives their numbers.
fn read(world: &mut World, paths: &[PathBuf]) -> Result<Vec<u32>> {
    check_limit(paths.len(), MAX_BUFFERS / 2, "sound files read at once")?;
    let first_new = world.part::<Buffers>().shelf.next();
    if first_new as usize + paths.len() > USUAL_BUFFERS as usize {
        world.warn_of_correction("`audio read` no longer fails after 256 buffers");
    }
    let mut busy = Busy { playing: playing(world), ..Busy::default() };
    let read_one = |path: &PathBuf| {
        world.check_stop()?;
        let sound = sound_files::load_playable(world, &world.settings.gate.input(path.clone())?)?;
        let name = world.settings.gate.name_of(path);
        let number = world.part::<Buffers>().shelf.add(name.as_ref(), sound, &busy)?;
        busy.given.insert(number);
        Ok(number)
    };
    let numbers: Result<_> = paths.iter().map(read_one).collect();
    if numbers.is_err() {
        let shelf = &mut world.part::<Buffers>().shelf;
        busy.given.range(first_new..).for_each(|&number| shelf.remove(number));
    }
    numbers
}

const WRITE_A_SOUND: &str = "audio(1)time(.1)sin(440,0,1); write audio(1)name(\"a\");";

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("audio read [name(names)] [directory(folder)] [format(extension)] [number(n)]")
        .also("read audio(names) [directory(folder)] [format(extension)] [number(n)]")
        .summary(
            "Reads WAV, FLAC, MP3 or Ogg Vorbis files into the next free buffers, and gives their \
             numbers, from 0. Once 256 are taken, a file that was read before gets its old buffer \
             back. `names` are separated by spaces and may hold `*`; without them every sound \
             file of the folder is read, in alphabetical order. `number` keeps only those places \
             of the list, from 1.",
        )
        .example(format!("{WRITE_A_SOUND} $audio read name(\"a a\")format(\"wav\");"), "0 1")
        .run(|world, arguments| {
            let paths = sound_files::choose(&world.settings.gate, arguments)?;
            Ok(read(world, &paths)?.into_iter().map(f64::from).collect::<Value>())
        });
    registry
        .form("audio play(buffers) [period(frames?)] [coe(gain=1)]")
        .summary(
            "Plays buffers from their start. `period` loops them: for ever, or until `audio play \
             period` has been called `frames` times.",
        )
        .example(format!("{WRITE_A_SOUND} audio play(read audio(\"a\")); $audio play;"), "0")
        .run(|world, [numbers, period, gain]| {
            let frames = period.optional(|n| at_least_one(n, "frames", u32::MAX as usize))?;
            for &cell in numbers.list()? {
                let number = existing(world, numbers, cell)?;
                let Some(sound) = buffer_sound(world, number)? else { continue };
                let buffers = world.part::<Buffers>();
                buffers.countdowns.remove(&number);
                buffers.countdowns.extend(frames.map(|frames| (number, frames)));
                let (repeat, gain) = (repeat(period), gain.float()?);
                restart(world, Cue { repeat, gain, ..Cue::new(VoiceId::Buffer(number), sound) })?;
            }
            Ok(())
        });
    registry
        .form("audio play")
        .summary("The numbers of the buffers that are playing.")
        .example("$audio play==NIL;", "1")
        .run(|world, []| Ok(playing(world).into_iter().map(f64::from).collect::<Value>()));
    registry
        .form("audio play period")
        .summary(
            "Counts one frame off each buffer that loops for a time, and gives how many have now \
             stopped.",
        )
        .example(
            format!("{WRITE_A_SOUND} audio play(read audio(\"a\"))period(1); $audio play period;"),
            "1",
        )
        .run(|world, []| {
            let countdowns = &mut world.part::<Buffers>().countdowns;
            countdowns.values_mut().for_each(|left| *left -= 1);
            let ended: Vec<_> = countdowns.extract_if(.., |_, left| *left == 0).collect();
            ended.iter().for_each(|&(number, _)| stop(world, VoiceId::Buffer(number)));
            Ok(ended.len())
        });
    registry
        .form("audio STOP(buffers?)")
        .summary("Fades out some buffers in 5 ms, or everything that is playing.")
        .example(
            format!("{WRITE_A_SOUND} audio play(read audio(\"a a\")); audio STOP(0); $audio play;"),
            "1",
        )
        .run(|world, [numbers]| {
            if numbers.given().is_none() {
                let (player, buffers) = world.parts.pair::<Player, Buffers>();
                player.mixer.stop(|_, _| true);
                player.tones_end = 0;
                buffers.countdowns.clear();
            }
            for &cell in numbers.list()? {
                let number = existing(world, numbers, cell)?;
                stop(world, VoiceId::Buffer(number));
                world.part::<Buffers>().countdowns.remove(&number);
            }
            Ok(())
        });
    registry
        .form("audio ini abs")
        .also("ini audio abs")
        .summary("Stops and frees every buffer.")
        .example(
            format!("{WRITE_A_SOUND} read audio(\"a\"); audio ini abs; $read audio(\"a\");"),
            "0",
        )
        .run(|world, []| {
            world.part::<Player>().mixer.stop(|id, _| matches!(id, VoiceId::Buffer(_)));
            world.parts.reset::<Buffers>();
            Ok(())
        });
}
