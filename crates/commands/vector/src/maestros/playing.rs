//! Time and messages: a maestro's cycle, with a program's function as its handler.

use pappus_world::prelude::*;
use rt2d::limits::MAX_FRAMES;

use super::order::arguments_of;
use super::{Player, Show};
use crate::studio;

pub fn install(registry: &mut Registry) {
    registry
        .form("func maestro(id?)")
        .summary(
            "The function that gets every message of a maestro first, as `f(type,index,value)`: \
             the type's name, the animation's index, and the numbers or label. When it returns \
             nothing or 1, the message then has its usual effect. 0 drops the message, and -1 \
             also ends the handling, which leaves the rest for next time. `NIL` removes the \
             function.",
        )
        .example(
            "hear(type,index,value){if(type==\"url\") $value;}\nmaestro(1); func \
             maestro(1)=\"hear\"; message(\"url\")label(\"go\")maestro(1); exec maestro(1);",
            "go",
        )
        .run(|world, [ids]| {
            let shows = &studio(world).maestros;
            let handlers: Vec<_> =
                shows.selected(ids)?.iter().filter_map(|id| shows.get(id)?.handler).collect();
            Ok(handlers.into_iter().map(|handler| world.callable_name(handler)).collect::<Value>())
        })
        .set(|world, [ids], name| {
            let handler = (!name.value().is_empty()).then(|| world.callable(name)).transpose()?;
            studio(world).maestros.change(ids, |show| {
                show.handler = handler;
                Ok(())
            })
        });
    registry
        .form("exec maestro(id) [time(frames=0)]")
        .summary(
            "Handles a maestro's waiting messages now, then plays `frames` of its frames, \
             handling theirs.",
        )
        .example(
            "maestro(1)dim(9); message(\"stop\")maestro(1)time(3); exec maestro(1)time(7); $time \
             maestro(1);",
            "3",
        )
        .run(|world, [ids, frames]| {
            let frames = frames.count("frames", MAX_FRAMES)?;
            for id in ids.integers()? {
                if studio(world).player(id, ids)?.is_busy {
                    return Err(ids
                        .error("a message handler cannot run its own maestro")
                        .hint("post messages instead"));
                }
                play(world, id, frames)?;
            }
            Ok(())
        });
}

/// Handles the waiting messages, then those of each of `frames` frames.
pub fn play(world: &mut World, id: Id, frames: usize) -> Result<()> {
    handle_messages(world, id)?;
    for _ in 0..frames {
        world.check_stop()?;
        let Some(player) = studio(world).started(id)? else { break };
        player.maestro.step()?;
        handle_messages(world, id)?;
    }
    Ok(())
}

/// The player whose messages are being handed out, unless the handler has changed or removed it.
fn busy_player(world: &mut World, id: Id) -> Option<(&mut Player, Option<Callable>)> {
    let Show { player, handler, .. } = studio(world).maestros.get_mut(&id)?;
    Some((player.as_mut().filter(|player| player.is_busy)?, *handler))
}

fn handle_messages(world: &mut World, id: Id) -> Result<()> {
    match studio(world).started(id)? {
        Some(player) if !player.is_busy => player.is_busy = true,
        _ => return Ok(()),
    }
    let outcome = hand_out(world, id);
    if let Some((player, _)) = busy_player(world, id) {
        player.is_busy = false;
        player.maestro.pause();
    }
    outcome
}

fn hand_out(world: &mut World, id: Id) -> Result<()> {
    while let Some((player, handler)) = busy_player(world, id)
        && let Some(message) = player.maestro.next_message()?
    {
        if let Some(handler) = handler {
            let arguments = arguments_of(message, player.maestro.movie());
            match world.invoke(handler, &arguments)?.as_number() {
                Some(0.0) => continue,
                Some(verdict) if verdict < 0.0 => break,
                _ => {}
            }
        }
        if let Some((player, _)) = busy_player(world, id) {
            player.maestro.handle_default(message)?;
        }
    }
    Ok(())
}
