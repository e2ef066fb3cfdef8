//! The world's thread: drawing frames into the window, on time.

use std::any::Any;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use pappus_gpu::{Adapters, GpuRenderer};
use pappus_lang::{Error, Result};
use pappus_render::{CpuRenderer, DrawList, RenderError, Renderer, Samples};
use pappus_world::{Event, Frame, Host, WindowRequest};

use super::app::{Opening, Request};
use super::pacing::Pacer;
use super::picture::Picture;
use super::viewport::Viewport;
use super::{RendererChoice, Window};

/// A long wait looks this often at whether it should stop.
const STOP_CHECK: Duration = Duration::from_millis(50);
/// No wait is longer, which keeps moments within what the clock can count.
const LONGEST_WAIT: Duration = Duration::from_secs(10 * 365 * 86_400);

/// How often the window follows a program that draws outside the frame loop.
const PREVIEW_INTERVAL: Duration = Duration::from_millis(40);

pub(super) struct WindowHost {
    window: Window,
    terminal: Box<dyn Host>,
    /// The latest request of each kind that was made before the window opened.
    wishes: Vec<WindowRequest>,
    is_hidden_by_program: bool,
    /// Whether the GPU shows its own frames. If not, they are copied as the CPU's are.
    is_attached: bool,
    picture: Picture,
    pacer: Pacer,
    /// When a picture was last shown, or else when the run began.
    last_shown: Instant,
}

impl WindowHost {
    pub fn new(window: Window, terminal: Box<dyn Host>) -> Self {
        if window.is_open() {
            // A piece that restarts finds the window as the last one left it.
            let mut state = window.shared.state();
            let ((width, height), scale) = (state.window_size, state.display_scale as f32);
            state.events.take();
            state.events.push(Event::Resize(width, height));
            state.events.push(Event::Scale(scale));
        }
        Self {
            window,
            terminal,
            last_shown: Instant::now(),
            wishes: Vec::new(),
            is_hidden_by_program: false,
            is_attached: false,
            picture: Picture::default(),
            pacer: Pacer::default(),
        }
    }

    fn open(&mut self, size: (u32, u32)) -> Result<()> {
        if self.window.is_open() {
            return Ok(());
        }
        let (reply, answer) = mpsc::channel();
        let _ =
            self.window.openings.send(Some(Opening { size, wishes: self.wishes.clone(), reply }));
        let cause = match answer.recv() {
            Ok(Ok(())) => return Ok(()),
            // The window system's messages start with a place in its own source.
            Ok(Err(cause)) => {
                format!(" ({})", cause.split_once(": ").map_or(&*cause, |parts| parts.1))
            }
            Err(_) => String::new(),
        };
        Err(Error::new(format!("there is no display to open a window on{cause}")).hint(
            "`pappus render FILE -o OUT` writes pictures or video, and `--headless` runs without \
             a window",
        ))
    }

    fn attached(&mut self, renderer: GpuRenderer) -> Result<Box<dyn Renderer>> {
        let (reply, answer) = mpsc::channel();
        self.window.shared.request(Request::Attach(Box::new(renderer), reply));
        let (renderer, attached) = answer.recv().map_err(|_| Error::stop())?;
        self.is_attached = attached.is_ok();
        attached.unwrap_or_else(|error| self.warn_of_copying(&error));
        Ok(renderer)
    }

    fn warn_of_copying(&mut self, error: &RenderError) {
        self.terminal.report(&format!("warning: {error}; frames are copied to the window instead"));
    }

    fn show(&mut self, frame: Frame, due: Instant) {
        let size = frame.renderer.size();
        let mut state = self.window.shared.state();
        state.screen_size = size;
        let (window, scale) = (state.window_size, state.display_scale);
        let notice = state.notice.canvas(size.0, scale);
        drop(state);
        let mut overlay: DrawList = frame.overlay.clone();
        if let Some(notice) = notice {
            notice.draw(&mut overlay, size);
        }

        let gpu = (&mut *frame.renderer as &mut dyn Any).downcast_mut::<GpuRenderer>();
        if let Some(gpu) = gpu.filter(|_| self.is_attached) {
            let viewport = Viewport::fit(size, window);
            self.sleep_until(due);
            let Err(error) = gpu.present(&viewport.place(&overlay), window, viewport.rect) else {
                return;
            };
            gpu.detach();
            self.is_attached = false;
            if !self.is_stopping() {
                self.warn_of_copying(&error);
            }
        }
        self.picture.compose(frame.renderer.pixels(), &overlay);
        self.sleep_until(due);
        let mut state = self.window.shared.state();
        std::mem::swap(&mut state.picture, &mut self.picture);
        state.has_new_picture = true;
        self.window.shared.request(Request::ShowPicture);
    }

    fn is_stopping(&self) -> bool {
        self.window.shared.options.stop.is_pending()
    }

    fn next_moment(&mut self, seconds: f64) -> Instant {
        let period = Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(LONGEST_WAIT);
        self.pacer.next(period.min(LONGEST_WAIT), Instant::now())
    }

    fn sleep_until(&self, moment: Instant) {
        while let Some(left) =
            moment.checked_duration_since(Instant::now()).filter(|_| !self.is_stopping())
        {
            std::thread::sleep(left.min(STOP_CHECK));
        }
    }
}

impl Host for WindowHost {
    fn print(&mut self, text: &str) -> Result<()> {
        self.terminal.print(text)
    }

    fn report(&mut self, message: &str) {
        self.terminal.report(message);
        if !message.starts_with("warning") && !self.window.shared.options.kiosk {
            self.window.shared.state().notice.show(message);
        }
    }

    fn read_line(&mut self) -> Option<String> {
        self.terminal.read_line()
    }

    fn events(&mut self, turn: u64) -> Vec<Event> {
        let mut events = self.terminal.events(turn);
        let mut state = self.window.shared.state();
        let live = state.events.take();
        if live.iter().any(|event| matches!(event, Event::Press(_))) {
            state.notice.dismiss();
        }
        events.extend(live);
        events
    }

    fn expects_events(&self, _turn: u64) -> bool {
        true
    }

    fn renderer(&mut self, size: (u32, u32), samples: Samples) -> Result<Box<dyn Renderer>> {
        self.open(size)?;
        let gpu = |adapters| GpuRenderer::new(size.0, size.1, samples, adapters);
        let gpu = match self.window.shared.options.renderer {
            RendererChoice::Automatic => gpu(Adapters::Hardware).ok(),
            RendererChoice::Gpu => Some(gpu(Adapters::Any)?),
            RendererChoice::Cpu => None,
        };
        match gpu {
            Some(renderer) => self.attached(renderer),
            None => Ok(Box::new(CpuRenderer::new(size.0, size.1, samples)?)),
        }
    }

    fn wants_preview(&self) -> bool {
        self.last_shown.elapsed() > PREVIEW_INTERVAL
    }

    fn present(&mut self, frame: Frame) -> Result<()> {
        let is_ending = self.window.shared.options.stop.is_asked();
        if !is_ending && self.window.take_closed() && !self.is_hidden_by_program {
            self.window.shared.request(Request::Change(WindowRequest::Visible(true)));
        }
        let due = self.next_moment(frame.rate.recip());
        if frame.is_frozen {
            self.sleep_until(due)
        } else {
            self.show(frame, due)
        }
        self.last_shown = Instant::now();
        Ok(())
    }

    fn sound(&mut self, turn: u64, samples: &[f32]) -> Result<()> {
        self.terminal.sound(turn, samples)
    }

    fn wait(&mut self, seconds: f64) {
        let moment = self.next_moment(seconds);
        self.sleep_until(moment);
    }

    fn window(&mut self, request: WindowRequest) {
        if let WindowRequest::Visible(is_visible) = request {
            self.is_hidden_by_program = !is_visible;
        }
        self.wishes.retain(|wish| std::mem::discriminant(wish) != std::mem::discriminant(&request));
        self.wishes.push(request.clone());
        self.window.shared.request(Request::Change(request));
    }

    fn finish(&mut self, screen: Option<Frame>) -> Result<()> {
        self.terminal.finish(screen)
    }
}
