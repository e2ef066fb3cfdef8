//! A neural network.

use pappus_files::Result;
use pappus_learn::{
    Curve, Kind, LayerParts, Network, NetworkParts, Patterns, Range, Recurrence, Remedies, Transfer,
};
use pappus_scene::Parameter;
use pappus_world::{Binding, LinkedNetwork};
use serde::{Deserialize, Serialize};

use crate::record::{Record, damaged, records};

records! {
    /// A network, with its place among the others and the volumes.
    pub struct LinkedNetworkRecord = LinkedNetwork::default() {
        network: NetworkRecord, is_off: bool, follower: Option<i64>, binding: Option<BindingRecord>,
    }

    struct BindingRecord = Binding { volume: i64, input: ParameterRecord, bounded: ParameterRecord }

    enum ParameterRecord = Parameter {
        Axis, Angle, AngleX, AngleY, AngleZ, Translation, Scale, Colour,
    }

    struct PartsRecord = NetworkParts::default() {
        kind: KindRecord, layers: Vec<LayerRecord>, feedback: Vec<f64>, transfer: TransferRecord,
        inputs: PatternsRecord, targets: PatternsRecord, input_range: RangeRecord,
        output_range: RangeRecord, output_limits: Vec<[f64; 2]>, remedies: RemediesRecord,
    }

    struct RecurrenceRecord = Recurrence::default() { depth: usize, time: f64 }

    struct LayerRecord = LayerParts::default() {
        numbers: Vec<u32>, weights: Vec<f64>, biases: Vec<f64>, transfers: Vec<TransferRecord>,
    }

    struct TransferRecord = Transfer::default() { curve: CurveRecord, slope: f64 }

    enum CurveRecord = Curve { Sigmoid, Tanh, Linear, Step, Relu, Gauss, Sine }

    struct RemediesRecord = Remedies::default() { restart_after: usize, slow_down_after: usize }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct NetworkRecord(PartsRecord);

impl Record for NetworkRecord {
    type Live = Network;

    fn of(network: &Network) -> Self {
        Self(Record::of(&network.parts()))
    }

    fn revive(self) -> Result<Network> {
        Network::from_parts(self.0.revive()?).map_err(damaged)
    }
}

#[derive(Serialize, Deserialize)]
enum KindRecord {
    Perceptron,
    Recurrent(RecurrenceRecord),
    Map { columns: usize, rows: usize },
}

impl Record for KindRecord {
    type Live = Kind;

    fn of(kind: &Kind) -> Self {
        match *kind {
            Kind::Perceptron => Self::Perceptron,
            Kind::Recurrent(recurrence) => Self::Recurrent(Record::of(&recurrence)),
            Kind::Map { columns, rows } => Self::Map { columns, rows },
        }
    }

    fn revive(self) -> Result<Kind> {
        Ok(match self {
            Self::Perceptron => Kind::Perceptron,
            Self::Recurrent(recurrence) => Kind::Recurrent(recurrence.revive()?),
            Self::Map { columns, rows } => Kind::Map { columns, rows },
        })
    }
}

#[derive(Serialize, Deserialize)]
struct PatternsRecord {
    width: usize,
    numbers: Vec<f64>,
}

impl Record for PatternsRecord {
    type Live = Patterns;

    fn of(patterns: &Patterns) -> Self {
        Self { width: patterns.width(), numbers: patterns.numbers().into() }
    }

    fn revive(self) -> Result<Patterns> {
        Patterns::new(self.width, self.numbers).map_err(damaged)
    }
}

#[derive(Serialize, Deserialize)]
struct RangeRecord {
    low: f64,
    high: f64,
}

impl Record for RangeRecord {
    type Live = Range;

    fn of(range: &Range) -> Self {
        let [low, high] = range.ends();
        Self { low, high }
    }

    fn revive(self) -> Result<Range> {
        Range::new(self.low, self.high).map_err(damaged)
    }
}
