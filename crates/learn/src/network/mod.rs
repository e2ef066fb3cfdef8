//! Networks of neurons in layers, with the examples they learn from.

mod layer;
mod layout;
mod map;
mod propagation;
mod stored;
#[cfg(test)]
mod tests;
mod training;
mod weights;

use layer::Layer;

use crate::error::{finite, invalid, same_length, within};
use crate::{Patterns, Range, Result, Transfer};
pub use stored::{Activity, LayerParts, NetworkParts};
use training::Course;
pub use training::{MAX_PASSES, Outcome, Progress, Rates, Remedies, Training};

/// The most steps that a recurrent network looks back.
const MAX_DEPTH: usize = 256;

/// How a network answers and learns.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Kind {
    /// Each layer feeds the next. It learns by backpropagation.
    #[default]
    Perceptron,
    /// A perceptron whose second layer also hears its own past. Its inputs are a sequence.
    Recurrent(Recurrence),
    /// A Kohonen map: a grid of neurons that spread themselves over the inputs.
    Map {
        /// Neurons in a row.
        columns: usize,
        /// Rows of neurons.
        rows: usize,
    },
}

/// How a recurrent network remembers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Recurrence {
    /// How many inputs, the present one included, make an answer.
    pub depth: usize,
    /// The time constant of the memory, in steps. At 1 it is the last step's outputs.
    pub time: f64,
}

impl Default for Recurrence {
    fn default() -> Self {
        Self { depth: 3, time: 1.0 }
    }
}

impl Kind {
    fn check(self) -> Result<()> {
        match self {
            Self::Perceptron => Ok(()),
            Self::Recurrent(Recurrence { depth, time }) => {
                if depth == 0 || !(time >= 1.0 && time.is_finite()) {
                    return invalid("the depth and the time of a recurrence are at least 1");
                }
                within(depth, MAX_DEPTH, "steps of recurrence")
            }
            Self::Map { columns, rows } => {
                if columns == 0 || rows == 0 {
                    return invalid("a map needs at least one neuron each way");
                }
                within(columns.saturating_mul(rows), layout::MAX_NEURONS, "neurons")
            }
        }
    }
}

/// A neuron's state after the latest answer or training step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Neuron {
    /// The weighted sum it received. In a map, its distance from the input.
    pub input: f64,
    /// What it gave out.
    pub output: f64,
    /// How much more it should have given, as of the latest training step.
    pub error: f64,
    /// Its transfer function.
    pub transfer: Transfer,
}

/// A neural network and its examples.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Network {
    kind: Kind,
    layers: Vec<Layer>,
    /// The weights among the second layer's own neurons, in a recurrent network.
    feedback: Vec<f64>,
    transfer: Transfer,
    /// The inputs to learn from.
    pub inputs: Patterns,
    /// The output wanted for each input.
    pub targets: Patterns,
    /// The interval of the inputs.
    pub input_range: Range,
    /// The interval of the outputs.
    pub output_range: Range,
    /// Lowest and highest answers: one pair for each output, repeated if there are fewer.
    pub output_limits: Vec<[f64; 2]>,
    /// What training does when it stalls.
    pub remedies: Remedies,
    course: Course,
    past: propagation::Past,
}

impl Network {
    /// How the network answers and learns.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Changes the kind. Weights are kept, except to or from a map.
    pub fn set_kind(&mut self, kind: Kind) -> Result<()> {
        kind.check()?;
        let is_map = |kind| matches!(kind, Kind::Map { .. });
        if kind != self.kind && (is_map(kind) || is_map(self.kind)) {
            self.layers.clear();
        }
        let feedback = layout::feedback_count(kind, self.layers.get(1).map_or(0, Layer::len));
        within(feedback, layout::MAX_WEIGHTS, "weights")?;
        self.feedback.resize(feedback, 0.0);
        self.kind = kind;
        Ok(())
    }

    /// The transfer function that new neurons get.
    pub fn transfer(&self) -> Transfer {
        self.transfer
    }

    /// Gives every neuron this transfer function.
    pub fn set_transfer(&mut self, transfer: Transfer) -> Result<()> {
        finite("a slope", &[transfer.slope])?;
        self.transfer = transfer;
        self.layers.iter_mut().for_each(|layer| layer.transfers.fill(transfer));
        Ok(())
    }

    /// Gives one neuron its own transfer function.
    pub fn set_neuron_transfer(&mut self, number: u32, transfer: Transfer) -> Result<()> {
        finite("a slope", &[transfer.slope])?;
        let (layer, place) = self.existing(number)?;
        self.layers[layer].transfers[place] = transfer;
        Ok(())
    }

    /// The state of the neuron of this number.
    pub fn neuron(&self, number: u32) -> Option<Neuron> {
        let (layer, place) = self.locate(number)?;
        let layer = &self.layers[layer];
        Some(Neuron {
            input: layer.sums[place],
            output: layer.outputs[place],
            error: layer.errors[place],
            transfer: layer.transfers[place],
        })
    }

    /// Sets the output that a neuron shows until the next answer.
    pub fn set_neuron_output(&mut self, number: u32, output: f64) -> Result<()> {
        finite("a neuron's output", &[output])?;
        let (layer, place) = self.existing(number)?;
        self.layers[layer].outputs[place] = output;
        Ok(())
    }

    /// The output for `input`. A map answers with its winner's weights. A recurrent network
    /// takes `input` as coming after the last of its [`inputs`](Self::inputs).
    pub fn answer(&mut self, input: &[f64]) -> Result<Vec<f64>> {
        if let Kind::Map { .. } = self.kind {
            let (winner, _) = self.show_to_map(input)?;
            return Ok(self.prototype(winner).map(|unit| self.input_range.decode(unit)).collect());
        }
        self.check_input(input)?;
        self.remember(self.inputs.len());
        self.layers[0].receive(input, self.input_range);
        self.forward();
        let mut output = self.decoded_output();
        for (value, [low, high]) in output.iter_mut().zip(self.output_limits.iter().cycle()) {
            *value = value.max(*low).min(*high);
        }
        Ok(output)
    }

    /// The same network with inputs and outputs exchanged, and weights yet to be learnt.
    pub fn inverse(&self) -> Result<Self> {
        if let Kind::Map { .. } = self.kind {
            return invalid("a Kohonen map has no inverse");
        }
        let mut inverse = Self {
            kind: self.kind,
            transfer: self.transfer,
            inputs: self.targets.clone(),
            targets: self.inputs.clone(),
            input_range: self.output_range,
            output_range: self.input_range,
            remedies: self.remedies,
            ..Self::default()
        };
        let sizes: Vec<_> = self.layers.iter().rev().map(Layer::len).collect();
        inverse.set_sizes(&sizes)?;
        Ok(inverse)
    }

    fn check_input(&mut self, input: &[f64]) -> Result<()> {
        self.ensure_layers()?;
        finite("a motif", input)?;
        if matches!(self.kind, Kind::Recurrent(_)) && !self.inputs.is_empty() {
            same_length("each stored motif", self.layers[0].len(), self.inputs.width())?;
        }
        same_length("a motif", self.layers[0].len(), input.len())
    }

    fn decoded_output(&self) -> Vec<f64> {
        let outputs = self.layers.last().into_iter().flat_map(|layer| &layer.outputs);
        outputs.map(|&unit| self.output_range.decode(unit)).collect()
    }
}
