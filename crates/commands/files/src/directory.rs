//! Listing and copying folders.

use pappus_files::folder::{self, Entry};
use pappus_files::{Gate, extension};
use pappus_world::prelude::*;

use crate::text_value;

pub fn install(registry: &mut Registry) {
    registry
        .form("read(ends?) directory(folder?) [directory] [name(pattern)] [format(extension)]")
        .summary(
            "The names of the files in a folder, or in the current one, sorted, one a line. \
             `name` and `format` keep those that match, with `*` and `?` as wildcards. A second \
             `directory` lists the folders instead, or as well when there is a pattern. `ends` \
             keeps only the first name (0), the last (1), or both (2).",
        )
        .example(
            r#"write("")name("a.txt"); write("")name("b"); $read directory name("*.txt");"#,
            "a.txt",
        )
        .run(|world, [ends, place, folders, pattern, extension]| {
            let place = place.optional(Arg::text)?.unwrap_or_else(|| ".".into());
            let name = pattern.optional(Arg::text)?.unwrap_or_else(|| "*".into());
            let suffix = extension.optional(Arg::text)?;
            let query = Query {
                place,
                suffix: suffix.map(|text| text.trim_start_matches(['*', '.']).to_lowercase()),
                wants_files: !folders.is_present()
                    || pattern.is_present()
                    || extension.is_present(),
                wants_folders: folders.is_present(),
                ends: match ends.optional(Arg::integer)? {
                    None => Ends::All,
                    Some(0) => Ends::First,
                    Some(1) => Ends::Last,
                    Some(2) => Ends::Both,
                    Some(_) => return Err(ends.expected("0, 1 or 2")),
                },
                name,
            };
            let gate = &world.settings.gate;
            text_value(&gate.listing(query.key(), || query.answer(gate))?)
        });
    registry
        .form("read directory(source) write directory(target)")
        .summary("Copies a folder and everything under it. The target is made if it is missing.")
        .example(
            concat!(
                r#"write("hi")name("a"); read("a")write("in/"); "#,
                r#"read directory("in")write directory("out"); $read("out/a");"#
            ),
            "hi",
        )
        .run(|world, [source, target]| {
            let gate = &world.settings.gate;
            Ok(folder::copy(
                gate,
                &gate.find_folder(&source.text()?)?,
                &gate.writable(&target.text()?)?,
            )?)
        });
}

#[derive(Clone, Copy)]
enum Ends {
    All,
    First,
    Last,
    Both,
}

/// What `read directory` is asked.
struct Query {
    place: String,
    name: String,
    suffix: Option<String>,
    wants_files: bool,
    wants_folders: bool,
    ends: Ends,
}

impl Query {
    /// What a recording knows it by.
    fn key(&self) -> String {
        let Self { place, name, suffix, wants_files, wants_folders, ends } = self;
        let suffix = suffix.as_deref().unwrap_or("*");
        format!("{place}\n{name}\n{suffix}\n{wants_files} {wants_folders} {}", *ends as u8)
    }

    fn answer(&self, gate: &Gate) -> pappus_files::Result<String> {
        let (inner, name) = folder::split_name(&self.name);
        let path = gate.find_folder(format!("{}/{inner}", self.place).trim_end_matches('/'))?;
        let mut entries = if self.wants_files { folder::list(&path, name)? } else { Vec::new() };
        entries.retain(|entry| {
            !entry.is_folder && self.suffix.as_ref().is_none_or(|s| extension(&entry.name) == *s)
        });
        if self.wants_folders {
            entries.extend(folder::list(&path, "*")?.into_iter().filter(|e| e.is_folder));
            entries.sort_by(|a, b| a.name.cmp(&b.name));
        }
        let (first, last) = (entries.first().cloned(), entries.last().cloned());
        Ok(names(&match self.ends {
            Ends::All => entries,
            Ends::First => Vec::from_iter(first),
            Ends::Last => Vec::from_iter(last),
            Ends::Both => first.into_iter().chain(last).collect(),
        }))
    }
}

/// Names one to a line, since a name may hold spaces and commas.
pub fn names(entries: &[Entry]) -> String {
    entries.iter().map(|entry| &*entry.name).collect::<Vec<_>>().join("\n")
}
