//! `--kiosk`: a supervisor that runs the piece as a child process, and starts it again when it
//! crashes or freezes.
//!
//! The child's standard error passes through the supervisor. It carries the log, and a heartbeat
//! that the child's frame loop sends. Closing the child's standard input asks it to end.

pub mod child;

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStderr, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use pappus_lang::{Error, Result};
use pappus_world::{Stop, log};

use crate::signals;

/// The status of a child that wants to be started again: `EX_TEMPFAIL`.
pub const RESTART: u8 = 75;

/// A line that no message is: ASCII's "acknowledge".
const HEARTBEAT: &str = "\x06\n";
const BEAT_INTERVAL: Duration = Duration::from_millis(200);

/// Loading may take this many times the patience that a frame gets.
const LOADING_FACTOR: u32 = 4;

/// The pause before a restart doubles from the first to the longest while runs keep failing early.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// The least time that a child has to save and finish its files, once it is asked to end.
const PARTING_TIME: Duration = Duration::from_secs(10);

/// The log gets at most this many bytes in each period, and no line twice.
const MAX_LOG_BYTES: usize = 256 << 10;
const LOG_PERIOD: Duration = Duration::from_secs(24 * 3600);
const MAX_LINE_BYTES: u64 = 2000;

struct Log {
    since: Instant,
    lines: BTreeSet<String>,
    bytes: usize,
}

impl Log {
    fn new() -> Self {
        Self { since: Instant::now(), lines: BTreeSet::new(), bytes: 0 }
    }

    fn write(&mut self, line: &str) {
        if self.since.elapsed() > LOG_PERIOD {
            *self = Self::new();
        }
        if self.bytes < MAX_LOG_BYTES && self.lines.insert(line.into()) {
            self.bytes += line.len() + 1;
            log(line.trim_end());
            if self.bytes >= MAX_LOG_BYTES {
                log(format_args!(
                    "kiosk: the log has reached its limit of {MAX_LOG_BYTES} bytes a day"
                ));
            }
        }
    }
}

/// How one run of the child ended.
struct Ending {
    /// None when it froze.
    status: Option<ExitStatus>,
    reached_a_frame: bool,
}

/// Runs this same command line in a child, until it ends well or the operator stops it.
pub fn supervise(patience: Duration) -> Result<()> {
    let stop = Stop::default();
    signals::end_run_on_signal(stop.clone(), false)?;
    // Found once: after an upgrade, the running program's own path reads as deleted.
    let pappus = std::env::current_exe()?;
    let (mut log, mut pause) = (Log::new(), FIRST_PAUSE);
    for restarts in 0u64.. {
        let started = Instant::now();
        let mut command = Command::new(&pappus);
        command.args(std::env::args_os().skip(1)).env(SUPERVISED, restarts.to_string());
        let child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let Ending { status, reached_a_frame } = attend(child, patience, &stop, &mut log)?;
        if stop.is_asked() || status.is_some_and(|status| status.success()) {
            break;
        }
        // Whoever is setting the piece up should see a mistake at once.
        if restarts == 0
            && !reached_a_frame
            && status.is_some_and(|status| status.code() == Some(1))
        {
            return Err(Error::new(
                "the piece failed before its first frame, so it is not started again",
            ));
        }
        let cause = status.map_or("froze".into(), cause_of);
        log.write(&format!("kiosk: the piece {cause}; restart {}", restarts + 1));
        pause = if started.elapsed() > LONGEST_PAUSE { FIRST_PAUSE } else { pause };
        let resume = Instant::now() + pause;
        while Instant::now() < resume && !stop.is_asked() {
            thread::sleep(BEAT_INTERVAL / 2);
        }
        if stop.is_asked() {
            break;
        }
        pause = (2 * pause).min(LONGEST_PAUSE);
    }
    Ok(())
}

fn cause_of(status: ExitStatus) -> String {
    #[cfg(unix)]
    if std::os::unix::process::ExitStatusExt::signal(&status) == Some(signal_hook::consts::SIGKILL)
    {
        return "was killed, as it is when the system runs out of memory".into();
    }
    match status.code() {
        Some(code) if code == RESTART.into() => "needs a new start".into(),
        _ => format!("ended with {status}"),
    }
}

/// The variable that tells a child how many runs came before it.
pub const SUPERVISED: &str = "PAPPUS_SUPERVISED";

fn lines_of(errors: Option<ChildStderr>) -> Receiver<String> {
    let (sender, lines) = sync_channel(64);
    thread::spawn(move || {
        let mut reader = BufReader::new(errors?);
        loop {
            let mut line = Vec::new();
            reader
                .by_ref()
                .take(MAX_LINE_BYTES)
                .read_until(b'\n', &mut line)
                .ok()
                .filter(|&length| length > 0)?;
            if sender.send(String::from_utf8_lossy(&line).into_owned()).is_err() {
                return Some(());
            }
        }
    });
    lines
}

fn attend(mut child: Child, patience: Duration, stop: &Stop, log: &mut Log) -> Result<Ending> {
    let lines = lines_of(child.stderr.take());
    let (mut deadline, mut reached_a_frame) = (Instant::now() + LOADING_FACTOR * patience, false);
    loop {
        match lines.recv_timeout(BEAT_INTERVAL) {
            Ok(line) if line != HEARTBEAT => log.write(&line),
            Ok(_) if child.stdin.is_some() => {
                (deadline, reached_a_frame) = (Instant::now() + patience, true)
            }
            Ok(_) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Ok(Ending { status: Some(child.wait()?), reached_a_frame });
            }
            // A program that the piece started may hold its standard error open.
            Err(RecvTimeoutError::Timeout) => {
                if let Some(status) = child.try_wait()? {
                    return Ok(Ending { status: Some(status), reached_a_frame });
                }
            }
        }
        if stop.is_asked() && child.stdin.take().is_some() {
            deadline = Instant::now() + PARTING_TIME.max(patience);
        }
        if Instant::now() > deadline {
            child.kill()?;
            child.wait()?;
            return Ok(Ending { status: None, reached_a_frame });
        }
    }
}
