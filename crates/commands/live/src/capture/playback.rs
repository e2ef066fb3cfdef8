//! `play image`: showing the files that were captured.

use std::sync::Arc;

use pappus_picture::Image;
use pappus_render::{Blend, Pixmap};
use pappus_world::capture::{IMAGE, Sequence};
use pappus_world::prelude::*;

/// The files being played, and how many have been shown.
#[derive(Default)]
struct Playback(Option<(Sequence, i64)>);

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("play image")
        .summary(
            "Shows the files that `interaction write image` has written, one a frame, in the \
             middle of the screen. Outside the loop it returns after the last.",
        )
        .example(
            "interaction write(\"a.png\"); interaction time(2); interaction write end; play \
                  image;",
            "",
        )
        .run(|world, []| {
            world.capture.finish()?;
            let Some(job) = world.capture.jobs.get(IMAGE) else {
                let hint = "`interaction write image` writes them, and `interaction play` shows \
                            stocked ones";
                return Err(Error::new("no images have been written").hint(hint));
            };
            let names = job.names.clone();
            world.part::<Playback>().0 = Some((names, 0));
            while !world.clock.is_running() && show_next(world)? && world.idle()? {}
            Ok(())
        });
    registry.hook(Phase::AfterVolumes, |world| show_next(world).map(drop));
}

/// False when there is nothing left to show.
fn show_next(world: &mut World) -> Result<bool> {
    let playing = world.part::<Playback>().0.take();
    let Some((names, shown)) = playing.filter(|(names, shown)| *shown < names.done()) else {
        return Ok(false);
    };
    let image = Image::load(&world.settings.gate.find(&names.name_at(shown))?)?;
    world.part::<Playback>().0 = Some((names, shown + 1));
    let (width, height) = (image.width() as u32, image.height() as u32);
    let (x, y) = world.screen.from_centre(-f64::from(width / 2), -f64::from(height / 2));
    if let Some(pixmap) = Pixmap::from_bytes(width, height, image.bytes()) {
        world.screen.list.blit(Arc::new(pixmap), x as i32, y as i32, Blend::Replace);
    }
    world.drew().map(|()| true)
}
