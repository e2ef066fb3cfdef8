//! The world.

use std::any::Any;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use pappus_files::Gate;
use pappus_lang::{Error, Interpreter, Machine, Printer, Recovery, Result, Source, Value};
use pappus_render::Fragment;
use pappus_scene::{Id, Scene};

use crate::cameras::Cameras;
use crate::capture::Capture;
use crate::feed::Feeds;
use crate::images::{Brushes, Images};
use crate::registry::Hooks;
use crate::unattended::Reported;
use crate::{
    Clock, DisplaySettings, FieldSet, Flags, Generator, Host, Input, Journal, Natives, Networks,
    Parts, Phase, Registry, Screen, Settings, Stats,
};

/// Bytes that wait in the transcript. No screen shows more.
const MAX_TRANSCRIPT: usize = 1 << 20;

/// Lines kept in the history.
pub const MAX_HISTORY: usize = 1000;

/// Everything that a running program can see or change.
pub struct World {
    /// The program's functions and variables.
    pub machine: Machine<World>,
    /// Volumes, lights and views.
    pub scene: Scene,
    /// Fields of force.
    pub fields: FieldSet,
    /// Whether the present [`Phase::Dynamics`] was asked for by `exec dynamic`.
    pub is_stepping_by_hand: bool,
    /// Images.
    pub images: Images,
    /// Brushes.
    pub brushes: Brushes,
    /// Neural networks.
    pub networks: Networks,
    /// The state of every other subject.
    pub parts: Parts,
    /// The switches of `yes` and `no`.
    pub flags: Flags,
    /// What is drawn.
    pub screen: Screen,
    /// Which volumes are drawn, and how.
    pub display: DisplaySettings,
    /// What is saved as the piece runs.
    pub capture: Capture,
    /// Time, and the frame loop.
    pub clock: Clock,
    /// Keys and pointer.
    pub input: Input,
    /// The level of the microphone while it is open, which `audio traj` scales trajectories by.
    pub loudness: Option<f64>,
    /// The stream of `alea`, which is the same on every run.
    pub alea: Generator,
    /// The stream of `rand`.
    pub rand: Generator,
    /// The point that a texture or view function is running for.
    pub point: Option<Fragment>,
    /// Lines that were typed, oldest first.
    pub history: Vec<String>,
    /// While this is set, output and the errors of typed lines are added to it too.
    pub transcript: Option<String>,
    /// What the embedding program has registered.
    pub natives: Natives,
    /// How the world is run. Its gate finds and guards files.
    pub settings: Settings,
    /// Times of the frame's parts, when they are being taken.
    pub stats: Option<Stats>,
    /// The message of the last limit that an unattended run met and went on from.
    pub limit_met: Option<String>,
    /// The outside.
    pub host: Box<dyn Host>,
    pub(crate) cameras: Cameras,
    pub(crate) hooks: Rc<Hooks>,
    pub(crate) feeds: Feeds,
    pub(crate) journal: Option<Journal>,
    pub(crate) reported: Reported,
    printer: Printer,
}

impl World {
    /// An empty world with the commands of `registry`.
    pub fn new(registry: Registry, settings: Settings, host: Box<dyn Host>) -> Self {
        let (table, hooks) = registry.complete();
        Self {
            machine: Machine::new(table, settings.stop.flag()),
            scene: Scene::default(),
            fields: FieldSet::default(),
            is_stepping_by_hand: false,
            images: Images::new(),
            brushes: Brushes::new(),
            networks: Networks::new(),
            parts: Parts::default(),
            flags: Flags::default(),
            screen: Screen::new(&settings),
            display: DisplaySettings::default(),
            capture: Capture::default(),
            clock: Clock::default(),
            input: Input::default(),
            loudness: None,
            alea: Generator::new(0),
            rand: Generator::new(settings.seed.unwrap_or_else(Self::fresh_seed)),
            point: None,
            history: Vec::new(),
            transcript: None,
            natives: Natives::default(),
            settings,
            stats: None,
            limit_met: None,
            journal: None,
            host,
            cameras: Cameras::default(),
            hooks: Rc::new(hooks),
            feeds: Feeds::default(),
            printer: Printer::default(),
            reported: Reported::default(),
        }
    }

    /// A seed that differs from run to run.
    pub fn fresh_seed() -> u64 {
        getrandom::u64().unwrap_or_else(|_| std::process::id().into())
    }

    /// The state of one subject. To hold it together with the scene, go through [`World::parts`].
    pub fn part<T: Any + Default>(&mut self) -> &mut T {
        self.parts.get()
    }

    /// Runs `code`, and gives the value of its last expression. Errors call it `name`.
    pub fn run_text(&mut self, name: &str, code: &str) -> Result<Value> {
        self.run_source(Source::new(name, code))
    }

    /// Runs a line that was typed while the piece runs. It goes into the history, and an error in
    /// it is only reported.
    pub fn run_typed(&mut self, line: &str) -> Result<()> {
        let result = self.run_text("<typed>", line);
        if self.history.len() >= MAX_HISTORY {
            self.history.remove(0);
        }
        self.history.push(line.into());
        self.input.typed.push(line.into());
        self.end_line()?;
        match result {
            Err(error) if error.is_stop() => return Err(error),
            Err(error) => {
                self.host.report(&error.to_string());
                self.transcribe(&format!("error: {}\n", error.message()));
            }
            Ok(_) => {}
        }
        Ok(())
    }

    fn transcribe(&mut self, text: &str) {
        if let Some(transcript) =
            self.transcript.as_mut().filter(|transcript| transcript.len() < MAX_TRANSCRIPT)
        {
            transcript.push_str(text);
        }
    }

    /// Prints text, as `$` would.
    pub fn say(&mut self, text: &str) -> Result<()> {
        self.print(&text.into())
    }

    /// Prints `text` on a line of its own.
    pub fn say_line(&mut self, text: impl Display) -> Result<()> {
        self.end_line()?;
        self.say(&format!("{text}\n"))
    }

    /// Ends the line of output, if one is begun.
    pub fn end_line(&mut self) -> Result<()> {
        if self.printer.is_mid_line() { self.say("\n") } else { Ok(()) }
    }

    /// Fails when the run has been asked to stop. A command that can take long calls it as it goes.
    pub fn check_stop(&self) -> Result<()> {
        if self.settings.stop.is_set() { Err(Error::stop()) } else { Ok(()) }
    }

    /// Runs the hooks of `phase`.
    pub fn run_phase(&mut self, phase: Phase) -> Result<()> {
        let hooks = self.hooks.clone();
        hooks.phases[phase as usize].iter().try_for_each(|hook| {
            let result = hook(self);
            self.attempt(result)
        })
    }

    /// Lets each subject know that volume `copy` has been made from `source`.
    pub fn copied(&mut self, source: Id, copy: Id) -> Result<()> {
        self.hooks.clone().copiers.iter().try_for_each(|copier| copier(self, source, copy))
    }

    /// Hands this turn's sound to the host: interleaved stereo at 44,100 Hz.
    pub fn emit_sound(&mut self, samples: &[f32]) -> Result<()> {
        self.host.sound(self.clock.turn, samples)
    }

    /// Ends the run: completes the line of output, the files being written, and the host's output.
    pub fn finish(&mut self) -> Result<()> {
        let stop = self.settings.stop.clone();
        // The hooks can still be stopped, since the sound that they play out may be long.
        if !stop.is_asked() {
            stop.clear();
        }
        let hooks = self.hooks.clone();
        let mut results: Vec<_> =
            hooks.phases[Phase::Finish as usize].iter().map(|hook| hook(self)).collect();
        stop.set_closing(true);
        results.push(self.end_line());
        self.settle_files();
        results.push(match self.screen.is_used() {
            true => self.with_frame(|host, frame| host.finish(Some(frame))),
            false => self.host.finish(None),
        });
        results.into_iter().filter(|result| !result.as_ref().is_err_and(Error::is_stop)).collect()
    }

    /// The file that an `#include` of `name` means, in the source called `from`.
    pub fn find_include(gate: &Gate, name: &str, from: &str) -> Result<PathBuf> {
        let beside = Path::new(from).with_file_name(name.replace('\\', "/"));
        Ok(match beside.is_file() {
            true => gate.input(beside),
            false => gate.find_with_extensions(name, &["func"]),
        }?)
    }

    /// Reads a program file, in any encoding.
    pub fn read_source(path: &Path) -> Result<Source> {
        let here = std::env::current_dir().unwrap_or_default();
        let shown = path.strip_prefix(here).unwrap_or(path);
        Ok(Source::new(shown.display().to_string(), pappus_files::text::read(path)?))
    }
}

impl Interpreter for World {
    fn machine(&mut self) -> &mut Machine<Self> {
        &mut self.machine
    }

    fn print(&mut self, value: &Value) -> Result<()> {
        let text = self.printer.format(value);
        self.transcribe(&text);
        self.host.print(&text)
    }

    fn include(&mut self, name: &str, from: &str) -> Result<Source> {
        Self::read_source(&Self::find_include(&self.settings.gate, name, from)?)
    }

    fn recover(&mut self, error: Error) -> Result<Recovery> {
        self.recover_from(error)
    }
}
