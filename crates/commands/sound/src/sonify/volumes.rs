//! What a volume keeps of its motion.

use std::collections::BTreeMap;

use pappus_scene::Volume;
use pappus_sound::sonify::{Line, Part};
use pappus_world::prelude::{Arg, Callable, Id, Registry, Result, World};
use pappus_world::{Renumbering, SavedCallable, VolumeSection};
use serde::{Deserialize, Serialize};

use super::track::{Follower, MAX_FRAMES, Motion, Order, Track, is_multiplier};
use crate::arguments::{all_finite, ensure_valid};

/// Numbers in one note.
pub(super) const MAX_NOTE_SIZE: usize = 1024;

/// What a track listens to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Source {
    Rotation,
    Translation,
    TurnX,
    TurnY,
    TurnZ,
    Scale,
    /// Written by the volume's own function.
    Function,
    /// Written by the program.
    Plain,
}

impl Source {
    /// The pattern of those that are measured, in the order of [`Source::ALL`].
    pub const MEASURED: &str = "rota|tran|rotx|roty|rotz|dila|rot";
    const ALL: [Self; 8] = [
        Self::Rotation,
        Self::Translation,
        Self::TurnX,
        Self::TurnY,
        Self::TurnZ,
        Self::Scale,
        Self::Rotation,
        Self::Function,
    ];

    /// From a position that starts with [`Source::MEASURED`], and may go on with `func`.
    pub fn of(option: Arg) -> Self {
        option.pick(&Self::ALL).unwrap_or(Self::Plain)
    }

    fn measure(self, volume: &Volume, follower: &mut Follower) -> Option<Motion> {
        let pose = &volume.pose;
        Some(match self {
            Self::Translation => follower.of_point(volume.world_centre()),
            Self::Rotation => follower.of_number(pose.angle + pose.angles.element_sum()),
            Self::TurnX => follower.of_number(pose.angles.x),
            Self::TurnY => follower.of_number(pose.angles.y),
            Self::TurnZ => follower.of_number(pose.angles.z),
            Self::Scale => follower.of_number(pose.scale.element_sum() / 3.0),
            Self::Function | Self::Plain => return None,
        })
    }
}

/// Notes that start on given frames, each a frequency and amplitudes.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Notes {
    pub frames: usize,
    pub size: usize,
    pub given: BTreeMap<usize, Vec<f64>>,
}

impl Notes {
    fn check(&self) -> Result<()> {
        let fits = |(frame, note): (&usize, &Vec<f64>)| {
            (1..=self.frames).contains(frame) && note.len() == self.size && all_finite(note)
        };
        let is_bounded = self.frames <= MAX_FRAMES && self.size <= MAX_NOTE_SIZE;
        ensure_valid(is_bounded && self.given.iter().all(fits), "a note")
    }
}

/// The sound of one volume, attached to it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Score {
    pub tracks: BTreeMap<(Source, Order), (Track, Follower)>,
    pub notes: Option<Notes>,
    #[serde(skip)]
    pub function: Option<Callable>,
    /// Multiplies every frequency.
    pub transpose: f64,
    /// Multiplies every amplitude.
    pub gain: f64,
    /// Frames recorded so far.
    pub frame: usize,
}

impl Default for Score {
    fn default() -> Self {
        Self {
            tracks: BTreeMap::new(),
            notes: None,
            function: None,
            transpose: 1.0,
            gain: 1.0,
            frame: 0,
        }
    }
}

impl Score {
    pub fn length(&self) -> usize {
        let tracks = self.tracks.values().map(|(track, _)| track.length());
        tracks.chain(self.notes.as_ref().map(|notes| notes.frames)).max().unwrap_or(0)
    }

    pub fn lines(&self) -> impl Iterator<Item = Line> + '_ {
        let tracks = self.tracks.iter().map(|((source, _), (track, _))| match source {
            Source::Function | Source::Plain => (track.as_loudness(Order::Value), track.transpose),
            _ => (track.as_motion(), track.transpose),
        });
        let notes = self.notes.iter().map(|notes| {
            let note = |frame| notes.given.get(&frame).cloned().unwrap_or_default();
            (Part::Notes((1..=notes.frames).map(note).collect()), 1.0)
        });
        let line = |(part, own): (Part, f64)| Line {
            part,
            transpose: own * self.transpose,
            gain: self.gain,
        };
        tracks.chain(notes).map(line)
    }
}

#[derive(Serialize, Deserialize)]
struct SavedScore {
    score: Score,
    function: Option<SavedCallable>,
}

impl VolumeSection for SavedScore {
    const NAME: &'static str = "sounds of volumes";

    fn capture(world: &mut World, id: Id) -> Result<Option<Self>> {
        Ok(world.scene.volume(id)?.attached::<Score>().map(|score| Self {
            score: score.clone(),
            function: score.function.map(|function| world.save_callable(function)),
        }))
    }

    fn restore(self, world: &mut World, id: Id, _: &Renumbering) -> Result<()> {
        let Self { mut score, function } = self;
        score.tracks.values().try_for_each(|(track, _)| track.check())?;
        score.notes.iter().try_for_each(Notes::check)?;
        let is_valid =
            is_multiplier(score.transpose) && score.gain.is_finite() && score.frame <= MAX_FRAMES;
        ensure_valid(is_valid, "the sound of a volume")?;
        score.function = function.map(|function| world.restore_callable(function));
        *world.scene.volume_mut(id)?.attach() = score;
        Ok(())
    }
}

pub(super) fn install(registry: &mut Registry) {
    registry.volume_section::<SavedScore>();
}

/// The volume whose sound function is running.
#[derive(Default)]
pub(super) struct Performer(pub Option<Id>);

/// The volumes that `ids` names, or without an argument all that have a score.
pub(super) fn scored(world: &World, ids: Arg) -> Result<Vec<Id>> {
    let has_score = |volume: &Volume| volume.attached::<Score>().is_some();
    let Some(chosen) = ids.optional(Arg::integers)? else {
        return Ok(world
            .scene
            .volumes
            .iter()
            .filter(|(_, v)| has_score(v))
            .map(|(&id, _)| id)
            .collect());
    };
    for &id in &chosen {
        if !has_score(world.scene.volume(id).map_err(|cause| ids.error(cause))?) {
            let hint = "`audio rota vol(id)dim(frames)` gives it one";
            return Err(ids.error(format!("volume {id} has no audio property")).hint(hint));
        }
    }
    Ok(chosen)
}

/// Records one more frame of a volume, then calls its function.
pub(super) fn advance(world: &mut World, id: Id) -> Result<()> {
    // An earlier volume's function may have removed this one.
    let Some(volume) = world.scene.volumes.get_mut(&id) else { return Ok(()) };
    let unfinished = volume.attached_mut::<Score>().filter(|score| score.frame < score.length());
    let Some(mut score) = unfinished.map(std::mem::take) else { return Ok(()) };
    score.frame += 1;
    for ((source, _), (track, follower)) in &mut score.tracks {
        if let Some(motion) = source.measure(volume, follower) {
            track.record(score.frame, motion);
        }
    }
    let function = score.function;
    *volume.attach() = score;
    let Some(function) = function else { return Ok(()) };
    let outer = world.part::<Performer>().0.replace(id);
    let result = world.invoke(function, &[]);
    world.part::<Performer>().0 = outer;
    result.map(drop)
}
