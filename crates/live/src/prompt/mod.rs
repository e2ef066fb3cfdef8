//! Running code line by line, in a world that lasts.

mod completion;
mod editor;

use std::io::IsTerminal;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use editor::Editor;
use pappus_lang::{Error, Result};
use pappus_world::World;

use crate::Window;

/// How long a line is awaited before the window gets a turn.
const PATIENCE: Duration = Duration::from_millis(10);

/// Reads and runs code until the input ends. An error is reported, and leaves the world as it is.
pub fn prompt(world: &mut World, window: &Window) -> Result<()> {
    let is_terminal = std::io::stdin().is_terminal();
    let editor = Editor::start(world.machine.grammar().clone(), is_terminal)?;
    if is_terminal {
        eprintln!(
            "Pappus {}. Tab completes a phrase, and Ctrl-D leaves.",
            env!("CARGO_PKG_VERSION")
        );
    }
    while let Some(code) = next_entry(world, window, &editor)? {
        let result = run(world, &code, is_terminal);
        world.end_line()?;
        match result {
            Err(error) if !error.is_stop() => world.host.report(&error.to_string()),
            // In a pipe, Ctrl-C is the only way to leave early.
            Err(_) if !is_terminal && !window.is_closed() => break,
            _ => {}
        }
        world.settings.stop.clear();
    }
    Ok(())
}

/// At a terminal, an expression with no `;` after it shows its value.
fn run(world: &mut World, code: &str, is_terminal: bool) -> Result<()> {
    let value = world.run_text("<prompt>", code)?;
    if is_terminal && !value.is_empty() && !code.trim_end().ends_with([';', '}']) {
        world.say_line(value)?;
    }
    Ok(())
}

/// Waits for the next piece of code, while the window and the sound go on.
fn next_entry(world: &mut World, window: &Window, editor: &Editor) -> Result<Option<String>> {
    let functions = world.machine.functions().map(|(_, name)| name);
    let names = functions.chain(world.machine.globals().map(|(name, _)| name));
    editor.ask(names.map(String::from).collect());
    loop {
        match editor.entries.recv_timeout(PATIENCE) {
            Ok(entry) => return entry.map(Some).map_err(Error::from),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let idled = if window.is_closed() { Ok(false) } else { world.idle() };
        match idled {
            Err(error) if !error.is_stop() => world.host.report(&error.to_string()),
            // The editor takes Ctrl-C as a key, so this stop came from outside.
            Err(_) if !window.is_closed() => return Ok(None),
            _ => {}
        }
        if window.is_closed() {
            world.settings.stop.clear();
        }
    }
}
