//! What a maestro is doing, and its settings.

use pappus_world::prelude::*;
use rt2d::{Animation, Colour};

use super::Show;
use crate::{rectangle, rectangle_value, studio};

/// The highest rate that an SWF file can state.
const MAX_RATE: f64 = 256.0;

/// Reads something of one animation of each maestro. What is missing gives nothing.
fn read<V: Into<Value>>(
    world: &mut World,
    [ids, which]: [Arg; 2],
    read: impl Fn(usize, Animation) -> V,
) -> Result<Value> {
    let (studio, mut all) = (studio(world), Value::NIL);
    for id in studio.maestros.selected(ids)? {
        let Some(player) = studio.started(id)? else { continue };
        let index = match which.choice() {
            Some(0) => player.maestro.find_animation(&which.text()?),
            Some(_) => usize::try_from(which.integer()?).ok(),
            None => Some(0),
        };
        let found = index.and_then(|index| Some(read(index, player.maestro.animation(index)?)));
        all.append(&found.into())?;
    }
    Ok(all)
}

fn change(world: &mut World, ids: Arg, change: impl Fn(&mut Show)) -> Result<()> {
    studio(world).maestros.change(ids, |show| {
        change(show);
        Ok(())
    })
}

pub fn install(registry: &mut Registry) {
    registry
        .form("time maestro(id?) [name(path)|number(index)]")
        .summary("The frame that a maestro, or an animation inside it, is on, from 0.")
        .example("maestro(1)dim(4); exec maestro(1)time(6); $time maestro(1);", "2")
        .run(|world, arguments| read(world, arguments, |_, animation| animation.frame));
    registry
        .form("dim maestro(id?) [name(path)|number(index)]")
        .summary("The number of frames of a maestro, or of an animation inside it.")
        .example("maestro(1)dim(4); $dim maestro(1);", "4")
        .run(|world, arguments| read(world, arguments, |_, animation| animation.frame_count));
    registry
        .form("status maestro(id?) [name(path)|number(index)]")
        .summary(
            "1 when an animation is playing, 0 when it is stopped, and -1 when it is not on the \
             current frame.",
        )
        .example(
            "maestro(1)dim(4); message(\"stop\")maestro(1); exec maestro(1); $status maestro(1);",
            "0",
        )
        .run(|world, arguments| {
            read(world, arguments, |_, animation| {
                if animation.on_stage { i32::from(animation.playing) } else { -1 }
            })
        });
    registry
        .form("number maestro(id) name(path)")
        .summary("The index of an animation, which a handler receives. The maestro itself is 0.")
        .example(
            "maestro(1,2); obj(1)maestro(1)maestro(2)name(\"fan\"); $number \
             maestro(1)name(\"/fan/\");",
            "1",
        )
        .run(|world, arguments| read(world, arguments, |index, _| index));
    registry
        .form("name maestro(id) [name(path)|number(index)]")
        .summary("The path of an animation, such as \"/menu/slider/\".")
        .example("maestro(1); $name maestro(1)number(0);", "/")
        .run(|world, arguments| {
            read(world, arguments, |_, animation| Value::from(animation.path.as_str()))
        });
    registry
        .form("NP maestro(id)")
        .summary("The number of animations in a maestro, itself included.")
        .example("maestro(1,2); obj(1)maestro(1)maestro(2); $NP maestro(1);", "2")
        .run(|world, [id]| {
            Ok(studio(world).started(id.integer()?)?.map(|player| player.maestro.animation_count()))
        });
    install_settings(registry);
}

fn install_settings(registry: &mut Registry) {
    registry
        .form("box maestro(id?)")
        .summary(
            "The x, y, width and height of the stage: the part of a maestro that is fitted to the \
             screen. With `NIL`, a unit is a pixel and 0,0 is the centre.",
        )
        .example("maestro(1); box maestro(1)=0,0,550,400; $box maestro(1);", "0 0 550 400")
        .run(|world, [ids]| {
            studio(world).maestros.read(ids, |show| Ok(show.stage.map(rectangle_value)))
        })
        .set(|world, [ids], value| {
            let stage = (!value.value().is_empty()).then(|| rectangle(value)).transpose()?;
            change(world, ids, |show| show.stage = stage.map(|stage| stage.abs()))
        });
    registry
        .form("back maestro(id?)")
        .summary(
            "The r,g,b,a behind a maestro. One that a program builds starts with none: 0,0,0,0.",
        )
        .example("maestro(1); back maestro(1)=0,0,1; displ maestro(1); $pixel(32,18);", "0 0 1 1")
        .run(|world, [ids]| studio(world).maestros.read(ids, |show| Ok(show.background.0)))
        .set(|world, [ids], value| {
            let colour = value
                .numbers_or([0.0, 0.0, 0.0, 1.0])?
                .map(|channel| channel.clamp(0.0, 1.0) as f32);
            change(world, ids, |show| show.background = Colour(colour))
        });
    registry
        .form("period maestro(id?)")
        .summary(
            "A maestro's frames a second. With `NIL`, it takes one for each frame of the loop.",
        )
        .example(
            "maestro(1)dim(99); period maestro(1)=50; displ maestro(1); interaction time(4); \
             $time maestro(1);",
            "6",
        )
        .run(|world, [ids]| studio(world).maestros.read(ids, |show| Ok(show.rate)))
        .set(|world, [ids], value| {
            let rate = (!value.value().is_empty()).then(|| value.number()).transpose()?;
            if rate.is_some_and(|rate| rate <= 0.0 || rate > MAX_RATE) {
                return Err(
                    value.expected(format!("a rate above 0, up to the limit of {MAX_RATE}"))
                );
            }
            change(world, ids, |show| show.rate = rate)
        });
    registry
        .form("smooth maestro(id?)")
        .summary(
            "At 1, a maestro that is slower than the loop glides: its objects are drawn part of \
             the way to how they stand on its next frame. At 0, the default, they move a whole \
             frame at a time.",
        )
        .example("maestro(1); smooth maestro(1)=1; $smooth maestro(1);", "1")
        .run(|world, [ids]| studio(world).maestros.read(ids, |show| Ok(show.is_smooth)))
        .set(|world, [ids], value| {
            let is_smooth = value.number()? != 0.0;
            change(world, ids, |show| show.is_smooth = is_smooth)
        });
}
