//! Tracks that follow the light in an image.

use std::collections::BTreeMap;

use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::light::{Window, luminance_in, shape_of_light};
use super::track::{Follower, Order, Track, is_multiplier};
use crate::arguments::{all_finite, ensure_valid};

/// Windows on one image.
pub(super) const MAX_WINDOWS: usize = 1024;

/// A set of tracks, one for each window or for each output of a network.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Panes {
    pub windows: Vec<Window>,
    pub tracks: Vec<(Track, Follower)>,
    /// What a network's further outputs start from.
    pub blank: Track,
    pub frame: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Kind {
    Light(Order),
    Network(Id),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Motion {
    Rotation,
    Translation,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Score {
    pub panes: BTreeMap<Kind, Panes>,
    pub motions: BTreeMap<Motion, (Track, Follower)>,
    pub transpose: Option<f64>,
    /// Entries that `motions` has recorded.
    pub frame: usize,
    /// The revision of the picture that `panes` saw last.
    #[serde(skip)]
    seen: Option<u64>,
}

#[derive(Default)]
pub(super) struct Scores(pub BTreeMap<Id, Score>);

/// The score of an image that must exist, made if need be.
pub(super) fn score<'w>(world: &'w mut World, id: Arg) -> Result<&'w mut Score> {
    let number = id.integer()?;
    let seen = Some(world.images.picture(number)?.revision());
    Ok(world.part::<Scores>().0.entry(number).or_insert_with(|| Score { seen, ..Score::default() }))
}

/// Records the windows if the picture has changed. An `exec` records them anyway, and its motion
/// too.
pub(super) fn record(world: &mut World, id: Id, is_exec: bool) -> Result<()> {
    let Some(picture) = world.images.find(id)? else {
        world.part::<Scores>().0.remove(&id);
        return Ok(());
    };
    let Some(score) = world.part::<Scores>().0.get_mut(&id) else { return Ok(()) };
    if score.seen.replace(picture.revision()) == Some(picture.revision()) && !is_exec {
        return Ok(());
    }
    if is_exec && score.motions.values().any(|(track, _)| score.frame < track.length()) {
        score.frame += 1;
        let (centre, angle) = shape_of_light(&picture);
        for (motion, (track, follower)) in &mut score.motions {
            track.record(
                score.frame,
                match motion {
                    Motion::Rotation => follower.of_number(angle),
                    Motion::Translation => follower.of_point(centre),
                },
            );
        }
    }
    let unfinished = score.panes.iter().filter(|(_, panes)| panes.frame < panes.blank.length());
    let light =
        |panes: &Panes| panes.windows.iter().map(|window| luminance_in(&picture, window)).collect();
    let readings: Vec<(Kind, Vec<f64>)> =
        unfinished.map(|(&kind, panes)| (kind, light(panes))).collect();
    for (kind, mut values) in readings {
        if let Kind::Network(network) = kind {
            values = world.networks.answer(network, &values)?;
            values.truncate(MAX_WINDOWS);
        }
        let score = world.part::<Scores>().0.get_mut(&id);
        let Some(panes) = score.and_then(|score| score.panes.get_mut(&kind)) else { continue };
        panes.frame += 1;
        panes.tracks.resize(values.len(), (panes.blank.clone(), Follower::default()));
        for ((track, follower), value) in panes.tracks.iter_mut().zip(values) {
            track.record(panes.frame, follower.of_number(value));
        }
    }
    Ok(())
}

impl Score {
    fn check(&self) -> Result<()> {
        for Panes { windows, tracks, blank, .. } in self.panes.values() {
            let is_valid = windows.len().max(tracks.len()) <= MAX_WINDOWS
                && all_finite(windows.as_flattened())
                && blank.is_blank()
                && tracks.iter().all(|(track, _)| track.length() == blank.length());
            ensure_valid(is_valid, "a window")?;
            tracks.iter().map(|(track, _)| track).chain([blank]).try_for_each(Track::check)?;
        }
        self.motions.values().try_for_each(|(track, _)| track.check())?;
        ensure_valid(self.transpose.is_none_or(is_multiplier), "the sound of an image")
    }
}

#[derive(Serialize, Deserialize)]
struct SavedScore {
    score: Score,
    /// Whether its windows have recorded the picture as it is now.
    is_up_to_date: bool,
}

#[derive(Serialize, Deserialize)]
struct SavedScores {
    scores: BTreeMap<Id, SavedScore>,
}

impl Section for SavedScores {
    const NAME: &'static str = "sounds of images";

    fn capture(world: &mut World) -> Result<Self> {
        let (images, all) = (&mut world.images, world.parts.get::<Scores>());
        let mut scores = BTreeMap::new();
        for (&id, score) in &all.0 {
            if let Some(picture) = images.find(id)? {
                let is_up_to_date = score.seen == Some(picture.revision());
                scores.insert(id, SavedScore { score: score.clone(), is_up_to_date });
            }
        }
        Ok(Self { scores })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        self.scores.values().try_for_each(|saved| saved.score.check())?;
        let (images, all) = (&mut world.images, world.parts.get::<Scores>());
        all.0.retain(|_, _| keeps_others);
        for (id, SavedScore { score, is_up_to_date }) in self.scores {
            if let Some(picture) = images.find(id)? {
                all.0
                    .insert(id, Score { seen: is_up_to_date.then(|| picture.revision()), ..score });
            }
        }
        Ok(())
    }
}

pub(super) fn install(registry: &mut Registry) {
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Scores>();
        Ok(())
    });
    registry.hook(Phase::Presented, |world| {
        let ids: Vec<Id> = world.part::<Scores>().0.keys().copied().collect();
        ids.into_iter().try_for_each(|id| record(world, id, false))
    });
    registry.section::<SavedScores>();
}
