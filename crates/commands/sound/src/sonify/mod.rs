//! Motion and pictures turned into sound.

mod chimes;
mod image_forms;
mod images;
mod light;
mod track;
mod volume_forms;
mod volumes;

use pappus_sound::sonify::{self, Line};
use pappus_world::prelude::{Arg, Registry, Result, World};

use crate::arguments::Blame;
use crate::sound_files;

pub(crate) fn install(registry: &mut Registry) {
    volume_forms::install(registry);
    volumes::install(registry);
    images::install(registry);
    image_forms::install(registry);
    chimes::install(registry);
}

/// Renders lines into the WAV file that `name` gives, or else into `tmp.wav`.
fn write(world: &World, lines: &[Line], name: Arg) -> Result<()> {
    let sound = sonify::render(lines, world.clock.rate).blame(name)?;
    let text = name.optional(Arg::text)?.unwrap_or_else(|| "tmp".into());
    sound_files::save(&world.settings.gate, &sound, &text, name).map(drop)
}
