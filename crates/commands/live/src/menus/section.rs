//! Menus in a saved world.

use std::collections::BTreeMap;

use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Declared, MAX_ITEMS, MAX_MENUS, Menus};
use crate::placing::check_text;
use crate::saved;

#[derive(Serialize, Deserialize)]
pub(super) struct Saved {
    menus: BTreeMap<String, Declared>,
    hides_standard: bool,
}

impl Section for Saved {
    const NAME: &'static str = "menus";

    fn capture(world: &mut World) -> Result<Self> {
        let Menus { declared, hides_standard, .. } = world.part();
        Ok(Self { menus: declared.clone(), hides_standard: *hides_standard })
    }

    fn restore(mut self, world: &mut World, keeps_others: bool) -> Result<()> {
        for (name, Declared { items, boxes, .. }) in &self.menus {
            check_limit(items.len(), MAX_ITEMS, "rows in a menu")?;
            items.iter().map(|item| &item.0).chain([name]).try_for_each(|text| check_text(text))?;
            boxes.iter().try_for_each(|boxes| boxes.check(items.len()))?;
        }
        let menus = world.part::<Menus>();
        saved::merge(&mut menus.declared, &mut self.menus, keeps_others, ("menus", MAX_MENUS))?;
        if !keeps_others {
            (menus.hides_standard, menus.open) = (self.hides_standard, None);
        }
        Ok(())
    }
}
