//! A window that opens when something is first drawn.

mod app;
mod events;
mod host;
mod keys;
mod notice;
mod pacing;
mod picture;
mod viewport;

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::{io, thread};

use app::{Opening, Request};
use events::Events;
use notice::Notice;
use pappus_lang::Result;
use pappus_world::{Event, Host, Key, Stop, World};
use picture::Picture;
use winit::event_loop::EventLoopProxy;

/// What draws the window's pictures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RendererChoice {
    /// The GPU when there is a real one, and otherwise the CPU.
    #[default]
    Automatic,
    /// The CPU.
    Cpu,
    /// Any GPU, even one that is emulated.
    Gpu,
}

/// How the window starts.
#[derive(Clone, Debug, Default)]
pub struct WindowOptions {
    /// Its title.
    pub title: String,
    /// What draws its pictures.
    pub renderer: RendererChoice,
    /// Whether it fills the display, with no cursor, no shortcuts and no errors shown.
    pub kiosk: bool,
    /// Ends the run when it is closed.
    pub stop: Stop,
}

/// The world's end of the window.
#[derive(Clone)]
pub struct Window {
    shared: Arc<Shared>,
    /// Wakes the main thread, which waits here until a window is needed.
    openings: Sender<Option<Opening>>,
}

/// What both threads see.
struct Shared {
    options: WindowOptions,
    /// Present once the window is open.
    requests: OnceLock<EventLoopProxy<Request>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    events: Events,
    /// The window's size, and that of the screen last shown in it.
    window_size: (u32, u32),
    screen_size: (u32, u32),
    display_scale: f64,
    /// The CPU renderer's latest frame, until the main thread takes it.
    picture: Picture,
    has_new_picture: bool,
    was_closed: bool,
    /// Whether the window or its display went away unasked.
    was_lost: bool,
    notice: Notice,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does nothing until the window is open.
    fn request(&self, request: Request) {
        // This fails only when the display has gone, which stops the run anyway.
        let _ = self.requests.get().map(|requests| requests.send_event(request));
    }
}

/// Runs `work` on a thread with `stack_bytes` of stack, while this one, which must be the main
/// thread, serves the window. No display is needed unless something is drawn.
pub fn with_window<T: Send>(
    options: WindowOptions,
    stack_bytes: usize,
    work: impl FnOnce(Window) -> T + Send,
) -> io::Result<T> {
    /// Releases the main thread however the work ends.
    struct Done(Window);
    impl Drop for Done {
        fn drop(&mut self) {
            let _ = self.0.openings.send(None);
            self.0.shared.request(Request::Exit);
        }
    }

    let shared = Arc::new(Shared { options, requests: OnceLock::new(), state: Mutex::default() });
    let (openings, wanted) = mpsc::channel();
    let done = Done(Window { shared: Arc::clone(&shared), openings });
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("world".into()).stack_size(stack_bytes);
        let worker = builder.spawn_scoped(scope, move || {
            let done = done;
            work(done.0.clone())
        })?;
        if let Ok(Some(opening)) = wanted.recv() {
            app::serve(&shared, opening);
        }
        // A program has one try at a display. Later openings now fail at once.
        drop(wanted);
        let result = worker.join();
        // Ending well would tell a kiosk's supervisor not to start the piece again.
        if shared.options.kiosk && shared.state().was_lost {
            return Err(io::Error::other("the window was lost"));
        }
        result.map_err(|_| io::Error::other("Pappus has met a fault of its own, shown above"))
    })
}

impl Window {
    /// A host that shows frames here. Text, sound and scripted events go through `terminal`.
    pub fn host(&self, terminal: Box<dyn Host>) -> Box<dyn Host> {
        Box::new(host::WindowHost::new(self.clone(), terminal))
    }

    pub(crate) fn is_open(&self) -> bool {
        self.shared.requests.get().is_some()
    }

    /// Whether the window was closed. It comes back with the next frame.
    pub(crate) fn is_closed(&self) -> bool {
        self.shared.state().was_closed
    }

    fn take_closed(&self) -> bool {
        std::mem::take(&mut self.shared.state().was_closed)
    }

    /// Removes the error that is shown. Later ones stay until the next call, or a click.
    pub(crate) fn clear_error(&self) {
        self.shared.state().notice = Notice::lasting();
    }
}

/// Keeps the picture of a program that has no loop on show, until Esc or the window's closing.
pub fn linger(world: &mut World) -> Result<()> {
    if world.clock.turn == 0 && world.screen.is_used() {
        while world.idle()? && !is_escaped(world) {}
    }
    Ok(())
}

pub(crate) fn is_escaped(world: &World) -> bool {
    !world.settings.kiosk && world.input.events.contains(&Event::Key(Key::Escape))
}
