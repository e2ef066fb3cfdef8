//! Networks in files: the `.res` file, and what worlds and volumes hold besides.

use pappus_archive::v1::LinkedNetworkRecord;
use pappus_archive::{self as archive, LinkedNetwork, Record};
use pappus_learn::Activity;
use pappus_world::prelude::*;
use pappus_world::{Renumbering, Section, VolumeSection};
use serde::{Deserialize, Serialize};

use super::{Binding, Entry, Networks};

pub fn install(registry: &mut Registry) {
    registry.section::<SavedActivities>();
    registry.volume_section::<SavedBounds>();
}

impl From<&Entry> for LinkedNetwork {
    fn from(entry: &Entry) -> Self {
        let binding =
            |Binding { volume, input, bounded }| archive::Binding { volume, input, bounded };
        Self {
            network: entry.network.clone(),
            is_off: entry.is_off,
            follower: entry.follower,
            binding: entry.binding.map(binding),
        }
    }
}

impl From<LinkedNetwork> for Entry {
    fn from(LinkedNetwork { network, is_off, follower, binding }: LinkedNetwork) -> Self {
        let own = |archive::Binding { volume, input, bounded }| Binding { volume, input, bounded };
        Self { network, is_off, follower, binding: binding.map(own), ..Self::default() }
    }
}

/// Copies these networks, or all of them, for a file.
pub fn capture_networks(world: &mut World, ids: Option<&[Id]>) -> Result<Vec<(Id, LinkedNetwork)>> {
    let networks = world.part::<Networks>();
    let mut ids = ids.map_or_else(|| networks.all.keys().copied().collect(), <[Id]>::to_vec);
    ids.sort_unstable();
    ids.dedup();
    ids.into_iter().map(|id| Ok((id, LinkedNetwork::from(&*networks.entry(id)?)))).collect()
}

/// Puts a file's networks in the world under `ids`, in place of any with those, or with
/// `replaces_all` of every other. Chains among them hold.
pub fn restore_networks(
    world: &mut World,
    saved: Vec<(Id, LinkedNetwork)>,
    ids: &[Id],
    replaces_all: bool,
) -> Result<()> {
    if replaces_all {
        world.parts.reset::<Networks>();
    }
    let renumbering: Renumbering =
        saved.iter().map(|(id, _)| *id).zip(ids.iter().copied()).collect();
    saved.into_iter().try_for_each(|(id, mut linked)| {
        linked.follower = linked.follower.map(|follower| renumbering.id(follower));
        world.part::<Networks>().insert(renumbering.id(id), linked.into())
    })
}

/// What a network is in the middle of.
#[derive(Serialize, Deserialize)]
struct SavedActivity {
    activity: Activity,
    last_answer: Vec<f64>,
}

impl SavedActivity {
    fn of(entry: &Entry) -> Self {
        Self { activity: entry.network.activity(), last_answer: entry.last_answer.clone() }
    }

    fn give(self, entry: &mut Entry) -> Result<()> {
        entry.network.resume(self.activity)?;
        entry.last_answer = self.last_answer;
        Ok(())
    }
}

/// A world holds its networks as a `.res` file does. With this they go on as they would have.
#[derive(Serialize, Deserialize)]
struct SavedActivities {
    networks: Vec<(Id, SavedActivity)>,
    chosen: Option<Id>,
}

impl Section for SavedActivities {
    const NAME: &'static str = "training";

    fn capture(world: &mut World) -> Result<Self> {
        let Networks { all, chosen, .. } = world.part();
        let networks = all.iter().map(|(&id, entry)| (id, SavedActivity::of(entry)));
        Ok(Self { networks: networks.collect(), chosen: *chosen })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let networks = world.part::<Networks>();
        if !keeps_others {
            networks.chosen = self.chosen;
        }
        self.networks.into_iter().try_for_each(|(id, saved)| saved.give(networks.entry(id)?))
    }
}

/// The networks that bound a volume, which go wherever it goes.
#[derive(Serialize, Deserialize)]
struct SavedBounds(Vec<(LinkedNetworkRecord, SavedActivity)>);

impl VolumeSection for SavedBounds {
    const NAME: &'static str = "bounding networks";

    fn capture(world: &mut World, id: Id) -> Result<Option<Self>> {
        let networks = &*world.part::<Networks>();
        let entries = Binding::all_of(id, networks).map(|id| &networks.all[&id]);
        let saved: Vec<_> =
            entries.map(|entry| (Record::of(&entry.into()), SavedActivity::of(entry))).collect();
        Ok((!saved.is_empty()).then_some(Self(saved)))
    }

    fn restore(self, world: &mut World, volume: Id, _: &Renumbering) -> Result<()> {
        for (record, activity) in self.0 {
            let mut entry = Entry::from(record.revive()?);
            let Some(mut binding) = entry.binding else { bail!("a network bounds nothing") };
            binding.volume = volume;
            entry.binding = Some(binding);
            activity.give(&mut entry)?;
            let id = binding.find_or_make(world)?;
            world.part::<Networks>().insert(id, entry)?;
        }
        Ok(())
    }
}
