//! The crate against signals whose properties are known from mathematics.

mod analysis;
mod codecs;
mod limits;
mod mixing;
mod playout;

use pappus_sound::Sound;
use pappus_sound::synth::{self, Sine};

fn sine(seconds: f64, frequency: f64, phase: f64, amplitude: f64) -> Sound {
    synth::chord(seconds, &[Sine { frequency, phase, amplitude }]).unwrap()
}

fn samples(sound: &Sound) -> Vec<f64> {
    sound.interleaved().map(f64::from).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(5);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
