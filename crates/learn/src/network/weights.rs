//! Reading, setting and drawing the weights.

use super::{Kind, Network};
use crate::error::{finite, invalid, same_length, within};
use crate::{Generator, Result};

/// The most neurons whose full table of weights can be asked for: it grows as their square.
const MAX_MATRIX_NEURONS: usize = 2048;

/// Where one weight is kept.
#[derive(Clone, Copy)]
enum Link {
    Bias { layer: usize, place: usize },
    Forward { layer: usize, index: usize },
    Feedback { index: usize },
}

impl Network {
    /// The weight from one neuron to another, or `None` if they are not linked.
    /// The bias of a neuron is its weight from neuron 0.
    pub fn weight(&self, from: u32, to: u32) -> Option<f64> {
        Some(match self.link(from, to)? {
            Link::Bias { layer, place } => self.layers[layer].biases[place],
            Link::Forward { layer, index } => self.layers[layer].weights[index],
            Link::Feedback { index } => self.feedback[index],
        })
    }

    /// Sets the weight from one neuron to another.
    pub fn set_weight(&mut self, from: u32, to: u32, weight: f64) -> Result<()> {
        finite("a weight", &[weight])?;
        match self.link(from, to) {
            Some(Link::Bias { layer, place }) => self.layers[layer].biases[place] = weight,
            Some(Link::Forward { layer, index }) => self.layers[layer].weights[index] = weight,
            Some(Link::Feedback { index }) => self.feedback[index] = weight,
            None => return invalid(format!("no link leads from neuron {from} to neuron {to}")),
        }
        Ok(())
    }

    fn link(&self, from: u32, to: u32) -> Option<Link> {
        let (layer, place) = self.locate(to).filter(|&(layer, _)| layer > 0)?;
        if from == 0 {
            return (!matches!(self.kind, Kind::Map { .. })).then_some(Link::Bias { layer, place });
        }
        let (source_layer, source) = self.locate(from)?;
        let index = source * self.layers[layer].len() + place;
        if source_layer + 1 == layer {
            return Some(Link::Forward { layer, index });
        }
        let loops = source_layer == 1 && layer == 1 && !self.feedback.is_empty();
        loops.then_some(Link::Feedback { index })
    }

    /// The square table of all weights: row i, column j is from neuron i+1 to neuron j+1.
    pub fn matrix(&self) -> Result<Vec<f64>> {
        Ok(self.matrix_places()?.map(|(from, to)| self.weight(from, to).unwrap_or(0.0)).collect())
    }

    /// Sets all weights from such a table, in which unlinked pairs must be 0.
    pub fn set_matrix(&mut self, matrix: &[f64]) -> Result<()> {
        same_length("the matrix", self.matrix_places()?.len(), matrix.len())?;
        let mut changed = self.clone();
        for ((from, to), &weight) in self.matrix_places()?.zip(matrix) {
            if weight != 0.0 || self.link(from, to).is_some() {
                changed.set_weight(from, to, weight)?;
            }
        }
        *self = changed;
        Ok(())
    }

    fn matrix_places(&self) -> Result<impl ExactSizeIterator<Item = (u32, u32)> + use<>> {
        let side = self.layers().flatten().copied().max().unwrap_or(0);
        within(side as usize, MAX_MATRIX_NEURONS, "neurons in a matrix of weights")?;
        Ok((0..side * side).map(move |at| (at / side + 1, at % side + 1)))
    }

    /// Gives every link the same weight, and clears the biases.
    pub fn fill_weights(&mut self, weight: f64) -> Result<()> {
        self.scatter_weights(weight, weight, Generator::default())?;
        self.layers.iter_mut().for_each(|layer| layer.biases.fill(0.0));
        Ok(())
    }

    /// Draws every weight and bias between `low` and `high`. Restarts go on with `chance`.
    pub fn scatter_weights(&mut self, low: f64, high: f64, mut chance: Generator) -> Result<()> {
        finite("a weight", &[low, high, high - low])?;
        self.ensure_layers()?;
        self.parameters_mut().for_each(|weight| *weight = chance.between(low, high));
        self.course = super::Course::with_chance(chance);
        Ok(())
    }

    /// Weights that learn fast: each first hidden neuron bends at its own place among the
    /// inputs (Nguyen and Widrow's method), and later layers start near their middle.
    pub(super) fn draw_starting_weights(&mut self) {
        let chance = &mut self.course.chance;
        let count = self.layers.len();
        for (depth, layer) in self.layers.iter_mut().enumerate().skip(1) {
            if let Kind::Map { .. } = self.kind {
                layer.weights.fill_with(|| chance.between(0.4, 0.6));
                continue;
            }
            let width = layer.len();
            let sources = (layer.weights.len() / width) as f64;
            let gain = match depth {
                _ if depth + 1 == count => 1.0,
                1 => 4.0 + 8.0 / sources,
                _ => 6.0,
            };
            let reach = gain / sources.sqrt();
            layer.weights.fill_with(|| chance.between(-reach, reach));
            for (place, bias) in layer.biases.iter_mut().enumerate() {
                let weights = layer.weights[place..].iter().step_by(width);
                *bias = -weights.map(|weight| weight * chance.between(0.1, 0.9)).sum::<f64>();
            }
        }
        let reach = 2.0 / (self.feedback.len() as f64).sqrt().sqrt();
        self.feedback.fill_with(|| chance.between(-reach, reach));
    }

    pub(super) fn parameters_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let layers = self.layers.iter_mut().skip(1);
        layers.flat_map(|l| l.weights.iter_mut().chain(&mut l.biases)).chain(&mut self.feedback)
    }

    pub(super) fn parameters(&self) -> impl Iterator<Item = f64> {
        let layers = self.layers.iter().skip(1);
        layers.flat_map(|l| l.weights.iter().chain(&l.biases)).chain(&self.feedback).copied()
    }
}
