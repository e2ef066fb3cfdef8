//! One layer of neurons, and the arithmetic between two layers.

use crate::{Range, Transfer};

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Layer {
    pub numbers: Vec<u32>,
    /// One row for each neuron of the layer before, so that the inner loops add whole rows:
    /// they vectorise, and still sum in one fixed order.
    pub weights: Vec<f64>,
    pub biases: Vec<f64>,
    pub transfers: Vec<Transfer>,
    pub sums: Vec<f64>,
    pub outputs: Vec<f64>,
    /// Minus the loss's derivative by each output.
    pub errors: Vec<f64>,
    /// Minus the loss's derivative by each sum.
    pub deltas: Vec<f64>,
}

impl Layer {
    pub fn new(numbers: Vec<u32>, sources: usize, transfer: Transfer) -> Self {
        let zeros = vec![0.0; numbers.len()];
        Self {
            weights: vec![0.0; sources * numbers.len()],
            transfers: vec![transfer; numbers.len()],
            numbers,
            biases: zeros.clone(),
            sums: zeros.clone(),
            outputs: zeros.clone(),
            errors: zeros.clone(),
            deltas: zeros,
        }
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Makes this layer, the first, hold an input.
    pub fn receive(&mut self, input: &[f64], range: Range) {
        self.sums.copy_from_slice(input);
        for (output, &value) in self.outputs.iter_mut().zip(input) {
            *output = range.encode(value);
        }
    }

    pub fn gather(&mut self, sources: &[f64]) {
        self.sums.copy_from_slice(&self.biases);
        add_weighted(&mut self.sums, &self.weights, sources);
    }

    pub fn fire(&mut self) {
        for ((output, &sum), transfer) in
            self.outputs.iter_mut().zip(&self.sums).zip(&self.transfers)
        {
            *output = transfer.apply(sum);
        }
    }

    pub fn find_deltas(&mut self) {
        let states = self.sums.iter().zip(&self.outputs).zip(&self.transfers);
        for ((delta, error), ((&sum, &output), transfer)) in
            self.deltas.iter_mut().zip(&self.errors).zip(states)
        {
            *delta = error * transfer.derivative(sum, output);
        }
    }

    pub fn learn(&mut self, sources: &[f64], rate: f64) {
        reinforce(&mut self.weights, sources, &self.deltas, rate);
        add_scaled(&mut self.biases, &self.deltas, rate);
    }
}

#[inline]
pub(super) fn add_scaled(target: &mut [f64], values: &[f64], factor: f64) {
    for (target, value) in target.iter_mut().zip(values) {
        *target += factor * value;
    }
}

/// Adds to `sums` what `sources` send through `weights`.
pub(super) fn add_weighted(sums: &mut [f64], weights: &[f64], sources: &[f64]) {
    for (row, &source) in weights.chunks_exact(sums.len()).zip(sources) {
        add_scaled(sums, row, source);
    }
}

/// Adds to each source's error its share of `deltas`.
pub(super) fn add_blame(errors: &mut [f64], weights: &[f64], deltas: &[f64]) {
    for (error, row) in errors.iter_mut().zip(weights.chunks_exact(deltas.len())) {
        *error += row.iter().zip(deltas).map(|(weight, delta)| weight * delta).sum::<f64>();
    }
}

/// The delta rule.
pub(super) fn reinforce(weights: &mut [f64], sources: &[f64], deltas: &[f64], rate: f64) {
    for (row, &source) in weights.chunks_exact_mut(deltas.len()).zip(sources) {
        add_scaled(row, deltas, rate * source);
    }
}
