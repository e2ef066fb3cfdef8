//! Saving the volumes of successive frames in numbered files.

use std::rc::Rc;

use pappus_files::Batch;
use pappus_world::capture::Sequence;
use pappus_world::prelude::*;

use crate::kinds::{Kind, save};
use crate::objects::Objects;

const KIND: &str = "vol";
const DEFAULT_COUNT: i64 = 25;

pub fn install(registry: &mut Registry) {
    registry
        .form("interaction write vol [name(file)] [number(first=1,count=25,step=1)]")
        .summary(
            "Saves the volumes at the end of each of the next `count` frames, in files numbered \
             from `first`: `A1.vol`, `A2.vol`... by default. `number(\"4D\",...)` pads to four \
             digits, and a name that ends in `.obj` or `.stl` exports models. With no option, it \
             gives the numbers of the next and the last file, or `NIL` when all are written.",
        )
        .example(
            concat!(
                r#"cube(1); interaction write vol name("c")number(1,2); interaction time(3); "#,
                r#"$read("*.vol");"#
            ),
            "c1.vol\nc2.vol",
        )
        .run(|world, [name, numbering]| {
            if !name.is_present() && !numbering.is_present() {
                return Ok(world.capture.progress(KIND));
            }
            let names = sequence(world, name, numbering)?;
            world.capture.start(KIND, names, Rc::new(save_volumes));
            Ok(Value::NIL)
        });
    registry
        .form("interaction ascii(key) write [name(file)] vol [number(first=1,count=25,step=1)]")
        .summary(
            "Makes `key` save the volumes, under the next of those names each time, `count` times \
             or until the loop ends.",
        )
        .example(
            r#"interaction ascii("g")write name("c")vol; $interaction ascii write name("c")vol;"#,
            "g",
        )
        .run(|world, [key, name, numbering]| {
            let names = sequence(world, name, numbering)?;
            world.capture.bind_key(key, KIND, names, Rc::new(save_volumes))
        });
    registry
        .form("interaction ascii(key) write name vol")
        .summary("The name under which `key` saves the volumes.")
        .example(r#"interaction ascii("g")write vol; $interaction ascii("g")write name vol;"#, "A")
        .run(|world, [key]| world.capture.name_of_key(key, KIND));
    registry
        .form("interaction ascii write name(file) vol")
        .summary("The key that saves the volumes under this name.")
        .example(r#"interaction ascii("g")write vol; $interaction ascii write name("A")vol;"#, "g")
        .run(|world, [name]| world.capture.key_of_name(name, KIND));
}

/// The names to write, refused now rather than at the first frame if they are out of bounds.
fn sequence(world: &mut World, name: Arg, numbering: Arg) -> Result<Sequence> {
    if let Some(name) = name.optional(Arg::text)? {
        Kind::Objects(Objects::Volumes).check_name(world, &name)?;
    }
    let names = Sequence::read(name, numbering, DEFAULT_COUNT, KIND)?;
    names.clone().next_name().map(|first| world.settings.gate.writable(&first)).transpose()?;
    Ok(names)
}

fn save_volumes(world: &mut World, name: &str) -> Result<()> {
    let gate = world.settings.gate.clone();
    let mut batch = Batch::new(&gate);
    save(world, &mut batch, Kind::Objects(Objects::Volumes), None, name)?;
    Ok(batch.commit()?)
}
