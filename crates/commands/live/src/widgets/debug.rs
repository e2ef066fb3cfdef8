//! `interaction debug`: ready-made sliders for tuning numbers.

use pappus_widgets::{Gauge, Point, Rect, Slider, SliderStyle, Vec2};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::layout::{ROW_GAP, ROW_HEIGHT, ROW_WIDTH};
use super::{Declaration, Name, board, look};
use crate::placing::{self, MARGIN};
use crate::saved;

const MAX_VALUES: usize = 24;
/// A bound's slider runs over these powers of ten, so that small and large are both in reach.
const BOUND_POWERS: [f64; 2] = [-2.0, 4.0];
const BOUND_WIDTH: f64 = 120.0;

/// One of the panel's sliders.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Control {
    Count,
    Value(usize),
    Bound(usize),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Debug {
    count: usize,
    values: [f64; MAX_VALUES],
    bounds: [f64; MAX_VALUES],
    /// The top left corner, from 0 to 1 from the lower left of the screen.
    corner: Option<[f64; 2]>,
    is_wire: bool,
    style: SliderStyle,
}

impl Default for Debug {
    fn default() -> Self {
        let (values, bounds) = ([0.0; MAX_VALUES], [1.0; MAX_VALUES]);
        let style = SliderStyle { shows_value: true, ..SliderStyle::default() };
        Self { count: 0, values, bounds, corner: None, is_wire: false, style }
    }
}

impl Debug {
    pub fn check(&self) -> Result<()> {
        check_limit(self.count, MAX_VALUES, "debug values")?;
        saved::finite(self.values.iter().chain(&self.bounds).chain(self.corner.iter().flatten()))?;
        saved::require(self.bounds.iter().all(|&bound| bound > 0.0), "a bound is not above 0")
    }
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "interaction debug [poi(x,y)] [col(r,g,b)] [rectangle(r,g,b,r2,g2,b2?)] \
             [frame(r,g,b?)]",
        )
        .summary(
            "Shows a slider that chooses how many values to tune. Each value then has a slider \
             from -B to B, and beside it one for B. x,y is the top left corner, from 0 to 1 from \
             the lower left of the screen. `rectangle` draws the sliders filled, and a bare \
             `frame` as wire. Colours are those of `scale`.",
        )
        .example("interaction debug poi(.1,.8) frame; $interaction debug poi;", "0.1 0.8")
        .run(|world, [poi, col, rectangle, frame]| {
            let debug = world.part::<Debug>();
            debug.corner = poi.optional(Arg::numbers)?.or(debug.corner);
            debug.style = look::recolour(debug.style, [col, rectangle, frame])?;
            let asks_for_wire = frame.is_present() && frame.given().is_none();
            debug.is_wire = (debug.is_wire || asks_for_wire) && !rectangle.is_present();
            board::show(world, Declaration::Debug)
        });
    registry
        .form("interaction debug(n)")
        .summary(
            "Value `n` of the debug sliders, from 0. Assigning it widens its bound if need be.",
        )
        .example("interaction debug(0)=.5; $interaction debug(0);", "0.5")
        .run(|world, [n]| {
            let index = usize::try_from(n.integer()?).ok();
            Ok(index.and_then(|index| world.part::<Debug>().values.get(index).copied()))
        })
        .set(|world, [n], value| {
            let (index, value) =
                (n.count("debug values after the first", MAX_VALUES - 1)?, value.number()?);
            let debug = world.part::<Debug>();
            (debug.values[index], debug.bounds[index]) =
                (value, debug.bounds[index].max(value.abs()));
            Ok(())
        });
    registry
        .form("interaction debug poi")
        .summary("The top left corner of the debug sliders, from 0 to 1 from the lower left.")
        .example("interaction debug poi=.2,.9; $interaction debug poi;", "0.2 0.9")
        .run(|world, []| Ok(world.part::<Debug>().corner.unwrap_or([0.0, 1.0])))
        .set(|world, [], corner| {
            world.part::<Debug>().corner = Some(corner.numbers()?);
            Ok(())
        });
    registry
        .form("interaction debug NP(count?)")
        .summary("Reads or sets how many debug values have sliders, from 0 to 24.")
        .example("interaction debug NP(4); $interaction debug NP;", "4")
        .run(|world, [count]| {
            let wanted = count.optional(|count| count.count("debug values", MAX_VALUES))?;
            let debug = world.part::<Debug>();
            debug.count = wanted.unwrap_or(debug.count);
            Ok(wanted.is_none().then_some(debug.count))
        });
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Debug>();
        Ok(())
    });
}

pub(super) fn declare(world: &mut World) -> Result<()> {
    let (unit, screen) = (placing::display_scale(world), placing::bounds(&world.screen));
    let &mut Debug { count, corner, is_wire, style, .. } = world.part();
    let corner = corner.map_or(Point::new(MARGIN * unit, MARGIN * unit), |[x, y]| {
        Point::new(x * screen.width(), (1.0 - y) * screen.height())
    });
    let style = SliderStyle { bar: style.bar.filter(|_| !is_wire), ..style };
    let rect = Rect::from_origin_size(corner, (ROW_WIDTH * unit, ROW_HEIGHT * unit));
    let gauge = Gauge { step: Some(1.0), ..Gauge::new(0.0, MAX_VALUES as f64, count as f64) };
    let first = Slider { rect, label: "values".into(), gauges: vec![gauge], style };
    let count = moved(world, Control::Count, first)?.map_or(count, |count| count as usize);
    world.part::<Debug>().count = count;

    let pitch = Vec2::new(ROW_WIDTH + BOUND_WIDTH + 3.0 * ROW_GAP, ROW_HEIGHT + ROW_GAP) * unit;
    let rows = (((screen.y1 - corner.y) / pitch.y) as usize).saturating_sub(1).max(1);
    for index in 0..count {
        let (column, row) = ((index / rows) as f64, (index % rows + 1) as f64);
        declare_pair(world, index, rect + Vec2::new(column * pitch.x, row * pitch.y), style)?;
    }
    Ok(())
}

fn declare_pair(world: &mut World, index: usize, rect: Rect, style: SliderStyle) -> Result<()> {
    let (unit, debug) = (placing::display_scale(world), world.part::<Debug>());
    let (value, bound) = (debug.values[index], debug.bounds[index]);
    let x0 = rect.x1 + ROW_GAP * unit;
    let powers = Slider {
        rect: Rect { x0, x1: x0 + BOUND_WIDTH * unit, ..rect },
        label: format!("± {bound:.*}", if bound < 10.0 { 2 } else { 0 }),
        gauges: vec![Gauge::new(BOUND_POWERS[0], BOUND_POWERS[1], libm::log10(bound))],
        style: SliderStyle { shows_value: false, ..style },
    };
    let bound = moved(world, Control::Bound(index), powers)?.map_or(bound, libm::exp10);
    let value = value.clamp(-bound, bound);
    let slider = Slider {
        rect,
        label: index.to_string(),
        gauges: vec![Gauge::new(-bound, bound, value)],
        style: SliderStyle { centred: true, ..style },
    };
    let value = moved(world, Control::Value(index), slider)?.unwrap_or(value);
    let debug = world.part::<Debug>();
    (debug.values[index], debug.bounds[index]) = (value, bound);
    Ok(())
}

fn moved(world: &mut World, control: Control, slider: Slider) -> Result<Option<f64>> {
    board::tied_bar(world, Name::Debug(control), slider, true)
}
