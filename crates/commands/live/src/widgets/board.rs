//! The widgets that are on the screen, and those that come back on every turn.

use std::collections::BTreeMap;
use std::rc::Rc;

use pappus_widgets::{Canvas, Label, Point, Rect, Slider, SliderPart, theme};
use pappus_world::prelude::*;

use super::{Action, Declaration, MAX_WIDGETS, Name};
use crate::pointer;

pub(super) enum Widget {
    Slider(Knob),
    Label { label: Label, text: String, rect: Rect, action: Option<Action> },
}

pub(super) struct Knob {
    pub slider: Slider,
    /// The values that the program last gave. While it gives the same, the visitor's stand.
    pub given: Vec<f64>,
    pub was_moved: bool,
}

#[derive(Default)]
pub(super) struct Board {
    /// Each with whether it is on the screen. A hidden slider keeps its value.
    pub widgets: BTreeMap<Name, (Widget, bool)>,
    pub lasting: BTreeMap<Name, Rc<Declaration>>,
    /// The widgets that have a row at the top left, from the top.
    pub rows: Vec<Name>,
    /// The widget that the left button went down on.
    pub held: Option<(Name, Option<SliderPart>)>,
    in_frame: bool,
}

/// Declares widgets now and, outside a frame, on every later turn.
pub(crate) fn show(world: &mut World, declaration: Declaration) -> Result<()> {
    match world.part::<Board>().in_frame {
        true => declaration.declare(world),
        false => keep(world, declaration),
    }
}

/// Declares widgets now and on every later turn.
pub(crate) fn keep(world: &mut World, declaration: Declaration) -> Result<()> {
    declaration.declare(world)?;
    let (lasting, name) = (&mut world.part::<Board>().lasting, declaration.name());
    check_room(lasting, &name, MAX_WIDGETS, "widgets")?;
    lasting.insert(name, Rc::new(declaration));
    Ok(())
}

pub(crate) fn dismiss(world: &mut World, is_meant: impl Fn(&Name) -> bool) {
    let board = world.part::<Board>();
    board.widgets.retain(|name, _| !is_meant(name));
    board.lasting.retain(|name, _| !is_meant(name));
    board.rows.retain(|name| !is_meant(name));
}

pub(crate) fn is_shown(world: &mut World, name: &Name) -> bool {
    world.part::<Board>().widgets.get(name).is_some_and(|&(_, is_shown)| is_shown)
}

pub(crate) fn is_kept(world: &mut World, name: &Name) -> bool {
    world.part::<Board>().lasting.contains_key(name)
}

/// Puts text in a box on the screen. With an `action` it is a button.
pub(crate) fn label(
    world: &mut World,
    name: Name,
    label: Label,
    text: &str,
    corner: Point,
    action: Option<Action>,
) -> Result<()> {
    let rect = Rect::from_origin_size(corner.round(), label.size(text));
    put(world, name, Widget::Label { label, text: text.into(), rect, action }, true)
}

/// As [`label`], for a box of a given size that may be hidden.
pub(crate) fn boxed(
    world: &mut World,
    name: Name,
    (label, text): (Label, String),
    rect: Rect,
    action: Option<Action>,
    is_shown: bool,
) -> Result<()> {
    put(world, name, Widget::Label { label, text, rect: rect.round(), action }, is_shown)
}

/// Puts a slider on the screen, and gives its values and whether the visitor has just moved it.
pub(super) fn slider(
    world: &mut World,
    name: Name,
    mut slider: Slider,
    is_shown: bool,
) -> Result<(Vec<f64>, bool)> {
    let (given, mut was_moved) = (slider.values(), false);
    if let Some((Widget::Slider(old), _)) = world.part::<Board>().widgets.get(&name) {
        was_moved = old.was_moved;
        for (gauge, (kept, &given)) in
            slider.gauges.iter_mut().zip(old.slider.gauges.iter().zip(&old.given))
        {
            if was_moved || given == gauge.value {
                gauge.value = kept.value;
            }
        }
    }
    let values = slider.values();
    put(world, name, Widget::Slider(Knob { slider, given, was_moved }), is_shown)?;
    Ok((values, was_moved))
}

/// Puts up a bar for a number that is kept elsewhere, and gives its new value if it was moved.
pub(super) fn tied_bar(
    world: &mut World,
    name: Name,
    bar: Slider,
    is_shown: bool,
) -> Result<Option<f64>> {
    let (values, was_moved) = slider(world, name.clone(), bar, is_shown)?;
    // The owner now holds the slider's value, so any other that it gives is new.
    if let Some((Widget::Slider(knob), _)) = world.part::<Board>().widgets.get_mut(&name) {
        (knob.given, knob.was_moved) = (values.clone(), false);
    }
    Ok(values.first().copied().filter(|_| was_moved))
}

pub(super) fn put(world: &mut World, name: Name, widget: Widget, is_shown: bool) -> Result<()> {
    let Board { widgets, rows, .. } = world.part();
    if widgets.len() >= MAX_WIDGETS && !widgets.contains_key(&name) {
        widgets.retain(|_, (_, is_shown)| *is_shown);
        rows.retain(|row| widgets.contains_key(row));
        check_limit(widgets.len() + 1, MAX_WIDGETS, "widgets")?;
    }
    widgets.insert(name, (widget, is_shown));
    Ok(())
}

fn hide_all(world: &mut World) {
    world.part::<Board>().widgets.values_mut().for_each(|(_, is_shown)| *is_shown = false);
}

pub(super) fn end_loop(world: &mut World) {
    world.part::<Board>().in_frame = false;
    hide_all(world);
}

/// Ends the turn's input. A held turn runs no program, so the last frame's widgets stay.
pub(crate) fn begin_frame(world: &mut World) -> Result<()> {
    if !world.clock.holds {
        hide_all(world);
    }
    world.part::<Board>().in_frame = !world.clock.holds;
    declare_lasting(world)
}

/// Brings the widgets that stay up to date with the program's latest changes.
pub(crate) fn declare_lasting(world: &mut World) -> Result<()> {
    for declaration in world.part::<Board>().lasting.values().cloned().collect::<Vec<_>>() {
        let declared = declaration.declare(world);
        if declared.is_err() {
            world.part::<Board>().lasting.remove(&declaration.name());
        }
        world.attempt(declared)?;
    }
    Ok(())
}

pub(crate) fn draw(world: &mut World) {
    let (pointer, size) = (pointer::place(world), world.screen.size());
    let can_hover = world.input.pointer.is_some();
    let board = world.parts.get::<Board>();
    let frame_ends = std::mem::take(&mut board.in_frame);
    for (name, (widget, is_shown)) in &mut board.widgets {
        let is_hot = match &board.held {
            Some((held, _)) => held == name,
            None => can_hover && widget.is_under(pointer),
        };
        let mut canvas = Canvas::new();
        match widget {
            Widget::Slider(knob) => {
                knob.was_moved &= !frame_ends;
                if *is_shown {
                    knob.slider.draw(&mut canvas, is_hot);
                }
            }
            Widget::Label { label, text, rect, .. } if *is_shown => {
                label.draw_in(&mut canvas, text, *rect);
                if is_hot {
                    canvas.rounded_rect(*rect, theme::CORNER, theme::HOVER);
                }
            }
            Widget::Label { .. } => {}
        }
        canvas.draw(&mut world.screen.overlay, size);
    }
}
