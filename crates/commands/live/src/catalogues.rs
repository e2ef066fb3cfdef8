//! Numbered messages: the system's own, and catalogues in files, strings and variables.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use pappus_files::{catalogue, text};
use pappus_world::arguments::existing_file;
use pappus_world::prelude::*;

use crate::messages::create_message;

/// The most catalogues kept. They last as long as the run.
const MAX_CATALOGUES: usize = 1000;
/// The catalogues that, if present, hold the messages of environments 0, 1 and 2.
const ENVIRONMENTS: [&str; 3] = ["mesa.h", "mesb.h", "mesc.h"];
const SYSTEM_MESSAGES: [((i64, i64), &str); 2] =
    [((0, 2), "OVERFLOW"), ((0, 71), "Continue (0,1)?")];

/// The catalogues read so far, by the name that the program gave.
#[derive(Default)]
struct Catalogues(BTreeMap<String, Rc<[String]>>);

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("message(catalogue,n,part)")
        .summary(
            "Message `n` of a catalogue, from 0, or `NIL`. `part` picks among its pieces between \
             `|` signs. A catalogue is a file of messages, each between semicolons, or such a text \
             itself. A file is read once, on first use or by `message(file)`, and then kept.\n\n\
             With two numbers, `message(environment,n)` prints a system message instead. \
             With one, `message(id)` makes an empty message object, for the screen.",
        )
        .example(r#"$message(";zero;one|uno;two;",1,1);"#, "uno")
        .run(|world, [what]| {
            let parts: Vec<_> = what.value().parts().take(3).collect();
            let (name, numbers) = match &parts[..] {
                [Part::Numbers([_])] => {
                    return create_message(world, what.integer()?).map(Value::from);
                }
                [Part::Numbers(_)] => {
                    let text = system_message(world, what)?;
                    return world.say_line(text).map(Value::from);
                }
                [Part::Text(name)] => (name, &[][..]),
                [Part::Text(name), Part::Numbers(numbers @ ([_] | [_, _]))] => (name, *numbers),
                _ => return Err(what.expected("a catalogue and up to two numbers")),
            };
            let messages = named_catalogue(world, name)?;
            let numbers =
                numbers.iter().map(|&cell| what.whole(cell)).collect::<Result<Vec<_>>>()?;
            Ok(pick(&messages, &numbers).into())
        });
    registry
        .form("message message(environment,n)")
        .summary(
            "The text of a system message. The catalogues `mesa.h`, `mesb.h` and `mesc.h`, if \
             present, hold those of environments 0, 1 and 2.",
        )
        .example("$message message(2,9);", "ILLEGAL MESSAGE 2 9")
        .run(|world, [which]| system_message(world, which));
    registry
        .form("message(n,part) read(file)|var(name) [inclu(separator)]")
        .summary(
            "Message `n` of a file, which is read afresh, or of the variable called `name`. \
             `inclu` gives another separator than the semicolon.",
        )
        .example(r##"V="#a;b#c#"; $message(0)var("V")inclu("#");"##, "a;b")
        .run(|world, [numbers, origin, sign]| {
            let parse =
                |sign: Arg| sign.text()?.parse().map_err(|_| sign.expected("one character"));
            let separator = sign.optional(parse)?.unwrap_or(';');
            let messages = match origin.choice() {
                Some(0) => read_catalogue(&existing_file(world, origin)?, separator)?,
                _ => catalogue::parse(
                    &world.machine.variable(&origin.text()?)?.to_string(),
                    separator,
                )?,
            };
            match &numbers.integers()?[..] {
                numbers @ ([_] | [_, _]) => Ok(Value::from(pick(&messages, numbers))),
                _ => Err(numbers.expected("one or two numbers")),
            }
        });
    registry
        .form("NP message(catalogue)")
        .summary("How many messages a catalogue holds.")
        .example(r#"$NP message(";zero;one;");"#, "2")
        .run(|world, [name]| Ok(named_catalogue(world, &name.text()?)?.len()));
}

fn pick<'a>(messages: &'a [String], numbers: &[i64]) -> Option<&'a str> {
    let message = messages.get(usize::try_from(*numbers.first()?).ok()?)?;
    match numbers.get(1) {
        Some(&part) => message.split('|').nth(usize::try_from(part).ok()?),
        None => Some(message),
    }
}

fn read_catalogue(path: &Path, separator: char) -> Result<Vec<String>> {
    Ok(catalogue::parse(&text::read(path)?, separator).map_err(|error| error.in_file(path))?)
}

fn named_catalogue(world: &mut World, name: &str) -> Result<Rc<[String]>> {
    if name.starts_with(';') || name.contains('\n') {
        return Ok(catalogue::parse(name, ';')?.into());
    }
    let Catalogues(kept) = world.parts.get();
    if let Some(messages) = kept.get(name) {
        return Ok(messages.clone());
    }
    if kept.len() >= MAX_CATALOGUES {
        // Those that are still in use are read again.
        kept.clear();
    }
    let messages: Rc<[String]> = read_catalogue(&world.settings.gate.find(name)?, ';')?.into();
    kept.insert(name.into(), messages.clone());
    Ok(messages)
}

fn system_message(world: &mut World, which: Arg) -> Result<String> {
    let [environment, number] = which.integers()?[..] else {
        return Err(which.expected("an environment and a number"));
    };
    let file = usize::try_from(environment).ok().and_then(|index| ENVIRONMENTS.get(index));
    if let Some(file) = file.filter(|file| world.settings.gate.find(file).is_ok())
        && let Some(text) = pick(&named_catalogue(world, file)?, &[number])
    {
        return Ok(text.into());
    }
    let own = SYSTEM_MESSAGES.iter().find(|(key, _)| *key == (environment, number));
    Ok(own.map_or_else(|| format!("ILLEGAL MESSAGE {environment} {number}"), |own| own.1.into()))
}
