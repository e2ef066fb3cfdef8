//! The `--events` file: scripted input, one event a line.

use std::collections::BTreeMap;
use std::path::Path;

use pappus_lang::{Error, Result};

use crate::{Button, Event, Key};

const FORMS: &str = "a line is a frame number, then `move X Y`, `press left`, `release left`, \
                     `key a`, `down a`, `up a`, `type some text`, `wheel N` or `close`";

/// The events still to come, by the turn that sees them.
#[derive(Debug, Default)]
pub struct ScriptedInput(BTreeMap<u64, Vec<Event>>);

impl ScriptedInput {
    /// Reads a file of events. An error names the line.
    pub fn read(path: &Path) -> Result<Self> {
        let text = pappus_files::text::read(path)?;
        Self::parse(&text).map_err(|(line, cause)| {
            Error::new(format!("{}:{line}: {cause}", path.display())).hint(FORMS)
        })
    }

    /// An error is a line number and a cause.
    fn parse(text: &str) -> Result<Self, (usize, String)> {
        let mut script = Self::default();
        for (index, line) in text.lines().map(str::trim).enumerate() {
            if !line.is_empty() && !line.starts_with('#') && !line.starts_with("//") {
                let (turn, events) = parse_line(line).map_err(|cause| (index + 1, cause))?;
                script.0.entry(turn).or_default().extend(events);
            }
        }
        Ok(script)
    }

    /// The events that `turn` sees.
    pub fn take(&mut self, turn: u64) -> Vec<Event> {
        self.0.remove(&turn).unwrap_or_default()
    }

    /// Whether none is left.
    pub fn is_finished(&self) -> bool {
        self.0.is_empty()
    }
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn parse_line(line: &str) -> Result<(u64, Vec<Event>), String> {
    let (frame, rest) = split_word(line);
    let (verb, rest) = split_word(rest);
    let turn = frame.parse().ok().filter(|&turn| turn > 0);
    let turn =
        turn.ok_or_else(|| format!("`{frame}` is not a frame number, which counts from 1"))?;
    let tap = |key| [Event::Key(key), Event::KeyUp(key)];
    let events = match verb.to_lowercase().as_str() {
        "move" => {
            let (x, y) = split_word(rest);
            vec![Event::Move(number(x)?, number(y)?)]
        }
        "press" => vec![Event::Press(button(rest)?)],
        "release" => vec![Event::Release(button(rest)?)],
        "wheel" => vec![Event::Wheel(number(rest)?)],
        "key" => tap(key(rest)?).into(),
        "down" => vec![Event::Key(key(rest)?)],
        "up" => vec![Event::KeyUp(key(rest)?)],
        "type" => rest.chars().map(Key::Character).flat_map(tap).collect(),
        "close" if rest.is_empty() => vec![Event::Close],
        _ => return Err(format!("`{verb}` is not an event")),
    };
    Ok((turn, events))
}

fn number(text: &str) -> Result<f32, String> {
    text.parse()
        .ok()
        .filter(|number: &f32| number.is_finite())
        .ok_or_else(|| format!("`{text}` is not a number"))
}

fn button(name: &str) -> Result<Button, String> {
    match name.to_lowercase().as_str() {
        "left" => Ok(Button::Left),
        "middle" => Ok(Button::Middle),
        "right" => Ok(Button::Right),
        _ => Err(format!("`{name}` is not a button: they are left, middle and right")),
    }
}

fn key(name: &str) -> Result<Key, String> {
    if let Ok(character) = name.parse() {
        return Ok(Key::Character(character));
    }
    Ok(match name.to_lowercase().as_str() {
        "space" => Key::Character(' '),
        "enter" | "return" => Key::Enter,
        "esc" | "escape" => Key::Escape,
        "backspace" => Key::Backspace,
        "tab" => Key::Tab,
        "delete" => Key::Delete,
        "left" => Key::Left,
        "right" => Key::Right,
        "up" => Key::Up,
        "down" => Key::Down,
        _ => {
            return Err(format!(
                "`{name}` is not a key: give one character, or a name such as space, enter or \
                 escape"
            ));
        }
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn a_bad_line_is_named() {
        let (line, cause) = ScriptedInput::parse("1 key a\n\n# note\n2 press top").unwrap_err();
        assert_eq!((line, cause.contains("`top`")), (4, true));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_move_reads_back(
            turn in 1..u64::MAX,
            x in -1e6f32..1e6,
            y in -1e6f32..1e6,
            gap in "[ \t]{1,3}",
        ) {
            let mut script =
                ScriptedInput::parse(&format!("{gap}{turn}{gap}MOVE{gap}{x}{gap}{y}{gap}")).unwrap();
            prop_assert_eq!(script.take(turn), [Event::Move(x, y)]);
            prop_assert!(script.is_finished());
        }

        #[test]
        fn any_text_is_read_or_refused_on_one_of_its_lines(
            text in "([0-9]{0,2} (key|move|press|é)? ?\\PC{0,4}\n){0,4}",
        ) {
            if let Err((line, _)) = ScriptedInput::parse(&text) {
                prop_assert!((1..=text.lines().count()).contains(&line));
            }
        }
    }
}
