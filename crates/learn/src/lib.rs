//! Perceptrons, recurrent networks, Kohonen maps and genetic populations.

mod error;
mod history;
mod network;
mod patterns;
mod population;
mod power_law;
mod transfer;

pub use error::{Error, Result};
pub use history::History;
pub use network::{
    Activity, Kind, LayerParts, MAX_PASSES, Network, NetworkParts, Neuron, Outcome, Progress,
    Rates, Recurrence, Remedies, Training,
};
pub use pappus_objects::Generator;
pub use patterns::{Patterns, Range, blend_weights, pairs_from_table};
pub use population::{Adaptation, MAX_GENERATIONS, Population, Symbol, likeness};
pub use power_law::power_law_score;
pub use transfer::{Curve, Transfer};
