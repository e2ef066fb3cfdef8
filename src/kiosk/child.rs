//! The piece's side of a kiosk.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use pappus_files::Gate;
use pappus_lang::Error;
use pappus_live::end_run;
use pappus_world::{Phase, Registry, Stop, log};

use super::{BEAT_INTERVAL, HEARTBEAT};

static WANTS_RESTART: AtomicBool = AtomicBool::new(false);

static HAS_SETTLED: AtomicBool = AtomicBool::new(false);

/// Turns in which a piece makes what it needs on first use.
const SETTLING_TURNS: u64 = 25;

/// Whether the piece has loaded and drawn its first frames.
pub fn has_settled() -> bool {
    HAS_SETTLED.load(Relaxed)
}

/// Whether this process is to end with [`RESTART`](super::RESTART).
pub fn wants_restart() -> bool {
    WANTS_RESTART.load(Relaxed)
}

/// Ends the run in good order, for the supervisor to start another.
pub fn restart(stop: &Stop, cause: &str) {
    if !stop.is_asked() {
        log(format_args!("kiosk: {cause}"));
        WANTS_RESTART.store(true, Relaxed);
        end_run(stop);
    }
}

/// After a failure: asks for another try if a damaged file has been put out of the way.
pub fn restart_if_mended(gate: &Gate) {
    for path in gate.salvage_empty() {
        log(format_args!("kiosk: {} is empty, so the save before it is used", path.display()));
    }
    WANTS_RESTART.fetch_or(gate.has_salvaged(), Relaxed);
}

/// Ends the run when the supervisor asks, or dies.
pub fn follow_supervisor(stop: Stop) {
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        end_run(&stop);
    });
}

/// Adds the hooks that keep a piece under watch. `patience` is that of the watchdog.
pub fn install(registry: &mut Registry, patience: Duration) {
    install_heartbeat(registry);
    let overflow = RefCell::new(Overflow::default());
    registry.hook(Phase::Input, move |world| {
        HAS_SETTLED.store(world.clock.turn > SETTLING_TURNS, Relaxed);
        let Some(limit) = world.limit_met.take() else { return Ok(()) };
        let is_at_start = world.clock.turn <= 2;
        if overflow.borrow_mut().lasts(&limit, is_at_start, Instant::now(), patience) {
            restart(&world.settings.stop, &format!("the piece keeps meeting a limit: {limit}"));
        }
        Ok(())
    });
}

/// Tells the supervisor that turns are being run, or that a program with a loop of its own is
/// drawing.
fn install_heartbeat(registry: &mut Registry) {
    let last = Rc::new(Cell::new(None::<Instant>));
    let beat = move || {
        if last.get().is_none_or(|last| last.elapsed() >= BEAT_INTERVAL) {
            last.set(Some(Instant::now()));
            io::stderr().write_all(HEARTBEAT.as_bytes()).map_err(|_| Error::stop())?;
        }
        Ok(())
    };
    let beat_too = beat.clone();
    registry.hook(Phase::Input, move |_| beat());
    // Drawing without end inside one frame is a freeze like any other.
    registry.hook(
        Phase::Flush,
        move |world| if world.clock.is_running() { Ok(()) } else { beat_too() },
    );
}

/// A piece that has grown into a limit still makes frames, but only a new start frees it.
#[derive(Default)]
struct Overflow {
    /// Limits that were met at once, which a new start would meet again.
    inborn: BTreeSet<String>,
    /// When limits began to be met, and when one last was.
    spell: Option<(Instant, Instant)>,
}

impl Overflow {
    /// Notes that a limit was met. True once that has gone on for `patience`, with no gap as long.
    fn lasts(&mut self, limit: &str, is_at_start: bool, now: Instant, patience: Duration) -> bool {
        if is_at_start {
            self.inborn.insert(limit.into());
        }
        if self.inborn.contains(limit) {
            return false;
        }
        let spell = self.spell.filter(|&(_, last)| now - last < patience);
        let first = spell.map_or(now, |(first, _)| first);
        self.spell = Some((first, now));
        now - first >= patience
    }
}

#[test]
fn only_a_limit_that_was_grown_into_and_keeps_being_met_calls_for_a_restart() {
    let (start, mut overflow) = (Instant::now(), Overflow::default());
    let mut lasts = |limit, seconds| {
        let now = start + Duration::from_secs(seconds);
        overflow.lasts(limit, seconds == 0, now, Duration::from_secs(30))
    };
    assert!((0..100).all(|second| !lasts("always", second)));
    assert!([100, 200, 300, 310, 329].into_iter().all(|second| !lasts("full", second)));
    assert!(lasts("full", 330));
}
