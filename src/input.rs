//! Lines of standard input, awaited only for as long as the run goes on.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pappus_files::text;
use pappus_lang::{Error, Result};
use pappus_world::Stop;

/// The most bytes in one line for `input`, with its line end.
const MAX_LINE_BYTES: u64 = 16 << 20;

/// How often a wait looks at whether the run has ended.
const STOP_CHECK: Duration = Duration::from_millis(50);

/// A thread that reads one line each time that it is asked. A read cannot be taken back, so there
/// is one for the process, and a line that comes too late goes to the next caller.
struct Reader {
    requests: Sender<()>,
    lines: Receiver<Vec<u8>>,
    is_reading: bool,
}

static READER: LazyLock<Mutex<Reader>> = LazyLock::new(|| {
    let ((requests, asked), (answers, lines)) = (channel(), channel());
    thread::spawn(move || {
        asked.iter().try_for_each(|()| {
            let mut line = Vec::new();
            // A failure is an end of the input like any other.
            let _ = io::stdin().lock().take(MAX_LINE_BYTES + 1).read_until(b'\n', &mut line);
            answers.send(line)
        })
    });
    Mutex::new(Reader { requests, lines, is_reading: false })
});

/// None at the end of the input.
pub fn read_line(stop: &Stop) -> Result<Option<String>> {
    wait_for_typing(stop)?;
    let mut reader = READER.lock().unwrap_or_else(PoisonError::into_inner);
    if !std::mem::replace(&mut reader.is_reading, true) {
        reader.requests.send(())?;
    }
    let line = loop {
        match reader.lines.recv_timeout(STOP_CHECK) {
            Err(RecvTimeoutError::Timeout) if stop.is_set() => return Err(Error::stop()),
            Err(RecvTimeoutError::Timeout) => {}
            answer => break answer.unwrap_or_default(),
        }
    };
    reader.is_reading = false;
    match line.len() as u64 {
        0 => Ok(None),
        1..=MAX_LINE_BYTES => {
            Ok(Some(text::decode(&line).map_err(|error| error.in_file("standard input"))?))
        }
        _ => Err(Error::limit("bytes in a line of input", MAX_LINE_BYTES)),
    }
}

/// At a terminal, no read begins until a line is there, or it would take the prompt's next line.
#[cfg(unix)]
fn wait_for_typing(stop: &Stop) -> Result<()> {
    use std::io::IsTerminal;

    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let (input, patience) = (io::stdin(), Timespec::try_from(STOP_CHECK)?);
    while input.is_terminal()
        && matches!(
            poll(&mut [PollFd::new(&input, PollFlags::IN)], Some(&patience)),
            Ok(0) | Err(rustix::io::Errno::INTR)
        )
    {
        if stop.is_set() {
            return Err(Error::stop());
        }
    }
    Ok(())
}

#[cfg(not(unix))]
fn wait_for_typing(_: &Stop) -> Result<()> {
    Ok(())
}
