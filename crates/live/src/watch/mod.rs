//! `--watch`: taking in a program's changes while it runs.

mod host;
mod inspector;
mod saves;

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use host::WatchHost;
use inspector::Inspector;
use pappus_lang::{Error, Interpreter, Result, Source};
use pappus_world::{Host, Settings, Stop, World};

use crate::Window;
use crate::window::is_escaped;

/// How often a finished save is looked for.
const POLL: Duration = Duration::from_millis(25);
/// How long a save waits for the next frame, before the one under way is broken off.
const PATIENCE: Duration = Duration::from_secs(2);
/// Compiling a deeply nested program takes as much stack here as it does where it runs.
const STACK_BYTES: usize = 64 << 20;

/// Makes a host pass saves on to its world.
pub type WrapHost<'a> = &'a dyn Fn(Box<dyn Host>) -> Box<dyn Host>;

/// What a save calls for.
enum Change {
    Functions(Source),
    Restart,
    /// The program cannot be compiled, for this reason.
    Broken(String),
}

/// Passes changes from the thread that inspects saves to the world's.
struct Mailbox {
    /// With the moment since which it has waited.
    change: Mutex<Option<(Change, Instant)>>,
    stop: Stop,
    /// Whether the program has ended, so that new functions alone would do nothing.
    is_idle: AtomicBool,
    is_over: AtomicBool,
}

impl Mailbox {
    fn new(stop: Stop) -> Self {
        Self { change: Mutex::default(), stop, is_idle: false.into(), is_over: false.into() }
    }

    fn change(&self) -> MutexGuard<'_, Option<(Change, Instant)>> {
        self.change.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, change: Change) {
        let mut waiting = self.change();
        let change = match (&*waiting, change) {
            (Some((Change::Restart, _)), _) => Change::Restart,
            (_, Change::Functions(_)) if self.is_idle.load(Relaxed) => Change::Restart,
            (_, change) => change,
        };
        if matches!(change, Change::Restart) {
            self.stop.force();
        }
        *waiting = Some((change, Instant::now()));
    }

    /// A program that does not come for a save is stuck, perhaps in what the save mends.
    fn nudge(&self) {
        if let Some((Change::Functions(_) | Change::Broken(_), since)) = &mut *self.change()
            && since.elapsed() > PATIENCE
        {
            *since = Instant::now();
            self.stop.skip();
        }
    }

    /// The change that a running piece can take in. A restart stays, to tell its stop from others.
    fn take_in_place(&self) -> Option<Change> {
        let mut waiting = self.change();
        self.stop.take_skip();
        waiting.take_if(|(change, _)| !matches!(change, Change::Restart)).map(|(change, _)| change)
    }

    /// Once a run has ended: whether a save is what ended it.
    fn take_restart(&self) -> bool {
        let waiting = self.change().take();
        let was_stuck = self.stop.take_skip();
        !self.stop.is_asked() && (was_stuck || matches!(waiting, Some((Change::Restart, _))))
    }
}

/// Runs the program at `path`, then `launch` if there is one, and takes in each save until the
/// piece ends. `new_world` makes a world around a wrapped host, for each start.
pub fn watch(
    path: &Path,
    launch: Option<&str>,
    settings: &Settings,
    window: Option<&Window>,
    mut new_world: impl FnMut(WrapHost) -> Result<World>,
) -> Result<()> {
    // A file that is not there is a mistake in the command line, not something to wait for.
    World::read_source(path)?;
    let mailbox = Arc::new(Mailbox::new(settings.stop.clone()));
    let mut inspector = Inspector::new(path, settings)?;
    let wrap = |inner| -> Box<dyn Host> {
        Box::new(WatchHost { inner, mailbox: Arc::clone(&mailbox), window: window.cloned() })
    };
    thread::scope(|scope| {
        let inspect = || {
            while !mailbox.is_over.load(Relaxed) {
                thread::sleep(POLL);
                if let Some(change) = inspector.change() {
                    mailbox.post(change);
                }
                mailbox.nudge();
            }
        };
        thread::Builder::new()
            .name("watch".into())
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, inspect)?;
        let _ends_the_thread = SetOnDrop(&mailbox.is_over);
        loop {
            window.inspect(|window| window.clear_error());
            let mut world = new_world(&wrap)?;
            world.settings.keeps_going = true;
            let result = run(&mut world, path, launch, &mailbox, window);
            let restarts = mailbox.take_restart();
            let finished = world.finish();
            if !(mailbox.take_restart() || restarts) || settings.stop.is_asked() {
                return result.and(finished);
            }
            settings.stop.clear();
        }
    })
}

struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// One start of the program. After an error, or if it has no loop, this waits for a save.
fn run(
    world: &mut World,
    path: &Path,
    launch: Option<&str>,
    mailbox: &Mailbox,
    window: Option<&Window>,
) -> Result<()> {
    mailbox.is_idle.store(false, Relaxed);
    let result = World::read_source(path)
        .and_then(|source| world.run_source(source))
        .and_then(|value| launch.map_or(Ok(value), |call| world.run_text("<lan>", call)));
    world.end_line()?;
    match &result {
        Err(error) if error.is_stop() => return Ok(()),
        Ok(_) if world.clock.frame > 0 => return Ok(()),
        Err(error) => world.host.report(&error.to_string()),
        Ok(_) => {}
    }
    mailbox.is_idle.store(true, Relaxed);
    if !world.screen.is_used() && window.is_some_and(Window::is_open) {
        world.screen.list.clear(world.screen.background);
    }
    loop {
        match world.idle() {
            Ok(true) if !is_escaped(world) => thread::sleep(POLL),
            Err(error) if error.is_stop() => return Ok(()),
            Err(error) => return Err(error),
            Ok(_) if result.is_err() => {
                return Err(Error::new("the program stopped at the error above"));
            }
            Ok(_) => return Ok(()),
        }
    }
}
