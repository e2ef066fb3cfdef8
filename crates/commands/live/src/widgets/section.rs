//! Widgets in a saved world.

use std::collections::BTreeMap;
use std::rc::Rc;

use pappus_widgets::{Gauge, Slider};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::board::{self, Board, Knob, Widget};
use super::debug::Debug;
use super::scale::{DIMENSIONS, MAX_DIMENSIONS};
use super::{Declaration, MAX_WIDGETS, Name};
use crate::saved;

#[derive(Serialize, Deserialize)]
pub(super) struct Saved {
    lasting: Vec<Declaration>,
    rows: Vec<Name>,
    /// For each number of each `scale`: what the program gave, and where the visitor left it.
    positions: Vec<(Name, Vec<[f64; 2]>)>,
    debug: Debug,
}

impl Section for Saved {
    const NAME: &'static str = "widgets";

    fn capture(world: &mut World) -> Result<Self> {
        let (board, debug) = world.parts.pair::<Board, Debug>();
        let lasting = board.lasting.iter().filter(|(name, _)| **name != Name::CaptureNote);
        let positions = board.widgets.iter().filter_map(|(name, (widget, _))| match widget {
            Widget::Slider(Knob { slider, given, .. }) if matches!(name, Name::Scale { .. }) => {
                let pairs = given.iter().zip(slider.values()).map(|(&given, value)| [given, value]);
                Some((name.clone(), pairs.collect()))
            }
            _ => None,
        });
        Ok(Self {
            lasting: lasting.map(|(_, declaration)| Declaration::clone(declaration)).collect(),
            rows: board.rows.iter().take(MAX_WIDGETS).cloned().collect(),
            positions: positions.collect(),
            debug: debug.clone(),
        })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        self.check()?;
        if !keeps_others {
            board::dismiss(world, |name| *name != Name::CaptureNote);
            *world.part() = self.debug;
            world.part::<Board>().rows = self.rows;
        }
        let lasting = self.lasting.into_iter().map(|it| (it.name(), Rc::new(it)));
        let mut lasting: BTreeMap<_, _> = lasting.collect();
        saved::merge(
            &mut world.part::<Board>().lasting,
            &mut lasting,
            true,
            ("widgets", MAX_WIDGETS),
        )?;
        // Each waits, hidden, for its next declaration to give it a place and a look.
        for (name, pairs) in self.positions {
            let gauges = pairs.iter().map(|&[_, value]| Gauge::new(value, value, value)).collect();
            let given = pairs.iter().map(|&[given, _]| given).collect();
            let knob =
                Knob { slider: Slider { gauges, ..Slider::default() }, given, was_moved: false };
            board::put(world, name, Widget::Slider(knob), false)?;
        }
        Ok(())
    }
}

impl Saved {
    fn check(&self) -> Result<()> {
        for count in [self.lasting.len(), self.rows.len(), self.positions.len()] {
            check_limit(count, MAX_WIDGETS, "widgets")?;
        }
        for (name, pairs) in &self.positions {
            saved::require(matches!(name, Name::Scale { .. }), "a position has no slider")?;
            check_limit(pairs.len(), MAX_DIMENSIONS, DIMENSIONS)?;
            saved::finite(pairs.as_flattened())?;
        }
        self.lasting.iter().try_for_each(Declaration::check)?;
        self.debug.check()
    }
}
