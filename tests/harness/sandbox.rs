//! A small world that runs in the test's own process.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use pappus_engine::internal;
use pappus_files::{Gate, Permissions};
use pappus_world::{Event, Host, ScriptedInput, Settings, World};

#[derive(Default)]
struct Transcript {
    printed: String,
    reported: String,
}

struct Capture {
    transcript: Rc<RefCell<Transcript>>,
    input: ScriptedInput,
}

impl Host for Capture {
    fn print(&mut self, text: &str) -> pappus_lang::Result<()> {
        self.transcript.borrow_mut().printed.push_str(text);
        Ok(())
    }

    fn report(&mut self, message: &str) {
        self.transcript.borrow_mut().reported.extend([message, "\n"]);
    }

    fn events(&mut self, turn: u64) -> Vec<Event> {
        self.input.take(turn)
    }

    fn expects_events(&self, _turn: u64) -> bool {
        !self.input.is_finished()
    }
}

pub struct Sandbox {
    pub world: World,
    transcript: Rc<RefCell<Transcript>>,
}

impl Sandbox {
    /// A screen of 64 by 36, seed 1 and at most 50 frames, for a program in `home`.
    pub fn settings(work: &Path, home: &Path, allow_system: bool) -> Settings {
        let gate = Gate::new(work, home, Permissions { allow_system, ..Permissions::default() });
        Settings { size: (64, 36), seed: Some(1), frames: Some(50), gate, ..Settings::default() }
    }

    /// One with those settings, that works in `folder`.
    pub fn new(folder: &Path, allow_system: bool) -> Self {
        Self::with(Self::settings(folder, folder, allow_system), ScriptedInput::default())
    }

    pub fn with(settings: Settings, input: ScriptedInput) -> Self {
        let transcript = Rc::<RefCell<Transcript>>::default();
        let host = Capture { transcript: transcript.clone(), input };
        Self { world: internal::world(settings, Box::new(host)), transcript }
    }

    /// The program's output since the last call.
    pub fn printed(&self) -> String {
        std::mem::take(&mut self.transcript.borrow_mut().printed)
    }

    /// Its warnings since the last call.
    pub fn reported(&self) -> String {
        std::mem::take(&mut self.transcript.borrow_mut().reported)
    }
}
