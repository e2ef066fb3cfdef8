//! The keyboard in a saved world.

use std::collections::{BTreeMap, BTreeSet};

use pappus_world::prelude::*;
use pappus_world::{SavedCallable, Section};
use serde::{Deserialize, Serialize};

use super::{BOUND_KEYS, Buffer, Keyboard, MAX_BINDINGS, SWITCHED_KEYS};
use crate::placing::check_text;
use crate::saved;

#[derive(Serialize, Deserialize)]
pub(super) struct Saved {
    functions: BTreeMap<String, SavedCallable>,
    toggled: BTreeSet<String>,
    opener: Option<char>,
    buffer: Buffer,
}

impl Section for Saved {
    const NAME: &'static str = "keys";

    fn capture(world: &mut World) -> Result<Self> {
        let Keyboard { functions, toggled, opener, buffer, .. } = world.part::<Keyboard>().clone();
        let save = |(key, function)| (key, world.save_callable(function));
        Ok(Self { functions: functions.into_iter().map(save).collect(), toggled, opener, buffer })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let Self { functions, toggled, opener, buffer } = self;
        check_limit(functions.len(), MAX_BINDINGS, BOUND_KEYS)?;
        check_limit(toggled.len(), MAX_BINDINGS, SWITCHED_KEYS)?;
        functions.keys().chain(&toggled).try_for_each(|key| check_text(key))?;
        buffer.check()?;
        let restore = |(key, function)| (key, world.restore_callable(function));
        let mut functions = functions.into_iter().map(restore).collect();
        let keyboard = world.part::<Keyboard>();
        saved::merge(
            &mut keyboard.functions,
            &mut functions,
            keeps_others,
            (BOUND_KEYS, MAX_BINDINGS),
        )?;
        if !keeps_others {
            (keyboard.toggled, keyboard.opener, keyboard.buffer) = (toggled, opener, buffer);
        }
        Ok(())
    }
}
