//! What every script, every form's example and every piece does, to the bit.
//!
//! The other tests say that a result is right, within a tolerance. These say only that it has not
//! changed, which is what a refactoring needs. `tests/pins/` has a line for each program: the
//! checksums of what it says, of its screen and of the world that it leaves, then its name.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use libtest_mimic::{Failed, Trial};
use pappus_lang::{Interpreter, Source};
use pappus_render::Samples;
use pappus_world::{ScriptedInput, Settings};

use crate::reference::check_generated;
use crate::sandbox::Sandbox;
use crate::scripts::{self, Case};
use crate::table::GRAMMAR;

/// Makes the harness print one group's pins. Lists share one limit in a process, and some scripts
/// go right up to it, so each group has a process of its own.
pub const GROUP_VARIABLE: &str = "PAPPUS_PINS";

const PIECES: &str = "pieces";
const PIECE_FRAMES: [u64; 3] = [1, 5, 20];

pub fn trials() -> Vec<Trial> {
    let of_scripts = scripts::cases().into_iter().map(|case| group_of(&case));
    let of_forms = GRAMMAR.forms().map(|(_, form)| format!("forms/{}", form.subject()));
    let mut groups: Vec<_> = of_scripts.chain(of_forms).chain([PIECES.into()]).collect();
    groups.sort();
    groups.dedup();
    groups
        .into_iter()
        .map(|group| Trial::test(format!("pins/{group}"), move || check(&group)))
        .collect()
}

fn group_of(case: &Case) -> String {
    case.name.split('/').take(2).collect::<Vec<_>>().join("/")
}

fn check(group: &str) -> Result<(), Failed> {
    let mut child = Command::new(std::env::current_exe()?);
    let output = child.env(GROUP_VARIABLE, group).stdin(Stdio::null()).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    check_generated(&format!("tests/pins/{group}.txt"), &String::from_utf8(output.stdout)?, "pins/")
}

/// The child's work.
pub fn print_group(group: &str) {
    for case in scripts::cases().iter().filter(|case| group_of(case) == group) {
        println!("{} {}", pin_script(case), &case.name[group.len() + 1..]);
    }
    for (_, form) in
        GRAMMAR.forms().filter(|(_, form)| group == format!("forms/{}", form.subject()))
    {
        let pattern: String = form.patterns().next().unwrap_or_default().chars().take(60).collect();
        for example in form.examples() {
            let folder = tempfile::tempdir().unwrap();
            let sandbox = Sandbox::new(folder.path(), true);
            let source = Source::new("example", &*example.code);
            println!("{} {}", pin(sandbox, source, folder.path(), true), pattern.trim_end());
        }
    }
    if group == PIECES {
        let paths = scripts::sorted_entries(&crate::root().join("examples"));
        paths
            .iter()
            .for_each(|path| PIECE_FRAMES.into_iter().for_each(|last| pin_piece(path, last)));
    }
}

fn pin_piece(path: &Path, frames: u64) {
    let folder = tempfile::tempdir().unwrap();
    let settings = Settings {
        size: (96, 54),
        samples: Samples::Four,
        frames: Some(frames),
        ..Sandbox::settings(folder.path(), folder.path(), false)
    };
    let name = path.file_stem().unwrap().display().to_string();
    let source = Source::new(name.clone(), fs::read_to_string(path).unwrap());
    let sandbox = Sandbox::with(settings, ScriptedInput::default());
    println!("{} {name} at frame {frames}", pin(sandbox, source, folder.path(), true));
}

fn pin_script(case: &Case) -> String {
    let stage = case.stage().unwrap();
    let flags = case.flags();
    let value = |flag| flags.iter().position(|own| *own == flag).map(|at| flags[at + 1]);
    let (width, height) = value("--size").and_then(|size| size.split_once('x')).unwrap();
    let home = stage.script.parent().unwrap();
    let settings = Settings {
        size: (width.parse().unwrap(), height.parse().unwrap()),
        frames: value("--frames").map(|frames| frames.parse().unwrap()),
        ..Sandbox::settings(&stage.work, home, flags.contains(&"--allow-system"))
    };
    let input = stage.events.as_deref().map(ScriptedInput::read).transpose().unwrap();
    let sandbox = Sandbox::with(settings, input.unwrap_or_default());
    let source = Source::new(stage.script.display().to_string(), &case.program);
    // What is left at a limit can be gigabytes.
    let is_small = !case.program.contains("limit") && !case.name.contains("most");
    pin(sandbox, source, stage.folder.path(), is_small)
}

/// Runs a program. `folder` is left out of what it says, since it differs from run to run.
fn pin(mut sandbox: Sandbox, source: Source, folder: &Path, pins_state: bool) -> String {
    let world = &mut sandbox.world;
    let results = [world.run_source(source).map(drop), world.finish()];
    let errors = results.into_iter().filter_map(Result::err).map(|error| error.to_string());
    let said = errors.fold(sandbox.printed() + &sandbox.reported(), |all, error| all + &error);
    let said = said.replace(&*folder.canonicalize().unwrap().to_string_lossy(), "");

    let world = &mut sandbox.world;
    let screen = (pins_state && world.screen.is_used())
        .then(|| world.pixels().ok().map(|pixels| crc32fast::hash(pixels.bytes())));
    let saved = pins_state.then(|| {
        world.run_text("pin", r#"write world("pin")"#).ok()?;
        let bytes = fs::read(world.settings.gate.current_folder().join("pin.world")).ok()?;
        Some(crc32fast::hash(&bytes))
    });
    [Some(crc32fast::hash(said.as_bytes())), screen.flatten(), saved.flatten()]
        .map(|checksum| checksum.map_or("--------".into(), |checksum| format!("{checksum:08x}")))
        .join(" ")
}
