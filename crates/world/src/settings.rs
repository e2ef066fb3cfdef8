//! What is decided before a program starts.

use std::path::PathBuf;

use pappus_files::Gate;
use pappus_render::Samples;

use crate::Stop;

/// Where live sound comes from.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Microphone {
    /// Nowhere.
    #[default]
    Silence,
    /// The system's default input.
    Real,
    /// A sound file, played in step with the frames.
    File(PathBuf),
}

/// How a world is run.
#[derive(Debug, Clone)]
pub struct Settings {
    /// The screen's first width and height.
    pub size: (u32, u32),
    /// The size at which the picture is shown, when the program must not see it: a replay keeps the
    /// size that it was recorded at.
    pub shown_size: Option<(u32, u32)>,
    /// Samples per pixel for 3D.
    pub samples: Samples,
    /// Fixes `rand`. Without it, each run differs.
    pub seed: Option<u64>,
    /// Ends the loop after this many turns.
    pub frames: Option<u64>,
    /// As `frames`, unless the program sets a length of its own.
    pub default_frames: Option<u64>,
    /// Where files are found, and what the program may write, run and reach.
    pub gate: Gate,
    /// Where live sound comes from.
    pub microphone: Microphone,
    /// Whether sound goes to the real speaker.
    pub speaker: bool,
    /// Whether the host keeps the sound that it is given.
    pub keeps_sound: bool,
    /// Unattended: no cursor, menus or Esc.
    pub kiosk: bool,
    /// Whether an error in one part of a frame is reported once, while the rest goes on.
    pub keeps_going: bool,
    /// Whether `interaction` returns at once, leaving the frames to the embedding program.
    pub stepped: bool,
    /// Ends the run from any thread, even inside an endless script loop.
    pub stop: Stop,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: (1280, 720),
            shown_size: None,
            samples: Samples::One,
            seed: None,
            frames: None,
            default_frames: None,
            gate: Gate::default(),
            microphone: Microphone::Silence,
            speaker: false,
            keeps_sound: false,
            kiosk: false,
            keeps_going: false,
            stepped: false,
            stop: Stop::default(),
        }
    }
}
