//! The keyboard: what each key does while a piece runs.

mod buffer;
mod console;
mod field;
mod forms;
mod section;

use std::collections::{BTreeMap, BTreeSet};

use buffer::{Buffer, Typed};
pub(crate) use console::{declare_see_button, draw, toggle_see_mode};
pub(crate) use field::Field;
pub(crate) use forms::install;
use pappus_world::Key;
use pappus_world::prelude::*;

use crate::pause;
use crate::placing::MAX_TEXT;

/// The most keys and words that can have a function, or be switched on.
const MAX_BINDINGS: usize = 10_000;
const BOUND_KEYS: &str = "keys with a function";
const SWITCHED_KEYS: &str = "keys that are switched on";

#[derive(Clone, Default)]
struct Keyboard {
    buffer: Buffer,
    line: Option<Line>,
    /// The key that starts an entry, when it is not `<`.
    opener: Option<char>,
    functions: BTreeMap<String, Callable>,
    /// The keys and words that were typed an odd number of times.
    toggled: BTreeSet<String>,
}

/// A line that is being typed.
#[derive(Clone)]
struct Line {
    purpose: Purpose,
    text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// Code, after `!`.
    Command,
    /// Text for the program, after `<`.
    Entry,
}

impl Keyboard {
    fn opener(&self) -> char {
        self.opener.unwrap_or('<')
    }

    fn start_line(&mut self, purpose: Purpose) {
        self.line = Some(Line { purpose, text: String::new() });
    }

    fn toggle(&mut self, name: &str) {
        if !self.toggled.remove(name) && self.toggled.len() < MAX_BINDINGS {
            self.toggled.insert(name.into());
        }
    }
}

/// The character that programs know a key by.
fn character(key: Key) -> char {
    match key {
        Key::Character(character) => character,
        Key::Enter => '\r',
        Key::Escape => '\x1b',
        Key::Backspace => '\x08',
        Key::Tab => '\t',
        Key::Delete => '\x7f',
        Key::Left => '←',
        Key::Up => '↑',
        Key::Right => '→',
        Key::Down => '↓',
    }
}

pub(crate) fn begin_turn(world: &mut World) {
    world.part::<Keyboard>().buffer.begin_turn();
}

pub(crate) fn empty_buffer(world: &mut World) {
    world.part::<Keyboard>().buffer.replace(None);
}

/// Opens the field in which a line of code is typed.
pub(crate) fn start_command(world: &mut World) {
    world.part::<Keyboard>().start_line(Purpose::Command);
}

/// Acts on a key. False if it is an Esc that nothing here needed.
pub(crate) fn press(world: &mut World, key: Key) -> Result<bool> {
    // A visitor at a kiosk must not be able to run code or stop the piece.
    let is_operator = !world.settings.kiosk;
    let sees = console::is_open(world);
    let keyboard = world.part::<Keyboard>();
    match key {
        _ if keyboard.line.is_some() => edit_line(world, key)?,
        Key::Escape => return Ok(false),
        Key::Character(typed) if typed == keyboard.opener() => keyboard.start_line(Purpose::Entry),
        Key::Character('!') if is_operator => keyboard.start_line(Purpose::Command),
        Key::Character(typed @ ('[' | ']')) if is_operator => pause::sleep(world, typed == '['),
        Key::Character('>') => keyboard.buffer.replace(None),
        Key::Character(_) if sees => {
            keyboard.start_line(Purpose::Command);
            edit_line(world, key)?;
        }
        _ => {
            let key = character(key);
            let name = key.to_string();
            keyboard.buffer.push(Typed::Key(key));
            keyboard.toggle(&name);
            if let Some(&function) = keyboard.functions.get(&name) {
                world.invoke(function, &[])?;
            }
            world.capture.press(&name);
        }
    }
    Ok(true)
}

fn edit_line(world: &mut World, key: Key) -> Result<()> {
    let keyboard = world.parts.get::<Keyboard>();
    let Some(mut line) = keyboard.line.take() else { return Ok(()) };
    match (key, line.purpose) {
        (Key::Escape, _) => return Ok(()),
        (Key::Enter, Purpose::Command) => return console::run(world, &line.text),
        (Key::Enter, Purpose::Entry) => return enter(world, line.text),
        (Key::Backspace, _) if line.text.is_empty() => return Ok(()),
        (Key::Backspace, _) => _ = line.text.pop(),
        (Key::Up, Purpose::Command) => {
            line.text = world.history.last().cloned().unwrap_or_default()
        }
        (Key::Character(typed), _) if has_room(&line.text) => line.text.push(typed),
        _ => {}
    }
    keyboard.line = Some(line);
    Ok(())
}

fn has_room(line: &str) -> bool {
    // Counting characters for every key would take time in the square of the length.
    line.len() < MAX_TEXT || line.chars().count() < MAX_TEXT
}

/// Calls the function of the line's first word with the other words, or else leaves it to be read.
fn enter(world: &mut World, line: String) -> Result<()> {
    let keyboard = world.part::<Keyboard>();
    let mut words = line.split_whitespace();
    let name = words.next().unwrap_or_default();
    let Some(&function) = keyboard.functions.get(name) else {
        keyboard.buffer.push(Typed::Line(line));
        return Ok(());
    };
    keyboard.toggle(name);
    world.invoke(function, &words.map(argument).collect::<Vec<_>>()).map(drop)
}

/// Numbers where the word is made of them, and otherwise text: what a visitor types is never run.
fn argument(word: &str) -> Value {
    let number = |cell: &str| cell.parse().ok().filter(|number: &f64| number.is_finite());
    word.split(',').map(number).collect::<Option<Vec<_>>>().map_or_else(|| word.into(), Value::from)
}
