//! Takes: a sensor's values (`.cap`) with the commands typed meanwhile (`.eff`), and the motion of
//! volumes (`.sto`).

mod commands;
mod poses;
mod replay;
mod sensor;

use std::path::{Path, PathBuf};

use pappus_world::prelude::*;

use crate::arguments::{Blame, at_least_one};

/// Frames in one take: four days at 25 a second.
const MAX_FRAMES: usize = 10_000_000;

/// The name of a take, without any of its extensions.
fn stem(name: &str) -> &str {
    let is_ours = |extension: &str| {
        ["cap", "eff", "sto"].iter().any(|own| own.eq_ignore_ascii_case(extension))
    };
    name.rsplit_once('.').filter(|(_, extension)| is_ours(extension)).map_or(name, |(stem, _)| stem)
}

fn destination(world: &World, name: Arg, extension: &str) -> Result<PathBuf> {
    world.settings.gate.writable(&format!("{}.{extension}", stem(&name.text()?))).blame(name)
}

/// The length that `stock(frames?)` gives a take.
fn length(stock: Arg) -> Result<usize> {
    Ok(stock.optional(|frames| at_least_one(frames, "frames", MAX_FRAMES))?.unwrap_or(MAX_FRAMES))
}

fn announce(world: &mut World, frames: usize, path: &Path) -> Result<()> {
    if frames == MAX_FRAMES {
        world.warn(format!("the take ends here, at its limit of {MAX_FRAMES} frames"));
    }
    if !world.capture.verbosity.stock {
        return Ok(());
    }
    world.say_line(format!(
        "stocked {frames} frames in {}",
        path.file_name().unwrap_or_default().display()
    ))
}

fn finish_all(world: &mut World) -> Result<()> {
    let (sensor, poses) = (sensor::finish(world), poses::finish(world));
    sensor.and(poses)
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::End, finish_all);
    registry.hook(Phase::Finish, finish_all);
    sensor::install(registry);
    replay::install(registry);
    poses::install(registry);
    registry
        .form("interaction stock [device|vol] end")
        .summary(
            "Ends the sensor's take, the volumes' take or both, and writes their files. So does \
             the end of the loop. With neither word, it also stops `interaction stock image`.",
        )
        .example(
            "interaction stock device name(\"a\"); interaction stock device(7); interaction stock \
             end; $read(\"a.cap\");",
            "7",
        )
        .run(|world, [which]| match which.choice() {
            Some(0) => sensor::finish(world),
            Some(_) => poses::finish(world),
            None => {
                world.capture.stock.stop();
                finish_all(world)
            }
        });
}
