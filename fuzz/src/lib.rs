//! What the fuzz targets share.

pub mod sections;

use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use pappus_files::{Gate, Permissions};
use pappus_world::{Host, Registry, Settings, World};

struct Silent;

impl Host for Silent {
    fn print(&mut self, _text: &str) -> pappus_lang::Result<()> {
        Ok(())
    }

    fn report(&mut self, _message: &str) {}
}

/// A small, silent world that works in `folder`, and runs three frames at most.
pub fn world(registry: Registry, folder: &Path) -> World {
    let gate = Gate::new(folder, folder, Permissions::default());
    let settings =
        Settings { size: (32, 18), seed: Some(1), frames: Some(3), gate, ..Settings::default() };
    World::new(registry, settings, Box::new(Silent))
}

/// Asks `world` to stop once `patience` has passed, and again as often, until the result is
/// dropped. A program may rightly loop for ever, but it must then stop when asked.
#[must_use]
pub fn stop_after(patience: Duration, world: &World) -> Sender<()> {
    let stop = world.settings.stop.clone();
    let (keeper, dropped) = channel();
    std::thread::spawn(move || {
        while dropped.recv_timeout(patience) == Err(RecvTimeoutError::Timeout) {
            stop.force();
        }
    });
    keeper
}
