//! Writing a file on each frame, or on each press of a key.
//!
//! A saved world holds none of these jobs: loading one must not start writing over files.

mod framing;
mod images;
mod key_images;
mod playback;
mod sequence;
mod writer;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use framing::Framing;
pub(crate) use images::declare_note;
pub use images::start_writing_images;
pub use key_images::{KeyImages, keep_images_with};
use pappus_world::Section;
use pappus_world::prelude::*;
pub use sequence::Sequence;
use serde::{Deserialize, Serialize};
use writer::Writer;

use crate::keys::read_key;
use crate::trails::picture_is_complete;

/// The most keys that can write files.
const MAX_WRITE_KEYS: usize = 1000;

/// Writes one file, given its name.
pub type WriteFile = Rc<dyn Fn(&mut World, &str) -> Result<()>>;

/// The word for what is written, such as `image` or `vol`.
type Kind = &'static str;

struct Job {
    names: Sequence,
    write: WriteFile,
}

#[derive(Default)]
struct Capture {
    /// The latest job of each kind. One that is over stays, for `play image`.
    jobs: BTreeMap<Kind, Job>,
    keys: BTreeMap<(String, Kind), Job>,
    /// Files that keys have asked for in this turn. They wait for its picture.
    asked: Vec<(String, WriteFile)>,
    writer: Writer,
}

/// Which commands print a line for each thing that they save.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Verbosity {
    write: bool,
    stock: bool,
}

impl Section for Verbosity {
    const NAME: &'static str = "capture notes";

    fn capture(world: &mut World) -> Result<Self> {
        Ok(*world.part())
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if !keeps_others {
            *world.part() = self;
        }
        Ok(())
    }
}

pub(crate) fn install(registry: &mut Registry) {
    images::install(registry);
    playback::install(registry);
    registry
        .form("interaction write [image|vol] end")
        .summary(
            "Stops writing images and volumes on each frame, or only the one kind, and finishes \
             the files that are begun.",
        )
        .example(
            "interaction write(\"a.png\"); interaction write end; $dim(interaction write image);",
            "0",
        )
        .run(|world, [word]| {
            let meant = word.pick(&["image", "vol"]);
            let jobs = world.part::<Capture>().jobs.iter_mut();
            for (_, job) in jobs.filter(|(kind, _)| meant.is_none_or(|meant| meant == **kind)) {
                job.names = job.names.clone().limited_to(job.names.done());
            }
            finish(world)
        });
    registry
        .form("validate interaction write name(file)")
        .summary("1 while files of this name are still to be written, and 0 once they all are.")
        .example("interaction write(\"a.png\"); $validate interaction write name(\"a\");", "1")
        .run(|world, [file]| {
            let file = file.text()?;
            let mut jobs = world.part::<Capture>().jobs.values();
            Ok(jobs.any(|job| job.names.is_named(&file) && !job.names.is_over()))
        });
    registry
        .form("interaction write|stock edit(on)")
        .summary(
            "With 1, `interaction write` or `interaction stock` prints a line for each thing it \
             saves.",
        )
        .example(
            "interaction write edit(1); interaction write(\"a.png\"); interaction time(2);",
            "a0001.png a0002.png",
        )
        .run(|world, [word, on]| {
            let Verbosity { write, stock } = world.part();
            *if word.choice() == Some(0) { write } else { stock } = on.number()? != 0.0;
            Ok(())
        });
    registry.section::<Verbosity>();
    registry.hook(Phase::Widgets, write_asked);
    registry.hook(Phase::Presented, write_frame);
    registry.hook(Phase::End, |world| {
        world.part::<Capture>().keys.clear();
        finish(world)
    });
    registry.hook(Phase::Finish, finish);
}

/// Whether `interaction stock edit(1)` is in force.
pub fn stock_is_verbose(world: &World) -> bool {
    world.parts.peek::<Verbosity>().is_some_and(|verbosity| verbosity.stock)
}

/// Calls `write` with the next of `names` after each finished frame.
pub fn start_writing(world: &mut World, kind: Kind, names: Sequence, write: WriteFile) {
    world.part::<Capture>().jobs.insert(kind, Job { names, write });
}

/// The numbers of the next and last files of this kind; `NIL` when none is left to write.
pub fn writing_progress(world: &mut World, kind: Kind) -> Value {
    let job = world.part::<Capture>().jobs.get(kind);
    job.and_then(|job| job.names.progress()).into_iter().flatten().collect()
}

/// Calls `write` with the next of `names` whenever `key` is typed, until the loop ends.
pub fn bind_write_key(
    world: &mut World,
    key: Arg,
    kind: Kind,
    names: Sequence,
    write: WriteFile,
) -> Result<()> {
    let (keys, key) = (&mut world.part::<Capture>().keys, (read_key(key)?, kind));
    check_room(keys, &key, MAX_WRITE_KEYS, "keys that write files")?;
    keys.insert(key, Job { names, write });
    Ok(())
}

/// The name under which `key` writes files of this kind.
pub fn write_key_name(world: &mut World, key: Arg, kind: Kind) -> Result<Value> {
    let job = world.part::<Capture>().keys.get(&(read_key(key)?, kind));
    Ok(job.map(|job| job.names.given_name()).into())
}

/// The key that writes files of this kind under `name`.
pub fn write_key_for(world: &mut World, name: Arg, kind: Kind) -> Result<Value> {
    let name = name.text()?;
    let mut keys = world.part::<Capture>().keys.iter();
    let found = keys.find(|((_, own), job)| *own == kind && job.names.is_named(&name));
    Ok(found.map(|((key, _), _)| key.as_str()).into())
}

pub(crate) fn press(world: &mut World, key: &str) {
    let Capture { keys, asked, .. } = world.part();
    for (_, job) in keys.iter_mut().filter(|((own, _), _)| own == key) {
        asked.extend(job.names.next_name().map(|name| (name, job.write.clone())));
    }
}

fn write_asked(world: &mut World) -> Result<()> {
    let asked = std::mem::take(&mut world.part::<Capture>().asked);
    asked.into_iter().try_for_each(|(name, write)| write_one(world, &name, &write))
}

fn write_frame(world: &mut World) -> Result<()> {
    if !picture_is_complete(world) {
        return Ok(());
    }
    let next =
        |job: &mut Job| Some((job.names.next_name()?, job.write.clone(), job.names.is_over()));
    let due: Vec<_> = world.part::<Capture>().jobs.values_mut().filter_map(next).collect();
    for (name, write, is_last) in due {
        write_one(world, &name, &write)?;
        // A program that sees the job end may read its files at once.
        if is_last {
            finish(world)?;
        }
    }
    Ok(())
}

fn write_one(world: &mut World, name: &str, write: &WriteFile) -> Result<()> {
    write(world, name)?;
    if world.part::<Verbosity>().write { world.say_line(name) } else { Ok(()) }
}

fn finish(world: &mut World) -> Result<()> {
    Ok(world.part::<Capture>().writer.finish()?)
}
