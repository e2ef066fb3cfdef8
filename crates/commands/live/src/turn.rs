//! Who gets each event of a turn, and the order in which widgets are drawn.

use pappus_widgets::Point;
use pappus_world::prelude::*;
use pappus_world::{Button, Event, Key};

use crate::{capture, keys, menus, messages, pause, pointer, tools, trails, widgets};

/// Something that the pointer did, and where.
#[derive(Clone, Copy)]
pub(crate) enum Gesture {
    Move(Point),
    Press(Button, Point),
    Release(Button, Point),
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Input, take_input);
    registry.hook(Phase::Widgets, |world| {
        tools::draw(world);
        pointer::draw(world);
        messages::draw(world);
        widgets::draw(world);
        keys::draw(world);
        menus::draw(world);
        Ok(())
    });
}

fn take_input(world: &mut World) -> Result<()> {
    capture::begin_turn(world)?;
    keys::begin_turn(world);
    pointer::begin_turn(world);
    menus::begin_turn(world);
    // The first click after a load or a launch must find them, though no turn has shown them yet.
    if world.input.events.iter().any(|event| matches!(event, Event::Press(_))) {
        widgets::declare_lasting(world)?;
    }
    let mut left_for_the_loop = Vec::new();
    for event in world.input.events.clone() {
        let is_used = route(world, &event);
        // Only Esc is withheld, so that closing a menu does not also end the loop.
        if !(event == Event::Key(Key::Escape) && matches!(is_used, Ok(true))) {
            left_for_the_loop.push(event);
        }
        world.attempt(is_used)?;
    }
    world.input.events = left_for_the_loop;
    tools::hold_pulled(world);
    if world.clock.is_running() && (messages::title_holds(world) || pause::holds(world)) {
        world.clock.holds = true;
    }
    trails::begin_turn(world);
    widgets::begin_frame(world)
}

/// Offers an event to whatever lies on top first. True if something took it.
fn route(world: &mut World, event: &Event) -> Result<bool> {
    let place = pointer::place(world);
    let gesture = match *event {
        Event::Key(Key::Escape) if menus::close(world) => return Ok(true),
        Event::Key(key) => return keys::press(world, key),
        Event::Move(x, y) if x.is_finite() && y.is_finite() => {
            let place = Point::new(x.into(), y.into());
            pointer::move_to(world, place);
            Gesture::Move(place)
        }
        Event::Press(button) => Gesture::Press(button, place),
        Event::Release(button) => Gesture::Release(button, place),
        _ => return Ok(false),
    };
    let is_taken = menus::follow(world, gesture)?
        || widgets::follow(world, gesture)?
        || menus::open_on(world, gesture);
    // A release ends a drag wherever it happens.
    if !is_taken || matches!(gesture, Gesture::Release(..)) {
        tools::follow(world, gesture);
        pointer::follow(world, gesture);
    }
    Ok(is_taken)
}
