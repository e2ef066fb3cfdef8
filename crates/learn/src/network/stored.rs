//! Networks in files, and trusting those that come from one.

use serde::{Deserialize, Serialize};

use super::layout::{check_layers, feedback_count};
use super::{Course, Kind, Layer, MAX_PASSES, Network, Remedies};
use crate::error::{finite, invalid, same_length, within};
use crate::{Patterns, Range, Result, Transfer};

/// What a network is made of, apart from its [`Activity`]. See [`Network`] for each field.
#[derive(Debug, Default)]
pub struct NetworkParts {
    pub kind: Kind,
    pub layers: Vec<LayerParts>,
    pub feedback: Vec<f64>,
    pub transfer: Transfer,
    pub inputs: Patterns,
    pub targets: Patterns,
    pub input_range: Range,
    pub output_range: Range,
    pub output_limits: Vec<[f64; 2]>,
    pub remedies: Remedies,
}

/// One layer of [`NetworkParts`].
#[derive(Debug, Default)]
pub struct LayerParts {
    /// The number of each neuron.
    pub numbers: Vec<u32>,
    /// One row for each neuron of the layer before.
    pub weights: Vec<f64>,
    /// The bias of each neuron.
    pub biases: Vec<f64>,
    /// The function of each neuron.
    pub transfers: Vec<Transfer>,
}

/// What a network is in the middle of: its training, and the state of its neurons.
///
/// Files store it by the names of its fields, so none is ever renamed.
#[derive(Debug, Serialize, Deserialize)]
pub struct Activity {
    course: Course,
    /// The sums, outputs and errors of each layer.
    layers: Vec<[Vec<f64>; 3]>,
}

impl Network {
    /// What a stored network leaves out.
    pub fn activity(&self) -> Activity {
        let state = |layer: &Layer| [&layer.sums, &layer.outputs, &layer.errors].map(Vec::clone);
        Activity { course: self.course.clone(), layers: self.layers.iter().map(state).collect() }
    }

    /// Takes up an activity that comes from a file, if it fits.
    pub fn resume(&mut self, mut activity: Activity) -> Result<()> {
        activity.course.check(self.parameters().count())?;
        same_length("the list of layers", self.layers.len(), activity.layers.len())?;
        for (layer, state) in self.layers.iter().zip(&activity.layers) {
            state
                .iter()
                .try_for_each(|all| same_length("a layer's state", layer.len(), all.len()))?;
        }
        for (layer, state) in self.layers.iter_mut().zip(activity.layers) {
            [layer.sums, layer.outputs, layer.errors] = state;
        }
        self.course = activity.course;
        Ok(())
    }

    /// A copy of its parts.
    pub fn parts(&self) -> NetworkParts {
        let Self {
            kind,
            layers,
            feedback,
            transfer,
            inputs,
            targets,
            input_range,
            output_range,
            output_limits,
            remedies,
            ..
        } = self.clone();
        let layers =
            layers.into_iter().map(|Layer { numbers, weights, biases, transfers, .. }| {
                LayerParts { numbers, weights, biases, transfers }
            });
        NetworkParts {
            kind,
            layers: layers.collect(),
            feedback,
            transfer,
            inputs,
            targets,
            input_range,
            output_range,
            output_limits,
            remedies,
        }
    }

    /// The network of these parts, if they fit together.
    pub fn from_parts(parts: NetworkParts) -> Result<Self> {
        let layer = |LayerParts { numbers, weights, biases, transfers }| Layer {
            weights,
            biases,
            transfers,
            ..Layer::new(numbers, 0, parts.transfer)
        };
        let network = Self {
            kind: parts.kind,
            layers: parts.layers.into_iter().map(layer).collect(),
            feedback: parts.feedback,
            transfer: parts.transfer,
            inputs: parts.inputs,
            targets: parts.targets,
            input_range: parts.input_range,
            output_range: parts.output_range,
            output_limits: parts.output_limits,
            remedies: parts.remedies,
            ..Self::default()
        };
        network.check().map(|()| network)
    }

    fn check(&self) -> Result<()> {
        self.kind.check()?;
        check_layers(self.kind, &self.layers().collect::<Vec<_>>())?;
        let second = self.layers.get(1).map(Layer::len);
        if let (Kind::Map { columns, rows }, Some(cells)) = (self.kind, second) {
            same_length("the grid", columns * rows, cells)?;
        }
        let feedback = feedback_count(self.kind, second.unwrap_or(0));
        same_length("the feedback", feedback, self.feedback.len())?;
        let mut sources = 0;
        for layer in &self.layers {
            let size = layer.len();
            same_length("a table of weights", sources * size, layer.weights.len())?;
            same_length("a list of biases", size, layer.biases.len())?;
            same_length("a list of functions", size, layer.transfers.len())?;
            sources = size;
        }
        let transfers = self.layers.iter().flat_map(|layer| &layer.transfers);
        transfers.chain([&self.transfer]).try_for_each(|one| finite("a slope", &[one.slope]))?;
        finite("a limit", self.output_limits.as_flattened())?;
        if self.output_limits.iter().any(|[low, high]| low > high) {
            return invalid("the lowest answer is above the highest");
        }
        within(
            self.remedies.restart_after.max(self.remedies.slow_down_after),
            MAX_PASSES,
            "passes",
        )?;
        finite("a weight", &self.parameters().collect::<Vec<_>>())
    }
}
