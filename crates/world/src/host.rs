//! What lies outside the world: a window, a file being rendered, a test.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Arc;

use pappus_lang::{Error, Result};
use pappus_render::{Blend, CpuRenderer, DrawList, Pixmap, Renderer, Samples};

use crate::Event;

/// A finished picture.
pub struct Frame<'a> {
    /// Holds the screen.
    pub renderer: &'a mut dyn Renderer,
    /// Widgets, which go over the screen without becoming part of it.
    pub overlay: &'a DrawList,
    /// The turn, from 1. The screen that a program leaves at its end has the number of its last.
    pub turn: u64,
    /// The turn after which the loop will end, when that is known.
    pub last_turn: Option<u64>,
    /// Frames a second.
    pub rate: f64,
    /// Whether the program has frozen what is shown.
    pub is_frozen: bool,
}

/// Something that a program asks of its window.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum WindowRequest {
    /// A new title.
    Title(String),
    /// Fill the display, or stop doing so.
    FullScreen(bool),
    /// A new width and height, in pixels.
    Size(u32, u32),
    /// A new place for the top left corner.
    Position(i32, i32),
    /// Show or hide it.
    Visible(bool),
}

/// The outside of a world. Every default is that of a run with no display.
pub trait Host {
    /// Shows the program's output.
    fn print(&mut self, text: &str) -> Result<()>;

    /// Shows a warning, or an error that does not end the run.
    fn report(&mut self, message: &str) {
        log(message);
    }

    /// A line for `input`; none at the end of the input.
    fn read_line(&mut self) -> Option<String> {
        None
    }

    /// What has happened since the last call, for turn `turn` to see.
    fn events(&mut self, _turn: u64) -> Vec<Event> {
        Vec::new()
    }

    /// Whether events may still come after `turn`. A command that waits for one gives up otherwise.
    fn expects_events(&self, _turn: u64) -> bool {
        false
    }

    /// Makes the renderer, when something is first drawn.
    fn renderer(
        &mut self,
        (width, height): (u32, u32),
        samples: Samples,
    ) -> Result<Box<dyn Renderer>> {
        Ok(Box::new(CpuRenderer::new(width, height, samples)?))
    }

    /// Whether turn `turn` is to be presented. If not, it is drawn only when something reads it.
    fn wants_frame(&self, _turn: u64) -> bool {
        true
    }

    /// Whether to present what has been drawn outside any turn, as a program with a loop of its own
    /// does. It is asked after each drawing command.
    fn wants_preview(&self) -> bool {
        false
    }

    /// Takes a turn's picture. A live host waits here until it is time for the next.
    fn present(&mut self, _frame: Frame) -> Result<()> {
        Ok(())
    }

    /// Takes the sound of turn `turn`: interleaved stereo at 44,100 Hz.
    fn sound(&mut self, _turn: u64, _samples: &[f32]) -> Result<()> {
        Ok(())
    }

    /// Lets time pass with no new picture.
    fn wait(&mut self, _seconds: f64) {}

    /// Changes the window, if there is one.
    fn window(&mut self, _request: WindowRequest) {}

    /// Completes the output. `screen` is what the program left, if it drew anything.
    fn finish(&mut self, _screen: Option<Frame>) -> Result<()> {
        Ok(())
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic when that is a full disk
/// or a terminal that has closed.
pub fn log(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Puts a frame's widgets over its screen.
#[derive(Default)]
pub struct Compositor {
    scratch: Option<CpuRenderer>,
}

impl Compositor {
    /// The picture that a visitor sees.
    pub fn flatten<'a>(&'a mut self, frame: &'a mut Frame) -> Result<&'a Pixmap, Error> {
        if frame.overlay.is_empty() {
            return Ok(frame.renderer.pixels());
        }
        let (width, height) = frame.renderer.size();
        let scratch = match &mut self.scratch {
            Some(scratch) => scratch,
            none => none.insert(CpuRenderer::new(width, height, Samples::One)?),
        };
        scratch.resize(width, height, Samples::One)?;
        let mut screen = DrawList::new();
        screen.blit(Arc::new(frame.renderer.pixels().clone()), 0, 0, Blend::Replace);
        scratch.draw(&screen);
        scratch.draw(frame.overlay);
        Ok(scratch.pixels())
    }
}
