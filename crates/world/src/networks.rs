//! The world's networks: their ids, their chains, and the volumes that they bound.

use std::collections::BTreeMap;

use pappus_learn::Network;
use pappus_scene::{Parameter, Scene};

use crate::Renumbering;
use crate::prelude::*;

/// Weights and example numbers in all networks together, so that they cannot fill the memory.
const MAX_TOTAL_NUMBERS: usize = 50_000_000;
/// Bounding networks are numbered from here, away from the ids that programs choose.
const FIRST_BOUNDING_ID: Id = 1001;
/// Among more of those than this, those of removed volumes are looked for only once in so many.
const SWEEP: usize = 64;

/// Every network, by id. Without `Default`, no second one can be made among the world's parts.
pub struct Networks {
    /// To read. Changes go through [`Networks::with`], which counts their size.
    pub all: Store<LinkedNetwork>,
    /// The network that the latest choice among several fell on.
    pub chosen: Option<Id>,
    /// The network of each binding.
    bound: BTreeMap<Binding, Id>,
    /// No id from the first of those networks up to this one is free.
    taken_below: Id,
    /// The sum of the entries' `counted`.
    total_numbers: usize,
}

/// A network, with its place among the others and the volumes.
#[derive(Debug, Clone, Default)]
pub struct LinkedNetwork {
    /// The network and its examples.
    pub network: Network,
    /// Whether it is switched off.
    pub is_off: bool,
    /// The network that this one's answers go through.
    pub follower: Option<Id>,
    /// What it bounds, if anything.
    pub binding: Option<Binding>,
    /// What it answered last.
    pub last_answer: Vec<f64>,
    /// Its size when it was last counted.
    counted: usize,
}

/// What a bounding network reads, and what it keeps within its answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Binding {
    /// The volume that has both.
    pub volume: Id,
    /// What is read.
    pub input: Parameter,
    /// What is bounded.
    pub bounded: Parameter,
}

impl From<Network> for LinkedNetwork {
    fn from(network: Network) -> Self {
        Self { network, ..Self::default() }
    }
}

impl Object for LinkedNetwork {
    const NOUN: &'static str = "network";
    const PLURAL: &'static str = "networks";
    const LIMIT: usize = 10_000;

    fn hint(id: Id) -> Option<String> {
        Some(format!("make it first, with `network({id});`"))
    }
}

impl Networks {
    pub(crate) fn new() -> Self {
        let (all, bound) = Default::default();
        Self { all, chosen: None, bound, taken_below: 0, total_numbers: 0 }
    }

    /// Removes them all.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// A network that must exist.
    pub fn entry(&mut self, id: Id) -> Result<&mut LinkedNetwork> {
        self.all.need_mut(id)
    }

    /// Adds a network, in place of any other with this id.
    pub fn insert(&mut self, id: Id, entry: LinkedNetwork) -> Result<()> {
        self.all.check_room(id)?;
        let counted = entry.network.size();
        let others = self.total_numbers - self.all.get(&id).map_or(0, |old| old.counted);
        check_total(others + counted)?;
        self.remove(id);
        self.total_numbers += counted;
        self.bound.extend(entry.binding.map(|binding| (binding, id)));
        self.all.insert(id, LinkedNetwork { counted, ..entry });
        Ok(())
    }

    /// Removes a network, if it exists.
    pub fn remove(&mut self, id: Id) {
        let Some(old) = self.all.remove(&id) else { return };
        self.total_numbers -= old.counted;
        self.taken_below = self.taken_below.min(id);
        if let Some(binding) = old.binding.filter(|binding| self.bound.get(binding) == Some(&id)) {
            self.bound.remove(&binding);
        }
    }

    /// Works on a network that must exist, and keeps count of how it grows. Work that passes the
    /// limit fails once it is done, and no more is allowed until a network has been removed.
    pub fn with<T>(
        &mut self,
        id: Id,
        work: impl FnOnce(&mut LinkedNetwork) -> Result<T>,
    ) -> Result<T> {
        check_total(self.total_numbers)?;
        let entry = self.entry(id)?;
        let result = work(entry);
        let size = entry.network.size();
        let old = std::mem::replace(&mut entry.counted, size);
        self.total_numbers = self.total_numbers - old + size;
        check_total(self.total_numbers).and(result)
    }

    /// The answer of a network, passed through its followers. It is empty when one is off.
    pub fn answer(&mut self, id: Id, input: &[f64]) -> Result<Vec<f64>> {
        let (mut signal, mut next) = (input.to_vec(), Some(id));
        // A loaded file could hold a ring of followers, which no command can make.
        for _ in 0..=self.all.len() {
            let Some(id) = next else { return Ok(signal) };
            if self.entry(id)?.is_off {
                return Ok(Vec::new());
            }
            (signal, next) = self.with(id, |entry| {
                let named = |error| Error::new(format!("network {id}: {error}"));
                Ok((entry.network.answer(&signal).map_err(named)?, entry.follower))
            })?;
            next = next.filter(|follower| self.all.contains_key(follower));
        }
        bail!("the followers of network {id} form a ring")
    }

    /// How many inputs a network takes, or 0 if neither layers nor motifs say so yet.
    pub fn inputs(&self, id: Id) -> Result<usize> {
        let network = &self.all.need(id)?.network;
        Ok(network.layers().next().map_or(network.inputs.width(), <[u32]>::len))
    }

    /// The networks that bound a volume.
    pub fn bounding(&self, volume: Id) -> impl Iterator<Item = Id> {
        let ends = |end| Binding { volume, input: end, bounded: end };
        self.bound.range(ends(Parameter::Axis)..=ends(Parameter::Colour)).map(|(_, id)| *id)
    }

    /// The network of a binding, if it has one.
    pub fn find(&self, binding: Binding) -> Option<Id> {
        self.bound.get(&binding).copied()
    }

    /// The network of a binding, whose volume must exist.
    pub fn find_or_make(&mut self, binding: Binding, scene: &Scene) -> Result<Id> {
        scene.volume(binding.volume)?;
        if let Some(id) = self.find(binding) {
            return Ok(id);
        }
        // The networks of removed volumes would pile up in a long run.
        let count = self.bound.len();
        if count < SWEEP || count.is_multiple_of(SWEEP) || self.all.len() >= LinkedNetwork::LIMIT {
            let orphans =
                self.bound.iter().filter(|(own, _)| !scene.volumes.contains_key(&own.volume));
            Vec::from_iter(orphans.map(|(_, id)| *id)).into_iter().for_each(|id| self.remove(id));
        }
        let first = FIRST_BOUNDING_ID.max(self.taken_below);
        let id = (first..).find(|id| !self.all.contains_key(id)).unwrap_or(first);
        self.taken_below = id;
        self.insert(id, LinkedNetwork { binding: Some(binding), ..LinkedNetwork::default() })?;
        Ok(id)
    }

    /// Copies these networks, or all of them, for a file.
    pub fn capture(&self, ids: Option<&[Id]>) -> Result<Vec<(Id, LinkedNetwork)>> {
        let mut ids = ids.map_or_else(|| self.all.keys().copied().collect(), <[Id]>::to_vec);
        ids.sort_unstable();
        ids.dedup();
        ids.into_iter().map(|id| Ok((id, self.all.need(id)?.clone()))).collect()
    }

    /// Takes a file's networks under `ids`, in place of any with those, or with `replaces_all` of
    /// every other. Chains among them hold.
    pub fn restore(
        &mut self,
        saved: Vec<(Id, LinkedNetwork)>,
        ids: &[Id],
        replaces_all: bool,
    ) -> Result<()> {
        if replaces_all {
            self.clear();
        }
        let renumbering: Renumbering =
            saved.iter().map(|(id, _)| *id).zip(ids.iter().copied()).collect();
        saved.into_iter().try_for_each(|(id, mut linked)| {
            linked.follower = linked.follower.map(|follower| renumbering.id(follower));
            self.insert(renumbering.id(id), linked)
        })
    }
}

fn check_total(numbers: usize) -> Result<()> {
    if numbers > MAX_TOTAL_NUMBERS {
        return Err(Error::limit("weights and examples in all networks", MAX_TOTAL_NUMBERS)
            .hint("free some with `rem network`"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_side_of_the_total() {
        let mut networks = Networks { total_numbers: MAX_TOTAL_NUMBERS - 2, ..Networks::new() };
        let add_motif = |networks: &mut Networks| {
            networks.with(1, |LinkedNetwork { network, .. }| {
                Ok(network.inputs.set(network.inputs.len(), &[0.5])?)
            })
        };
        let is_refused = |result: Result<()>| {
            result.is_err_and(|error| error.message().contains("the limit is 50000000"))
        };
        networks.insert(1, LinkedNetwork::default()).unwrap();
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
