//! The host of a run with no window.

use pappus_gpu::{Adapters, GpuRenderer};
use pappus_lang::Result;
use pappus_render::{CpuRenderer, Renderer, Samples};
use pappus_world::{Event, Frame, Host, ScriptedInput, Stop, log};

use crate::arguments::{Options, RendererKind};
use crate::console::{Console, Purpose};
use crate::input;
use crate::output::Output;

pub struct Headless {
    console: Console,
    script: ScriptedInput,
    renderer: RendererKind,
    /// Whether standard input is the program's. In a kiosk it is the supervisor's.
    has_input: bool,
    /// Where `render` writes. Without it, every frame is drawn and dropped.
    output: Option<Output>,
    stop: Stop,
}

impl Headless {
    /// With no events and no file to write.
    pub fn new() -> Self {
        Self {
            console: Console::new(Purpose::Text, Stop::default()),
            script: ScriptedInput::default(),
            renderer: RendererKind::Cpu,
            has_input: true,
            output: None,
            stop: Stop::default(),
        }
    }

    /// With the events and the renderer that `options` ask for.
    pub fn with(options: &Options, output: Option<Output>, stop: &Stop) -> Result<Self> {
        let purpose = match output {
            _ if options.live.kiosk => Purpose::Kiosk,
            Some(_) => Purpose::Render,
            None => Purpose::Text,
        };
        Ok(Self {
            console: Console::new(purpose, stop.clone()),
            script: options
                .events
                .as_deref()
                .map(ScriptedInput::read)
                .transpose()?
                .unwrap_or_default(),
            renderer: options.renderer.unwrap_or(RendererKind::Cpu),
            has_input: options.live.supervised.is_none(),
            output,
            stop: stop.clone(),
        })
    }
}

impl Host for Headless {
    fn print(&mut self, text: &str) -> Result<()> {
        self.console.print(text)
    }

    fn report(&mut self, message: &str) {
        self.console.flush_quietly();
        match &self.output {
            Some(output) => output.report(message),
            None => log(message),
        }
    }

    fn read_line(&mut self) -> Option<String> {
        self.console.flush_quietly();
        let line = self.has_input.then(|| input::read_line(&self.stop))?;
        line.unwrap_or_else(|error| {
            if !error.is_stop() {
                self.report(&format!("warning: {}", error.message()));
            }
            None
        })
    }

    fn events(&mut self, turn: u64) -> Vec<Event> {
        self.console.flush_quietly();
        if let Some(output) = &mut self.output {
            output.reach(turn);
        }
        self.script.take(turn)
    }

    fn expects_events(&self, _turn: u64) -> bool {
        !self.script.is_finished()
    }

    fn renderer(
        &mut self,
        (width, height): (u32, u32),
        samples: Samples,
    ) -> Result<Box<dyn Renderer>> {
        Ok(match self.renderer {
            RendererKind::Cpu => Box::new(CpuRenderer::new(width, height, samples)?),
            RendererKind::Gpu => Box::new(GpuRenderer::new(width, height, samples, Adapters::Any)?),
        })
    }

    fn wants_frame(&self, turn: u64) -> bool {
        self.output.as_ref().is_none_or(|output| output.wants_frame(turn))
    }

    fn present(&mut self, frame: Frame) -> Result<()> {
        match &mut self.output {
            Some(output) => output.frame(frame),
            None => {
                frame.renderer.pixels();
                Ok(())
            }
        }
    }

    fn sound(&mut self, turn: u64, samples: &[f32]) -> Result<()> {
        self.output.as_mut().map_or(Ok(()), |output| output.sound(turn, samples))
    }

    fn finish(&mut self, screen: Option<Frame>) -> Result<()> {
        let flushed = self.console.flush();
        self.output.take().map_or(Ok(()), |output| output.finish(screen))?;
        flushed
    }
}
