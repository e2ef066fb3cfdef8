use proptest::prelude::*;

use super::*;
use crate::{Curve, Error, Generator};

fn with_examples(width: usize, inputs: &[f64], targets: &[f64]) -> Network {
    Network {
        inputs: Patterns::new(width, inputs.to_vec()).unwrap(),
        targets: Patterns::new(1, targets.to_vec()).unwrap(),
        ..Network::default()
    }
}

fn xor() -> Network {
    with_examples(2, &[0., 0., 0., 1., 1., 0., 1., 1.], &[0., 1., 1., 0.])
}

fn training(passes: usize, tolerance: f64) -> Training {
    Training { passes, tolerance, ..Training::default() }
}

#[test]
fn gradients_match_finite_differences() {
    let loss = |network: &mut Network| {
        network.try_example(1);
        network.layers.last().unwrap().errors.iter().map(|e| e * e / 2.0).sum::<f64>()
    };
    let recurrent = |time| Kind::Recurrent(Recurrence { depth: 4, time });
    for kind in [Kind::Perceptron, recurrent(1.0), recurrent(2.5)] {
        use Curve::*;
        for curve in [Sigmoid, Tanh, Linear, Relu, Gauss, Sine] {
            let mut network = with_examples(2, &[0.1, 0.9, 0.4, 0.3, 0.8, 0.6], &[0.2, 0.7, 0.5]);
            network.set_kind(kind).unwrap();
            network.set_sizes(&[2, 4, 3, 1]).unwrap();
            network.set_transfer(Transfer { curve, slope: 0.8 }).unwrap();
            network.scatter_weights(-0.3, 1.0, Generator::new(1)).unwrap();
            let mut stepped = network.clone();
            stepped.try_example(1);
            stepped.backward(1.0);
            assert!(network.parameters().ne(stepped.parameters()), "{kind:?} {curve:?} is flat");
            for (at, (old, new)) in network.parameters().zip(stepped.parameters()).enumerate() {
                let nudged = |by: f64| {
                    let mut nudged = network.clone();
                    *nudged.parameters_mut().nth(at).unwrap() += by;
                    loss(&mut nudged)
                };
                let slope = (nudged(1e-6) - nudged(-1e-6)) / 2e-6;
                assert!((old - new - slope).abs() < 1e-7, "{kind:?} {curve:?} weight {at}");
            }
        }
    }
}

#[test]
fn xor_is_learnt_from_every_seed() {
    for (low, high) in [(-1.0, 1.0), (0.1, 1.0)] {
        for seed in 0..20 {
            let mut network = xor();
            network.scatter_weights(low, high, Generator::new(seed)).unwrap();
            let progress = network.train(&training(3000, 0.1)).unwrap();
            assert!(progress.error < 0.1 && progress.passes < 3000, "seed {seed}: {progress:?}");
            assert!(network.answer(&[1.0, 0.0]).unwrap()[0] > 0.9);
            assert!(network.answer(&[1.0, 1.0]).unwrap()[0] < 0.1);
        }
    }
}

#[test]
fn a_sine_is_learnt_between_its_examples() {
    let sine = |x: f64| 0.5 + 0.4 * (std::f64::consts::TAU * x).sin();
    let inputs: Vec<f64> = (0..=20).map(|i| f64::from(i) / 20.0).collect();
    let targets: Vec<f64> = inputs.iter().map(|&x| sine(x)).collect();
    for (hidden_layers, seed) in [(1, None), (2, None), (3, None), (1, Some(1))] {
        let mut network = with_examples(1, &inputs, &targets);
        network.fit_layers(hidden_layers).unwrap();
        if let Some(seed) = seed {
            network.scatter_weights(-1.0, 1.0, Generator::new(seed)).unwrap();
        }
        let progress = network.train(&training(20_000, 0.04)).unwrap();
        assert!(progress.error < 0.04, "{hidden_layers} {seed:?}: {progress:?}");
        assert!((network.answer(&[0.33]).unwrap()[0] - sine(0.33)).abs() < 0.05);
    }
}

#[test]
fn training_in_steps_gives_the_same_weights() {
    let plan = training(2000, 0.1);
    let (mut whole, mut spread) = (xor(), xor());
    let expected = whole.train(&plan).unwrap();
    let mut steps = (1..).map(|step| spread.train_until(&plan, step * 7).unwrap());
    assert_eq!(steps.find(|progress| progress.finished), Some(expected));
    assert!(whole.parameters().eq(spread.parameters()));
}

#[test]
fn a_restart_escapes_from_equal_weights() {
    let attempt = |restart_after| {
        let mut network = xor();
        network.set_sizes(&[2, 4, 1]).unwrap();
        network.fill_weights(0.0).unwrap();
        network.remedies.restart_after = restart_after;
        network.train(&training(4000, 0.1)).unwrap().error
    };
    assert!(attempt(0) > 0.3, "equal neurons stay equal, and one cannot do XOR");
    assert!(attempt(100) < 0.1);
}

#[test]
fn slowing_down_settles_a_rate_that_is_too_high() {
    let attempt = |slow_down_after| {
        let mut network = with_examples(1, &[0.0, 0.0], &[0.4, 0.6]);
        network.set_transfer(Transfer { curve: Curve::Linear, slope: 1.0 }).unwrap();
        network.set_sizes(&[1, 1]).unwrap();
        network.remedies.slow_down_after = slow_down_after;
        let rates = Rates::new(vec![[0.0, 1.0]]).unwrap();
        network.train(&Training { rates, ..training(300, 0.0) }).unwrap().error
    };
    // At rate 1 the output jumps to the latest law. The best compromise is their mean.
    assert!((attempt(0) - 0.2).abs() < 1e-9);
    assert!((attempt(10) - 0.1).abs() < 0.01);
}

#[test]
fn a_training_that_diverges_is_undone() {
    let mut network = with_examples(1, &[100.0, -300.0], &[5.0, 2.0]);
    network.set_transfer(Transfer { curve: Curve::Linear, slope: 1.0 }).unwrap();
    let before = network.answer(&[1.0]).unwrap();
    assert!(network.train(&training(1000, 0.0)).unwrap_err().to_string().contains("lower"));
    assert_eq!(network.answer(&[1.0]).unwrap(), before);
}

#[test]
fn a_line_of_cells_orders_itself() {
    for seed in 0..10 {
        let inputs: Vec<f64> = (0..50).map(|i| f64::from(i) / 49.0).collect();
        let mut map = with_examples(1, &inputs, &[]);
        map.set_kind(Kind::Map { columns: 10, rows: 1 }).unwrap();
        map.scatter_weights(0.0, 1.0, Generator::new(seed)).unwrap();
        map.train(&training(100, 0.0)).unwrap();
        let mut winners: Vec<u32> = inputs.iter().map(|&x| map.winner(&[x]).unwrap().0).collect();
        winners.dedup();
        assert!(winners.iter().copied().eq(1..=10) || winners.iter().copied().eq((1..=10).rev()));
    }
}

#[test]
fn a_grid_unfolds_over_a_square() {
    let inputs: Vec<f64> =
        (0..225).flat_map(|i| [i % 15, i / 15]).map(|v| v as f64 / 14.).collect();
    let mut map = with_examples(2, &inputs, &[]);
    map.set_kind(Kind::Map { columns: 5, rows: 5 }).unwrap();
    map.train(&training(60, 0.0)).unwrap();
    let at = |cell: usize| map.prototype(cell).collect::<Vec<_>>();
    let turns: Vec<bool> = (0..20)
        .filter(|cell| cell % 5 < 4)
        .map(|cell| [at(cell), at(cell + 1), at(cell + 5)])
        .map(|[a, b, c]| (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]))
        .collect();
    assert!(turns.iter().all(|&turn| turn == turns[0]), "a fold turns a cell over");
}

#[test]
fn a_recurrent_network_recalls_two_steps_back() {
    // Each run of three bits occurs once in this cycle.
    let bits = [0., 0., 0., 1., 0., 1., 1., 1.];
    let delayed: Vec<f64> = (0..8).map(|i| bits[(i + 6) % 8]).collect();
    let mut network = with_examples(1, &bits, &delayed);
    assert!(network.clone().train(&training(2000, 0.1)).unwrap().error > 0.4);
    network.set_kind(Kind::Recurrent(Recurrence::default())).unwrap();
    assert!(network.train(&training(5000, 0.1)).unwrap().error < 0.1);
    let answers = [1., 0., 0., 1., 1., 0.].map(|bit| {
        let answer = network.answer(&[bit]).unwrap()[0];
        network.inputs.roll(&[bit]).unwrap();
        answer.round()
    });
    assert_eq!(answers, [1., 1., 1., 0., 0., 1.]);
}

#[test]
fn each_side_of_the_limits() {
    let limit = |result: Result<()>| match result {
        Err(Error::Limit { limit, .. }) => Some(limit),
        other => other.map(|()| None).unwrap(),
    };
    let sized = |sizes: &[usize]| limit(Network::default().set_sizes(sizes));
    assert_eq!((sized(&[65_535, 1]), sized(&[65_536, 1])), (None, Some(65_536)));
    assert_eq!((sized(&[2048, 2048]), sized(&[2048, 2049])), (None, Some(1 << 22)));
    assert_eq!((sized(&[1; 64]), sized(&[1; 65])), (None, Some(64)));
    let deep = |depth| limit(xor().set_kind(Kind::Recurrent(Recurrence { depth, time: 1.0 })));
    assert_eq!((deep(256), deep(257)), (None, Some(256)));
    let long = |passes| limit(xor().train(&training(passes, 1.0)).map(drop));
    assert_eq!((long(MAX_PASSES), long(MAX_PASSES + 1)), (None, Some(MAX_PASSES)));
    let table = |inputs| {
        let mut network = Network::default();
        network.set_sizes(&[inputs, 1]).unwrap();
        limit(network.matrix().map(drop))
    };
    assert_eq!((table(2047), table(2048)), (None, Some(2048)));
    let many = |count| limit(Patterns::new(1, vec![0.0; count]).map(drop));
    assert_eq!((many(1 << 24), many((1 << 24) + 1)), (None, Some(1 << 24)));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: prop::test_runner::RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_saved_network_answers_exactly(seed: u64, kind in 0..3_usize, input: [i8; 2]) {
        let mut network = xor();
        let map = Kind::Map { columns: 3, rows: 2 };
        network.set_kind([Kind::Perceptron, Kind::Recurrent(Recurrence::default()), map][kind])?;
        network.input_range = Range::new(-128.0, 127.0)?;
        network.scatter_weights(-2.0, 2.0, Generator::new(seed))?;
        let mut loaded = Network::from_parts(network.parts())?;
        let input = input.map(f64::from);
        prop_assert_eq!(loaded.answer(&input)?, network.answer(&input)?);
        prop_assert_eq!(loaded.matrix()?, network.matrix()?);
    }

    #[test]
    fn a_network_whose_parts_disagree_is_refused(layer in 0..3_usize, part in 0..3) {
        let mut network = xor();
        network.ensure_layers()?;
        let layer = &mut network.layers[layer];
        match part {
            0 => layer.weights.push(0.0),
            1 => layer.biases.clear(),
            _ => layer.numbers.push(999),
        }
        prop_assert!(Network::from_parts(network.parts()).is_err());
    }
}
