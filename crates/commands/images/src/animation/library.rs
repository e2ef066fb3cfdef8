//! The list of image files that animated textures draw from.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;

use pappus_picture::{Listing, Source};
use pappus_world::images::{Images, MAX_IMAGES};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::arguments::{self, Size};
use crate::files;
use crate::saved::ensure;

/// The first id of images that a program has not numbered.
const UNNUMBERED: Id = 1_000_000_000;

/// How many folders are readied at once when files are streamed.
const READY_FOLDERS: usize = 3;

/// A folder's name and its image files.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Folder {
    pub name: String,
    pub files: Vec<Source>,
}

impl Folder {
    /// The folder that a name means, if it holds images, and then those inside it that do.
    pub fn find(world: &World, name: &str, size: Option<Size>) -> Result<Vec<Self>> {
        let folder = |name: String, paths: Vec<PathBuf>| Self {
            name,
            files: paths.into_iter().map(|path| Source { path, size }).collect(),
        };
        let gate = &world.settings.gate;
        let list = |folder: PathBuf| -> Result<Listing> {
            let listing = Listing::of(&gate.input(folder)?)?;
            listing.images.iter().try_for_each(|path| gate.check_input(path))?;
            Ok(listing)
        };
        let listing = list(gate.find_folder(name)?)?;
        let name = name.trim_end_matches(['/', '\\']);
        let mut folders = vec![folder(name.into(), listing.images)];
        let mut count = folders[0].files.len();
        for inner in listing.folders {
            let own = format!("{name}/{}", inner.file_name().unwrap_or_default().to_string_lossy());
            let paths = list(inner)?.images;
            count += paths.len();
            check_files(count)?;
            folders.push(folder(own, paths));
        }
        folders.retain(|folder| !folder.files.is_empty());
        Ok(folders)
    }

    /// The folders of a list, of which each must hold images. Commas or semicolons separate the
    /// names, and so do spaces unless they are part of a folder's name.
    pub fn find_all(world: &World, names: Arg, size: Option<Size>) -> Result<Vec<Self>> {
        let (text, mut folders, mut count) = (names.text()?, Vec::new(), 0);
        let is_folder = |name: &str| world.settings.gate.find_folder(name).is_ok();
        for name in text.split([',', ';']).flat_map(|part| split_names(part, is_folder)) {
            let found =
                Self::find(world, name, size).map_err(|error| names.error(error.message()))?;
            if found.is_empty() {
                return Err(names.error(format!("the folder `{name}` holds no image")));
            }
            count += found.iter().map(|folder| folder.files.len()).sum::<usize>();
            check_files(count)?;
            folders.extend(found);
        }
        if folders.is_empty() { Err(names.expected("the names of folders")) } else { Ok(folders) }
    }

    /// The files of a list of names, as one folder.
    pub fn of_names(world: &World, names: Arg, size: Option<Size>) -> Result<Self> {
        let text = names.text()?;
        let find = |name| files::find(world, name).map_err(|error| names.error(error.message()));
        let listed = split_names(&text, |name| files::find(world, name).is_ok());
        check_files(listed.len())?;
        let paths = listed.into_iter().map(find);
        let files = paths.map(|path| Ok(Source { path: path?, size })).collect::<Result<_>>()?;
        Ok(Self { name: String::new(), files })
    }

    fn file_names(&self) -> impl Iterator<Item = String> {
        let slash = if self.name.is_empty() { "" } else { "/" };
        let files = self
            .files
            .iter()
            .map(|file| file.path.file_name().unwrap_or_default().to_string_lossy());
        files.map(move |file| format!("{}{slash}{file}", self.name))
    }
}

fn check_files(count: usize) -> Result<()> {
    Ok(check_limit(count, MAX_IMAGES, "image files")?)
}

/// Names separated by spaces, unless the whole text is one name.
fn split_names(text: &str, exists: impl Fn(&str) -> bool) -> Vec<&str> {
    let text = text.trim();
    if text.contains(' ') && exists(text) { vec![text] } else { text.split_whitespace().collect() }
}

/// Gives files the ids from `first` on, without reading them yet.
pub(super) fn number_files<'a>(
    images: &mut Images,
    files: impl Iterator<Item = &'a Source>,
    first: Id,
) -> Result<()> {
    (first..).zip(files).try_for_each(|(id, file)| images.stream(id, file.clone()))
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Library {
    pub folders: Vec<Folder>,
    /// The id of the first file, if the files are images.
    pub first: Option<Id>,
    /// How many folders were read, or readied, at the start.
    loaded: usize,
}

impl Library {
    pub fn files(&self) -> impl Iterator<Item = &Source> {
        self.folders.iter().flat_map(|folder| &folder.files)
    }

    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut Source> {
        self.folders.iter_mut().flat_map(|folder| &mut folder.files)
    }

    /// Checks one that was read from a file.
    pub fn check(&self) -> Result<()> {
        ensure(self.loaded <= self.folders.len(), "the list of `texture directory`")?;
        check_files(self.count(usize::MAX))
    }

    fn count(&self, folders: usize) -> usize {
        self.folders.iter().take(folders).map(|folder| folder.files.len()).sum()
    }

    /// The ids of a folder's images.
    pub fn ids(&self, folder: usize) -> Option<Range<Id>> {
        let start = self.first? + self.count(folder) as Id;
        Some(start..start + self.folders.get(folder)?.files.len() as Id)
    }

    /// The folder that holds an image.
    pub fn folder_of(&self, id: Id) -> Option<usize> {
        let mut rest = usize::try_from(id.checked_sub(self.first?)?).ok()?;
        self.folders.iter().position(|folder| match rest.checked_sub(folder.files.len()) {
            Some(left) => {
                rest = left;
                false
            }
            None => true,
        })
    }

    /// Replaces the library, and gives its number of files.
    fn replace(
        world: &mut World,
        folders: Vec<Folder>,
        first: Option<Id>,
        loaded: usize,
        in_memory: bool,
    ) -> Result<usize> {
        let library = Self { loaded: loaded.min(folders.len()), folders, first };
        let images = &mut world.images;
        library.files().for_each(|file| images.streamer.forget(file));
        if let Some(first) = first {
            number_files(images, library.files(), first)?;
        }
        for ids in (0..library.loaded).filter_map(|folder| library.ids(folder)) {
            world.images.read_ahead(ids.start);
            for id in ids.filter(|_| in_memory) {
                world.check_stop()?;
                world.images.hold(id)?;
            }
        }
        let count = library.count(usize::MAX);
        *world.part() = library;
        Ok(count)
    }
}

/// The id that a `read` option gives the first file: 1 if it is bare, and none for `read(0)`.
pub(super) fn first_id(read: Arg) -> Result<Option<Id>> {
    let first = read.optional(Arg::integer)?.unwrap_or(1);
    Ok((read.is_present() && first != 0).then_some(first))
}

/// Three files in the current folder, of red 0.2, 0.4 and 0.6, for examples.
pub(super) const FILES: &str = "for(i=1,3){image(9)dim(1)col(i/5); write image(9)name(\"n\",i);}\n";

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("texture directory(folder) [read(first?)] [dim(w,h)] [memory] [NP(folders)]")
        .summary(
            "Lists the image files of a folder, and of the folders inside it, for animated \
             textures, and gives their number. `read` makes them images from `first` on, resized \
             to `dim`. They are streamed from the disk ahead of need, so they may be larger than \
             memory. `memory` reads them all at once instead, or only the first `NP` folders.",
        )
        .example(
            format!("{FILES}$texture directory(\".\")read(101); $pixel image(102);"),
            "3 0.4 0 0 1",
        )
        .run(|world, [name, read, dim, memory, count]| {
            let size = dim.optional(arguments::size)?;
            let folders = Folder::find(world, &name.text()?, size)
                .map_err(|error| name.error(error.message()))?;
            let usual = if memory.is_present() { usize::MAX } else { READY_FOLDERS };
            let loaded =
                count.optional(|count| count.count("folders", MAX_IMAGES))?.unwrap_or(usual);
            Library::replace(world, folders, first_id(read)?, loaded, memory.is_present())
        });
    registry
        .form("texture name(files) [read(first?)] [dim(w,h)]")
        .summary(
            "Makes that list from names separated by spaces. `read` makes them images from \
             `first`, or 1, on.",
        )
        .example(
            format!("{FILES}texture name(\"n3.ima n1.ima\")read; $pixel image(1);"),
            "0.6 0 0 1",
        )
        .run(|world, [names, read, dim]| {
            let folder = Folder::of_names(world, names, dim.optional(arguments::size)?)?;
            Library::replace(world, vec![folder], first_id(read)?, 1, true)
        });
    registry
        .form("interaction texture(folders) [read(first)] [dim(w,h)]")
        .summary(
            "Makes that list from several folders, streamed as `texture interpol` comes to them. \
             They are images from `first`, or 1000000000, on.",
        )
        .example(
            format!("{FILES}interaction texture(\".\")read(50); $pixel image(52);"),
            "0.6 0 0 1",
        )
        .run(|world, [names, read, dim]| {
            let folders = Folder::find_all(world, names, dim.optional(arguments::size)?)?;
            Library::replace(
                world,
                folders,
                first_id(read)?.or(Some(UNNUMBERED)),
                READY_FOLDERS,
                false,
            )
        });
    registry
        .form("interaction texture(folders?) rem")
        .summary(
            "Empties the list, so that `texture interpol` takes no more images from it. With \
             folders, it does so only if it holds one of them.",
        )
        .example(
            format!(
                "{FILES}interaction texture(\".\"); interaction texture rem; $texture NP disk;"
            ),
            "0",
        )
        .run(|world, [names]| {
            let named = names.optional(|names| Folder::find_all(world, names, None))?;
            let library = world.part::<Library>();
            let held: BTreeSet<_> = library.folders.iter().map(|folder| &folder.name).collect();
            if named.is_none_or(|named| named.iter().any(|folder| held.contains(&folder.name))) {
                *library = Library::default();
            }
            Ok(())
        });
    readers(registry);
}

fn readers(registry: &mut Registry) {
    registry
        .form("texture name")
        .summary("The names in the list, separated by spaces.")
        .example(format!("{FILES}texture name(\"n2 n1\"); $texture name;"), "n2.ima n1.ima")
        .run(|world, []| {
            Ok(world
                .part::<Library>()
                .folders
                .iter()
                .flat_map(Folder::file_names)
                .collect::<Vec<_>>()
                .join(" "))
        });
    registry
        .form("texture directory NP [disk]")
        .summary(
            "How many folders were read or readied at the start; with `disk`, how many there are.",
        )
        .example(format!("{FILES}texture directory(\".\")read(1); $texture directory NP;"), "1")
        .run(|world, [disk]| {
            let library = world.part::<Library>();
            Ok(if disk.is_present() { library.folders.len() } else { library.loaded })
        });
    registry
        .form("texture NP [disk]")
        .summary(
            "How many files of those folders are images; with `disk`, how many files the list has.",
        )
        .example(format!("{FILES}texture directory(\".\"); $texture NP,texture NP disk;"), "0 3")
        .run(|world, [disk]| {
            let library = world.part::<Library>();
            Ok(library.count(if disk.is_present() {
                usize::MAX
            } else {
                library.first.map_or(0, |_| library.loaded)
            }))
        });
    registry
        .form("texture image NP")
        .summary("How many image files `texture directory` found.")
        .example(format!("{FILES}texture directory(\".\")read(1); $texture image NP;"), "3")
        .run(|world, []| Ok(world.part::<Library>().count(usize::MAX)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assert_past_limit;

    #[test]
    fn a_list_may_hold_as_many_files_as_there_may_be_images() {
        assert!(check_files(250_000).is_ok());
        assert_past_limit(check_files(250_001), 250_000);
    }
}
