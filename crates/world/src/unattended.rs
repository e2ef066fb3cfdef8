//! What becomes of errors and warnings in a run that lasts, with nobody there to mend them.

use std::collections::BTreeSet;
use std::fmt::Display;

use pappus_files::Salvage;
use pappus_lang::{Error, Recovery, Result};

use crate::World;

/// Different messages that are reported in one period. A piece left for months must not fill a
/// disk, nor stay silent for good once it has said this much.
const MAX_REPORTS: usize = 1000;

/// A day at 25 frames a second.
const REPORT_PERIOD: u64 = 25 * 86_400;

/// The messages that have been shown.
#[derive(Default)]
pub(crate) struct Reported {
    keys: BTreeSet<String>,
    since: u64,
}

impl Reported {
    /// Whether a message is to be shown at `turn`.
    fn admit(&mut self, key: String, turn: u64) -> bool {
        if self.keys.len() >= MAX_REPORTS && turn.saturating_sub(self.since) >= REPORT_PERIOD {
            *self = Self { keys: BTreeSet::new(), since: turn };
        }
        self.keys.len() < MAX_REPORTS && self.keys.insert(key)
    }
}

impl World {
    /// Shows a warning, once.
    pub fn warn(&mut self, message: impl Display) {
        let message = format!("warning: {message}");
        self.report_once(message.clone(), &message);
    }

    fn report_once(&mut self, key: String, message: &str) {
        if self.reported.admit(key, self.clock.turn) {
            self.host.report(message);
        }
    }

    /// Passes `result` on, except that in an unattended run an error is reported once and dropped.
    /// Wrap each independent piece of a frame in it, such as one object's function.
    pub fn attempt<T>(&mut self, result: Result<T>) -> Result<()> {
        match result {
            Err(error) if self.settings.keeps_going && !error.is_stop() => {
                // The numbers in a message may change each frame; its place does not.
                let place = error.position().map(|place| format!("{place:?}"));
                self.report_once(
                    place.unwrap_or_else(|| error.message().into()),
                    &error.to_string(),
                );
                if error.is_limit() {
                    self.limit_met = Some(error.message().into());
                }
                Ok(())
            }
            other => other.map(drop),
        }
    }

    /// In a kiosk, a command that fails on a file does not end the code around it.
    pub(crate) fn recover_from(&mut self, error: Error) -> Result<Recovery> {
        let salvage = self.settings.gate.salvage(error.message()).filter(|_| !error.is_stop());
        let (outcome, recovery) = match salvage {
            None => return Err(error),
            Some(Salvage::Restored(aside)) => (
                format!("It is kept as {}, and the save before it is used", aside.display()),
                Recovery::Retry,
            ),
            Some(Salvage::SetAside(aside)) => (
                format!("It is kept as {}, and the piece goes on without it", aside.display()),
                Recovery::Skip,
            ),
            Some(Salvage::Left) => ("The piece goes on".into(), Recovery::Skip),
        };
        self.warn(format!("{}. {outcome}", error.message()));
        Ok(recovery)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_has_said_all_it_may_speaks_again_the_next_day() {
        let mut reported = Reported::default();
        assert!((0..MAX_REPORTS).all(|key| reported.admit(key.to_string(), 1)));
        assert!(!reported.admit("new".into(), REPORT_PERIOD - 1));
        assert!(reported.admit("new".into(), REPORT_PERIOD));
        assert!(!reported.admit("new".into(), 3 * REPORT_PERIOD));
    }
}
