//! Links on loopback sockets, pseudo-terminals and files that each test makes for itself.

mod files;
mod network;
#[cfg(unix)]
mod terminal;

use std::time::{Duration, Instant};

use pappus_devices::{Link, Message};

/// Polls until something is there. The deadline only keeps a failure from hanging.
#[track_caller]
fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(30);
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
fn next_message(link: &mut Link) -> Message {
    eventually(|| link.receive().pop())
}

#[track_caller]
fn await_presence(link: &Link, connected: bool) {
    eventually(|| (link.presence().is_connected() == connected).then_some(()));
}
