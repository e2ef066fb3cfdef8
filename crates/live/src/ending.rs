//! Asking a run to end.

use std::thread;
use std::time::Duration;

use pappus_world::Stop;

/// How long the frame under way may take to end by itself.
const GRACE: Duration = Duration::from_secs(1);

/// Ends the run between two frames, so that callback 6 finds a whole state to save. A frame that
/// goes on and on is broken off.
pub fn end_run(stop: &Stop) {
    stop.ask();
    let later = stop.clone();
    let timer = thread::Builder::new().spawn(move || {
        thread::sleep(GRACE);
        later.insist();
    });
    if timer.is_err() {
        stop.insist();
    }
}
