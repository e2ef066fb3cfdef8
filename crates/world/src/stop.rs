//! Ending a run from another thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The handle with which a signal, a window or a watchdog ends a run. Its copies are all one.
///
/// Setting its flag breaks off whatever the program is doing, even an endless loop. That would
/// leave a frame half done, or callback 6 unable to save, so [`Stop::ask`] waits for a good moment.
#[derive(Debug, Clone, Default)]
pub struct Stop {
    flag: Arc<AtomicBool>,
    state: Arc<Mutex<State>>,
}

#[derive(Debug, Default)]
struct State {
    is_asked: bool,
    /// Whether the flag is set only to break off the current turn.
    is_skipping: bool,
    is_in_turn: bool,
    /// Whether the run is saving its work.
    is_closing: bool,
}

impl Stop {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The flag, for long work to look at as it goes.
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.flag.clone()
    }

    /// Whether the work in hand is to be broken off.
    pub fn is_set(&self) -> bool {
        self.flag.load(Relaxed)
    }

    /// Whether the run has been asked to end.
    pub fn is_asked(&self) -> bool {
        self.state().is_asked
    }

    /// Whether there is no point in waiting for anything.
    pub fn is_pending(&self) -> bool {
        let state = self.state();
        self.is_set() || state.is_asked && !state.is_closing
    }

    /// Ends the run, once the current turn is over. Callback 6 then runs to its end.
    pub fn ask(&self) {
        let mut state = self.state();
        (state.is_asked, state.is_skipping) = (true, false);
        self.flag.fetch_or(!state.is_in_turn && !state.is_closing, Relaxed);
    }

    /// Stops waiting for the end of the turn, if the run has been asked to end.
    pub fn insist(&self) {
        let state = self.state();
        self.flag.fetch_or(state.is_asked && !state.is_closing, Relaxed);
    }

    /// Ends the run now, without callback 6.
    pub fn force(&self) {
        self.state().is_skipping = false;
        self.flag.store(true, Relaxed);
    }

    /// Breaks off the current turn, and lets the next one come. Outside a turn it ends the run.
    pub fn skip(&self) {
        let mut state = self.state();
        if !state.is_asked && !self.flag.swap(true, Relaxed) {
            state.is_skipping = true;
        }
    }

    /// Takes back a [`Stop::skip`], and tells whether there was one.
    pub fn take_skip(&self) -> bool {
        let mut state = self.state();
        self.flag.fetch_and(!state.is_skipping, Relaxed);
        std::mem::take(&mut state.is_skipping)
    }

    /// Forgets every request, so that more code can run.
    pub fn clear(&self) {
        *self.state() = State::default();
        self.flag.store(false, Relaxed);
    }

    pub(crate) fn set_in_turn(&self, is_in_turn: bool) {
        self.state().is_in_turn = is_in_turn;
        if !is_in_turn {
            self.insist();
        }
    }

    /// While the run is closing, asking it to end does nothing. Gives the setting before.
    pub(crate) fn set_closing(&self, is_closing: bool) -> bool {
        let mut state = self.state();
        if state.is_asked {
            self.flag.store(!is_closing, Relaxed);
        }
        std::mem::replace(&mut state.is_closing, is_closing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn asking_waits_for_the_end_of_the_turn_and_never_breaks_off_the_closing() {
        let stop = Stop::default();
        stop.set_in_turn(true);
        stop.ask();
        assert!(!stop.is_set());
        stop.set_in_turn(false);
        assert!(stop.is_set());

        stop.set_closing(true);
        stop.ask();
        stop.insist();
        stop.skip();
        assert!(!stop.is_set());
        stop.set_closing(false);
        assert!(stop.is_set());
    }

    #[test]
    fn a_skip_never_cancels_an_ending() {
        for end in [Stop::ask, Stop::force] {
            let stop = Stop::default();
            stop.skip();
            end(&stop);
            stop.skip();
            assert!(!stop.take_skip() && stop.is_set());
        }
    }
}
