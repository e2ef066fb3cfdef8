//! Functions and typed lines in files.

use std::path::{Path, PathBuf};

use pappus_files::folder::matching_files;
use pappus_files::{Gate, cipher, text, with_extension};
use pappus_lang::{Machine, Source};
use pappus_world::MAX_HISTORY;
use pappus_world::prelude::*;

/// The most files that wait to be compiled.
const MAX_WAITING: usize = 1000;

/// Files read under `no compile`.
#[derive(Default)]
struct Waiting(Vec<Source>);

pub fn install(registry: &mut Registry) {
    registry
        .form("compile")
        .summary("Compiles and runs the function files that were read under `no compile`.")
        .example(r#"write("$2;")name("a.func"); no compile; read func("a"); $1; compile;"#, "1 2")
        .run(|world, []| {
            let Waiting(sources) = std::mem::take(world.part());
            sources.into_iter().try_for_each(|source| world.run_source(source).map(drop))
        });
    registry
        .form("edit history")
        .summary("Prints the typed lines, each after the number that `exec` runs it by.")
        .example(
            r#"write("a=1;\nb=2;")name("s.his"); read history("s"); edit history;"#,
            "1: a=1;\n0: b=2;",
        )
        .run(|world, []| {
            let lines = world.history.clone().into_iter().rev().enumerate().rev();
            lines.into_iter().try_for_each(|(age, line)| world.say_line(format!("{age}: {line}")))
        });
}

pub fn read_functions(world: &mut World, path: &Path) -> Result<()> {
    if cipher::is_encrypted(path)? {
        let hint = "give its passphrase with `inclu(\"...\")`";
        return Err(Error::new(format!("{} is encrypted", path.display())).hint(hint));
    }
    take_in(world, World::read_source(path)?)
}

pub fn read_encrypted(world: &mut World, name: &str, passphrase: &str) -> Result<()> {
    take_in(world, encrypted_source(&world.settings.gate, name, passphrase)?)
}

/// The text of `name.func`, from the encrypted copy that has one more extension.
pub fn encrypted_source(gate: &Gate, name: &str, passphrase: &str) -> Result<Source> {
    let plain = with_extension(name, "func");
    let is_encrypted = |path: &PathBuf| cipher::is_encrypted(path).unwrap_or(false);
    let exact = [name, &plain, &format!("{plain}.ext")].map(|name| gate.find(name).ok());
    let beside_program = gate.program_folder().join(&plain).display().to_string();
    let others = [&plain, &beside_program].map(|name| matching_files(gate, &format!("{name}.*")));
    let others = others.into_iter().flatten().flatten().map(|entry| entry.path);
    let Some(path) = exact.into_iter().flatten().chain(others).find(is_encrypted) else {
        let hint = format!("make one with `read(\"{plain}\")write(\".ext\")inclu(\"...\");`");
        return Err(Error::new(format!("there is no encrypted copy of {plain}")).hint(hint));
    };
    Ok(Source::new(path.display().to_string(), cipher::read_text(&path, passphrase)?))
}

fn take_in(world: &mut World, source: Source) -> Result<()> {
    if world.flags.has(Flag::Compile) {
        return world.run_source(source).map(drop);
    }
    let Waiting(sources) = world.part();
    sources.retain(|waiting| waiting.name() != source.name());
    check_limit(sources.len() + 1, MAX_WAITING, "files waiting for `compile`")?;
    sources.push(source);
    Ok(())
}

/// The definitions of the functions in a list of names, or of all.
pub fn function_texts(world: &World, names: Option<&str>) -> Result<String> {
    let machine = &world.machine;
    let functions: Vec<_> = match names {
        Some(names) => {
            names.split(',').map(|n| machine.function(n.trim())).collect::<Result<_>>()?
        }
        None => machine.functions().map(|(function, _)| function).collect(),
    };
    let texts = functions.into_iter().filter_map(|function| machine.standalone_text(function));
    Ok(texts.map(|text| format!("{text}\n")).collect::<Vec<_>>().join("\n"))
}

pub fn read_history(world: &mut World, path: &Path, keeps_others: bool) -> Result<()> {
    /// Past this, an open bracket is taken for a slip rather than for a function's start.
    const LONGEST_ENTRY: usize = 10_000;
    let text = text::read(path)?;
    let mut lines: Vec<_> =
        text.lines().rev().filter(|l| !l.trim().is_empty()).take(MAX_HISTORY).collect();
    if !keeps_others {
        world.history.clear();
    }
    while let Some(line) = lines.pop() {
        let mut entry = line.to_owned();
        while entry.len() < LONGEST_ENTRY
            && Machine::<World>::is_unfinished(&entry)
            && let Some(next) = lines.pop()
        {
            entry = format!("{entry}\n{next}");
        }
        world.history.push(entry);
    }
    world.history.drain(..world.history.len().saturating_sub(MAX_HISTORY));
    Ok(())
}
