//! Phrases and kinds of object that a program defines.

use std::collections::BTreeMap;
use std::path::Path;

use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::{MAX_ENTRIES, entries, faulty, is_word, word};

/// As many as there may be volumes.
const MAX_TYPED_OBJECTS: usize = 250_000;

/// The numbers of the object types that the program has named.
#[derive(Default)]
struct Types(BTreeMap<String, Id>);

impl Types {
    fn insert(&mut self, name: String, number: Id) -> Result<()> {
        check_room(&self.0, &name, MAX_ENTRIES, "types")?;
        self.0.insert(name, number);
        Ok(())
    }
}

/// The name of each object's type.
#[derive(Clone, Default, Serialize, Deserialize)]
struct TypedObjects(BTreeMap<Id, String>);

impl TypedObjects {
    fn insert(&mut self, id: Id, name: String) -> Result<()> {
        check_room(&self.0, &id, MAX_TYPED_OBJECTS, "objects with a type")?;
        self.0.insert(id, name);
        Ok(())
    }
}

impl Section for TypedObjects {
    const NAME: &'static str = "typed objects";

    fn capture(world: &mut World) -> Result<Self> {
        Ok(world.part::<Self>().clone())
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if !keeps_others {
            world.parts.reset::<Self>();
        }
        self.0.into_iter().try_for_each(|(id, name)| world.part::<Self>().insert(id, name))
    }
}

pub fn install(registry: &mut Registry) {
    registry
        .form("type('words)")
        .summary(
            "Given a function's name, makes `words` a phrase that calls it, in code that is \
             compiled afterwards. The function gets the words' arguments, then any value after \
             `=`. Given a number, names a new type of object by that number.",
        )
        .example(r#"f(id,v){$id*v;} type glow lamp="f"; exec("glow lamp(2)=4");"#, "8")
        .run(|world, [words]| {
            let words = words.text()?;
            let is_it = |(own, _): &(&[String], &str)| own.iter().eq(words.split_whitespace());
            let function = world.machine.phrases().find(is_it).map(|(_, name)| Value::from(name));
            Ok(function.unwrap_or_else(|| world.part::<Types>().0.get(&words).copied().into()))
        })
        .set(|world, [words], meaning| {
            if !meaning.value().has_text() {
                return world.part::<Types>().insert(word(words)?, meaning.integer()?);
            }
            let text = words.text()?;
            let phrase: Vec<_> = text.split_whitespace().collect();
            if phrase.is_empty() || !phrase.iter().all(|text| is_word(text)) {
                return Err(words.expected("words"));
            }
            world.machine.add_phrase(&phrase, &word(meaning)?)
        });
    registry
        .form("edit type")
        .summary("Prints the types and phrases, as `write type` saves them.")
        .example(r#"type("reed")=3; edit type;"#, r#"type("reed")=3;"#)
        .run(|world, []| {
            let text = type_text(world);
            world.say(&text)
        });
    registry
        .form("rem|ini type")
        .summary("Forgets the types, their objects and the phrases.")
        .example(r#"type("reed")=3; rem type; $type("reed")==NIL;"#, "1")
        .run(|world, [_]| {
            world.machine.clear_phrases();
            world.parts.reset::<Types>();
            world.parts.reset::<TypedObjects>();
            Ok(())
        });
    install_objects(registry);
}

fn install_objects(registry: &mut Registry) {
    registry
        .form("object(id) type(name)")
        .summary(
            "Makes objects of a type that `type(name)=n` has named. An object has no shape: \
             `local(0) object(id)` gives it functions.",
        )
        .example(r#"type("reed")=3; object(7) type("reed"); $type object(7);"#, "reed")
        .run(|world, [ids, name]| {
            let text = name.text()?;
            if !world.part::<Types>().0.contains_key(&text) {
                let hint = format!("name it first, with `type(\"{text}\")=1;`");
                return Err(name.error(format!("there is no type `{text}`")).hint(hint));
            }
            let objects = world.part::<TypedObjects>();
            ids.integers()?.into_iter().try_for_each(|id| objects.insert(id, text.clone()))
        });
    registry
        .form("type object(id)")
        .summary("The name of an object's type, or `NIL`.")
        .example("$type object(7)==NIL;", "1")
        .run(|world, [id]| Ok(world.part::<TypedObjects>().0.get(&id.integer()?).cloned()));
    registry
        .form("number object type(name)")
        .summary("The ids of the objects of a type.")
        .example(r#"type("reed")=3; object(4,7) type("reed"); $number object type("reed");"#, "4 7")
        .run(|world, [name]| {
            let (name, TypedObjects(objects)) = (name.text()?, world.part());
            Ok(objects
                .iter()
                .filter(|(_, own)| **own == name)
                .map(|(&id, _)| id)
                .collect::<Value>())
        });
    registry.section::<TypedObjects>();
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<TypedObjects>();
        Ok(())
    });
}

/// Adds the types in `text`, which is that of the file at `path`.
pub fn take_types(world: &mut World, text: &str, path: &Path) -> Result<()> {
    for (line, words) in entries(text, "type", path)? {
        match &words[..] {
            [name, number] if is_word(name) && !is_word(number) => {
                let number =
                    number.parse().map_err(|_| faulty(path, line, "a type's number is whole"))?;
                world.part::<Types>().insert((*name).into(), number)?;
            }
            [phrase @ .., function] if words.len() > 1 && words.iter().all(|w| is_word(w)) => {
                world.machine.add_phrase(phrase, function)?;
            }
            _ => return Err(faulty(path, line, "a type is words, then a function or a number")),
        }
    }
    Ok(())
}

pub fn type_text(world: &mut World) -> String {
    let numbered =
        world.part::<Types>().0.iter().map(|(name, n)| format!("type(\"{name}\")={n};\n"));
    let numbered: String = numbered.collect();
    let phrases = world.machine.phrases();
    numbered
        + &phrases
            .map(|(words, f)| format!("type {}=\"{f}\";\n", words.join(" ")))
            .collect::<String>()
}
