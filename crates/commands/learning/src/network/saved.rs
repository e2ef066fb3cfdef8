//! Networks in files: the `.res` file, and what worlds and volumes hold besides.

use pappus_archive::Record;
use pappus_archive::v1::LinkedNetworkRecord;
use pappus_learn::Activity;
use pappus_world::prelude::*;
use pappus_world::{Renumbering, Section, VolumeSection};
use serde::{Deserialize, Serialize};

use super::{LinkedNetwork, Networks};

pub fn install(registry: &mut Registry) {
    registry.section::<SavedActivities>();
    registry.volume_section::<SavedBounds>();
}

/// What a network is in the middle of.
#[derive(Serialize, Deserialize)]
struct SavedActivity {
    activity: Activity,
    last_answer: Vec<f64>,
}

impl SavedActivity {
    fn of(entry: &LinkedNetwork) -> Self {
        Self { activity: entry.network.activity(), last_answer: entry.last_answer.clone() }
    }

    fn give(self, entry: &mut LinkedNetwork) -> Result<()> {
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
        let Networks { all, chosen, .. } = &world.networks;
        let networks = all.iter().map(|(&id, entry)| (id, SavedActivity::of(entry)));
        Ok(Self { networks: networks.collect(), chosen: *chosen })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let networks = &mut world.networks;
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
        let networks = &world.networks;
        let entries = networks.bounding(id).map(|id| &networks.all[&id]);
        let saved: Vec<_> =
            entries.map(|entry| (Record::of(entry), SavedActivity::of(entry))).collect();
        Ok((!saved.is_empty()).then_some(Self(saved)))
    }

    fn restore(self, world: &mut World, volume: Id, _: &Renumbering) -> Result<()> {
        for (record, activity) in self.0 {
            let mut entry = record.revive()?;
            let Some(mut binding) = entry.binding else { bail!("a network bounds nothing") };
            binding.volume = volume;
            entry.binding = Some(binding);
            activity.give(&mut entry)?;
            let id = world.networks.find_or_make(binding, &world.scene)?;
            world.networks.insert(id, entry)?;
        }
        Ok(())
    }
}
