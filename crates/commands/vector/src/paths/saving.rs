//! Paths, and the settings that they are drawn with, in a saved world.

use pappus_scene::Track;
use pappus_world::Section;
use pappus_world::prelude::*;
use rt2d::FillRule;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::Figure;
use super::morph::Series;
use crate::budget::Budget;
use crate::drawing::SavedDevice;
use crate::stored::{are_finite, ensure, pack, unpack};
use crate::studio;

#[derive(Serialize, Deserialize)]
pub struct SavedPaths {
    paths: Vec<SavedPath>,
    device: SavedDevice,
}

#[derive(Serialize, Deserialize)]
struct SavedPath {
    id: Id,
    shape: SavedShape,
    inset: f64,
}

#[derive(Serialize, Deserialize)]
enum SavedShape {
    Plain(ByteBuf),
    Morph { keys: Vec<ByteBuf>, coefficient: f64, winds: Option<bool>, trajectory: Option<Track> },
}

impl Section for SavedPaths {
    const NAME: &str = "paths";

    fn capture(world: &mut World) -> Result<Self> {
        let studio = studio(world);
        let paths = studio.paths.iter().map(|(&id, figure)| {
            Ok(SavedPath { id, shape: SavedShape::of(figure)?, inset: figure.inset })
        });
        Ok(Self { paths: paths.collect::<Result<_>>()?, device: SavedDevice::of(&studio.device) })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let studio = studio(world);
        if !keeps_others {
            studio.device = self.device.restored()?;
            studio.paths.clear();
        }
        for SavedPath { id, shape, inset } in self.paths {
            let mut figure = shape.restored(&studio.budget)?;
            figure.set_inset(inset)?;
            studio.paths.put(id, figure)?;
        }
        Ok(())
    }
}

impl SavedShape {
    fn of(figure: &Figure) -> Result<Self> {
        let Some(series) = &figure.series else { return pack(&figure.path).map(Self::Plain) };
        Ok(Self::Morph {
            keys: series.keys.iter().map(pack).collect::<Result<_>>()?,
            coefficient: series.coefficient,
            winds: series.rule.map(|rule| rule == FillRule::NonZero),
            trajectory: series.trajectory.clone(),
        })
    }

    fn restored(self, budget: &Budget) -> Result<Figure> {
        match self {
            Self::Plain(chunk) => Figure::new(unpack(&chunk)?, budget),
            Self::Morph { keys, coefficient, winds, trajectory } => {
                ensure(
                    coefficient.is_finite() && trajectory.as_ref().is_none_or(is_sound),
                    "a morph",
                )?;
                let mut series = Series::new(keys.iter().map(|key| unpack(key)), budget)?;
                series.rule = winds.map(super::fill_rule);
                series.follow(trajectory)?;
                Figure::morph(series, coefficient, budget)
            }
        }
    }
}

fn is_sound(track: &Track) -> bool {
    let has_frames = track.frames > 0 && u32::try_from(track.frames).is_ok();
    let is_finite = are_finite(&track.keys) && are_finite(track.pace.as_flattened());
    track.width == 1 && !track.keys.is_empty() && has_frames && is_finite
}
