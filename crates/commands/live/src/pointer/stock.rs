//! `stock` objects: paths that were drawn with the mouse.

use std::collections::BTreeSet;

use glam::DVec2;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::forms::points;
use super::{MAX_PATH_POINTS, Pointer, Sample};
use crate::{drawing, placing};

/// With [`MAX_PATH_POINTS`], this keeps all paths within about 700 MB.
pub(super) const MAX_STOCKS: usize = 100;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Stocks {
    pub paths: Store<Stock>,
    pub recording: Option<Id>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Stock {
    pub samples: Vec<Sample>,
    /// The speed and the acceleration at each point, once they are generated.
    pub motion: Vec<[DVec2; 2]>,
}

impl Object for Stock {
    const NOUN: &'static str = "stock";
    const PLURAL: &'static str = "stocks";
    const LIMIT: usize = MAX_STOCKS;
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("stock(id) [poi(points)|mouse]")
        .summary(
            "Keeps a path: the points of `validate mouse`, or the given x,y,z, one a frame. With \
             `mouse` it starts empty and takes what the left button draws from now on.",
        )
        .example("stock(1) poi(0,0,0, 3,4,0); $NP stock(1);", "2")
        .run(|world, [id, source]| {
            let (id, listens) = (id.integer()?, source.choice() == Some(1));
            let samples = match source.given() {
                Some(given) => read_samples(given, world.clock.rate)?,
                None if listens => Vec::new(),
                None => world.part::<Pointer>().path.iter().copied().collect(),
            };
            let stocks = world.part::<Stocks>();
            stocks.paths.put(id, Stock { samples, motion: Vec::new() })?;
            stocks.recording =
                if listens { Some(id) } else { stocks.recording.filter(|&own| own != id) };
            Ok(())
        });
    registry
        .form("generate stock(ids?)")
        .summary(
            "Works out the speed, acceleration and radius of curvature at each point of paths.",
        )
        .example("stock(1) poi(0,0,0, 3,4,0); generate stock(1); $speed stock(1);", "3 4 0 3 4 0")
        .run(|world, [ids]| {
            let rate = world.clock.rate;
            let chosen = BTreeSet::from_iter(world.part::<Stocks>().paths.existing(ids)?);
            let paths = world.part::<Stocks>().paths.iter_mut();
            paths.filter(|(id, _)| chosen.contains(id)).for_each(|(_, stock)| stock.generate(rate));
            Ok(())
        });
    registry
        .form("displ stock(ids?)|mouse [col(r,g,b)] [dim(width=1)]")
        .summary(
            "Draws paths on the screen, or the points of `validate mouse`, as `displ line` does.",
        )
        .example("stock(1) poi(-9,0,0, 9,5,0); displ stock(1) col(1,1,0);", "")
        .run(|world, [source, col, width]| {
            let place = |sample: &Sample| sample.place;
            let paths: Vec<Vec<_>> = match source.choice() {
                Some(1) => vec![world.part::<Pointer>().path.iter().map(place).collect()],
                _ => (BTreeSet::from_iter(world.part::<Stocks>().paths.existing(source)?).iter())
                    .map(|id| world.part::<Stocks>().paths[id].samples.iter().map(place).collect())
                    .collect(),
            };
            paths.into_iter().try_for_each(|path| drawing::line(world, path, col, width))
        });
    registry
        .form("poi|NP|time stock(id)")
        .summary("A path's points as x,y,0; their number; or the seconds of each since the first.")
        .example("stock(1) poi(1,2,0, 3,4,0); $poi stock(1); $time stock(1);", "1 2 0 3 4 0 0 0.04")
        .run(|world, [word, id]| {
            let stock = world.part::<Stocks>().paths.get(&id.integer()?);
            Ok(stock.map(|Stock { samples, .. }| match word.choice() {
                Some(0) => points(samples, false),
                Some(1) => samples.len().into(),
                _ => samples.iter().map(|sample| sample.seconds - samples[0].seconds).collect(),
            }))
        });
    registry
        .form("speed|acc stock(id)")
        .summary(
            "The speed or acceleration at each point, in pixels and frames, after `generate \
             stock`.",
        )
        .example(
            "stock(1) poi(0,0,0, 1,0,0, 4,0,0); generate stock(1); $acc stock(1);",
            "2 0 0 2 0 0 2 0 0",
        )
        .run(|world, [word, id]| {
            let order = word.choice().unwrap_or(0);
            let stock = world.part::<Stocks>().paths.get(&id.integer()?);
            Ok(stock.map(|stock| {
                stock.motion.iter().map(|at| at[order].extend(0.0)).collect::<Value>()
            }))
        });
    registry
        .form("radius|rota stock(id)")
        .summary(
            "The radius of curvature at each point, in pixels, after `generate stock`; 0 where the \
             path is straight. `rota` gives its inverse, the curvature.",
        )
        .example("stock(1) poi(0,0,0, 1,0,0); generate stock(1); $rota stock(1);", "0 0")
        .run(|world, [word, id]| {
            let measure = |&[speed, acceleration]: &[DVec2; 2]| {
                let curvature =
                    speed.perp_dot(acceleration).abs() / (speed.length_squared() * speed.length());
                let measure = if word.choice() == Some(1) { curvature } else { curvature.recip() };
                if measure.is_finite() { measure } else { 0.0 }
            };
            let stock = world.part::<Stocks>().paths.get(&id.integer()?);
            Ok(stock.map(|stock| stock.motion.iter().map(measure).collect::<Vec<_>>()))
        });
    registry
        .form("limit stock mouse")
        .summary(
            "The rectangle of the screen, x1,y1,x2,y2, outside which the mouse enters no points.",
        )
        .example("limit stock mouse=-9,-9,9,9; $limit stock mouse;", "-9 -9 9 9")
        .run(|world, []| Ok(world.part::<Pointer>().limit))
        .set(|world, [], corners| {
            let is_removed = corners.value().is_empty();
            world.part::<Pointer>().limit =
                (!is_removed).then(|| placing::read_corners(corners)).transpose()?;
            Ok(())
        });
    registry
        .form("rem stock(ids?)")
        .summary("Removes paths.")
        .example("stock(1); rem stock(1); $dim(NP stock(1));", "0")
        .run(|world, [ids]| world.part::<Stocks>().paths.remove_selected(ids));
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Stocks>();
        Ok(())
    });
}

fn read_samples(points: Arg, rate: f64) -> Result<Vec<Sample>> {
    let cells = points.list()?.chunks(3);
    points.bounded(cells.len() as f64, "points in a path", MAX_PATH_POINTS)?;
    // Within single precision, no speed or curvature overflows.
    points.singles()?;
    let sample = |(frame, point): (usize, &[f64])| Sample {
        place: [point[0], point.get(1).copied().unwrap_or(0.0)],
        seconds: frame as f64 / rate,
    };
    Ok(cells.enumerate().map(sample).collect())
}

impl Stocks {
    /// Adds a point to the path that is listening, until it is full.
    pub fn record(&mut self, sample: Sample) {
        let stock = self.recording.and_then(|id| self.paths.get_mut(&id));
        if let Some(stock) = stock.filter(|stock| stock.samples.len() < MAX_PATH_POINTS) {
            stock.samples.push(sample);
        }
    }
}

impl Stock {
    /// Differences between neighbours. Points of one frame count as a frame apart.
    fn generate(&mut self, rate: f64) {
        let segments: Vec<(DVec2, f64)> = (self.samples.windows(2))
            .map(|ends| {
                let frames = ((ends[1].seconds - ends[0].seconds) * rate).round().max(1.0);
                ((DVec2::from(ends[1].place) - DVec2::from(ends[0].place)) / frames, frames)
            })
            .collect();
        let inner: Vec<[DVec2; 2]> = (segments.windows(2))
            .map(|pair| {
                let ((arriving, before), (leaving, after)) = (pair[0], pair[1]);
                let speed = (arriving * after + leaving * before) / (before + after);
                [speed, (leaving - arriving) * 2.0 / (before + after)]
            })
            .collect();
        // An end has the speed of its one segment, and the acceleration of its neighbour.
        let end = |segment: Option<&(DVec2, f64)>, neighbour: Option<&[DVec2; 2]>| {
            [segment.map_or(DVec2::ZERO, |own| own.0), neighbour.map_or(DVec2::ZERO, |own| own[1])]
        };
        let (first, last) =
            (end(segments.first(), inner.first()), end(segments.last(), inner.last()));
        self.motion =
            [first].into_iter().chain(inner).chain([last]).take(self.samples.len()).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_stock_takes_no_more_points() {
        let empty = Stock { samples: Vec::new(), motion: Vec::new() };
        let mut stocks = Stocks { paths: Store::from_iter([(1, empty)]), recording: Some(1) };
        (1..=100_001).for_each(|at| stocks.record(Sample { place: [0.0; 2], seconds: at.into() }));
        assert_eq!(stocks.paths[&1].samples.last().unwrap().seconds, 100_000.0);
    }
}
