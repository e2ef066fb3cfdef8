//! Keeping a sound card open, through unplugging and restarts of the sound server.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use maudio::MaResult;
use maudio::context::Context;
use maudio::device::{Device, DeviceOps};

use super::backend::context;
use crate::Presence;

/// How often a missing card is looked for, and a working one is checked.
const WATCH: Duration = Duration::from_secs(1);
/// Checks without one sample after which a card counts as unplugged. A sound server that was idle
/// can take two seconds to start.
const SILENT_CHECKS: u32 = 3;

/// Makes a device that raises the flag it is given at every block of samples.
type Build = dyn Fn(&Context, Arc<AtomicBool>) -> MaResult<Device<f32>> + Send;

/// A thread that keeps a card open until this is dropped.
#[derive(Debug)]
pub(super) struct Watcher {
    pub presence: Presence,
    is_wanted: Arc<AtomicBool>,
}

impl Watcher {
    pub fn start(
        build: impl Fn(&Context, Arc<AtomicBool>) -> MaResult<Device<f32>> + Send + 'static,
    ) -> Self {
        let (presence, is_wanted) = (Presence::default(), Arc::new(AtomicBool::new(true)));
        let build = Box::new(build);
        Watch { build, presence: presence.clone(), is_wanted: Arc::clone(&is_wanted) }.spawn();
        Self { presence, is_wanted }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.is_wanted.store(false, Ordering::Relaxed);
    }
}

/// A running device.
struct Card(Device<f32>);

impl Drop for Card {
    fn drop(&mut self) {
        // Closing alone waits for ever if the server has died: only a stop wakes the device's
        // thread.
        let _ = self.0.device_stop();
    }
}

struct Watch {
    build: Box<Build>,
    presence: Presence,
    is_wanted: Arc<AtomicBool>,
}

impl Watch {
    fn spawn(self) {
        let presence = self.presence.clone();
        let thread = std::thread::Builder::new().name("sound card".into());
        if let Err(cause) = thread.spawn(|| self.run()) {
            presence.lost(cause);
        }
    }

    /// Waits for the next check. False when the card is no longer wanted.
    fn pause(&self) -> bool {
        std::thread::sleep(WATCH);
        self.is_wanted.load(Ordering::Relaxed)
    }

    fn open(&self, pulse: &Arc<AtomicBool>) -> MaResult<Card> {
        let mut device = (self.build)(&context()?, Arc::clone(pulse))?;
        device.device_start()?;
        Ok(Card(device))
    }

    fn run(self) {
        let pulse = Arc::new(AtomicBool::new(false));
        let card = loop {
            match self.open(&pulse) {
                Ok(card) => break card,
                Err(_) => self.presence.lost("no sound device was found"),
            }
            if !self.pause() {
                return;
            }
        };
        self.presence.working(true);
        let mut silent = 0;
        while silent < SILENT_CHECKS {
            if !self.pause() {
                return;
            }
            let is_alive = pulse.swap(false, Ordering::Relaxed) && card.0.is_started();
            if is_alive {
                // Whoever waited too long for it may have declared it lost.
                self.presence.working(true);
            }
            silent = if is_alive { 0 } else { silent + 1 };
        }
        self.presence.lost("the sound device was unplugged");
        // Closing waits for a server that is frozen, so another thread takes over.
        self.spawn();
    }
}
