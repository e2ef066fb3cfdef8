//! Turns measurements taken once a frame into sound.

use std::f64::consts::PI;

use crate::synth::{self, Glide, Sine};
use crate::{Curve, RATE, Result, Sound, analysis};

/// The pitch of the lowest value of a motion, in Hz. The highest is two octaves up.
const LOWEST_PITCH: f64 = 220.0;
/// The pitch of a part that only has a loudness, in Hz.
const STEADY_PITCH: f64 = 440.0;
/// The length of a note, in seconds.
const NOTE_SECONDS: f64 = 1.0;
/// Notes rise and recordings end over this many seconds, so as not to click.
const RAMP_SECONDS: f64 = 0.005;
/// Changes below this share of a value are rounding, which scaling must not turn into sound.
const ROUNDING: f64 = 1e-5;

/// One voice of a sonification, with one entry a frame.
#[derive(Debug, Clone)]
pub enum Part {
    /// A motion. Each series is scaled to its own range.
    Motion {
        /// Sets the pitch.
        pitch: Vec<f64>,
        /// Its absolute value sets the loudness.
        loudness: Vec<f64>,
        /// Sets the phase; may be empty.
        phase: Vec<f64>,
    },
    /// A steady pitch with this loudness, scaled down if it passes 1.
    Loudness(Vec<f64>),
    /// For each frame, a frequency in Hz (0 for no note) and the amplitudes the note goes through.
    Notes(Vec<Vec<f64>>),
}

impl Part {
    fn notes(&self) -> usize {
        match self {
            Self::Notes(notes) => notes.iter().filter(|note| note.first() > Some(&0.0)).count(),
            _ => 0,
        }
    }

    fn frames(&self) -> usize {
        match self {
            Self::Motion { pitch: values, .. } | Self::Loudness(values) => values.len(),
            Self::Notes(notes) => notes.len(),
        }
    }

    fn render(&self, frame_rate: f64, transpose: f64) -> Result<Sound> {
        let seconds = self.frames() as f64 / frame_rate;
        let sines: Vec<Sine> = match self {
            Self::Notes(notes) => return render_notes(notes, frame_rate, transpose),
            Self::Loudness(values) => {
                let scale = peak(values).max(1.0);
                let frequency = STEADY_PITCH * transpose;
                let sine = |v: &f64| Sine { frequency, phase: 0.0, amplitude: v.abs() / scale };
                values.iter().map(sine).collect()
            }
            Self::Motion { pitch, loudness, phase } => {
                let (low, high) = analysis::range(pitch);
                let spread = if high - low > ROUNDING * peak(pitch) { high - low } else { 0.0 };
                let (loudest, widest) = (peak(loudness), peak(phase));
                let sine = |i: usize| Sine {
                    frequency: LOWEST_PITCH
                        * transpose
                        * libm::exp2(2.0 * share(pitch[i] - low, spread)),
                    phase: phase.get(i).map_or(0.0, |&value| PI * share(value, widest)),
                    amplitude: loudness.get(i).map_or(0.0, |value| share(value.abs(), loudest)),
                };
                (0..pitch.len()).map(sine).collect()
            }
        };
        let (glide, last) = (Glide::even(&sines), sines.len().saturating_sub(1).max(1) as f64);
        synth::tone(seconds, |moment| glide.at(moment.seconds * frame_rate / last))
    }
}

/// A part, and its place in the whole.
#[derive(Debug, Clone)]
pub struct Line {
    /// What is heard.
    pub part: Part,
    /// Multiplies its frequencies.
    pub transpose: f64,
    /// Multiplies its amplitude.
    pub gain: f64,
}

/// The sum of lines, scaled down if it would clip.
pub fn render(lines: &[Line], frame_rate: f64) -> Result<Sound> {
    let frames = lines.iter().map(|line| line.part.frames()).max().unwrap_or(0);
    let seconds = frames as f64 / frame_rate;
    synth::check_work(seconds, lines.len())?;
    synth::check_work(NOTE_SECONDS, lines.iter().map(|line| line.part.notes()).sum())?;
    let mut sum = Sound::silence(seconds, 1)?;
    for Line { part, transpose, gain } in lines {
        let mut sound = part.render(frame_rate, *transpose)?;
        let ramps = sound.seconds() / RAMP_SECONDS;
        sound.shape(|place| (place.min(1.0 - place) * ramps).min(1.0));
        sum.mix_in(&sound, *gain)?;
    }
    let loudest = sum.interleaved().fold(1.0, |loudest: f32, sample| loudest.max(sample.abs()));
    sum.shape(|_| 1.0 / f64::from(loudest));
    Ok(sum)
}

fn render_notes(notes: &[Vec<f64>], frame_rate: f64, transpose: f64) -> Result<Sound> {
    let mut sound = Sound::silence(notes.len() as f64 / frame_rate, 1)?;
    let length = sound.len();
    for (frame, note) in notes.iter().enumerate() {
        let Some((&frequency, amplitudes)) = note.split_first().filter(|note| *note.0 > 0.0) else {
            continue;
        };
        let amplitudes = if amplitudes.is_empty() { &[1.0] } else { amplitudes };
        let envelope = Curve::even(amplitudes.iter().copied().chain([0.0]));
        let start = frame as f64 / frame_rate;
        sound.insert_tone((start, start + NOTE_SECONDS), [1.0, 1.0], |moment| Sine {
            frequency: (frequency * transpose).min(f64::from(RATE) / 2.0),
            phase: 0.0,
            amplitude: envelope.at(moment.progress) * (moment.seconds / RAMP_SECONDS).min(1.0),
        })?;
    }
    sound.resize(length)?;
    Ok(sound)
}

fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| peak.max(value.abs()))
}

fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
