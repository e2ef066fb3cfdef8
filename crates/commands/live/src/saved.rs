//! Checks on what a saved world brings, which may be damaged.

use std::collections::BTreeMap;

use pappus_widgets::{Gauge, Label};
use pappus_world::prelude::*;

use crate::placing::check_text;

pub(crate) fn require(holds: bool, fault: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(fault)) }
}

pub(crate) fn finite<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> Result<()> {
    require(numbers.into_iter().all(|number| number.is_finite()), "a number is not finite")
}

/// Text in a box, and the box's corner.
pub(crate) fn check_label(label: &Label, text: &str, place: Option<[f64; 2]>) -> Result<()> {
    check_text(text)?;
    finite(place.iter().flatten().chain([&label.text.size]))?;
    require(label.text.size > 0.0, "letters have no size")
}

pub(crate) fn check_step(step: Option<f64>) -> Result<()> {
    require(step.is_none_or(|step| step.is_finite() && step > 0.0), "a step is not above 0")
}

pub(crate) fn check_gauge(gauge: &Gauge) -> Result<()> {
    finite([gauge.low, gauge.high, gauge.value].iter().chain(&gauge.reset))?;
    check_step(gauge.step)
}

/// Puts `loaded` in the place of `own`, or with `keeps_others` over it, within `limit`.
pub(crate) fn merge<K: Ord, V>(
    own: &mut BTreeMap<K, V>,
    loaded: &mut BTreeMap<K, V>,
    keeps_others: bool,
    (things, limit): (&'static str, usize),
) -> Result<()> {
    let kept = own.keys().filter(|key| keeps_others && !loaded.contains_key(key)).count();
    check_limit(kept + loaded.len(), limit, things)?;
    if !keeps_others {
        own.clear();
    }
    own.append(loaded);
    Ok(())
}
