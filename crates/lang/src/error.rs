//! The one error type of compiling and running.

use std::fmt::{self, Display};
use std::sync::Arc;

use crate::source::{Location, Source, Span};

/// What a handler or the machine returns.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Calls listed in a trace. Runaway recursion would otherwise list 200,000.
const TRACE_LENGTH: usize = 12;

/// A fault in a program, with its place and call trace once the machine has seen it.
///
/// Any standard error converts into it, so `?` works on the errors of other crates. `Display`
/// gives the whole report.
#[derive(Debug, Clone)]
pub struct Error(pub(crate) Box<Details>);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Severity {
    #[default]
    Error,
    Warning,
    /// Not a fault: the run was asked to end, and this unwinds it.
    Stop,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Details {
    pub severity: Severity,
    pub message: String,
    pub hint: Option<String>,
    /// The exact place, while the file that it lies in is still to be attached.
    pub span: Option<Span>,
    /// The place of the fault, then the calls that led to it.
    pub trace: Vec<Location>,
    pub calls_left_out: usize,
    /// Other faults found in the same compilation.
    pub others: Vec<Error>,
}

impl Error {
    /// An error that names its cause, in lower case and with no full stop.
    pub fn new(message: impl Display) -> Self {
        Self(Box::new(Details { message: message.to_string(), ..Details::default() }))
    }

    /// An error for going past a limit: "too many `what`: the limit is `limit`".
    pub fn limit(what: impl Display, limit: impl Display) -> Self {
        Self::new(format!("too many {what}: the limit is {limit}"))
    }

    /// Ends the run without a fault.
    pub fn stop() -> Self {
        Self::new("stopped").with_severity(Severity::Stop)
    }

    /// Adds advice on how to put the fault right.
    #[must_use]
    pub fn hint(mut self, hint: impl Display) -> Self {
        self.0.hint = Some(hint.to_string());
        self
    }

    /// Puts what was being done before the cause.
    #[must_use]
    pub fn within(mut self, task: impl Display) -> Self {
        self.0.message = format!("{task}: {}", self.0.message);
        self
    }

    /// Whether this came from [`Error::stop`].
    pub fn is_stop(&self) -> bool {
        self.0.severity == Severity::Stop
    }

    /// Whether a limit was passed. Every such message says so in these words.
    pub fn is_limit(&self) -> bool {
        ["the limit is", "the limit of"].iter().any(|words| self.0.message.contains(words))
    }

    /// The cause alone.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file, line and column of the fault.
    pub fn position(&self) -> Option<(&str, usize, usize)> {
        let location = self.0.trace.first()?;
        let (line, column) = location.line_and_column();
        Some((&location.source.name, line, column))
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    pub(crate) fn hint_if(mut self, hint: Option<String>) -> Self {
        self.0.hint = hint.or(self.0.hint);
        self
    }

    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span = Some(span);
        self
    }

    /// Turns the span given to [`Error::at`] into a place in `sources`.
    pub(crate) fn located(mut self, sources: &[Arc<Source>]) -> Self {
        if let Some(span) = self.0.span.take() {
            self.0.trace.insert(0, Location::new(sources, span));
        }
        self
    }

    pub(crate) fn called_from(&mut self, location: impl FnOnce(Option<Span>) -> Location) {
        if self.0.trace.len() < TRACE_LENGTH {
            let location = location(self.0.span.take());
            self.0.trace.push(location);
        } else {
            self.0.calls_left_out += 1;
        }
    }

    /// The first error, carrying the rest.
    pub(crate) fn gather(mut errors: Vec<Error>) -> Result<()> {
        if errors.is_empty() {
            return Ok(());
        }
        let mut first = errors.remove(0);
        first.0.others = errors;
        Err(first)
    }
}

impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::report::write(&self.0, out)?;
        self.0.others.iter().try_for_each(|other| write!(out, "\n\n{other}"))
    }
}

/// Returns an [`Error`] with a formatted message.
#[macro_export]
macro_rules! bail {
    ($($message:tt)*) => {
        return Err($crate::Error::new(format!($($message)*)))
    };
}
