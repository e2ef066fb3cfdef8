//! The world's networks.

mod answer;
mod bounds;
mod brush;
mod build;
mod examples;
mod neurons;
mod saved;
mod train;

use pappus_learn::Network;
use pappus_world::prelude::*;
use pappus_world::{LinkedNetwork, Networks};

use crate::blame;

/// Starts the reference's examples: one neuron that hears two inputs.
macro_rules! one_neuron {
    ($code:literal) => {
        concat!("network(1)fac(1,2)fac(3); ", $code)
    };
}
/// Starts the reference's examples: a network that is to learn the logical "not".
macro_rules! negation {
    ($code:literal) => {
        concat!("network(1); motif(1,2)network(1)=0,1; law(1,2)network(1)=1,0; ", $code)
    };
}
use {negation, one_neuron};

pub fn install(registry: &mut Registry) {
    build::install(registry);
    examples::install(registry);
    neurons::install(registry);
    train::install(registry);
    answer::install(registry);
    bounds::install(registry);
    brush::install(registry);
    saved::install(registry);
    registry.hook(Phase::Reset, |world| {
        world.networks.clear();
        Ok(())
    });
}

/// Joins what `read` gives for each of the networks named that exists.
fn read<T: Into<Value>>(
    world: &mut World,
    id: Arg,
    read: impl Fn(&LinkedNetwork) -> Result<T>,
) -> Result<Value> {
    world.networks.all.read(id, read)
}

/// Changes each of the networks named, which must exist.
fn change(
    world: &mut World,
    id: Arg,
    mut change: impl FnMut(&mut LinkedNetwork) -> Result<()>,
) -> Result<()> {
    let networks = &mut world.networks;
    networks.all.selected(id)?.into_iter().try_for_each(|id| networks.with(id, &mut change))
}

/// As [`change`], with `culprit` underlined when the network refuses.
fn update(
    world: &mut World,
    id: Arg,
    culprit: Arg,
    mut update: impl FnMut(&mut Network) -> pappus_learn::Result<()>,
) -> Result<()> {
    change(world, id, |entry| update(&mut entry.network).map_err(blame(culprit)))
}

/// The neuron numbers in an argument.
fn neuron_numbers(argument: Arg) -> Result<Vec<u32>> {
    let narrow = |number| u32::try_from(number).map_err(|_| argument.expected("neuron numbers"));
    argument.integers()?.into_iter().map(narrow).collect()
}
