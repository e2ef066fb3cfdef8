//! Time, which is counted in frames, and the settings of the frame loop.

use serde::{Deserialize, Serialize};

use crate::Callable;

/// How long the loop runs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Length {
    /// A number of frames.
    Frames(u64),
    /// A number of seconds, at the loop's frame rate.
    Seconds(f64),
}

/// The points at which the loop calls the program.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Callback {
    /// 0: once, on entry.
    Start,
    /// 1: before trajectories.
    BeforeTrajectories,
    /// 2: before dynamics.
    BeforeDynamics,
    /// 3: before the screen is cleared.
    BeforeClearing,
    /// 4: before drawing.
    BeforeDrawing,
    /// 5: after drawing.
    AfterDrawing,
    /// 6: once, on exit.
    End,
    /// Unnumbered: once on entry with the argument 1, then after callback 5.
    Main,
}

impl Callback {
    /// Callbacks 0 to 6.
    pub const NUMBERED: [Callback; 7] = [
        Self::Start,
        Self::BeforeTrajectories,
        Self::BeforeDynamics,
        Self::BeforeClearing,
        Self::BeforeDrawing,
        Self::AfterDrawing,
        Self::End,
    ];
}

/// What some turns have lasted, each at the rate that it had.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Elapsed {
    /// Seconds before the rate last changed. Adding up turn by turn would drift.
    earlier: f64,
    rate: f64,
    turns: u64,
}

impl Elapsed {
    /// Counts more turns.
    pub fn add_turns(&mut self, turns: u64, rate: f64) {
        if rate != self.rate {
            *self = Self { earlier: self.seconds(), rate, turns: 0 };
        }
        self.turns = self.turns.saturating_add(turns);
    }

    /// Their whole length.
    pub fn seconds(&self) -> f64 {
        self.earlier + if self.turns > 0 { self.turns as f64 / self.rate } else { 0.0 }
    }

    /// Whether they have had more than one rate.
    pub fn has_changed_rate(&self) -> bool {
        self.earlier > 0.0
    }
}

/// The state of the frame loop.
#[derive(Debug, Clone)]
pub struct Clock {
    /// The last frame of the loop that has begun, from 1; 0 before the first.
    pub frame: u64,
    /// Turns since the program started: frames of every loop, held ones too. `--frames`, `--events`
    /// and recordings count these.
    pub turn: u64,
    /// Frames a second.
    pub rate: f64,
    /// What all the turns have lasted.
    pub elapsed: Elapsed,
    /// When the loop ends by itself.
    pub length: Option<Length>,
    /// Whether Esc ends the loop.
    pub allows_escape: bool,
    /// Whether the piece is to stand still while its title is shown.
    pub waits_for_title: bool,
    /// Set by a [`Phase::Input`](crate::Phase::Input) hook to hold this turn: `time` stands still,
    /// and only sound and widgets run.
    pub holds: bool,
    /// Whether this frame keeps what the last one drew. It is reset each turn.
    pub keeps_screen: bool,
    pub(crate) callbacks: [Option<Callable>; 8],
    pub(crate) running: bool,
    pub(crate) in_turn: bool,
    /// Whether input is being handled for a frame that has not begun yet.
    pub(crate) is_ahead: bool,
    pub(crate) ending: bool,
    /// Whether the unnumbered callback has had its first call.
    pub(crate) main_started: bool,
    /// Whether a loop was launched with no frames left to run.
    pub(crate) overran: bool,
    /// The part of a turn that `wait` still owes.
    pub(crate) owed: f64,
}

impl Default for Clock {
    fn default() -> Self {
        Self {
            frame: 0,
            turn: 0,
            rate: 25.0,
            elapsed: Elapsed::default(),
            length: None,
            allows_escape: true,
            waits_for_title: false,
            holds: false,
            keeps_screen: false,
            callbacks: [None; 8],
            running: false,
            in_turn: false,
            is_ahead: false,
            ending: false,
            main_started: false,
            overran: false,
            owed: 0.0,
        }
    }
}

impl Clock {
    /// Whether the loop is running.
    pub fn is_running(&self) -> bool {
        self.running
    }

    /// The program's `time`. A key or a click belongs to the frame that sees it.
    pub fn time(&self) -> u64 {
        self.frame + u64::from(self.is_ahead)
    }

    /// Ends the loop once this frame is done, as Esc does.
    pub fn end_loop(&mut self) {
        self.ending = self.running;
    }

    /// The function that the loop calls at `point`.
    pub fn callback(&self, point: Callback) -> Option<Callable> {
        self.callbacks[point as usize]
    }

    /// Sets or removes a callback.
    pub fn set_callback(&mut self, point: Callback, function: Option<Callable>) {
        self.main_started &= point != Callback::Main || function == self.callback(point);
        self.callbacks[point as usize] = function;
    }

    /// The frame after which the loop ends by itself.
    pub(crate) fn last_frame(&self) -> Option<u64> {
        self.length.map(|length| match length {
            Length::Frames(frames) => frames,
            Length::Seconds(seconds) => (seconds * self.rate).round() as u64,
        })
    }
}
