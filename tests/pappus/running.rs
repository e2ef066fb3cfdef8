//! A `pappus` that is talked to while it runs.

use std::io::{Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Folder, PAPPUS};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Waits until `probe` gives something.
pub fn eventually<T>(mut probe: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(found) = probe() {
            return Some(found);
        }
        std::thread::sleep(Duration::from_millis(25));
    }
    None
}

/// `pappus` with these arguments and no display.
pub fn pappus(folder: &Folder, arguments: &[&str]) -> Command {
    // The tests themselves may be running under `nohup`.
    let mut command = Command::new("env");
    command.args(["--default-signal=HUP", PAPPUS]);
    prepared(command, folder, arguments)
}

/// As [`pappus`], after a shell has run `setting`, such as `ulimit -f 0`.
pub fn through_shell(folder: &Folder, setting: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{setting}; exec \"$0\" \"$@\""), PAPPUS]);
    prepared(command, folder, arguments)
}

fn prepared(mut command: Command, folder: &Folder, arguments: &[&str]) -> Command {
    command.current_dir(folder.path("")).args(arguments).env("HOME", folder.path(""));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub struct Running {
    pub child: Child,
    /// All that it has written and that no `expect` has passed yet.
    unread: Arc<Mutex<String>>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let mut running = Self { child: command.spawn().unwrap(), unread: Arc::default() };
        if let (Some(out), Some(errors)) =
            (running.child.stdout.take(), running.child.stderr.take())
        {
            running.listen(out);
            running.listen(errors);
        }
        running
    }

    pub fn listen(&self, mut stream: impl Read + Send + 'static) {
        let unread = Arc::clone(&self.unread);
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = stream.read(&mut bytes) {
                unread.lock().unwrap().push_str(&String::from_utf8_lossy(&bytes[..length]));
            }
        });
    }

    /// Waits for `text`, and gives what came before it.
    #[track_caller]
    pub fn expect(&self, text: &str) -> String {
        let before = eventually(|| {
            let mut unread = self.unread.lock().unwrap();
            let (before, after) = unread.split_once(text).map(|(a, b)| (a.into(), b.into()))?;
            *unread = after;
            Some(before)
        });
        match before {
            Some(before) => before,
            None => panic!("{text:?} never came; there is only {:?}", self.unread.lock().unwrap()),
        }
    }

    pub fn send(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    /// As Ctrl-C does.
    pub fn interrupt(&self) {
        self.signal(Signal::INT);
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub fn end(&mut self) -> ExitStatus {
        eventually(|| self.child.try_wait().unwrap()).expect("pappus does not end")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
