//! Paths that are in-betweens of others.

use pappus_scene::Track;
use pappus_world::prelude::*;
use rt2d::{FillRule, Morph, Path};

use super::Figure;
use crate::budget::{Budget, Share, bytes_of};
use crate::{Studio, studio};

/// The paths that a morph passes through, evenly spread from 0 to 1.
pub struct Series {
    pub keys: Vec<Path>,
    /// From each key to the next.
    steps: Vec<Morph>,
    pub coefficient: f64,
    /// With none, the keys' own.
    pub rule: Option<FillRule>,
    pub trajectory: Option<Track>,
    /// What the keys hold, and what the trajectory does.
    shares: [Share; 2],
}

impl Series {
    pub fn new(paths: impl Iterator<Item = Result<Path>>, budget: &Budget) -> Result<Self> {
        /// A key is kept as it is, and matched to each neighbour, whose size it may take.
        const BYTES_PER_KEY_BYTE: usize = 5;
        let (mut keys, mut share) = (Vec::new(), budget.take(0)?);
        for key in paths {
            let key = key?;
            share.grow(BYTES_PER_KEY_BYTE * (bytes_of(&key) + size_of::<Path>()))?;
            keys.push(key);
        }
        if keys.len() < 2 {
            bail!("a morph takes two or more paths");
        }
        let steps = keys
            .windows(2)
            .map(|pair| Morph::new(&pair[0], &pair[1]))
            .collect::<rt2d::Result<_>>()?;
        let shares = [share, budget.take(0)?];
        Ok(Self { keys, steps, coefficient: 0.0, rule: None, trajectory: None, shares })
    }

    pub fn follow(&mut self, track: Option<Track>) -> Result<()> {
        let bytes = |track: &Track| size_of_val(&track.keys[..]) + size_of_val(&track.pace[..]);
        self.shares[1].resize(track.as_ref().map_or(0, bytes))?;
        self.trajectory = track;
        Ok(())
    }

    pub fn ruled(&self, mut path: Path) -> Path {
        path.set_fill_rule(self.rule.unwrap_or(path.fill_rule()));
        path
    }
}

/// Which of `steps` equal steps a coefficient falls in, and how far through it.
pub fn locate(coefficient: f64, steps: usize) -> (usize, f64) {
    let place = coefficient * steps as f64;
    let step = (place as usize).min(steps - 1);
    (step, place - step as f64)
}

impl Figure {
    pub(super) fn morph(series: Series, coefficient: f64, budget: &Budget) -> Result<Self> {
        let mut figure = Self { series: Some(series), ..Self::new(Path::new(), budget)? };
        figure.morph_to(coefficient).map(|()| figure)
    }

    fn series(&mut self) -> Result<&mut Series> {
        let hint =
            "make one with `interpol path(first,last) path(id)`; editing its points ends that";
        self.series.as_mut().ok_or_else(|| Error::new("this path is not a morph").hint(hint))
    }

    /// The coefficient of a morph.
    pub fn coefficient(&self) -> Option<f64> {
        self.series.as_ref().map(|series| series.coefficient)
    }

    fn morph_to(&mut self, coefficient: f64) -> Result<()> {
        let series = self.series()?;
        let (step, alpha) = locate(coefficient, series.steps.len());
        let path = series.ruled(series.steps[step].at(alpha)?);
        series.coefficient = coefficient;
        self.reshape(path)
    }
}

pub fn install(registry: &mut Registry) {
    registry
        .form("interpol [coe(k=0)] path(keys) path(id)")
        .summary(
            "Makes path `id` a morph through copies of two or more paths. It is the first at k=0 \
             and the last at k=1. Paths with different numbers of segments are split to match.",
        )
        .example(
            "path(1)poi(0,0,2,0); path(2)poi(0,8,6,8); interpol coe(.5)path(1,2)path(3); $poi \
             path(3);",
            "0 4 4 4",
        )
        .run(|world, [coefficient, keys, id]| {
            let studio = studio(world);
            let (id, key_ids) = (id.integer()?, keys.integers()?);
            if key_ids.len() < 2 {
                return Err(keys.expected("two or more paths"));
            }
            let outline = |id| Ok(studio.paths.named(id, keys)?.outline()?.into_owned());
            let series = Series::new(key_ids.into_iter().map(outline), &studio.budget)?;
            let figure = Figure::morph(series, coefficient.number()?, &studio.budget)?;
            studio.paths.put(id, figure)?;
            Ok(())
        });
    registry
        .form("coe path(id?)")
        .summary("How far through its keys a morph is, from 0 to 1. Values beyond those overshoot.")
        .example(
            "path(1)poi(0,0); path(2)poi(8,0); interpol path(1,2)path(3); coe path(3)=.25; $poi \
             path(3);",
            "2 0",
        )
        .run(|world, [ids]| studio(world).paths.read(ids, |figure| Ok(figure.coefficient())))
        .set(|world, [ids], value| {
            studio(world).paths.change(ids, |figure| figure.morph_to(value.number()?))
        });
    registry
        .form("traj(frames) coe(keys) [period(mode)] [law(pace)] [ext(e,c,f)] path(id?)")
        .summary(
            "Under `yes traj`, runs a morph's coefficient through `keys` in `frames` frames. \
             `period` is 0 to stop at the end, 1 to loop and -1 to go back and forth. `law` sets \
             the pace and `ext` smooths the keys, as for any trajectory.",
        )
        .example(
            "path(1)poi(0,0); path(2)poi(8,0); interpol path(1,2)path(3);\n\
             traj(5)coe(0,1)path(3); yes traj; interaction time(3); $coe path(3);",
            "0.5",
        )
        .run(|world, [frames, keys, period, law, smoothing, ids]| {
            let track =
                pappus_world::arguments::track(world, 1, keys, [frames, period, law, smoothing])?;
            studio(world).paths.change(ids, |figure| figure.series()?.follow(Some(track.clone())))
        });
    registry
        .form("rem traj path(id?)")
        .summary("Removes the trajectories of morphs, which stay as they are.")
        .example(
            "path(1,2)poi(0,0); interpol path(1,2)path(3); traj(5)coe(1,0)path(3);\n\
             rem traj path(3); yes traj; interaction time(2); $coe path(3);",
            "0",
        )
        .run(|world, [ids]| {
            studio(world).paths.change(ids, |figure| {
                figure.series.iter_mut().try_for_each(|series| series.follow(None))
            })
        });
    registry.hook(Phase::Trajectories, follow_trajectories);
}

fn follow_trajectories(world: &mut World) -> Result<()> {
    let runs = world.flags.has(Flag::Trajectory);
    let Some(studio) = world.parts.existing::<Studio>().filter(|_| runs) else { return Ok(()) };
    for figure in studio.paths.values_mut() {
        let track = figure.series.as_mut().and_then(|series| series.trajectory.as_mut());
        let coefficient = track.and_then(|track| {
            let frame = track.next_frame()?;
            track.played = track.played.saturating_add(1);
            track.sample(frame).next()
        });
        coefficient.map_or(Ok(()), |coefficient| figure.morph_to(coefficient))?;
    }
    Ok(())
}
