//! `interaction ascii` and `interaction message`.

use pappus_widgets::Label;
use pappus_world::Event;
use pappus_world::arguments::read_key;
use pappus_world::prelude::*;

use super::{
    BOUND_KEYS, Field, Keyboard, MAX_BINDINGS, SWITCHED_KEYS, Typed, character, console, section,
};
use crate::placing::{self, LABEL_OPTIONS};
use crate::widgets::{self, Declaration};

pub(crate) fn install(registry: &mut Registry) {
    install_reading(registry);
    install_bindings(registry);
    console::install(registry);
    registry.section::<section::Saved>();
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Keyboard>();
        Ok(())
    });
}

fn install_reading(registry: &mut Registry) {
    registry
        .form("interaction ascii")
        .summary(
            "The code of the key that was typed, or the text that was entered after `<`; `NIL` \
             when there is none. Each is given during one frame. Assign a key to put it in the \
             buffer, or 0 to empty the buffer.",
        )
        .example("interaction ascii=\"c\"; $interaction ascii;", "99")
        .run(|world, []| Ok(read(world)))
        .set(|world, [], typed| replace_buffer(world, typed));
    registry
        .form(format!("interaction ascii(label?) [poi(x,y)] {LABEL_OPTIONS}"))
        .summary(
            "As `interaction ascii`, and shows `label` in a box whose top left is at x,y, or in \
             the next row at the top left, followed by what is being typed after `<`. `col` \
             colours the text, `rectangle` the box and `frame` its outline.",
        )
        .example("interaction message(\"Ada\"); $interaction ascii(\"Name\") poi(-30,-15);", "Ada")
        .run(|world, [caption, poi, look @ ..]: [Arg; 7]| {
            let (caption, place) = (placing::read_shown(caption)?, poi.optional(Arg::numbers)?);
            let label = placing::read_label(world, Label::panel(1.0), look)?;
            widgets::show(world, Declaration::Field(Field { caption, place, label }))?;
            Ok(read(world))
        });
    registry
        .form("interaction ascii abs")
        .summary(
            "The code of the key that is down, for as long as it is held; `NIL` when none is. It \
             includes the keys that `interaction ascii` keeps for itself.",
        )
        .example("$dim(interaction ascii abs);", "0")
        .run(|world, []| {
            let tapped = world.input.events.iter().rev().find_map(|event| match event {
                Event::Key(key) => Some(key),
                _ => None,
            });
            Ok(tapped.or(world.input.keys.last()).map(|&key| u32::from(character(key))))
        });
    registry
        .form("interaction ascii format(key?)")
        .summary("Reads or sets the key that starts a line of text, `<` at first.")
        .example("interaction ascii format(65); $interaction ascii format;", "A")
        .run(|world, [key]| {
            let Some(name) = key.optional(read_key)? else {
                return Ok(Some(world.part::<Keyboard>().opener()));
            };
            world.part::<Keyboard>().opener =
                Some(only(&name).ok_or_else(|| key.expected("one key"))?);
            Ok(None)
        });
    registry
        .form("interaction message(text?)")
        .summary(
            "The keyboard's buffer as text, which reading does not empty. With `text` it replaces \
             the buffer, and with 0 it empties it.",
        )
        .example("interaction message(\"abc\"); $interaction message;", "abc")
        .run(|world, [text]| match text.given() {
            Some(text) => replace_buffer(world, text).map(Value::from),
            None => Ok(world.part::<Keyboard>().buffer.text().into()),
        });
}

fn install_bindings(registry: &mut Registry) {
    registry
        .form("interaction ascii(key) func(name?)")
        .summary(
            "Calls the function `name` whenever `key` is typed. A `key` of several letters is \
             entered after `<`, and the words that follow it are the arguments. Without `name`, \
             gives the key's function; with `NIL`, removes it.",
        )
        .example("f(){} interaction ascii(\"c\") func(\"f\"); $interaction ascii(\"c\") func;", "f")
        .run(|world, [key, name]| {
            let key = read_key(key)?;
            if name.given().is_none() {
                let function = world.part::<Keyboard>().functions.get(&key).copied();
                return Ok(function.map(|function| world.callable_name(function)));
            }
            let function = (!name.value().is_empty()).then(|| world.callable(name)).transpose()?;
            let functions = &mut world.part::<Keyboard>().functions;
            functions.remove(&key);
            check_limit(functions.len() + 1, MAX_BINDINGS, BOUND_KEYS)?;
            functions.extend(function.map(|function| (key, function)));
            Ok(None)
        });
    registry
        .form("interaction ascii func(name)")
        .summary("The key that calls the function `name`.")
        .example("f(){} interaction ascii(\"c\") func(\"f\"); $interaction ascii func(\"f\");", "c")
        .run(|world, [name]| {
            let wanted = world.callable(name).ok();
            let mut functions = world.part::<Keyboard>().functions.iter();
            Ok(functions
                .find(|(_, function)| Some(**function) == wanted)
                .map(|(key, _)| key.clone()))
        });
    registry
        .form("validate interaction ascii(key) func")
        .summary("1 when `key` has been typed an odd number of times, and otherwise 0.")
        .example(
            "validate interaction ascii(\"c\") func=1; $validate interaction ascii(\"c\") func;",
            "1",
        )
        .run(|world, [key]| Ok(world.part::<Keyboard>().toggled.contains(&read_key(key)?)))
        .set(|world, [key], state| {
            let (key, is_on) = (read_key(key)?, state.number()? != 0.0);
            let keyboard = world.part::<Keyboard>();
            if keyboard.toggled.contains(&key) != is_on {
                if is_on && keyboard.toggled.len() >= MAX_BINDINGS {
                    return Err(Error::limit(SWITCHED_KEYS, MAX_BINDINGS));
                }
                keyboard.toggle(&key);
            }
            Ok(())
        });
    registry
        .form("edit interaction ascii")
        .summary("Prints each key that has a function, with the function's name.")
        .example("f(){} interaction ascii(\"c\") func(\"f\"); edit interaction ascii;", "c f")
        .run(|world, []| {
            for (key, function) in world.part::<Keyboard>().functions.clone() {
                let name = world.callable_name(function);
                world.say_line(format_args!("{key} {name}"))?;
            }
            Ok(())
        });
}

fn read(world: &mut World) -> Value {
    let is_running = world.clock.is_running();
    let buffer = &mut world.part::<Keyboard>().buffer;
    let typed = buffer.read();
    if !is_running {
        buffer.drop_read();
    }
    typed
}

fn replace_buffer(world: &mut World, typed: Arg) -> Result<()> {
    let text = typed.value().is_true().then(|| read_key(typed)).transpose()?;
    let typed = text.map(|text| only(&text).map_or(Typed::Line(text), Typed::Key));
    world.part::<Keyboard>().buffer.replace(typed);
    Ok(())
}

fn only(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}
