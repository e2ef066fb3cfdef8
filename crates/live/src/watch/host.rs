//! A host that adds saves to another's events.

use std::sync::Arc;

use pappus_lang::Result;
use pappus_render::{Renderer, Samples};
use pappus_world::{Event, Frame, Host, WindowRequest};

use super::{Change, Mailbox};
use crate::Window;

pub(super) struct WatchHost {
    pub inner: Box<dyn Host>,
    pub mailbox: Arc<Mailbox>,
    pub window: Option<Window>,
}

impl Host for WatchHost {
    fn events(&mut self, turn: u64) -> Vec<Event> {
        let mut events = self.inner.events(turn);
        match self.mailbox.take_in_place() {
            Some(Change::Functions(source)) => {
                self.window.iter().for_each(Window::clear_error);
                events
                    .push(Event::Reload { name: source.name().into(), text: source.text().into() });
            }
            Some(Change::Broken(error)) => self.inner.report(&error),
            _ => {}
        }
        events
    }

    fn print(&mut self, text: &str) -> Result<()> {
        self.inner.print(text)
    }

    fn report(&mut self, message: &str) {
        self.inner.report(message);
    }

    fn read_line(&mut self) -> Option<String> {
        self.inner.read_line()
    }

    fn expects_events(&self, turn: u64) -> bool {
        self.inner.expects_events(turn)
    }

    fn renderer(&mut self, size: (u32, u32), samples: Samples) -> Result<Box<dyn Renderer>> {
        self.inner.renderer(size, samples)
    }

    fn wants_preview(&self) -> bool {
        self.inner.wants_preview()
    }

    fn wants_frame(&self, turn: u64) -> bool {
        self.inner.wants_frame(turn)
    }

    fn present(&mut self, frame: Frame) -> Result<()> {
        self.inner.present(frame)
    }

    fn sound(&mut self, turn: u64, samples: &[f32]) -> Result<()> {
        self.inner.sound(turn, samples)
    }

    fn wait(&mut self, seconds: f64) {
        self.inner.wait(seconds);
    }

    fn window(&mut self, request: WindowRequest) {
        self.inner.window(request);
    }

    fn finish(&mut self, screen: Option<Frame>) -> Result<()> {
        self.inner.finish(screen)
    }
}
