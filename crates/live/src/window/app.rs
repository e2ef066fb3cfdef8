//! The main thread: it owns the window, gathers its events and shows the CPU's pictures.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use pappus_gpu::GpuRenderer;
use pappus_render::RenderError;
use pappus_world::{Button, Event, WindowRequest, log};
use softbuffer::{Context, SoftBufferError, Surface};
use winit::application::ApplicationHandler;
use winit::dpi::{PhysicalPosition, PhysicalSize};
use winit::error::OsError;
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, TouchPhase, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::keyboard::{Key, ModifiersState, NamedKey};
use winit::window::{Fullscreen, Window, WindowId};

use super::Shared;
use super::keys::Keys;
use super::picture::Picture;
use super::viewport::Viewport;
use crate::end_run;

/// A touchpad scrolls by pixels, and this many count as one notch of a wheel.
const PIXELS_PER_NOTCH: f64 = 40.0;

/// The first call for a window.
pub(super) struct Opening {
    pub size: (u32, u32),
    /// What the program asked of the window before there was one.
    pub wishes: Vec<WindowRequest>,
    /// Takes the cause of a failure.
    pub reply: Sender<Result<(), String>>,
}

/// What the world's thread asks of the open window.
pub(super) enum Request {
    Change(WindowRequest),
    /// Some systems give out a window's surface only on the main thread.
    Attach(Box<GpuRenderer>, Sender<(Box<GpuRenderer>, Result<(), RenderError>)>),
    ShowPicture,
    Exit,
}

struct App<'a> {
    shared: &'a Shared,
    proxy: EventLoopProxy<Request>,
    opening: Option<Opening>,
    window: Option<Arc<Window>>,
    surface: Option<Surface<Arc<Window>, Arc<Window>>>,
    /// The CPU picture on show; none while the GPU draws.
    picture: Option<Picture>,
    keys: Keys,
    modifiers: ModifiersState,
    /// The finger that stands for the mouse.
    finger: Option<u64>,
}

/// Opens the window and serves it until the world's thread is done.
pub(super) fn serve(shared: &Shared, opening: Opening) {
    let event_loop = match EventLoop::with_user_event().build() {
        Ok(event_loop) => event_loop,
        Err(error) => return drop(opening.reply.send(Err(error.to_string()))),
    };
    let mut app = App {
        shared,
        proxy: event_loop.create_proxy(),
        opening: Some(opening),
        window: None,
        surface: None,
        picture: None,
        keys: Keys::default(),
        modifiers: ModifiersState::empty(),
        finger: None,
    };
    if let Err(error) = event_loop.run_app(&mut app) {
        log(format_args!("error: the display was lost: {error}"));
        app.window = None;
        app.lose();
    }
}

impl App<'_> {
    fn open(&mut self, event_loop: &ActiveEventLoop, opening: &Opening) -> Result<(), OsError> {
        let options = &self.shared.options;
        // One pixel of the screen is one of the display, so pictures are sharp at any scale.
        let size = PhysicalSize::<u32>::from(opening.size);
        let attributes =
            Window::default_attributes().with_title(&options.title).with_inner_size(size);
        let window = Arc::new(event_loop.create_window(attributes)?);
        window.set_cursor_visible(!options.kiosk);
        let mut state = self.shared.state();
        (state.window_size, state.screen_size) = (opening.size, opening.size);
        state.display_scale = window.scale_factor();
        state.events.push(Event::Scale(window.scale_factor() as f32));
        drop(state);
        self.resized(window.inner_size());
        self.window = Some(window);
        let kiosk = options.kiosk.then_some(&WindowRequest::FullScreen(true));
        opening.wishes.iter().chain(kiosk).for_each(|wish| self.change(wish));
        Ok(())
    }

    fn change(&self, request: &WindowRequest) {
        let Some(window) = &self.window else { return };
        let resize = |size| window.request_inner_size(size).map(|size| self.resized(size));
        match *request {
            WindowRequest::Title(ref title) if title.is_empty() => {
                window.set_title(&self.shared.options.title);
            }
            WindowRequest::Title(ref title) => window.set_title(&title.replace('\0', "")),
            WindowRequest::FullScreen(true) => {
                window.set_fullscreen(Some(Fullscreen::Borderless(None)));
                // An installation often runs with no window manager to do that.
                if let Some(monitor) = window.current_monitor().filter(|_| has_no_frame(window)) {
                    window.set_outer_position(monitor.position());
                    resize(monitor.size());
                }
            }
            WindowRequest::Visible(is_visible) => window.set_visible(is_visible),
            _ if self.shared.options.kiosk => {}
            WindowRequest::FullScreen(false) => window.set_fullscreen(None),
            WindowRequest::Size(width, height) => _ = resize(PhysicalSize::new(width, height)),
            WindowRequest::Position(x, y) => window.set_outer_position(PhysicalPosition::new(x, y)),
        }
    }

    fn resized(&self, PhysicalSize { width, height }: PhysicalSize<u32>) {
        let mut state = self.shared.state();
        if state.window_size != (width, height) {
            state.window_size = (width, height);
            state.events.push(Event::Resize(width, height));
        }
    }

    fn show_picture(&mut self) -> Result<(), SoftBufferError> {
        let mut state = self.shared.state();
        if std::mem::take(&mut state.has_new_picture) {
            std::mem::swap(self.picture.get_or_insert_default(), &mut state.picture);
        }
        let size = state.window_size;
        drop(state);
        let (Some(window), Some(picture), Some(width), Some(height)) =
            (&self.window, &self.picture, NonZeroU32::new(size.0), NonZeroU32::new(size.1))
        else {
            return Ok(());
        };
        let surface = match &mut self.surface {
            Some(surface) => surface,
            none => none.insert(Surface::new(&Context::new(window.clone())?, window.clone())?),
        };
        surface.resize(width, height)?;
        let mut buffer = surface.buffer_mut()?;
        picture.copy_to(&mut buffer, size);
        window.pre_present_notify();
        buffer.present()
    }

    fn close(&self) {
        self.shared.state().was_closed = true;
        end_run(&self.shared.options.stop);
        self.change(&WindowRequest::Visible(false));
    }

    fn lose(&self) {
        self.close();
        self.shared.state().was_lost = true;
    }

    fn key(&mut self, event: &KeyEvent) -> Vec<Event> {
        if !event.state.is_pressed() {
            return self.keys.release(Some(event.physical_key));
        }
        // Some systems report AltGr, which types signs, as Ctrl with Alt.
        let is_shortcut =
            self.modifiers.super_key() || self.modifiers.control_key() && !self.modifiers.alt_key();
        let is_operator = !self.shared.options.kiosk;
        match event.logical_key.as_ref() {
            Key::Character("c" | "q") if is_shortcut && is_operator => self.close(),
            Key::Named(NamedKey::F11) if is_operator && !event.repeat => {
                let is_full =
                    self.window.as_ref().is_some_and(|window| window.fullscreen().is_some());
                self.change(&WindowRequest::FullScreen(!is_full));
            }
            _ if is_shortcut => {}
            _ => {
                return self.keys.press(
                    event.physical_key,
                    &event.logical_key,
                    event.text.as_deref(),
                );
            }
        }
        Vec::new()
    }

    fn pointer(&self, PhysicalPosition { x, y }: PhysicalPosition<f64>) -> Event {
        let state = self.shared.state();
        let (x, y) = Viewport::fit(state.screen_size, state.window_size).to_screen(x, y);
        Event::Move(x as f32, y as f32)
    }

    fn touch(&mut self, touch: winit::event::Touch) -> Vec<Event> {
        if *self.finger.get_or_insert(touch.id) != touch.id {
            return Vec::new();
        }
        let button = match touch.phase {
            TouchPhase::Started => Some(Event::Press(Button::Left)),
            TouchPhase::Moved => None,
            TouchPhase::Ended | TouchPhase::Cancelled => {
                self.finger.take().map(|_| Event::Release(Button::Left))
            }
        };
        [self.pointer(touch.location)].into_iter().chain(button).collect()
    }
}

fn has_no_frame(window: &Window) -> bool {
    window.outer_position().is_ok() && window.outer_size() == window.inner_size()
}

impl ApplicationHandler<Request> for App<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(opening) = self.opening.take() else { return };
        let opened = self.open(event_loop, &opening);
        match opened {
            Ok(()) => _ = self.shared.requests.set(self.proxy.clone()),
            Err(_) => event_loop.exit(),
        }
        let _ = opening.reply.send(opened.map_err(|error| error.to_string()));
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, request: Request) {
        match (request, &self.window) {
            (Request::Exit, _) => event_loop.exit(),
            (_, None) => {}
            (Request::Change(request), _) => self.change(&request),
            (Request::Attach(mut renderer, reply), Some(window)) => {
                (self.surface, self.picture) = (None, None);
                let attached = renderer.attach(window.clone());
                let _ = reply.send((renderer, attached));
            }
            (Request::ShowPicture, Some(window)) => window.request_redraw(),
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let mut events = Vec::new();
        match event {
            // Alt-F4 is within a visitor's reach.
            WindowEvent::CloseRequested if self.shared.options.kiosk => {}
            WindowEvent::CloseRequested => self.close(),
            WindowEvent::Destroyed => {
                self.window = None;
                self.lose();
            }
            WindowEvent::RedrawRequested => {
                if let Err(error) = self.show_picture() {
                    log(format_args!("error: the window cannot show pictures: {error}"));
                    self.lose();
                }
            }
            WindowEvent::Resized(size) => self.resized(size),
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                self.shared.state().display_scale = scale_factor;
                events.push(Event::Scale(scale_factor as f32));
            }
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::Focused(false) => events = self.keys.release(None),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                events = self.key(&event)
            }
            WindowEvent::CursorMoved { position, .. } => events.push(self.pointer(position)),
            WindowEvent::Touch(touch) => events = self.touch(touch),
            WindowEvent::MouseInput { state, button, .. } => {
                let button = match button {
                    MouseButton::Left => Button::Left,
                    MouseButton::Middle => Button::Middle,
                    MouseButton::Right => Button::Right,
                    _ => return,
                };
                events.push(if state.is_pressed() {
                    Event::Press(button)
                } else {
                    Event::Release(button)
                });
            }
            WindowEvent::MouseWheel { delta, .. } => events.push(Event::Wheel(match delta {
                MouseScrollDelta::LineDelta(_, notches) => notches,
                MouseScrollDelta::PixelDelta(pixels) => (pixels.y / PIXELS_PER_NOTCH) as f32,
            })),
            _ => {}
        }
        let mut state = self.shared.state();
        events.into_iter().for_each(|event| state.events.push(event));
    }
}
