//! `read("?file")`: looking inside a file, at the keyboard.

use std::path::Path;

use pappus_files::binary::Element;
use pappus_files::read_bytes;
use pappus_files::stored::MAX_STORED_BYTES;
use pappus_world::prelude::*;

use crate::data::Layout;

const HELP: &str = "\
char, short, long, float, double   read the file as words of this type
data                               read it in the anyflo format
first,last                         show these words, counted from 0
help                               show this list
end                                leave";

const WORDS_PER_LINE: usize = 8;

/// Answers commands from standard input until `end`, or the end of the input.
pub fn run(world: &mut World, path: &Path) -> Result<Value> {
    let bytes = read_bytes(path, MAX_STORED_BYTES)?;
    let mut layout = Layout::of_extension(path).unwrap_or(Layout::Binary(Element::Char));
    let name = path.file_name().unwrap_or_default().display();
    world.say_line(format!("{name}: {} bytes. Type help or end.", bytes.len()))?;
    while let Some(line) = world.read_line()? {
        world.check_stop()?;
        match line.trim().trim_end_matches(';') {
            "" => {}
            "end" => break,
            "help" => world.say_line(HELP)?,
            "data" => layout = Layout::Anyflo,
            command => match (Element::named(command), addresses(command)) {
                (Some(element), _) => layout = Layout::Binary(element),
                (_, Some(range)) => match words(&bytes, layout, range) {
                    Ok(words) => show(world, &words, range.0)?,
                    Err(error) => world.say_line(error.message())?,
                },
                _ => world.say_line(format!("`{command}` is not a command: type help"))?,
            },
        }
    }
    Ok(Value::NIL)
}

fn addresses(command: &str) -> Option<(usize, usize)> {
    let (first, last) = command.split_once([',', ' ']).unwrap_or((command, command));
    first.trim().parse().ok().zip(last.trim().parse().ok())
}

fn words(bytes: &[u8], layout: Layout, (first, last): (usize, usize)) -> Result<Value> {
    let count = last.saturating_add(1).saturating_sub(first);
    let Layout::Binary(element) = layout else {
        return Ok(Value::from_marked(layout.decode(bytes)?.marked().skip(first).take(count)));
    };
    let words = bytes.chunks_exact(element.size()).skip(first).take(count);
    Value::check_length(words.len())?;
    words.map(|word| layout.decode(word)).collect()
}

fn show(world: &mut World, words: &Value, first: usize) -> Result<()> {
    let spell = |(cell, is_character): (f64, bool)| match char::from_u32(cell as u32) {
        Some(character) if is_character => character.escape_debug().to_string(),
        _ => Value::from(cell).to_string(),
    };
    if words.is_empty() {
        return world.say_line("the file has no such words");
    }
    let mut cells = words.marked();
    for start in (0..words.len()).step_by(WORDS_PER_LINE) {
        let line: Vec<_> = cells.by_ref().take(WORDS_PER_LINE).map(spell).collect();
        world.say_line(format!("{}: {}", first + start, line.join(" ")))?;
    }
    Ok(())
}
