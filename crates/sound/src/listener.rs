use std::collections::VecDeque;

use crate::analysis::{self, differentiate};
use crate::error::within;
use crate::sound::finite;
use crate::{Error, Result, fft};

/// Samples kept for measurements that look further back than the window: six seconds.
const HISTORY: usize = 1 << 18;

/// Which number a spectrum gives for each frequency.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SpectrumPart {
    /// The amplitude of the sine at that frequency.
    Magnitude,
    /// Its cosine share.
    Real,
    /// Its sine share, negated.
    Imaginary,
}

#[derive(Debug, Clone, Copy)]
struct Level {
    least: f64,
    greatest: f64,
    mean: f64,
}

impl Level {
    fn of(signal: &[f64]) -> Self {
        let (least, greatest) = analysis::range(signal);
        Self { least, greatest, mean: analysis::mean_amplitude(signal) }
    }
}

/// The recent past of a live signal, in -1..1, as frames see it.
#[derive(Debug, Clone)]
pub struct Listener {
    history: VecDeque<f32>,
    window: Vec<f64>,
    /// Of the window and of its speed, latest frame first.
    levels: VecDeque<[Level; 2]>,
    level_frames: usize,
    speed: Vec<f64>,
    speed_origin: Vec<f64>,
    frames_since_speed: usize,
    /// The speed is measured on one frame in this many.
    pub speed_interval: usize,
    /// Amplitudes under the first are silenced, and those over the second are held to it.
    pub amplitude_limits: [f64; 2],
    /// The band that spectra keep, as fractions of the Nyquist frequency.
    pub frequency_limits: [f64; 2],
}

impl Default for Listener {
    fn default() -> Self {
        Self {
            history: VecDeque::new(),
            window: Vec::new(),
            levels: VecDeque::new(),
            level_frames: 1,
            speed: Vec::new(),
            speed_origin: Vec::new(),
            frames_since_speed: 0,
            speed_interval: 1,
            amplitude_limits: [0.0, 1.0],
            frequency_limits: [0.0, 1.0],
        }
    }
}

impl Listener {
    /// A window of 2^16 samples is a second and a half.
    pub const MAX_EXPONENT: usize = 16;
    /// Frames over which levels may be taken: over an hour at 25 a second.
    pub const MAX_LEVEL_FRAMES: usize = 100_000;

    /// Starts afresh on silence, with a window of 2^`exponent` samples. Settings stay.
    pub fn restart(&mut self, exponent: usize) -> Result<()> {
        let size = 1 << within(exponent, Self::MAX_EXPONENT, "the power of two of the window")?;
        self.history.clear();
        self.levels.clear();
        self.frames_since_speed = 0;
        for signal in [&mut self.window, &mut self.speed, &mut self.speed_origin] {
            *signal = vec![0.0; size];
        }
        Ok(())
    }

    /// Takes in the samples that arrived since the last frame.
    pub fn hear(&mut self, samples: &[f64]) {
        self.history.extend(samples.iter().map(|&sample| finite(sample as f32)));
        self.history.drain(..self.history.len().saturating_sub(HISTORY));
        self.window = self.filtered(self.window.len());

        self.frames_since_speed += 1;
        if self.frames_since_speed >= self.speed_interval {
            self.frames_since_speed = 0;
            let pairs = self.speed.iter_mut().zip(&mut self.speed_origin);
            for ((speed, origin), &now) in pairs.zip(&self.window) {
                (*speed, *origin) = (now - *origin, now);
            }
        }

        self.levels.truncate(self.level_frames - 1);
        self.levels.push_front([Level::of(&self.window), Level::of(&self.speed)]);
    }

    /// The latest window, oldest sample first.
    pub fn window(&self) -> &[f64] {
        &self.window
    }

    /// The latest `count` samples, whatever the size of the window.
    pub fn latest(&self, count: usize) -> Result<Vec<f64>> {
        Ok(self.filtered(within(count, HISTORY, "the number of past samples")?))
    }

    fn filtered(&self, count: usize) -> Vec<f64> {
        let [floor, ceiling] = self.amplitude_limits;
        let limit = |&sample: &f32| match f64::from(sample) {
            sample if sample.abs() < floor => 0.0,
            sample => sample.abs().min(ceiling).copysign(sample),
        };
        let mut samples = vec![0.0; count.saturating_sub(self.history.len())];
        samples.extend(self.history.range(self.history.len().saturating_sub(count)..).map(limit));
        samples
    }

    /// The number of frames that [`Self::extrema`] and [`Self::level`] cover.
    pub fn level_frames(&self) -> usize {
        self.level_frames
    }

    /// Changes that number.
    pub fn set_level_frames(&mut self, frames: usize) -> Result<()> {
        if frames == 0 {
            return Err(Error::Argument("levels are taken over at least one frame"));
        }
        self.level_frames = within(frames, Self::MAX_LEVEL_FRAMES, "the number of frames")?;
        self.levels.truncate(frames);
        Ok(())
    }

    fn levels(&self, of_speed: bool) -> impl Iterator<Item = Level> {
        self.levels.iter().map(move |both| both[usize::from(of_speed)])
    }

    /// The least and greatest samples of the window, or of its speed.
    pub fn extrema(&self, of_speed: bool) -> (f64, f64) {
        let each = self.levels(of_speed).map(|level| (level.least, level.greatest));
        each.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
    }

    /// The mean absolute sample of the window, or of its speed.
    pub fn level(&self, of_speed: bool) -> f64 {
        let sum = self.levels(of_speed).fold(0.0, |sum, level| sum + level.mean);
        sum / self.levels.len().max(1) as f64
    }

    /// The window, or its speed, differentiated `order` times along its samples.
    pub fn signal(&self, of_speed: bool, order: usize) -> Vec<f64> {
        let mut signal = if of_speed { self.speed.clone() } else { self.window.clone() };
        (0..order).for_each(|_| differentiate(&mut signal));
        signal
    }

    /// One cell a sample of `signal`: cell k is at k/len of the sample rate, and a sine of
    /// amplitude 1 has magnitude 1. Cells above the Nyquist frequency are 0.
    pub fn spectrum(&self, signal: &[f64], part: SpectrumPart) -> Vec<f64> {
        let size = signal.len().next_power_of_two();
        let [low, high] = self.frequency_limits;
        let cell = |(k, (re, im)): (usize, fft::Complex)| {
            let place = 2.0 * k as f64 / size as f64;
            if place < low || place > high.min(1.0) {
                return 0.0;
            }
            let mirrors = if k == 0 || 2 * k == size { 1.0 } else { 2.0 };
            let value = match part {
                SpectrumPart::Magnitude => (re * re + im * im).sqrt(),
                SpectrumPart::Real => re,
                SpectrumPart::Imaginary => im,
            };
            value * mirrors / size as f64
        };
        fft::transform(signal, size).into_iter().enumerate().map(cell).collect()
    }
}
