//! The mouse's paths in a saved world.

use std::collections::VecDeque;

use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::stock::{MAX_STOCKS, Stocks};
use super::{MAX_PATH_POINTS, Pointer, Sample};
use crate::saved;

#[derive(Serialize, Deserialize)]
pub(super) struct Saved {
    stocks: Stocks,
    path: VecDeque<Sample>,
    limit: Option<[f64; 4]>,
}

impl Section for Saved {
    const NAME: &'static str = "mouse paths";

    fn capture(world: &mut World) -> Result<Self> {
        let (stocks, Pointer { path, limit, .. }) = world.parts.pair::<Stocks, Pointer>();
        Ok(Self { stocks: stocks.clone(), path: path.clone(), limit: *limit })
    }

    fn restore(mut self, world: &mut World, keeps_others: bool) -> Result<()> {
        check(self.path.make_contiguous())?;
        saved::finite(self.limit.iter().flatten())?;
        for stock in self.stocks.paths.values() {
            check(&stock.samples)?;
            saved::require(stock.motion.len() <= stock.samples.len(), "a speed has no point")?;
            let mut motion = stock.motion.as_flattened().iter();
            saved::require(motion.all(|vector| vector.is_finite()), "a speed is not finite")?;
        }
        let (stocks, pointer) = world.parts.pair::<Stocks, Pointer>();
        saved::merge(
            &mut stocks.paths,
            &mut self.stocks.paths,
            keeps_others,
            ("stocks", MAX_STOCKS),
        )?;
        if !keeps_others {
            stocks.recording = self.stocks.recording;
            (pointer.path, pointer.limit) = (self.path, self.limit);
        }
        Ok(())
    }
}

fn check(path: &[Sample]) -> Result<()> {
    check_limit(path.len(), MAX_PATH_POINTS, "points in a path")?;
    saved::finite(path.iter().flat_map(|sample| sample.place.iter().chain([&sample.seconds])))
}
