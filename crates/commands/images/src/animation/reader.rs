//! `interaction read image`: an image that plays the files of some folders, a bitmap a frame.

use std::collections::BTreeMap;

use pappus_picture::Source;
use pappus_world::images::{Content, Images, MAX_IMAGES};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::library::{FILES, Folder, number_files};
use crate::arguments;
use crate::saved::ensure;

/// The most files that a program may ask to have read ahead.
const MAX_AHEAD: usize = 1000;

/// How many files become images when the program only says where their numbers start.
const USUAL_BASICS: usize = 3;

#[derive(Clone, Serialize, Deserialize)]
struct Reader {
    /// Each folder's name and files.
    folders: Vec<(String, Vec<Content>)>,
    folder: usize,
    file: usize,
    bitmap: usize,
    bitmaps: usize,
    /// How many times each file is played, and how many this one has been.
    repeats: usize,
    repeated: usize,
    /// The files that come next, chosen early so that they can be read ahead.
    coming: std::collections::VecDeque<usize>,
    ahead: usize,
    is_random: bool,
    keeps_folder: bool,
    frames_per_picture: u64,
    frames_per_folder: u64,
    frames_in_folder: u64,
}

/// By image id, with the one made last, which the `directory` forms mean.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Readers {
    all: BTreeMap<Id, Reader>,
    latest: Id,
}

impl Readers {
    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut Source> {
        let folders = self.all.values_mut().flat_map(|reader| &mut reader.folders);
        folders.flat_map(|(_, files)| files).filter_map(|content| match content {
            Content::Streamed(file) => Some(file),
            _ => None,
        })
    }

    /// Checks ones that were read from a file, and counts the memory that they hold.
    pub fn check(&self, images: &mut Images) -> Result<()> {
        self.all.values().try_for_each(|reader| reader.check(images))
    }

    pub fn add(&mut self, others: Self) {
        if others.all.contains_key(&others.latest) {
            self.latest = others.latest;
        }
        self.all.extend(others.all);
    }
}

impl Reader {
    fn check(&self, images: &mut Images) -> Result<()> {
        let count = self.folders.get(self.folder).map_or(0, |(_, files)| files.len());
        let has_files = self.folders.iter().all(|(_, files)| !files.is_empty())
            && self.coming.iter().chain([&self.file]).all(|&file| file < count);
        let goes_on = self.repeats > 0 && self.frames_per_picture > 0 && self.frames_per_folder > 0;
        ensure(
            has_files && goes_on && (1..=MAX_AHEAD).contains(&self.ahead),
            "an image that plays a folder",
        )?;
        self.folders.iter().flat_map(|(_, files)| files).try_for_each(|content| {
            content.check()?;
            images.adopt(content)
        })
    }

    fn enter(&mut self, folder: usize) {
        (self.folder, self.file, self.bitmap, self.repeated, self.frames_in_folder) =
            (folder, 0, 0, 0, 0);
        self.coming.clear();
    }

    fn advance(&mut self) {
        self.bitmap += 1;
        if self.bitmap >= self.bitmaps {
            (self.bitmap, self.repeated) = (0, self.repeated + 1);
        }
        if self.repeated >= self.repeats {
            (self.file, self.repeated) = (self.coming.pop_front().unwrap_or(0), 0);
        }
    }

    fn show(&mut self, world: &mut World, id: Id) -> Result<()> {
        let (images, files) = (&mut world.images, &self.folders[self.folder].1);
        while self.coming.len() < self.ahead {
            let next = (self.coming.back().unwrap_or(&self.file) + 1) % files.len();
            self.coming.push_back(if self.is_random {
                world.rand.below(files.len())
            } else {
                next
            });
        }
        self.coming.iter().for_each(|&file| files[file].read_ahead(&images.streamer));
        let bitmaps = files[self.file].bitmaps(&images.streamer)?;
        self.bitmaps = bitmaps.len();
        images.set_picture(id, bitmaps[self.bitmap % bitmaps.len()].clone())
    }

    fn step(&mut self, world: &mut World, id: Id) -> Result<()> {
        if self.frames_in_folder >= self.frames_per_folder
            && !self.keeps_folder
            && self.folders.len() > 1
        {
            self.enter((self.folder + 1) % self.folders.len());
        }
        let frame = self.frames_in_folder;
        self.frames_in_folder += 1;
        if !frame.is_multiple_of(self.frames_per_picture) {
            return Ok(());
        }
        if frame > 0 {
            self.advance();
        }
        self.show(world, id)
    }

    /// A folder from 1 keeps to that folder, 0 to the current one, and -1 lets them change again.
    fn choose_folder(&mut self, argument: Arg, number: i64) -> Result<()> {
        let count = self.folders.len();
        match number {
            -1 | 0 => {}
            1.. if number as usize <= count => self.enter(number as usize - 1),
            _ => return Err(argument.expected(format!("a folder from 1 to {count}"))),
        }
        self.keeps_folder = number >= 0;
        Ok(())
    }

    /// 0 keeps to the current folder, 1 lets folders change, and a larger number keeps to that one.
    fn set_variable(&mut self, var: Arg) -> Result<()> {
        let number = var.integer()?;
        self.choose_folder(var, if number == 1 { -1 } else { number })
    }

    fn set_random(&mut self, is_random: bool) {
        self.is_random = is_random;
        self.coming.clear();
        self.coming.push_back((self.file + 1) % self.folders[self.folder].1.len());
    }
}

fn positive(argument: Arg, things: &str) -> Result<u64> {
    match argument.count(things, u32::MAX as usize)? {
        0 => Err(argument.expected("1 or more")),
        count => Ok(count as u64),
    }
}

fn latest(world: &mut World) -> Option<&mut Reader> {
    let readers = world.part::<Readers>();
    readers.all.get_mut(&readers.latest)
}

fn existing(world: &mut World) -> Result<&mut Reader> {
    latest(world).ok_or_else(|| {
        Error::new("no image is playing a folder")
            .hint("start with `interaction read image(id)directory(\"folder\")`")
    })
}

fn example(code: &str) -> String {
    format!("{FILES}interaction read image(1)directory(\".\");\n{code}")
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "interaction read image(id,ahead=5) directory(folders) [dim(w,h)] [disk(frames=1)] \
             [memory(on?)] [NP(n)] [image(first,ahead)] [rand] [period(times=1)] \
             [time(frames=250)] [var(folder)]",
        )
        .summary(
            "Makes an image play the files of some folders, one bitmap a frame, with `ahead` \
             files read ahead of need.\n- `dim` resizes them, and `disk` holds each picture for \
             some frames.\n- `memory` reads them all at once; `memory(0)` does not.\n- `NP` also \
             makes the first `n` files the images that follow `id`. With a second `image` they \
             are numbered from `first`, and there are 3 by default.\n- `rand` picks files at \
             random, and `period` plays each several times.\n- `time` is how long each folder \
             lasts. `var(0)` keeps to the first folder, `var(1)` does not, and a larger number \
             keeps to that folder.",
        )
        .example(
            example("f(){$pixel image(1)format(\"R\");} interaction func(5,\"f\")time(4);"),
            "0.2 0.4 0.6 0.2",
        )
        .run(start);
    registry
        .form("interaction read image directory [name]")
        .summary(
            "The number of folders, the current folder and file from 1, that file's number of \
             bitmaps, the current bitmap from 0, and whether folders change; or with `name`, the \
             folder's name. Setting a folder keeps to it, 0 keeps to the current one, and -1 lets \
             them change again.",
        )
        .example(
            example("interaction read image directory=1; $interaction read image directory;"),
            "1 1 1 1 0 0",
        )
        .run(|world, [name]| {
            Ok(latest(world).map(|reader| match name.is_present() {
                true => Value::from(reader.folders[reader.folder].0.as_str()),
                false => {
                    let Reader { folder, file, bitmaps, bitmap, keeps_folder, .. } = *reader;
                    [
                        reader.folders.len(),
                        folder + 1,
                        file + 1,
                        bitmaps,
                        bitmap,
                        usize::from(!keeps_folder),
                    ]
                    .into_iter()
                    .collect()
                }
            }))
        })
        .set(|world, [name], folder| {
            let reader = existing(world)?;
            if !name.is_present() {
                return reader.choose_folder(folder, folder.integer()?);
            }
            let wanted = folder.text()?;
            let index = reader.folders.iter().position(|(own, _)| *own == wanted);
            reader.choose_folder(
                folder,
                index.ok_or_else(|| folder.expected("the name of one of the folders"))? as i64 + 1,
            )
        });
    registry
        .form("interaction read image directory disk")
        .summary("For how many frames each picture is held.")
        .example(
            example(
                "interaction read image directory disk=2; $interaction read image directory disk;",
            ),
            "2",
        )
        .run(|world, []| Ok(latest(world).map(|reader| reader.frames_per_picture)))
        .set(|world, [], frames| {
            existing(world)?.frames_per_picture = positive(frames, "frames")?;
            Ok(())
        });
    registry
        .form("interaction read image directory rand")
        .summary("1 if files are picked at random, 0 if in order.")
        .example(
            example(
                "interaction read image directory rand=1; $interaction read image directory rand;",
            ),
            "1",
        )
        .run(|world, []| Ok(latest(world).map(|reader| reader.is_random)))
        .set(|world, [], flag| {
            existing(world)?.set_random(flag.number()? != 0.0);
            Ok(())
        });
    registry
        .form("interaction read image directory var")
        .summary("1 if folders change, 0 if not. It is set as the option `var` is.")
        .example(
            example(
                "interaction read image directory var=0; $interaction read image directory var;",
            ),
            "0",
        )
        .run(|world, []| Ok(latest(world).map(|reader| !reader.keeps_folder)))
        .set(|world, [], var| existing(world)?.set_variable(var));
    registry.hook(Phase::Images, |world| {
        let Some(mut readers) = world.parts.existing::<Readers>().map(std::mem::take) else {
            return Ok(());
        };
        readers.all.retain(|&id, _| world.images.contains(id));
        let result = readers.all.iter_mut().try_for_each(|(&id, reader)| reader.step(world, id));
        *world.part() = readers;
        result
    });
}

fn start(world: &mut World, arguments: [Arg; 11]) -> Result<()> {
    let [image, names, dim, disk, memory, basics, numbered, rand, period, time, var] = arguments;
    let [id, ahead] = image.numbers()?;
    let [first, ahead] = numbered.numbers_or([id + 1.0, ahead])?;
    let blamed = if numbered.is_present() { numbered } else { image };
    let (id, first) = (image.whole(id)?, blamed.whole(first)?);
    let ahead = blamed.bounded(ahead, "files read ahead", MAX_AHEAD)?;
    let found = Folder::find_all(world, names, dim.optional(arguments::size)?)?;
    let in_memory = memory.is_present() && memory.optional(Arg::number)? != Some(0.0);
    let basics = basics.optional(|count| count.count("images", MAX_IMAGES))?;
    let basics = basics.unwrap_or(if numbered.is_present() { USUAL_BASICS } else { 0 });
    number_files(&mut world.images, found[0].files.iter().take(basics), first)?;
    let mut folders = Vec::new();
    for folder in found {
        let mut files = Vec::new();
        for file in folder.files {
            world.check_stop()?;
            let images = &mut world.images;
            images.streamer.forget(&file);
            if in_memory {
                let content = Content::Held(file.load()?.into());
                images.adopt(&content)?;
                files.push(content);
            } else {
                files.push(Content::Streamed(file));
            }
        }
        folders.push((folder.name, files));
    }
    let mut reader = Reader {
        folders,
        folder: 0,
        file: 0,
        bitmap: 0,
        bitmaps: 1,
        repeats: positive(period, "repeats")? as usize,
        repeated: 0,
        coming: Default::default(),
        ahead: ahead.max(1),
        is_random: rand.is_present(),
        keeps_folder: false,
        frames_per_picture: positive(disk, "frames")?,
        frames_per_folder: positive(time, "frames")?,
        frames_in_folder: 0,
    };
    var.optional(|var| reader.set_variable(var))?;
    reader.show(world, id)?;
    let readers = world.part::<Readers>();
    readers.all.insert(id, reader);
    readers.latest = id;
    Ok(())
}
