//! Global variables on their way to and from a file.

use pappus_archive::Variables;
use pappus_world::prelude::*;

pub fn capture(world: &World) -> Variables {
    world.machine.globals().map(|(name, value)| (name.into(), value.into())).collect()
}

pub fn restore(world: &mut World, saved: Variables) -> Result<()> {
    let values = saved.into_iter().map(|(name, saved)| Ok((name, saved.into_value()?)));
    for (name, value) in values.collect::<Result<Vec<_>>>()? {
        world.machine.set_global(&name, Some(value));
    }
    world.machine.check_names()
}
