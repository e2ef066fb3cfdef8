//! Images whose colours or pixels move.

mod colours;
mod fields;
mod pixels;
mod watch;

use pappus_world::images::Dynamics;
use pappus_world::images::Validation;
use pappus_world::prelude::*;

use crate::store::{change_each, read_each};

/// Joins what `get` says of each selected image that has dynamics.
fn read<T: Into<Value>>(
    world: &mut World,
    ids: Arg,
    get: impl Fn(&Dynamics) -> Result<T>,
) -> Result<Value> {
    read_each(world, ids, |images, id| images.object(id)?.dynamics.as_deref().map(&get).transpose())
}

fn change(world: &mut World, ids: Arg, edit: impl Fn(&mut Dynamics)) -> Result<()> {
    change_each(world, ids, |images, id| {
        images.object_mut(id).map(|object| edit(object.dynamics()))
    })
}

/// Rows of a top-first array, from the bottom up as programs count them.
fn from_the_bottom<T>(cells: &[T], width: usize) -> impl Iterator<Item = &T> {
    cells.rchunks(width).flatten()
}

/// Fills a top-first array with rows of numbers, which repeat, given from the bottom up.
fn fill_from_the_bottom<T: From<[f32; N]>, const N: usize>(
    cells: &mut [T],
    width: usize,
    values: Arg,
) -> Result<()> {
    let mut numbers = values.singles()?;
    if (1..N).contains(&numbers.len()) {
        numbers.resize(N, 0.0);
    }
    let (rows @ [_, ..], []) = numbers.as_chunks::<N>() else {
        return Err(values.expected(format!("{N} numbers for each pixel")));
    };
    cells
        .rchunks_mut(width)
        .flatten()
        .zip(rows.iter().cycle())
        .for_each(|(cell, &row)| *cell = row.into());
    Ok(())
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("mass image(id?)")
        .summary("The mass of each pixel of an image. It counts as 1 until it is set.")
        .example("image(1)dim(2); mass image(1)=3; $mass image(1);", "3")
        .run(|world, [ids]| read(world, ids, |dynamics| Ok(dynamics.mass)))
        .set(|world, [ids], value| match value.float()? {
            mass if mass > 0.0 => change(world, ids, |dynamics| dynamics.mass = Some(mass)),
            _ => Err(value.expected("a mass above 0")),
        });
    registry
        .form("spring image(id?)")
        .summary(
            "The stiffness and viscosity (negative) of springs that pull each colour of a dynamic \
             image back to what it was, and each moving pixel back to its place.",
        )
        .example("image(1)dim(2); spring image(1)=.1,-.01; $spring image(1);", "0.1 -0.01")
        .run(|world, [ids]| read(world, ids, |dynamics| Ok(dynamics.spring)))
        .set(|world, [ids], value| {
            let spring = value.floats()?;
            change(world, ids, |dynamics| dynamics.spring = Some(spring))
        });
    colours::install(registry);
    pixels::install(registry);
    watch::install(registry);
    fields::install(registry);
    registry.hook(Phase::Dynamics, step);
}

fn step(world: &mut World) -> Result<()> {
    let is_on = world.is_stepping_by_hand || world.flags.has(Flag::Image);
    if !is_on {
        return Ok(());
    }
    let moving =
        world.images.objects.iter().filter(|(_, object)| {
            object.dynamics.is_some() && object.validation != Validation::Off
        });
    let moving: Vec<Id> = moving.map(|(&id, _)| id).collect();
    if world.is_stepping_by_hand || world.flags.has(Flag::Dynamic) {
        for &id in &moving {
            colours::step(&mut world.images, id)?;
            pixels::step(world, id)?;
        }
    }
    moving.into_iter().try_for_each(|id| watch::step(world, id))
}
