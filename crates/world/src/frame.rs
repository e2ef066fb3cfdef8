//! The frame loop.

use pappus_lang::{Error, Interpreter, Result, Source, Value};

use crate::screen::Viewer;
use crate::{Callback, Event, Key, Phase, World};

/// The field of view from the launch of the loop on, for views that were given none.
const LOOP_FIELD: f64 = 0.8;

/// One part of a frame.
#[derive(Clone, Copy)]
enum Stage {
    Hooks(Phase),
    Call(Callback),
    Clear,
}

/// A frame between its input and its widgets, with the names that `--stats` gives the parts.
const FRAME: [(Stage, &str); 17] = [
    (Stage::Call(Callback::BeforeTrajectories), "callbacks"),
    (Stage::Hooks(Phase::Trajectories), "trajectories"),
    (Stage::Call(Callback::BeforeDynamics), "callbacks"),
    (Stage::Hooks(Phase::Dynamics), "dynamics"),
    (Stage::Hooks(Phase::Collisions), "collisions"),
    (Stage::Call(Callback::BeforeClearing), "callbacks"),
    (Stage::Clear, "callbacks"),
    (Stage::Call(Callback::BeforeDrawing), "callbacks"),
    (Stage::Hooks(Phase::LocalFunctions), "local functions"),
    (Stage::Hooks(Phase::Limits), "dynamics"),
    (Stage::Hooks(Phase::Images), "images"),
    (Stage::Hooks(Phase::BeforeVolumes), "volumes"),
    (Stage::Hooks(Phase::Volumes), "volumes"),
    (Stage::Hooks(Phase::AfterVolumes), "volumes"),
    (Stage::Hooks(Phase::Sound), "sound"),
    (Stage::Call(Callback::AfterDrawing), "callbacks"),
    (Stage::Call(Callback::Main), "callbacks"),
];

impl World {
    /// Runs the frame loop to its end. Inside the loop it does nothing.
    pub fn launch(&mut self) -> Result<()> {
        if self.clock.running || self.clock.in_turn {
            return Ok(());
        }
        self.clock.frame = 0;
        // A program that launches again and again must not outlast `--frames`.
        if self.is_out_of_turns() && std::mem::replace(&mut self.clock.overran, true) {
            return Err(Error::stop());
        }
        (self.clock.running, self.clock.ending) = (true, false);
        (self.clock.main_started, self.clock.holds) = (false, false);
        self.scene.default_field = LOOP_FIELD;
        let mut result = (self.run_phase(Phase::Start))
            .and_then(|()| self.call_back(Callback::Start))
            .and_then(|()| self.call_back(Callback::Main));
        if self.settings.stepped && result.is_ok() {
            return result;
        }
        while result.is_ok() && self.clock.running {
            result = self.step().map(drop);
        }
        self.clock.running = false;
        result
    }

    /// Runs one turn of a launched loop. False once the loop has ended.
    pub fn step(&mut self) -> Result<bool> {
        if !self.clock.running {
            return Ok(false);
        }
        let is_over = self.clock.last_frame().is_some_and(|last| self.clock.frame >= last);
        let outcome = match is_over || self.clock.ending || self.is_out_of_turns() {
            true => Ok(false),
            false => self.turn(true),
        };
        match outcome {
            Ok(true) => Ok(true),
            Ok(false) => self.end_loop(true).map(|()| false),
            Err(error) if error.is_stop() => {
                if self.settings.stop.is_asked() {
                    self.record_stop();
                }
                self.end_loop(true).and(Err(error))
            }
            // The first error is the one worth reporting.
            Err(error) => {
                let _ = self.end_loop(false);
                Err(error)
            }
        }
    }

    /// Callback 6 is where a piece saves its state, so a request to end must not break it off.
    fn end_loop(&mut self, calls_back: bool) -> Result<()> {
        self.clock.running = false;
        self.clock.length = None;
        let was_closing = self.settings.stop.set_closing(true);
        let result = if calls_back { self.call_back(Callback::End) } else { Ok(()) };
        let result = result.and_then(|()| self.run_phase(Phase::End));
        self.settings.stop.set_closing(was_closing);
        result
    }

    /// Runs one turn in which time stands still: input, sound, widgets and the picture as it is.
    /// It serves whatever waits outside a frame. False when no more turns can be run.
    pub fn idle(&mut self) -> Result<bool> {
        if self.clock.in_turn || self.is_out_of_turns() {
            return Ok(false);
        }
        self.turn(false)
    }

    /// Lets `seconds` pass. Outside a frame they pass as idle turns, so sound and pictures go on.
    pub fn wait(&mut self, seconds: f64) -> Result<()> {
        if self.clock.in_turn {
            self.host.wait(seconds);
            return self.check_stop();
        }
        self.clock.owed += seconds * self.clock.rate;
        while self.clock.owed >= 0.5 {
            self.clock.owed -= 1.0;
            if !self.idle()? {
                self.clock.owed = 0.0;
                return Err(Error::stop());
            }
        }
        Ok(())
    }

    /// The turn after which the run ends, when that is known.
    pub(crate) fn last_turn(&self) -> Option<u64> {
        let by_length = self
            .clock
            .last_frame()
            .map(|last| last.saturating_sub(self.clock.frame).saturating_add(self.clock.turn));
        let has_no_end =
            self.clock.length.is_none() && (self.clock.running || self.screen.is_used());
        [self.settings.frames.or(self.settings.default_frames.filter(|_| has_no_end)), by_length]
            .into_iter()
            .flatten()
            .min()
    }

    fn is_out_of_turns(&self) -> bool {
        self.last_turn().is_some_and(|last| self.clock.turn >= last)
    }

    /// False when there was no input left to replay, or Esc ended the loop.
    fn turn(&mut self, advances: bool) -> Result<bool> {
        let stop = self.settings.stop.clone();
        stop.take_skip();
        self.check_stop()?;
        stop.set_in_turn(true);
        self.clock.in_turn = true;
        let result = self.plain_turn(advances);
        self.clock.in_turn = false;
        stop.set_in_turn(false);
        match result {
            Err(error) if error.is_stop() && stop.take_skip() => {
                self.warn("a frame was broken off, since it kept a save from being taken in");
                Ok(true)
            }
            other => other,
        }
    }

    fn plain_turn(&mut self, advances: bool) -> Result<bool> {
        if let Some(stats) = &mut self.stats {
            stats.begin_frame();
        }
        if !self.receive_input()? {
            return Ok(false);
        }
        self.clock.turn += 1;
        self.clock.elapsed.add_turns(1, self.clock.rate);
        // A loop that was held in the last turn most likely still is.
        self.clock.is_ahead = advances && !self.clock.holds;
        (self.clock.holds, self.clock.keeps_screen) = (!advances, false);
        let taken = self.take_input();
        self.clock.is_ahead = false;
        taken?;
        self.lap("input");
        if advances && self.clock.ending {
            // The turn that Esc arrives in is not a frame.
            self.clock.turn -= 1;
            return Ok(false);
        }
        let is_held = self.clock.holds || !advances;
        if is_held {
            self.run_phase(Phase::Sound)?;
        } else {
            self.clock.frame += 1;
            for (stage, name) in FRAME {
                self.run_stage(stage)?;
                self.lap(name);
            }
        }
        self.run_phase(Phase::Widgets)?;
        self.lap("widgets");
        self.present()?;
        if !is_held {
            self.run_phase(Phase::Presented)?;
        }
        self.lap("showing or saving");
        if let Some(stats) = &mut self.stats {
            stats.end_frame();
        }
        Ok(true)
    }

    fn take_input(&mut self) -> Result<()> {
        self.screen.overlay.reset();
        for index in 0..self.input.events.len() {
            match self.input.events[index] {
                Event::Close => return Err(Error::stop()),
                // A minimised window has no pixels, and keeps its last size.
                Event::Resize(width, height) => _ = self.resize_around_picture(width, height),
                _ => {}
            }
        }
        self.run_phase(Phase::Input)?;
        let concerns_loop = |event: &&Event| {
            matches!(event, Event::Key(Key::Escape) | Event::Command(_) | Event::Reload { .. })
        };
        for event in self.input.events.iter().filter(concerns_loop).cloned().collect::<Vec<_>>() {
            match event {
                Event::Command(line) => self.run_typed(&line)?,
                Event::Reload { name, text } => {
                    if let Err(error) = self.define_functions(Source::new(name, text)) {
                        self.host.report(&error.to_string());
                    }
                }
                _ if self.clock.allows_escape && !self.settings.kiosk => self.clock.end_loop(),
                _ => {}
            }
        }
        Ok(())
    }

    fn run_stage(&mut self, stage: Stage) -> Result<()> {
        match stage {
            Stage::Hooks(phase) => self.run_phase(phase),
            Stage::Call(point) => self.call_back(point),
            Stage::Clear if self.clock.keeps_screen => Ok(()),
            Stage::Clear => {
                self.screen.list.clear(self.screen.background);
                self.run_phase(Phase::Cleared)
            }
        }
    }

    fn call_back(&mut self, point: Callback) -> Result<()> {
        let Some(function) = self.clock.callback(point) else { return Ok(()) };
        let is_first =
            point == Callback::Main && !std::mem::replace(&mut self.clock.main_started, true);
        let result =
            self.invoke(function, Vec::from_iter(is_first.then(|| Value::from(1))).as_slice());
        self.attempt(result)
    }

    fn present(&mut self) -> Result<()> {
        if !self.screen.is_used() {
            self.host.wait(1.0 / self.clock.rate);
            return Ok(());
        }
        let is_wanted = self.host.wants_frame(self.clock.turn);
        let drawn = self.flush(if is_wanted { Viewer::Host } else { Viewer::Nobody });
        self.attempt(drawn)?;
        self.lap("drawing");
        if let Some(stats) = &mut self.stats {
            stats.total();
        }
        if is_wanted { self.with_frame(|host, frame| host.present(frame)) } else { Ok(()) }
    }

    fn lap(&mut self, name: &'static str) {
        if let Some(stats) = &mut self.stats {
            stats.lap(name);
        }
    }
}
