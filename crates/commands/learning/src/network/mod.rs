//! The world's networks.

mod answer;
mod bounds;
mod brush;
mod build;
mod examples;
mod neurons;
mod saved;
mod train;

use std::collections::BTreeMap;

use pappus_learn::Network;
use pappus_world::prelude::*;

use crate::{MAX_OBJECTS, blame};
pub use answer::{evaluate_network, network_inputs};
use bounds::Binding;
pub use saved::{capture_networks, restore_networks};

/// Weights and example numbers in all networks together, so that they cannot fill the memory.
const MAX_TOTAL_NUMBERS: usize = 50_000_000;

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
        world.parts.reset::<Networks>();
        Ok(())
    });
}

#[derive(Default)]
pub struct Networks {
    pub all: Store<Entry>,
    /// The network that the latest choice among several fell on.
    chosen: Option<Id>,
    /// The network of each binding.
    bound: BTreeMap<Binding, Id>,
    /// No id from the first of those networks up to this one is free.
    taken_below: Id,
    /// The sum of the entries' `counted`.
    total_numbers: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Entry {
    pub network: Network,
    is_off: bool,
    /// The network that this one's answers go through.
    follower: Option<Id>,
    binding: Option<Binding>,
    last_answer: Vec<f64>,
    /// Its size when it was last counted.
    counted: usize,
}

impl Object for Entry {
    const NOUN: &'static str = "network";
    const PLURAL: &'static str = "networks";
    const LIMIT: usize = MAX_OBJECTS;

    fn hint(id: Id) -> Option<String> {
        Some(format!("make it first, with `network({id});`"))
    }
}

impl Networks {
    /// The ids that `id` names, or all when it has no argument.
    pub fn select(&self, id: Arg) -> Result<Ids> {
        self.all.selected(id)
    }

    fn entry(&mut self, id: Id) -> Result<&mut Entry> {
        self.all.need_mut(id)
    }

    /// Adds a network, in place of any other with this id.
    fn insert(&mut self, id: Id, entry: Entry) -> Result<()> {
        self.all.check_room(id)?;
        let counted = entry.network.size();
        let others = self.total_numbers - self.all.get(&id).map_or(0, |old| old.counted);
        check_total(others + counted)?;
        self.remove(id);
        self.total_numbers += counted;
        self.bound.extend(entry.binding.map(|binding| (binding, id)));
        self.all.insert(id, Entry { counted, ..entry });
        Ok(())
    }

    fn remove(&mut self, id: Id) {
        let Some(old) = self.all.remove(&id) else { return };
        self.total_numbers -= old.counted;
        self.taken_below = self.taken_below.min(id);
        if let Some(binding) = old.binding.filter(|binding| self.bound.get(binding) == Some(&id)) {
            self.bound.remove(&binding);
        }
    }

    /// Works on a network that must exist, and keeps count of how it grows. Work that passes the
    /// limit fails once it is done, and no more is allowed until a network has been removed.
    fn with<T>(&mut self, id: Id, work: impl FnOnce(&mut Entry) -> Result<T>) -> Result<T> {
        check_total(self.total_numbers)?;
        let entry = self.entry(id)?;
        let result = work(entry);
        let size = entry.network.size();
        let old = std::mem::replace(&mut entry.counted, size);
        self.total_numbers = self.total_numbers - old + size;
        check_total(self.total_numbers).and(result)
    }
}

fn check_total(numbers: usize) -> Result<()> {
    if numbers > MAX_TOTAL_NUMBERS {
        return Err(Error::limit("weights and examples in all networks", MAX_TOTAL_NUMBERS)
            .hint("free some with `rem network`"));
    }
    Ok(())
}

/// Joins what `read` gives for each of the networks named that exists.
fn read<T: Into<Value>>(
    world: &mut World,
    id: Arg,
    read: impl Fn(&Entry) -> Result<T>,
) -> Result<Value> {
    world.part::<Networks>().all.read(id, read)
}

/// Changes each of the networks named, which must exist.
fn change(
    world: &mut World,
    id: Arg,
    mut change: impl FnMut(&mut Entry) -> Result<()>,
) -> Result<()> {
    let networks = world.part::<Networks>();
    networks.select(id)?.into_iter().try_for_each(|id| networks.with(id, &mut change))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_side_of_the_total() {
        let mut networks = Networks { total_numbers: MAX_TOTAL_NUMBERS - 2, ..Networks::default() };
        let add_motif = |networks: &mut Networks| {
            networks.with(1, |Entry { network, .. }| {
                Ok(network.inputs.set(network.inputs.len(), &[0.5])?)
            })
        };
        let is_refused = |result: Result<()>| {
            result.is_err_and(|error| error.message().contains("the limit is 50000000"))
        };
        networks.insert(1, Entry::default()).unwrap();
        add_motif(&mut networks).unwrap();
        let copy = networks.all[&1].clone();
        networks.insert(2, copy.clone()).unwrap();
        assert!(is_refused(networks.insert(3, copy)));
        networks.remove(2);
        add_motif(&mut networks).unwrap();
        assert!(is_refused(add_motif(&mut networks)));
        networks.remove(1);
        assert_eq!(networks.total_numbers, MAX_TOTAL_NUMBERS - 2);
    }
}
