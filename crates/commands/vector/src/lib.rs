//! Commands for paths, brushes and maestros.

mod brushes;
mod budget;
mod drawing;
mod files;
mod maestros;
mod movie;
mod paths;
mod stored;

use std::collections::BTreeSet;

pub use movie::{MovieLaunch, open_movie};
use pappus_world::prelude::*;

/// This subject's state.
#[derive(Default)]
struct Studio {
    budget: budget::Budget,
    paths: Store<paths::Figure>,
    maestros: Store<maestros::Show>,
    /// The maestros that may have a player made from plans.
    compiled: BTreeSet<Id>,
    device: drawing::Device,
    textures: brushes::Textures,
}

/// Declares this subject's forms and hooks.
pub fn install(registry: &mut Registry) {
    paths::install(registry);
    brushes::install(registry);
    drawing::install(registry);
    maestros::install(registry);
    files::install(registry);
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Studio>();
        Ok(())
    });
}

fn studio(world: &mut World) -> &mut Studio {
    world.part()
}

/// The cells of `argument` in groups of `N`, of which there must be at least one.
fn groups<'a, const N: usize>(argument: Arg<'a>, wanted: &str) -> Result<&'a [[f64; N]]> {
    match argument.list()?.as_chunks() {
        (groups @ [_, ..], []) => Ok(groups),
        _ => Err(argument.expected(wanted)),
    }
}

/// Exactly `N` numbers.
fn exactly<const N: usize>(argument: Arg, wanted: &str) -> Result<[f64; N]> {
    argument.list()?.try_into().map_err(|_| argument.expected(wanted))
}

/// A rectangle written as x, y, width, height.
fn rectangle(argument: Arg) -> Result<rt2d::Rect> {
    let wanted = "x, y, a width and a height other than 0";
    let [x, y, width, height] = exactly(argument, wanted)?;
    let rectangle = rt2d::Rect::new(x, y, x + width, y + height);
    if rectangle.area().is_normal() { Ok(rectangle) } else { Err(argument.expected(wanted)) }
}

fn rectangle_value(rectangle: rt2d::Rect) -> Value {
    [rectangle.x0, rectangle.y0, rectangle.width(), rectangle.height()].into()
}
