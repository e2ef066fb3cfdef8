//! The statements of every form's example, in any order and with any numbers, in one world. The
//! tests try each form alone; this finds what goes wrong when they meet. With `PAPPUS_FUZZ_TRACE`
//! set, it prints the program that an input stands for.
#![no_main]

use std::cell::RefCell;
use std::sync::LazyLock;
use std::time::Duration;

use pappus_engine::internal;
use pappus_files::{Gate, Permissions};
use pappus_world::World;

const PATIENCE: Duration = Duration::from_millis(200);
const MOST_STEPS: usize = 24;

/// Huge sizes are left to the tests, since they take seconds even when all is well.
const NUMBERS: [&str; 12] =
    ["0", "1", "2", "3", "(-1)", ".5", "40", "1e-30", "(-1e9)", "3e38", "NIL", "[1,3]"];

/// These reach outside the process, or are slow on purpose.
const LEFT_OUT: [&str; 4] = ["device", "system", "camera", "inclu"];

const FRESH_START: &str = "rem var; rem func; rem alias; rem type; ini interaction; ini graphic";

const FRAMES: &str = "interaction time(2)";
const ALL_FLAGS: &str = "yes anc attach brush collision dynamic ext field fog frac illum image \
                         lattice line local motif particle shadow texture traj transp view";

thread_local! {
    static WORLD: RefCell<World> =
        RefCell::new(pappus_fuzz::world(internal::registry(), "".as_ref()));
}

/// Each example, cut into its statements.
static EXAMPLES: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let grammar = pappus_fuzz::world(internal::registry(), "".as_ref()).machine.grammar().clone();
    let codes = grammar.forms().flat_map(|(_, form)| form.examples()).map(|example| &example.code);
    let kept = codes.filter(|code| !LEFT_OUT.iter().any(|word| code.contains(word)));
    kept.map(|code| statements(code)).collect()
});

fn statements(code: &str) -> Vec<String> {
    let (mut depth, mut is_quoted) = (0, false);
    let ends = |character| {
        is_quoted ^= character == '"';
        depth += i32::from(!is_quoted && "({".contains(character));
        depth -= i32::from(!is_quoted && ")}".contains(character));
        !is_quoted && depth == 0 && ";}".contains(character)
    };
    code.split_inclusive(ends).map(String::from).collect()
}

/// `statement` with its number `which`, if it has so many, replaced by `number`.
fn with_number(statement: &str, which: u8, number: &str) -> String {
    let is_in_number = |character: char| character.is_ascii_digit() || character == '.';
    let starts = statement.match_indices(['(', ',', '=']).map(|(at, _)| at + 1);
    let mut starts = starts.filter(|&at| statement[at..].starts_with(is_in_number));
    let Some(start) = starts.nth(which.into()) else { return statement.into() };
    [&statement[..start], number, statement[start..].trim_start_matches(is_in_number)].concat()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    WORLD.with_borrow_mut(|world| {
        world.settings.gate = Gate::new(folder.path(), folder.path(), Permissions::default());
        world.machine.clear_aliases();
        world.machine.clear_phrases();
        let is_traced = std::env::var_os("PAPPUS_FUZZ_TRACE").is_some();
        let _watch = pappus_fuzz::stop_after(PATIENCE, world);
        let mut run = |code: &str| {
            if is_traced {
                eprintln!("{code};");
            }
            world.settings.stop.clear();
            world.settings.frames = Some(world.clock.turn + 3);
            world.run_text("fuzz", code)
        };
        let _ = run(FRESH_START);
        let (steps, _) = input.as_chunks();
        for &[low, high, skipped, which, number] in steps.iter().take(MOST_STEPS) {
            let example = &EXAMPLES[usize::from(u16::from_le_bytes([low, high])) % EXAMPLES.len()];
            // Without its first statements, an example acts on what the others have left.
            for statement in example.iter().skip(usize::from(skipped % 4)) {
                let number = NUMBERS[usize::from(number) % NUMBERS.len()];
                let _ = run(&with_number(statement, which % 16, number));
            }
        }
        // Whatever a program has made can be stepped, drawn, saved and loaded.
        for code in [FRAMES, ALL_FLAGS, FRAMES, "rem func; rem alias; rem type"] {
            let _ = run(code);
        }
        if run(r#"write world("last")"#).is_ok()
            && let Err(error) = run(r#"read world("last")"#)
        {
            assert!(error.is_stop(), "a saved world does not load: {error}");
        }
        let _ = world.finish();
    });
});
