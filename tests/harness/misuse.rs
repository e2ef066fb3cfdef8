//! Every form, called with arguments that make no sense. None may panic, hang or take 2 GB.
//!
//! Each form is tried in a process of its own, in the world that its example leaves. Whenever a
//! call is accepted, a frame is run too, since a bad value may only bite when it is used.

use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use libtest_mimic::{Failed, Trial};
use pappus_lang::Form;
use pappus_world::{Flag, Generator};

use crate::sandbox::Sandbox;
use crate::table::GRAMMAR;

/// Tells a child process which form to try.
pub const FORM_VARIABLE: &str = "PAPPUS_MISUSED_FORM";

/// A missing object, `NIL`, text, and negative, zero, fractional, infinite and huge numbers.
const BAD: [&str; 13] = [
    "987", "NIL", "\"text\"", "-1", "0", ".5", "1e999", "-1e999", "3e9", "1e15", "3e38", "-1e300",
    "1e-300",
];

/// Calls in which every argument is drawn at random.
const MIXED_CALLS: usize = 12;

/// A long job is then asked to stop, as Ctrl-C would; one that goes on after that hangs.
const BEFORE_STOPPING: Duration = Duration::from_millis(500);
const BEFORE_GIVING_UP: Duration = Duration::from_secs(60);

#[cfg(target_os = "linux")]
const MEMORY_CAP: u64 = 2 << 30;

pub fn trials() -> Vec<Trial> {
    let trial = |(index, (_, form)): (usize, (_, &Form))| {
        let name =
            format!("misuse/{}/{}", form.subject(), form.patterns().next().unwrap_or_default());
        Trial::test(name, move || in_child(index))
    };
    GRAMMAR.forms().enumerate().map(trial).collect()
}

fn in_child(index: usize) -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    let mut child = Command::new(std::env::current_exe()?);
    child
        .env(FORM_VARIABLE, index.to_string())
        .env("RAYON_NUM_THREADS", "2")
        .env("RUST_BACKTRACE", "0");
    let output = child.current_dir(&folder).stdin(Stdio::null()).output()?;
    if output.status.success() {
        return Ok(());
    }
    let calls = String::from_utf8_lossy(&output.stdout);
    let last = calls.lines().last().unwrap_or_default();
    Err(format!("{last}\n{}: {}", output.status, String::from_utf8_lossy(&output.stderr).trim())
        .into())
}

/// The child's work. It prints each call before making it.
pub fn try_form(index: usize) {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, Rlimit, setrlimit};
        setrlimit(Resource::Data, Rlimit { current: Some(MEMORY_CAP), maximum: Some(MEMORY_CAP) })
            .unwrap();
    }
    let mut sandbox = Sandbox::new("".as_ref(), false);
    let grammar = sandbox.world.machine.grammar().clone();
    let form = grammar.forms().nth(index).unwrap().1;
    let example = form.examples().first().map_or("", |example| &example.code);

    let (progress, watched) = channel::<()>();
    let stop = sandbox.world.settings.stop.clone();
    std::thread::spawn(move || {
        while watched.recv().is_ok() {
            if watched.recv_timeout(BEFORE_STOPPING) == Err(RecvTimeoutError::Timeout) {
                stop.force();
                if watched.recv_timeout(BEFORE_GIVING_UP).is_err() {
                    eprintln!("it hangs");
                    std::process::exit(1);
                }
            }
        }
    });
    let run = |sandbox: &mut Sandbox, code: &str| {
        sandbox.printed();
        let world = &mut sandbox.world;
        world.settings.stop.clear();
        world.settings.frames = Some(world.clock.turn + 2);
        progress.send(()).unwrap();
        let result = world.run_text("misuse", code);
        progress.send(()).unwrap();
        result.is_ok()
    };
    let mut is_spoilt = true;
    for call in calls(form, example, &mut Generator::new(index as u64)) {
        println!("{example} {call};");
        if is_spoilt {
            run(&mut sandbox, "ini; ini interaction;");
            run(&mut sandbox, example);
            Flag::ALL.iter().for_each(|&(flag, _)| sandbox.world.flags.set(flag, true));
        }
        is_spoilt = run(&mut sandbox, &call);
        if is_spoilt {
            run(&mut sandbox, "interaction time(2);");
        }
    }
    // An error is as good as success here.
    let _ = sandbox.world.finish();
}

/// A word of a call, or with an empty name the assigned value.
#[derive(Clone)]
struct Piece {
    word: String,
    /// Its cells, as text; none when it takes no argument.
    cells: Vec<String>,
}

/// What the example gives after `opening`, split at its commas, so that the rest of a call is
/// sound.
fn example_cells(example: &str, opening: &str) -> Vec<String> {
    let Some((_, rest)) = example.rsplit_once(opening) else { return vec!["1".into()] };
    let (mut cells, mut depth, mut quoted) = (vec![String::new()], 0, false);
    for character in rest.chars() {
        quoted ^= character == '"';
        depth += i32::from(!quoted && "([".contains(character))
            - i32::from(!quoted && ")]".contains(character));
        match character {
            _ if depth < 0 => break,
            ';' if !quoted => break,
            ',' if !quoted && depth == 0 => cells.push(String::new()),
            _ => cells.last_mut().unwrap().push(character),
        }
    }
    cells
}

fn written(pieces: &[Piece]) -> String {
    let piece = |Piece { word, cells }: &Piece| match (word.is_empty(), cells.is_empty()) {
        (true, _) => format!("= {}", cells.join(",")),
        (_, true) => word.clone(),
        _ => format!("{word}({})", cells.join(",")),
    };
    pieces.iter().map(piece).collect::<Vec<_>>().join(" ")
}

/// The calls with one argument of `pieces[at]` spoilt: all of it, a cell of it, or a longer list.
fn spoilt(pieces: &[Piece], at: usize) -> Vec<String> {
    let sound = &pieces[at].cells;
    let mut calls = Vec::new();
    for bad in BAD.map(String::from) {
        let one_cell = (0..sound.len().min(6)).map(|index| {
            [&sound[..index], std::slice::from_ref(&bad), &sound[index + 1..]].concat()
        });
        for cells in one_cell.chain([1, 2, 3, 6].map(|length| vec![bad.clone(); length])) {
            let mut pieces = pieces.to_vec();
            pieces[at].cells = cells;
            calls.push(written(&pieces));
        }
    }
    calls
}

fn calls(form: &Form, example: &str, random: &mut Generator) -> Vec<String> {
    let piece = |&(word, takes): &(&str, bool)| match word {
        "<command>" => Piece { word: "displ vol".into(), cells: vec!["1".into()] },
        _ => Piece {
            word: word.into(),
            cells: if takes { example_cells(example, &format!("{word}(")) } else { Vec::new() },
        },
    };
    let positions: Vec<(Vec<Piece>, bool)> = form
        .outline()
        .map(|(words, optional)| (words.iter().map(piece).collect(), optional))
        .collect();
    let value = Piece { word: String::new(), cells: example_cells(example, "=") };
    let endings = [form.is_readable().then(Vec::new), form.is_assignable().then(|| vec![value])];
    let mut calls = Vec::new();
    for ending in endings.into_iter().flatten() {
        let mut with = |is_wanted: &mut dyn FnMut(usize, &mut Generator) -> bool| {
            let mut pieces = Vec::new();
            for (index, (words, optional)) in positions.iter().enumerate() {
                if !optional || is_wanted(index, random) {
                    pieces.push(words[random.below(words.len())].clone());
                }
            }
            [pieces, ending.clone()].concat()
        };
        let plain = with(&mut |_, _| false);
        calls.push(written(&plain));
        calls.extend(
            (0..plain.len())
                .filter(|&at| !plain[at].cells.is_empty())
                .flat_map(|at| spoilt(&plain, at)),
        );
        for option in (0..positions.len()).filter(|&index| positions[index].1) {
            let pieces = with(&mut |index, _| index == option);
            let at = positions[..option].iter().filter(|(_, optional)| !optional).count();
            calls.extend(if pieces[at].cells.is_empty() {
                vec![written(&pieces)]
            } else {
                spoilt(&pieces, at)
            });
        }
        let mixed: Vec<_> =
            (0..MIXED_CALLS).map(|_| with(&mut |_, random| random.unit() < 0.5)).collect();
        for mut pieces in mixed {
            for cell in pieces.iter_mut().flat_map(|piece| &mut piece.cells) {
                if random.unit() < 0.3 {
                    *cell = BAD[random.below(BAD.len())].into();
                }
            }
            calls.push(written(&pieces));
        }
    }
    let mut seen = std::collections::BTreeSet::new();
    calls.retain(|call| seen.insert(call.clone()));
    calls
}
