//! Running another program in a way that the end of the run can cut short.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

/// The pause between two looks at a command grows from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_micros(100);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// When a command's output is taken to be complete.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Until {
    /// When the command ends, whatever it leaves running in the background.
    Exit,
    /// When all that it started has stopped printing too.
    Silence,
}

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    /// Its exit status.
    pub status: ExitStatus,
    /// What it printed, up to one byte past the limit.
    pub output: Vec<u8>,
}

/// Runs `command` to its end. None if `is_stopped` came true first; the command is then ended.
pub fn run(
    mut command: Command,
    until: Until,
    limit: u64,
    is_stopped: impl Fn() -> bool,
) -> io::Result<Option<Outcome>> {
    let file = (until == Until::Exit).then(tempfile::NamedTempFile::new).transpose()?;
    command.stdout(match &file {
        Some(file) => file.reopen()?.into(),
        None => Stdio::piped(),
    });
    // The name goes at once, so that a kill leaves nothing behind.
    let file = file.map(tempfile::NamedTempFile::into_file);
    let mut child = start(command)?;
    let mut reader = child.stdout.take().map(|pipe| thread::spawn(move || read(pipe, limit)));
    let (mut output, mut pause) = (Vec::new(), FIRST_PAUSE);
    let status = loop {
        if let Some(reader) = reader.take_if(|reader| reader.is_finished()) {
            output = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        }
        if output.len() as u64 > limit {
            break end(child)?;
        }
        if let Some(status) = child.try_wait()?.filter(|_| reader.is_none()) {
            break status;
        }
        if is_stopped() {
            return end(child).map(|_| None);
        }
        thread::sleep(pause);
        pause = (pause + pause / 4).min(LONGEST_PAUSE);
    };
    Ok(Some(Outcome { status, output: file.map_or(Ok(output), |file| read(file, limit))? }))
}

fn read(source: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes).map(|_| bytes)
}

fn start(mut command: Command) -> io::Result<Child> {
    // A group of its own lets all that it starts be ended. At a terminal it stays in ours, where
    // it can ask for a password, and where Ctrl-C reaches it anyway.
    #[cfg(unix)]
    if std::fs::File::open("/dev/tty").is_err() {
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
    }
    command.spawn()
}

fn end(mut child: Child) -> io::Result<ExitStatus> {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        // This fails for a command that has no group of its own.
        let _ = kill_process_group(Pid::from_child(&child), Signal::TERM);
    }
    child.kill().and_then(|()| child.wait())
}
