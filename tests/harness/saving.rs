//! The world that each form's example leaves is saved whole.
//!
//! Loaded into an empty world, it must give the same file again, and the same answer to the
//! example's last `$`.

use std::fs;

use libtest_mimic::{Failed, Trial};
use pappus_world::{Generator, World};

use crate::sandbox::Sandbox;
use crate::table::GRAMMAR;

/// What belongs to a run and not to its world: the screen, the frame number, devices, captures
/// under way, and the file last read. An example that holds one of these is asked no question.
const OF_THE_RUN: [&str; 8] = [
    "pixel(",
    "$time",
    "device",
    "interaction write",
    "interaction ascii",
    "interaction stock",
    "zbuf",
    "dim matrix",
];

pub fn trials() -> Vec<Trial> {
    let trial = |(_, form): (_, &'static pappus_lang::Form)| {
        let name = format!("saving/{}/{}", form.subject(), form.patterns().next()?);
        let code = &form.examples().first()?.code;
        Some(Trial::test(name, move || {
            save_and_load(code)
                .map_err(|fault| format!("{code}\n{}", fault.message().unwrap_or_default()).into())
        }))
    };
    GRAMMAR.forms().filter_map(trial).collect()
}

fn save_and_load(example: &str) -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    let [mut original, mut loaded] = [(); 2].map(|()| Sandbox::new(folder.path(), true).world);
    // The example itself is checked elsewhere, and may end the program.
    let _ = original.run_text("example", example);
    original.run_text("save", r#"write world("first")"#)?;
    loaded.run_text("load", r#"read world("first"); write world("second")"#)?;
    let [first, second] = ["first.world", "second.world"].map(|name| folder.path().join(name));
    if fs::read(first)? != fs::read(second)? {
        return Err("the loaded world is saved differently".into());
    }
    let question = example.rsplit_once('$').and_then(|(_, last)| last.split(';').next());
    let Some(question) = question.filter(|_| !OF_THE_RUN.iter().any(|text| example.contains(text)))
    else {
        return Ok(());
    };
    let ask = |world: &mut World| {
        (world.rand, world.alea) = (Generator::new(1), Generator::new(2));
        world.run_text("question", question).map(|value| value.to_source()).ok()
    };
    match (ask(&mut original), ask(&mut loaded)) {
        (Some(before), after) if Some(&before) != after.as_ref() => {
            Err(format!("`{question}` was {before}, and is now {after:?}").into())
        }
        _ => Ok(()),
    }
}
