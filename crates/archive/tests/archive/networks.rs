//! Networks and their activity.

use pappus_archive::Record;
use pappus_archive::v1::LinkedNetworkRecord;
use pappus_learn::{Kind, Network, NetworkParts, Patterns, Recurrence, Remedies, Training};
use pappus_world::LinkedNetwork;
use proptest::prelude::*;

use crate::config;

fn training() -> Training {
    Training { passes: 9, tolerance: 0.0, ..Training::default() }
}

/// A network of one of the three kinds, part of the way through learning "exclusive or".
fn half_trained(kind: usize) -> pappus_learn::Result<Network> {
    let mut network = Network::default();
    network.inputs = Patterns::new(2, vec![0., 0., 0., 1., 1., 0., 1., 1.])?;
    network.targets = Patterns::new(1, vec![0., 1., 1., 0.])?;
    let map = Kind::Map { columns: 2, rows: 1 };
    network.set_kind([Kind::Perceptron, Kind::Recurrent(Recurrence::default()), map][kind])?;
    network.set_sizes(if kind == 2 { &[2, 2] } else { &[2, 2, 1] })?;
    network.remedies = Remedies { restart_after: 1, slow_down_after: 1 };
    network.train_until(&training(), 4).map(|_| network)
}

fn weights(network: &Network) -> Vec<f64> {
    let NetworkParts { layers, feedback, .. } = network.parts();
    let of_layers = layers.into_iter().flat_map(|layer| [layer.weights, layer.biases]);
    of_layers.chain([feedback]).flatten().collect()
}

fn encode(network: &Network) -> Vec<u8> {
    let linked = LinkedNetwork::from(network.clone());
    postcard::to_stdvec(&(LinkedNetworkRecord::of(&linked), network.activity())).unwrap()
}

fn decode(bytes: &[u8]) -> Option<Network> {
    let (record, activity): (LinkedNetworkRecord, _) = postcard::from_bytes(bytes).ok()?;
    let mut network = record.revive().ok()?.network;
    // One whose activity is refused is still a network.
    _ = network.resume(activity);
    Some(network)
}

#[test]
fn a_loaded_network_learns_on_as_it_would_have() {
    for kind in 0..3 {
        let original = half_trained(kind).unwrap();
        let [loaded, original] =
            [decode(&encode(&original)).unwrap(), original].map(|mut network| {
                network.train_until(&training(), 9).unwrap();
                weights(&network)
            });
        assert_eq!(loaded, original);
    }
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn a_damaged_network_is_refused_or_can_be_trained(
        kind in 0..3_usize,
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 200),
    ) {
        let bytes = encode(&half_trained(kind)?);
        for (place, byte) in damage {
            let mut bytes = bytes.clone();
            *place.get_mut(&mut bytes) = byte;
            let Some(mut loaded) = decode(&bytes) else { continue };
            _ = (loaded.answer(&[0.0, 1.0]), loaded.inverse());
            _ = (loaded.train_until(&training(), 9), loaded.results());
            prop_assert!(weights(&loaded).into_iter().all(f64::is_finite));
        }
    }
}
