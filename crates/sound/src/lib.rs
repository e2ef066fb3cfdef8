//! Sound analysis, synthesis, mixing and codecs.
//!
//! Nothing here touches a sound card or a clock, so the same calls give the same samples.

pub mod analysis;
mod codec;
mod curve;
mod edit;
mod error;
mod fft;
mod listener;
mod memory;
mod mixer;
mod playout;
mod resample;
pub mod sonify;
mod sound;
mod stored;
pub mod synth;

pub use codec::{Damage, MAX_FILE_BYTES, WavWriter};
pub use curve::Curve;
pub use error::{Error, Result};
pub use listener::{Listener, SpectrumPart};
pub use memory::Memory;
pub use mixer::{Cue, Mixer, Repeat, VoiceId};
pub use playout::Playout;
pub use sound::{Depth, MAX_SAMPLES, Sound};

/// Samples a second of synthesis, live input and the mix.
pub const RATE: u32 = 44_100;

/// The highest frequency that [`RATE`] can carry, in Hz.
pub const NYQUIST: f64 = RATE as f64 / 2.0;
