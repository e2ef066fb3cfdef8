//! Textures and images that change by themselves from frame to frame.

mod crossfade;
mod crossfade_forms;
mod layer_forms;
mod layers;
mod library;
mod reader;
mod saved;
mod sequences;

pub(crate) use crossfade::Crossfade;
pub(crate) use layers::LayerAnimation;
use pappus_world::prelude::*;
pub(crate) use saved::show_again;
pub(crate) use sequences::Player;
use serde::{Deserialize, Serialize};

use crate::arguments;
use crate::saved::{Checked, ensure};
use crate::texture::Skin;

/// How many files are read ahead of the one being shown.
const READ_AHEAD: usize = 3;

/// The most in-between images of an animation, which are made one at a time.
const MAX_IN_BETWEENS: usize = u32::MAX as usize;

/// The most images a frame: a count of steps then stays exact for years.
const MAX_SPEED: f64 = 1e6;

/// How a count runs through a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Period {
    Still,
    Round,
    ToAndFro,
}

impl Period {
    pub fn read(period: Arg) -> Result<Self> {
        match period.integer()? {
            0 => Ok(Self::Still),
            1 => Ok(Self::Round),
            -1 => Ok(Self::ToAndFro),
            _ => Err(period.expected("1 (round), -1 (to and fro) or 0 (stop)")),
        }
    }

    /// The entry, among `count`, that is reached after some steps from the first.
    pub fn index(self, steps: i64, count: usize) -> usize {
        let count = count.max(1) as i64;
        if self != Self::ToAndFro {
            return steps.rem_euclid(count) as usize;
        }
        let there_and_back = (2 * count - 2).max(1);
        let place = steps.rem_euclid(there_and_back);
        place.min(there_and_back - place) as usize
    }
}

/// A curve through points x,y,0, in rising order of x.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Law(Vec<[f64; 3]>);

impl Law {
    fn read(points: Arg) -> Result<Self> {
        let (triples, rest) = arguments::storable(points)?.as_chunks::<3>();
        let law = Self(triples.to_vec());
        if !rest.is_empty() || !law.rises() {
            return Err(points.expected("points x,y,0 in rising order of x"));
        }
        Ok(law)
    }

    fn rises(&self) -> bool {
        self.0.is_sorted_by(|a, b| a[0] <= b[0])
    }

    /// The height at `x`, unless the law has no points.
    fn at(&self, x: f64) -> Option<f64> {
        let next = self.0.partition_point(|point| point[0] <= x);
        Some(match (self.0.get(next.wrapping_sub(1)), self.0.get(next)) {
            (Some(a), Some(b)) => a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]),
            (before, after) => before.or(after)?[1],
        })
    }
}

fn speed(argument: Arg) -> Result<f64> {
    match argument.number()? {
        speed if speed.abs() <= MAX_SPEED => Ok(speed),
        _ => Err(argument.error(Error::limit("images a frame", MAX_SPEED).message())),
    }
}

/// Checks the pace of an animation that was read from a file.
fn check_pace(in_betweens: usize, speed: f64, law: &Law) -> Result<()> {
    ensure(
        in_betweens <= MAX_IN_BETWEENS && speed.abs() <= MAX_SPEED && law.rises(),
        "an animation",
    )
}

/// The whole steps in a sum of fractions, which may fall just short through rounding.
fn whole_steps(travel: f64) -> i64 {
    // Half the range, so that looking ahead cannot overflow.
    ((travel + 1e-6).floor() as i64).clamp(i64::MIN / 2, i64::MAX / 2)
}

/// Runs `work` with a volume's skin taken out, so that the world can be used beside it.
fn with_skin<T>(
    world: &mut World,
    id: Id,
    work: impl FnOnce(&mut World, &mut Skin) -> Result<T>,
) -> Result<T> {
    let mut skin = std::mem::take(Skin::for_layers(world.scene.volume_mut(id)?, id)?);
    let result = work(world, &mut skin);
    *world.scene.volume_mut(id)?.attach() = skin;
    result
}

pub(crate) fn install(registry: &mut Registry) {
    library::install(registry);
    layer_forms::install(registry);
    crossfade_forms::install(registry);
    sequences::install(registry);
    reader::install(registry);
    registry.section::<Checked<saved::SavedAnimations>>();
    registry.hook(Phase::Images, animate_volumes);
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<library::Library>();
        world.parts.reset::<layers::Defaults>();
        world.parts.reset::<crossfade::OnImages>();
        world.parts.reset::<sequences::Sequences>();
        world.parts.reset::<reader::Readers>();
        Ok(())
    });
}

fn animate_volumes(world: &mut World) -> Result<()> {
    let animated = world
        .scene
        .volumes
        .iter()
        .filter(|(_, volume)| volume.attached().is_some_and(Skin::is_animated));
    for id in animated.map(|(&id, _)| id).collect::<Vec<_>>() {
        let result = with_skin(world, id, |world, skin| {
            skin.layers.iter_mut().try_for_each(|layer| layers::step(world, layer))?;
            if let Some(fade) = &mut skin.crossfade {
                let own: Vec<_> = skin.layers.iter().map(|layer| layer.number).collect();
                if let (number, picture @ Some(_)) = fade.step(world, &own)? {
                    skin.show(number, picture);
                }
            }
            sequences::step(world, skin)
        });
        world.attempt(result)?;
    }
    Ok(())
}
