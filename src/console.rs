//! Standard output.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};

use pappus_lang::{Error, Result};
use pappus_world::{Stop, log};

/// What a failure to print does to the run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The text is the point, so the run ends.
    Text,
    /// A render goes on when its reader has left, or it would pass for whole though cut short.
    Render,
    /// A kiosk goes on whatever happens.
    Kiosk,
}

/// The program's output: immediate on a terminal, and otherwise buffered until the frame ends.
pub struct Console {
    out: BufWriter<Stdout>,
    is_terminal: bool,
    purpose: Purpose,
    stop: Stop,
    /// Only the first failure counts, so that callback 6 can still save.
    has_failed: bool,
}

impl Console {
    pub fn new(purpose: Purpose, stop: Stop) -> Self {
        let (out, is_terminal) = (BufWriter::new(io::stdout()), io::stdout().is_terminal());
        Self { out, is_terminal, purpose, stop, has_failed: false }
    }

    pub fn print(&mut self, text: &str) -> Result<()> {
        self.out.write_all(text.as_bytes()).or_else(|error| self.failure(error))?;
        if self.is_terminal { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.out.flush().or_else(|error| self.failure(error))
    }

    /// As [`Console::flush`], leaving any failure for a later `print` to meet.
    pub fn flush_quietly(&mut self) {
        let _ = self.out.flush();
    }

    fn failure(&mut self, error: io::Error) -> Result<()> {
        let error = output_error(error);
        match self.purpose {
            _ if std::mem::replace(&mut self.has_failed, true) || self.stop.is_asked() => {}
            Purpose::Render if error.is_stop() => {}
            Purpose::Kiosk => log("warning: what the piece prints cannot be written, and is lost"),
            _ => return Err(error),
        }
        Ok(())
    }
}

pub fn print_all(text: &str) -> Result<()> {
    io::stdout().write_all(text.as_bytes()).map_err(output_error)
}

/// A reader such as `head` that has seen enough is no fault.
fn output_error(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::BrokenPipe => Error::stop(),
        _ => Error::new(format!("cannot write the output: {error}")),
    }
}
