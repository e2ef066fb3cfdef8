//! All the trajectories of a world, and playing them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use glam::{DVec3, Vec3};
use pappus_scene::{Scene, Track, check_tracks};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::channels::Kind;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Trajectory {
    /// That of its object, so that it ends when another takes the id.
    #[serde(skip)]
    pub serial: u64,
    pub track: Track,
    /// The vertices that it acts on, each with where it stood at first.
    pub vertices: Option<Vec<(usize, Vec3)>>,
    /// What is taken from each sample of a translation.
    pub origin: DVec3,
    pub gain: Option<f64>,
}

fn numbers(track: &Track) -> usize {
    track.keys.len() + track.pace.len()
}

impl Trajectory {
    fn numbers(&self) -> usize {
        numbers(&self.track) + self.vertices.as_ref().map_or(0, |all| 3 * all.len())
    }
}

/// What a trajectory can drive that belongs to no object.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Global {
    Background,
    Variable(String),
}

/// An object, one of its channels, and the first vertex concerned.
pub(super) type Key = (Kind, Id, usize, Option<usize>);

fn keys_of(kind: Kind, ids: RangeInclusive<Id>) -> RangeInclusive<Key> {
    (kind, *ids.start(), 0, None)..=(kind, *ids.end(), usize::MAX, None)
}

#[derive(Default)]
pub(super) struct Trajectories {
    objects: BTreeMap<Key, Trajectory>,
    globals: BTreeMap<Global, Track>,
    /// At least the numbers held, which are counted again when this passes the limit.
    numbers: usize,
}

impl Trajectories {
    /// Gives a trajectory to a channel of an object, in place of any other.
    pub fn set(
        &mut self,
        scene: &Scene,
        (kind, id, channel): (Kind, Id, usize),
        trajectory: Trajectory,
    ) -> Result<()> {
        let first = trajectory.vertices.as_ref().and_then(|all| all.first()).map(|vertex| vertex.0);
        let key = (kind, id, channel, first);
        self.reserve(scene, trajectory.numbers(), |all| {
            all.objects.get(&key).map(Trajectory::numbers)
        })?;
        self.objects.insert(key, trajectory);
        Ok(())
    }

    pub fn set_global(&mut self, scene: &Scene, global: Global, track: Track) -> Result<()> {
        self.reserve(scene, numbers(&track), |all| all.globals.get(&global).map(numbers))?;
        self.globals.insert(global, track);
        Ok(())
    }

    /// Makes room for one more. `replaced` gives the numbers of the one that it replaces.
    fn reserve(
        &mut self,
        scene: &Scene,
        added: usize,
        replaced: impl Fn(&Self) -> Option<usize>,
    ) -> Result<()> {
        let total = |all: &Self| {
            let (count, old) = (all.objects.len() + all.globals.len(), replaced(all));
            let total = all.numbers - old.unwrap_or(0) + added;
            check_tracks(count + usize::from(old.is_none()), total).map(|()| total)
        };
        self.numbers = total(self).or_else(|_| {
            self.forget_orphans(scene);
            let globals = self.globals.values().map(numbers);
            self.numbers = self.objects.values().map(Trajectory::numbers).chain(globals).sum();
            total(self)
        })?;
        Ok(())
    }

    /// Forgets the trajectories of objects that are gone.
    pub fn forget_orphans(&mut self, scene: &Scene) {
        self.objects
            .retain(|key, trajectory| key.0.serial(scene, key.1) == Some(trajectory.serial));
    }

    /// Those under an id, which may be left from an object that is gone.
    pub fn of(&mut self, kind: Kind, id: Id) -> impl Iterator<Item = (&Key, &mut Trajectory)> {
        self.objects.range_mut(keys_of(kind, id..=id))
    }

    pub fn objects(&self) -> impl Iterator<Item = (&Key, &Trajectory)> {
        self.objects.iter()
    }

    pub fn globals(&self) -> &BTreeMap<Global, Track> {
        &self.globals
    }

    /// Asks `keep` about the tracks of some objects, of all of one kind, or of everything.
    pub fn retain(
        &mut self,
        kind: Option<Kind>,
        ids: Option<&[Id]>,
        keep: impl Fn(&mut Track) -> bool,
    ) {
        let ranges = match (kind, ids) {
            (Some(kind), Some(ids)) => ids.iter().map(|&id| keys_of(kind, id..=id)).collect(),
            (Some(kind), None) => vec![keys_of(kind, Id::MIN..=Id::MAX)],
            (None, _) => {
                self.globals.retain(|_, track| keep(track));
                Kind::ALL.map(|kind| keys_of(kind, Id::MIN..=Id::MAX)).to_vec()
            }
        };
        for range in ranges {
            self.objects.extract_if(range, |_, held| !keep(&mut held.track)).for_each(drop);
        }
    }
}

/// Puts the next frame's value in `row`. False if the track has stopped.
fn advance(track: &mut Track, row: &mut Vec<f64>) -> bool {
    let Some(frame) = track.next_frame() else { return false };
    row.clear();
    row.extend(track.sample(frame));
    track.played += 1;
    true
}

fn check_finite(row: &[f64]) -> Result<()> {
    if !row.iter().all(|cell| cell.is_finite()) {
        bail!("a trajectory has reached a number that is too large: check its law and its gain");
    }
    Ok(())
}

/// Forgets the trajectories of objects that are gone, and if `plays`, advances the others.
pub(super) fn step(world: &mut World, plays: bool) -> Result<()> {
    let loudness = world.loudness;
    let Some(all) = world.parts.existing::<Trajectories>() else { return Ok(()) };
    all.forget_orphans(&world.scene);
    if !plays {
        return Ok(());
    }
    let mut row = Vec::new();
    for (&(kind, id, channel, _), trajectory) in &mut all.objects {
        if kind.is_running(&world.scene, id, channel) && advance(&mut trajectory.track, &mut row) {
            let factor = trajectory.gain.zip(loudness).map_or(1.0, |(gain, level)| gain * level);
            row.iter_mut().for_each(|cell| *cell *= factor);
            row.iter_mut()
                .zip(trajectory.origin.to_array())
                .for_each(|(cell, origin)| *cell -= origin);
            check_finite(&row)?;
            kind.apply(&mut world.scene, id, channel, &row, trajectory.vertices.as_deref())?;
        }
    }
    for (global, track) in &mut all.globals {
        if advance(track, &mut row) {
            check_finite(&row)?;
            match global {
                Global::Background => world.screen.background = DVec3::from_slice(&row).as_vec3(),
                Global::Variable(name) => world.machine.set_variable(name, row.as_slice().into()),
            }
        }
    }
    Ok(())
}
