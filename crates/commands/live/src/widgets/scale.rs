//! `scale`: one slider or pad, read where it is declared.

use pappus_widgets::{Gauge, Slider};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::layout::{self, PAD_ROWS};
use super::look::{self, Look, STEP_OPTION};
use super::{Declaration, Name, board};
use crate::{placing, saved};

/// Where a slider with neither label nor place lies, in screen coordinates.
const BARE_PLACE: [f64; 4] = [0.0, 0.0, 100.0, 115.0];
/// Across a pad, down it, and down the bar beside it.
pub(super) const MAX_DIMENSIONS: usize = 3;
pub(super) const DIMENSIONS: &str = "dimensions of a slider";

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Scale {
    label: String,
    /// In screen coordinates.
    place: Option<[f64; 4]>,
    gauges: Vec<Gauge>,
    look: Look,
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(format!(
            "scale(label?) [coe(min,max,value,reset)]... [dim(n)] {STEP_OPTION} \
             [poi(x1,y1,x2,y2)] {}",
            Look::OPTIONS
        ))
        .summary(
            "Shows a slider. With `coe` it gives its value, which starts at `value` and returns to \
             `reset` on a right click. Without, it gives 0 to 1 in a frame in which it is moved, \
             and otherwise `NIL`. `dim(2)` makes it a pad that gives x,y, with y down, and \
             `dim(3)` adds a bar for z; so do two or three `coe`, one for each number. `int` keeps \
             to whole numbers, or to multiples of `step`. `poi` is two corners, or the top left \
             one; a labelled slider without it takes the next row at the top left. `displ` writes \
             the value, `add` gives a bar step arrows, and `center` fills from the middle. `col` \
             colours the text, `rectangle` the bar and its background, and `frame` the outline. \
             `no scale` hides the sliders that lack `abs`.",
        )
        .example("$scale(\"wind\") coe(0,10,4) displ;", "4")
        .example("$scale(\"sun\") coe(-300,300,50) coe(-200,0,-120);", "50 -120")
        .run(|world, [label, coe, dim, whole, poi, look @ ..]: [Arg; 12]| {
            let gauges = read_gauges(coe, dim, look::read_step(whole)?)?;
            let (label, look) = (placing::read_shown(label)?, Look::read(look)?);
            if look.style.arrows && gauges.len() > 1 {
                bail!("`add` gives step arrows to a slider of one dimension only");
            }
            let place = layout::read_place(poi, 1, if gauges.len() > 1 { PAD_ROWS } else { 1 })?;
            let place = place.or(label.is_empty().then_some(BARE_PLACE));
            let scale = Scale { label, place, gauges, look };
            let (values, was_moved) = scale.declare(world)?;
            board::show(world, Declaration::Scale(scale))?;
            Ok((coe.is_present() || was_moved).then_some(values))
        });
}

fn read_gauges(coe: Arg, dim: Arg, step: Option<f64>) -> Result<Vec<Gauge>> {
    let read = |coe: Arg| {
        look::read_gauge(coe.list()?, step)
            .ok_or_else(|| coe.expected("min,max,value and perhaps reset"))
    };
    let mut gauges = coe.each().map(read).collect::<Result<Vec<_>>>()?;
    coe.bounded(gauges.len() as f64, DIMENSIONS, MAX_DIMENSIONS)?;
    if gauges.is_empty() {
        gauges.push(Gauge { step, ..Gauge::new(0.0, 1.0, 0.0) });
    }
    match (dim.optional(|dim| dim.count(DIMENSIONS, MAX_DIMENSIONS))?, &gauges[..]) {
        (Some(0), _) => Err(dim.expected("1, 2 or 3")),
        (Some(count), &[shared]) => Ok(vec![shared; count]),
        (Some(count), _) if count != gauges.len() => {
            Err(dim.error("give one `coe` for all the dimensions, or one for each"))
        }
        _ => Ok(gauges),
    }
}

impl Scale {
    pub(super) fn name(&self) -> Name {
        let place = self.place.filter(|_| self.label.is_empty());
        Name::Scale {
            label: self.label.clone(),
            place: place.map(|corners| corners.map(f64::to_bits)),
            is_pad: self.gauges.len() > 1,
        }
    }

    /// Gives its values, and whether the visitor has just moved it.
    pub(super) fn declare(&self, world: &mut World) -> Result<(Vec<f64>, bool)> {
        let Self { label, place, gauges, look } = self.clone();
        let name = self.name();
        let rect = match place {
            Some(place) => placing::rect(&world.screen, place),
            None => layout::row(world, &name),
        };
        let is_shown = look.is_shown(world);
        board::slider(world, name, Slider { rect, label, gauges, style: look.style }, is_shown)
    }

    pub(super) fn check(&self) -> Result<()> {
        placing::check_text(&self.label)?;
        saved::finite(self.place.iter().flatten())?;
        check_limit(self.gauges.len(), MAX_DIMENSIONS, DIMENSIONS)?;
        self.gauges.iter().try_for_each(saved::check_gauge)
    }
}
