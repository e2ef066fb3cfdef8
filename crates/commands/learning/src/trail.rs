//! The recent path of a volume, and how natural it looks.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use pappus_learn::power_law_score;
use pappus_scene::{Scene, Volume};
use pappus_world::prelude::*;
use pappus_world::{Renumbering, VolumeSection};
use serde::{Deserialize, Serialize};

/// The most positions in one path: more than an hour of frames.
const MAX_POSITIONS: usize = 100_000;
/// The most in all paths together, once they are full.
const MAX_TOTAL_POSITIONS: usize = 20_000_000;

/// The latest positions of a volume's centre, in world space.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Trail {
    /// Copies of the volume share them.
    positions: Arc<VecDeque<[f64; 3]>>,
    length: usize,
}

impl VolumeSection for Trail {
    const NAME: &'static str = "recent positions";

    fn capture(world: &mut World, id: Id) -> Result<Option<Self>> {
        Ok(world.scene.volume(id)?.attached().cloned())
    }

    fn restore(mut self, world: &mut World, id: Id, _: &Renumbering) -> Result<()> {
        self.length = self.length.max(self.positions.len());
        check_limit(self.length, MAX_POSITIONS, "positions")?;
        // A matrix that has overflowed leaves these, as a damaged file does.
        Arc::make_mut(&mut self.positions)
            .retain(|position| position.iter().all(|number| number.is_finite()));
        let trail = track(world, id, self.length)?;
        *trail = self;
        Ok(())
    }
}

/// The volumes that have a trail, so that a frame need not look at the others.
#[derive(Default)]
struct Tracked {
    lengths: BTreeMap<Id, usize>,
    /// The sum of the lengths.
    total: usize,
}

impl Tracked {
    fn retain(&mut self, scene: &mut Scene, keeps: fn(&mut Volume) -> bool) {
        self.lengths.retain(|id, _| scene.volumes.get_mut(id).is_some_and(keeps));
        self.total = self.lengths.values().sum();
    }

    fn total_with(&self, id: Id, length: usize) -> usize {
        self.total - self.lengths.get(&id).unwrap_or(&0) + length
    }
}

/// The trail of a volume, made to keep this many positions.
fn track(world: &mut World, id: Id, length: usize) -> Result<&mut Trail> {
    world.scene.volume(id)?;
    let tracked = world.parts.get::<Tracked>();
    if tracked.total_with(id, length) > MAX_TOTAL_POSITIONS {
        tracked.retain(&mut world.scene, |volume| volume.attached::<Trail>().is_some());
    }
    if tracked.total_with(id, length) > MAX_TOTAL_POSITIONS {
        return Err(Error::limit("positions in all paths", MAX_TOTAL_POSITIONS));
    }
    tracked.total = tracked.total_with(id, length);
    tracked.lengths.insert(id, length);
    let trail = world.scene.volume_mut(id)?.attach::<Trail>();
    trail.length = length;
    if let Some(surplus @ 1..) = trail.positions.len().checked_sub(length) {
        trail.positions = Arc::new(trail.positions.range(surplus..).copied().collect());
    }
    Ok(trail)
}

pub fn install(registry: &mut Registry) {
    registry.volume_section::<Trail>();
    registry
        .form("law CG(frames?) vol(id)")
        .summary(
            "With `frames`, keeps the position of the volume's centre over that many frames; \
             outside the loop, each call notes one position. Without, gives or sets the \
             positions, oldest first.",
        )
        .example("cube(1); law CG(50)vol(1); $law CG vol(1);", "0 0 0")
        .run(|world, [frames, id]| {
            let Some(length) = frames.optional(|n| n.count("positions", MAX_POSITIONS))? else {
                return read(world, id, |positions| positions.concat());
            };
            for id in id.integers()? {
                track(world, id, length)?;
                if !world.clock.is_running() {
                    note_position(world.scene.volume_mut(id)?);
                }
            }
            Ok(Value::NIL)
        })
        .set(|world, [frames, id], path| {
            let (positions, []) = path.list()?.as_chunks::<3>() else {
                return Err(path.expected("points"));
            };
            let length = frames.optional(Arg::number)?.unwrap_or(positions.len() as f64);
            let length = path.bounded(length, "positions", MAX_POSITIONS)?;
            let latest = &positions[positions.len().saturating_sub(length)..];
            for id in id.integers()? {
                let kept = world.scene.volume(id)?.attached::<Trail>().map_or(0, |old| old.length);
                track(world, id, kept.max(length))?.positions =
                    Arc::new(latest.iter().copied().collect());
            }
            Ok(())
        });
    registry
        .form("validate law CG vol(id)")
        .summary(
            "Scores that path, from 0 to 1, against the one-third power law of living movement, \
             by which speed goes as the cube root of the radius of curvature. The score is 1 \
             less the coefficient of variation of their ratio. A path that never turns scores 0.",
        )
        .example(
            "cube(1); law CG vol(1)=2,0,0, 0,1,0, -2,0,0, 0,-1,0; $validate law CG vol(1);",
            "1",
        )
        .run(|world, [id]| read(world, id, power_law_score));
    registry.hook(Phase::BeforeVolumes, |world| {
        if let Some(tracked) = world.parts.existing::<Tracked>() {
            tracked.retain(&mut world.scene, note_position);
        }
        Ok(())
    });
}

fn read<T: Into<Value>>(world: &World, id: Arg, read: impl Fn(&[[f64; 3]]) -> T) -> Result<Value> {
    let ids = id.integers()?;
    let trails = ids.iter().filter_map(|id| world.scene.volumes.get(id)?.attached::<Trail>());
    joined(trails.map(|trail| Ok(read(&Vec::from_iter(trail.positions.iter().copied())))))
}

/// Returns whether the volume keeps a trail.
fn note_position(volume: &mut Volume) -> bool {
    let centre = volume.world_centre().to_array();
    let Some(Trail { positions, length }) = volume.attached_mut() else { return false };
    let positions = Arc::make_mut(positions);
    positions.push_back(centre);
    positions.drain(..positions.len().saturating_sub(*length));
    *length > 0
}
