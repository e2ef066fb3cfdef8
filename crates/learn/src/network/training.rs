//! Passes over the examples: their order, their rates, and when to stop or start again.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};

use super::map::Neighbourhood;
use super::{Kind, Layer, Network};
use crate::error::{finite, invalid, same_length, within};
use crate::{Generator, History, Result};

/// The most passes in one training.
pub const MAX_PASSES: usize = 10_000_000;

/// The learning rate through a training, as a polyline over 0..1.
#[derive(Debug, Clone, PartialEq)]
pub struct Rates(Vec<[f64; 2]>);

impl Default for Rates {
    fn default() -> Self {
        Self(vec![[0.0, 1.0], [1.0, 0.01]])
    }
}

impl Rates {
    /// Rates through these points, each a share of the training and the rate there.
    pub fn new(points: Vec<[f64; 2]>) -> Result<Self> {
        finite("a learning rate", points.as_flattened())?;
        if points.is_empty() || !points.is_sorted_by(|a, b| a[0] <= b[0]) {
            return invalid("a law of rates needs points in order of rising x");
        }
        if points.iter().any(|[_, rate]| *rate < 0.0) {
            return invalid("a learning rate cannot be negative");
        }
        Ok(Self(points))
    }

    fn at(&self, progress: f64) -> f64 {
        let next = self.0.partition_point(|[x, _]| *x <= progress);
        let [x0, y0] = self.0[next.saturating_sub(1)];
        match self.0.get(next) {
            Some([x1, y1]) if next > 0 => y0 + (y1 - y0) * (progress - x0) / (x1 - x0),
            _ => y0,
        }
    }
}

/// What one training aims at.
#[derive(Debug, Clone, Default)]
pub struct Training {
    /// The most passes over the examples.
    pub passes: usize,
    /// It stops once every error is below this.
    pub tolerance: f64,
    /// The learning rate from the first pass to the last.
    pub rates: Rates,
    /// Set from any thread to end the training after the present pass.
    pub stop: Arc<AtomicBool>,
}

/// How far a training has come.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Progress {
    /// Passes made.
    pub passes: usize,
    /// The largest error of any output on any example, on the scale of 0..1.
    pub error: f64,
    /// Whether the tolerance is met or the passes are used up.
    pub finished: bool,
}

/// How a network does on one example.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    /// The output that it should give.
    pub wanted: Vec<f64>,
    /// The output that it gives.
    pub computed: Vec<f64>,
    /// The largest difference, on the scale of 0..1.
    pub error: f64,
}

/// After how many passes without progress each remedy is tried. 0 is never.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Remedies {
    /// Draw new weights. The best ones found are taken back at the end.
    pub restart_after: usize,
    /// Lower the rates, while the error is between 0.1 and 0.5.
    pub slow_down_after: usize,
}

/// What a training carries from one pass to the next.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Course {
    pub chance: Generator,
    passes: usize,
    errors: History,
    lowest_error: Option<f64>,
    stalled_passes: usize,
    slowdowns: u32,
    /// The error and weights of the best attempt that was given up.
    abandoned: Option<(f64, Vec<f64>)>,
}

impl Course {
    pub(super) fn with_chance(chance: Generator) -> Self {
        Self { chance, ..Self::default() }
    }

    /// Checks a course that comes from a file, for a network with this many weights and biases.
    pub(super) fn check(&mut self, parameters: usize) -> Result<()> {
        let furthest = self.passes.max(self.stalled_passes).max(self.slowdowns as usize);
        within(furthest, MAX_PASSES, "passes")?;
        if let Some((_, weights)) = &self.abandoned {
            same_length("an earlier attempt", parameters, weights.len())?;
        }
        // An attempt may have been given up just as it diverged.
        self.abandoned.take_if(|(_, weights)| !weights.iter().all(|weight| weight.is_finite()));
        self.errors.check()
    }

    fn forget_progress(&mut self) {
        (self.lowest_error, self.stalled_passes, self.slowdowns) = (None, 0, 0);
    }
}

impl Network {
    /// Trains from the first pass to the end.
    pub fn train(&mut self, training: &Training) -> Result<Progress> {
        self.rewind(0);
        self.run(training, training.passes)
    }

    /// Trains up to pass number `pass`, from where the last call stopped. A sequence of calls
    /// gives the very weights of one [`train`](Self::train). An earlier number goes back to
    /// that pass of the schedule.
    pub fn train_until(&mut self, training: &Training, pass: usize) -> Result<Progress> {
        if pass <= self.course.passes {
            self.rewind(pass.saturating_sub(1));
        }
        self.run(training, pass.min(training.passes))
    }

    /// The largest error met in each recent pass.
    pub fn errors(&self) -> &History {
        &self.course.errors
    }

    /// How the network does on each example.
    pub fn results(&mut self) -> Result<Vec<Outcome>> {
        let count = self.example_count()?;
        let result = |index| match self.kind {
            Kind::Map { .. } => {
                let (winner, error) = self.compete_for_example(index);
                let found = self.prototype(winner).map(|unit| self.input_range.decode(unit));
                Outcome { wanted: self.inputs.at(index).to_vec(), computed: found.collect(), error }
            }
            _ => {
                let error = self.try_example(index);
                let wanted = self.wanted().at(index + usize::from(self.predicts())).to_vec();
                Outcome { wanted, computed: self.decoded_output(), error }
            }
        };
        Ok((0..count).map(result).collect())
    }

    fn rewind(&mut self, passes: usize) {
        self.course.passes = passes;
        self.course.abandoned = None;
        self.course.forget_progress();
    }

    fn run(&mut self, training: &Training, last_pass: usize) -> Result<Progress> {
        within(training.passes, MAX_PASSES, "passes")?;
        let count = self.example_count()?;
        let before: Vec<f64> = self.parameters().collect();
        while self.course.passes < last_pass && !training.stop.load(Ordering::Relaxed) {
            let has_begun = self.course.passes > 0;
            if has_begun && (0..count).all(|index| self.error_on(index) < training.tolerance) {
                break;
            }
            let error = self.pass(training, count);
            if !error.is_finite() {
                break;
            }
            self.course.errors.push(error);
            self.treat_stall(error, count);
        }
        let mut error = self.largest_error(count);
        if !error.is_finite() || !self.parameters().all(f64::is_finite) {
            self.restore(&before);
            return invalid(
                "the weights grew without bound, so the training was undone: lower the rates",
            );
        }
        let finished = error < training.tolerance || self.course.passes >= training.passes;
        if let Some((earlier, weights)) = self.course.abandoned.take_if(|_| finished)
            && earlier < error
        {
            self.restore(&weights);
            error = self.largest_error(count);
        }
        Ok(Progress { passes: self.course.passes, error, finished })
    }

    /// Checks that the examples fit the layers, and counts them.
    fn example_count(&mut self) -> Result<usize> {
        if self.inputs.is_empty() {
            return invalid("the network has no motif to learn from");
        }
        self.ensure_layers()?;
        same_length("each motif", self.layers[0].len(), self.inputs.width())?;
        let (inputs, targets) = (self.inputs.len(), self.targets.len());
        if let Kind::Map { .. } = self.kind {
            return Ok(inputs);
        }
        if self.predicts() {
            self.output_range = self.input_range;
        } else if inputs != targets {
            return invalid(format!(
                "each motif needs a law, but there are {inputs} and {targets}"
            ));
        }
        same_length("each law", self.layers.last().map_or(0, Layer::len), self.wanted().width())?;
        Ok(inputs - usize::from(self.predicts()))
    }

    /// Learns from each example once, and returns the largest error met on the way.
    fn pass(&mut self, training: &Training, count: usize) -> f64 {
        const SLOWDOWN: f64 = 0.7;
        let number = self.course.passes;
        self.course.passes += 1;
        let progress = number as f64 / training.passes.saturating_sub(1).max(1) as f64;
        let rate = training.rates.at(progress) * libm::pow(SLOWDOWN, self.course.slowdowns.into());
        let mut largest: f64 = 0.0;
        if let Kind::Map { columns, rows } = self.kind {
            let neighbourhood = Neighbourhood::new(columns, rows, progress);
            for index in visiting_order(count, number) {
                let (winner, distance) = self.compete_for_example(index);
                self.attract(winner, &neighbourhood, rate);
                largest = largest.max(distance);
            }
        } else {
            for index in visiting_order(count, number) {
                largest = largest.max(self.try_example(index));
                self.backward(rate);
            }
        }
        largest
    }

    fn treat_stall(&mut self, error: f64, count: usize) {
        const PROGRESS: f64 = 0.99;
        let Remedies { restart_after, slow_down_after } = self.remedies;
        let course = &mut self.course;
        if course.lowest_error.is_none_or(|lowest| error < PROGRESS * lowest) {
            (course.lowest_error, course.stalled_passes) = (Some(error), 0);
            return;
        }
        course.stalled_passes += 1;
        if course.stalled_passes.is_multiple_of(slow_down_after) && (0.1..=0.5).contains(&error) {
            course.slowdowns += 1;
        }
        if course.stalled_passes == restart_after {
            let error = self.largest_error(count);
            if self.course.abandoned.as_ref().is_none_or(|(earlier, _)| error < *earlier) {
                self.course.abandoned = Some((error, self.parameters().collect()));
            }
            self.draw_starting_weights();
            self.course.forget_progress();
        }
    }

    fn error_on(&mut self, index: usize) -> f64 {
        match self.kind {
            Kind::Map { .. } => self.compete_for_example(index).1,
            _ => self.try_example(index),
        }
    }

    fn largest_error(&mut self, count: usize) -> f64 {
        (0..count).map(|index| self.error_on(index)).fold(0.0, f64::max)
    }

    fn restore(&mut self, weights: &[f64]) {
        self.parameters_mut().zip(weights).for_each(|(weight, kept)| *weight = *kept);
    }
}

/// Every index once, in golden-ratio strides. Examples often come sorted, and learning them
/// in that order would make the network chase the latest ones.
fn visiting_order(count: usize, pass: usize) -> impl Iterator<Item = usize> {
    fn common_divisor(a: usize, b: usize) -> usize {
        if b == 0 { a } else { common_divisor(b, a % b) }
    }
    let golden = (count as f64 * 0.618) as usize;
    let stride = (golden..count).find(|&stride| common_divisor(count, stride) == 1).unwrap_or(1);
    (0..count).map(move |step| (pass + step * stride) % count)
}
