//! Reading and writing one file of text or numbers.

use std::path::Path;

use pappus_archive::{decode_value, encode_value, is_value};
use pappus_files::binary::Element;
use pappus_files::folder::{is_pattern, matching_files};
use pappus_files::stored::MAX_STORED_BYTES;
use pappus_files::{Genre, append, html, read_bytes, text, write_atomic};
use pappus_lang::widen;
use pappus_world::arguments::existing_file;
use pappus_world::prelude::*;

use crate::{directory, extension, inspector, records, text_value};

/// How a file holds its value.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Text,
    Binary(Element),
    Anyflo,
    Html,
}

impl Layout {
    /// The layout that a file's extension stands for.
    pub fn of_extension(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "anyflo" | "stock" => Some(Self::Anyflo),
            other => Element::named(other).map(Self::Binary),
        }
    }

    /// The layout of a file that names none. `binary` serves for one that is not text.
    pub fn of_content(bytes: &[u8], binary: Element) -> Self {
        match bytes {
            _ if is_value(bytes) => Self::Anyflo,
            _ if text::is_binary(bytes) => Self::Binary(binary),
            _ => Self::Text,
        }
    }

    fn chosen(format: Arg, path: &Path) -> Result<Option<Self>> {
        let Some(name) = format.optional(Arg::text)? else { return Ok(Self::of_extension(path)) };
        let layout = match name.to_lowercase().as_str() {
            "anyflo" => Some(Self::Anyflo),
            "htm" | "html" => Some(Self::Html),
            other => Element::named(other).map(Self::Binary),
        };
        let names = r#""char", "short", "long", "float", "double", "anyflo" or "htm""#;
        layout.map(Some).ok_or_else(|| format.expected(names))
    }

    pub fn decode(self, bytes: &[u8]) -> Result<Value> {
        match self {
            Self::Text => text_value(&text::decode(bytes)?),
            Self::Html => text_value(&html::decode(&text::decode(bytes)?)),
            Self::Anyflo => decode_value(bytes),
            Self::Binary(Element::Char) => match str::from_utf8(bytes) {
                Ok(text) if !text::is_binary(bytes) => text_value(text),
                _ => text_value(&bytes.iter().copied().map(char::from).collect::<String>()),
            },
            Self::Binary(element) => {
                Value::check_length(bytes.len() / element.size())?;
                let mut numbers = element.decode(bytes)?;
                if element == Element::Float {
                    numbers.iter_mut().for_each(|number| *number = widen(*number as f32));
                }
                Value::from_file(numbers)
            }
        }
    }

    pub fn encode(self, value: &Value) -> Result<Vec<u8>> {
        Ok(match self {
            Self::Text => value.to_string().into_bytes(),
            Self::Html => html::encode(&value.to_string()).0.into_bytes(),
            Self::Anyflo => encode_value(value)?,
            Self::Binary(Element::Char) => {
                let bytes = value.parts().map(|part| match part {
                    Part::Text(text) => Ok(text.into_bytes()),
                    Part::Numbers(codes) => Element::Char.encode(codes),
                });
                bytes.collect::<Result<Vec<_>, _>>()?.concat()
            }
            Self::Binary(element) => element.encode(value.cells())?,
        })
    }
}

/// Names the file in an error of the language's own.
pub fn in_file(path: &Path) -> impl Fn(Error) -> Error {
    move |error| error.within(path.display())
}

/// Numbers under a name such as `a.csv` or `a.wav` are not what other programs will look for.
fn warn_of_floats(world: &mut World, path: &Path) {
    if Genre::of(path).is_some() {
        world.warn(format!(
            "{} gets binary floats, whatever its name says: `write(...) ascii` writes numbers as \
             text",
            path.file_name().unwrap_or_default().display()
        ));
    }
}

pub fn install(registry: &mut Registry) {
    registry
        .form("read(file) [format(type)] [number(n)]")
        .also("read name(file) [format(type)] [number(n)]")
        .summary(
            "The content of a file: its text, with `\\n` line ends, or the bytes of one that is \
             not text.\n\n\
             - `format`, or an extension of the same name, reads little-endian numbers: \"char\" \
             (8 bits), \"short\" (16), \"long\" (32), \"float\" (32) or \"double\" (64). \
             \"anyflo\" is any value, exactly. \"htm\" turns entities back into characters.\n\
             - `number` gives line `n` of a text, or number `n` of a binary file, from 1. Its \
             numbers are floats unless the format says otherwise.\n\
             - A name with `*` gives the names of the matching files, one a line.\n\
             - A name that starts with `?` opens an inspector on standard input: type `help`.",
        )
        .example(r#"write("one\ntwo")name("a.txt"); $read("a.txt")number(2);"#, "two")
        .run(|world, [name, format, number]| {
            let text = name.text()?;
            if is_pattern(&text) || text.starts_with('?') {
                if let Some(option) = format.given().or(number.given()) {
                    return Err(option.error("this option needs the plain name of one file"));
                }
                let gate = &world.settings.gate;
                return match text.strip_prefix('?') {
                    Some(file) => inspector::run(world, &world.settings.gate.find(file)?),
                    None => text_value(&gate.listing(text.clone(), || {
                        Ok(directory::names(&matching_files(gate, &text)?))
                    })?),
                };
            }
            let path = existing_file(world, name)?;
            let layout = Layout::chosen(format, &path)?;
            if let Some(n) = number.optional(Arg::integer)? {
                return records::read(world, &path, layout, n);
            }
            let bytes = read_bytes(&path, MAX_STORED_BYTES)?;
            let layout = layout.unwrap_or_else(|| Layout::of_content(&bytes, Element::Char));
            layout.decode(&bytes).map_err(in_file(&path))
        });
    registry
        .form("read dim(file)")
        .summary("The size of a file, in bytes.")
        .example(r#"write(1,2,3)name("a"); $read dim("a");"#, "12")
        .run(|world, [name]| Ok(existing_file(world, name)?.metadata()?.len()));
    registry
        .form("write(value) name(file) [format(type)] [add]")
        .summary(
            "Writes text as UTF-8 and numbers as floats, or in the type that `format` or the \
             extension names: see `read`. The old file stays whole until the new one is \
             complete. `add` appends.",
        )
        .example(r#"write[1,4]name("a.short"); $read("a.short");"#, "1 2 3 4")
        .run(|world, [value, name, format, add]| {
            let (value, path) = (value.value(), world.destination(&name.text()?, add)?);
            let plain =
                if value.has_text() { Layout::Text } else { Layout::Binary(Element::Float) };
            let layout = Layout::chosen(format, &path)?.unwrap_or(plain);
            if layout == plain && !value.has_text() && !format.is_present() {
                warn_of_floats(world, &path);
            }
            let encode = |value| layout.encode(value).map_err(in_file(&path));
            if !add.is_present() {
                return Ok(write_atomic(&path, encode(value)?)?);
            }
            if layout == Layout::Anyflo && path.is_file() {
                let mut whole =
                    decode_value(&read_bytes(&path, MAX_STORED_BYTES)?).map_err(in_file(&path))?;
                whole.append(value)?;
                return Ok(write_atomic(&path, layout.encode(&whole)?)?);
            }
            Ok(append(&path, &encode(value)?)?)
        });
}
