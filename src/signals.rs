//! Ctrl-C, and the signals of a shutdown or of a terminal that closes.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use pappus_lang::Result;
use pappus_live::end_run;
use pappus_world::Stop;

/// A signal that comes again this soon is the same request: `timeout` and shells send two.
const ECHO: Duration = Duration::from_millis(300);

static FIRST: OnceLock<Signal> = OnceLock::new();

/// A request from the system to end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signal(i32);

impl Signal {
    /// The first that this process has had.
    pub fn received() -> Option<Self> {
        FIRST.get().copied()
    }

    /// The exit status that shells give a process ended by it.
    pub fn status(self) -> u8 {
        128 + self.0 as u8
    }
}

/// The first signal ends the run in good order. With `may_cut`, the same again ends it at once.
pub fn end_run_on_signal(stop: Stop, may_cut: bool) -> Result<()> {
    let mut earlier = None::<(Signal, Instant)>;
    listen(move |signal| {
        FIRST.get_or_init(|| signal);
        match earlier.filter(|&(own, _)| own == signal && stop.is_asked()) {
            Some((_, then)) if may_cut && then.elapsed() > ECHO => {
                std::process::exit(signal.status().into())
            }
            Some(_) => {}
            None => {
                earlier = Some((signal, Instant::now()));
                end_run(&stop);
            }
        }
    })
}

#[cfg(unix)]
fn listen(mut handle: impl FnMut(Signal) + Send + 'static) -> Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    let hang_up = (!is_hang_up_ignored()).then_some(SIGHUP);
    // Once it is caught, a file past `ulimit -f` fails to be written, as on a full disk.
    let numbers = [SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hang_up);
    let mut signals = signal_hook::iterator::Signals::new(numbers)?;
    std::thread::Builder::new().name("signals".into()).spawn(move || {
        signals.forever().filter(|&number| number != SIGXFSZ).for_each(|n| handle(Signal(n)));
    })?;
    Ok(())
}

#[cfg(not(unix))]
fn listen(mut handle: impl FnMut(Signal) + Send + 'static) -> Result<()> {
    const INTERRUPT: Signal = Signal(2);
    Ok(ctrlc::set_handler(move || handle(INTERRUPT))?)
}

/// Whether the process was started as `nohup` starts one.
#[cfg(unix)]
fn is_hang_up_ignored() -> bool {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| mask.trim().chars().last()?.to_digit(16)) {
        Some(lowest) => lowest & 1 << (signal_hook::consts::SIGHUP - 1) != 0,
        // Only Linux tells. Elsewhere, `nohup` is known by its taking the output off the terminal.
        None => !std::io::stderr().is_terminal(),
    }
}

/// Runs `start`, so that the programs that it starts do not hear the signals that end this one.
/// A shutdown sends them to every process, and an encoder must live to finish its file.
pub fn shielded<T>(start: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    {
        use nix::sys::signal::{SigSet, SigmaskHow, Signal::*};
        let blocked = SigSet::from_iter([SIGINT, SIGTERM, SIGHUP]);
        let before = blocked.thread_swap_mask(SigmaskHow::SIG_BLOCK);
        let result = start();
        let _ = before.map(|before| before.thread_set_mask());
        result
    }
    #[cfg(not(unix))]
    start()
}
