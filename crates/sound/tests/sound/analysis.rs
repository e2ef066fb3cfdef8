use std::f64::consts::PI;

use pappus_sound::sonify::{self, Line, Part};
use pappus_sound::{Listener, Memory, SpectrumPart, analysis, synth};
use proptest::prelude::*;

use crate::{assert_near, samples, seeded, sine};

#[test]
fn a_sine_shows_its_level_and_one_spectral_line() {
    let mut listener = Listener::default();
    listener.restart(10).unwrap();
    listener.hear(&samples(&sine(1.0, 16.0 * 44100.0 / 1024.0, 0.0, 0.5))[..2048]);
    assert_near(listener.level(false), 1.0 / PI, 1e-3);
    assert_eq!(listener.extrema(false), (-0.5, 0.5));
    for (part, line) in
        [(SpectrumPart::Magnitude, 0.5), (SpectrumPart::Real, 0.0), (SpectrumPart::Imaginary, -0.5)]
    {
        for (k, cell) in listener.spectrum(listener.window(), part).into_iter().enumerate() {
            assert_near(cell, if k == 16 { line } else { 0.0 }, 1e-6);
        }
    }
}

#[test]
fn the_period_is_the_fundamental_even_under_louder_harmonics() {
    for frequency in [55.0, 220.0, 997.0, 4000.0] {
        let mut sound = sine(0.1, frequency, 0.0, 0.3);
        sound.mix_in(&sine(0.1, 2.0 * frequency, 1.0, 0.5), 1.0).unwrap();
        let period = analysis::period(&samples(&sound), 0.0).unwrap();
        assert_near(44100.0 / period / frequency, 1.0, 3e-3);
    }
    assert_eq!(analysis::period(&[0.1; 300], 0.0), None);
    assert_eq!(analysis::period(&[], 0.0), None);
}

#[test]
fn a_memory_forgets_the_oldest_and_finds_the_period_of_what_it_was_given() {
    let mut memory = Memory::new(3, 1).unwrap();
    memory.push(&[1.0, 2.0, 3.0, 4.0]);
    assert_eq!(memory.column(0), [2.0, 3.0, 4.0]);
    let mut memory = Memory::new(100, 2).unwrap();
    (0..40).for_each(|i| memory.push(&[5.0, f64::from(i % 7)]));
    assert_eq!(memory.period(), Some(7.0));
    assert!(Memory::new(1 << 22, 2).unwrap_err().to_string().contains("limit of 4194304"));
}

#[test]
fn a_glide_passes_through_the_frequencies_between_its_ends() {
    let key = |frequency| synth::Sine { frequency, phase: 0.0, amplitude: 1.0 };
    let glide = synth::Glide::even(&[key(400.0), key(900.0)]);
    let stock = analysis::stock(&synth::tone(1.0, |moment| glide.at(moment.progress)).unwrap());
    assert_eq!(stock.len(), 25);
    for (i, [frequency, amplitude]) in stock.into_iter().enumerate() {
        assert_near(frequency, 410.0 + 20.0 * i as f64, 1.5);
        assert_near(amplitude, 2.0 / PI, 0.01);
    }
}

#[test]
fn a_still_motion_is_silent_and_a_rising_one_climbs_two_octaves() {
    let render = |pitch: Vec<f64>| {
        let mut loudness = pitch.clone();
        analysis::differentiate(&mut loudness);
        let part = Part::Motion { pitch, loudness, phase: Vec::new() };
        sonify::render(&[Line { part, transpose: 1.0, gain: 1.0 }], 25.0).unwrap()
    };
    assert!(render(vec![3.0; 25]).interleaved().all(|sample| sample == 0.0));
    let stock = analysis::stock(&render((0..51).map(f64::from).collect()));
    assert_near(stock[25][0], 440.0 * 2f64.powf(0.02), 2.0);
    assert_near(stock[50][0], 880.0, 2.0);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn an_envelope_rests_on_the_signal(
        signal in prop::collection::vec(-9.0..9.0f64, 0..60),
        width in 0..150usize,
    ) {
        let envelope = analysis::envelope(&signal, width);
        let highest = analysis::range(&signal).1;
        prop_assert_eq!(envelope.len(), signal.len());
        prop_assert!(
            envelope.iter().zip(&signal).all(|(e, s)| *e > s - 1e-9 && *e < highest + 1e-9)
        );
        prop_assert!(width > 1 || envelope == signal);
        prop_assert!(
            analysis::period(&signal, 0.5).is_none_or(|period| period < signal.len() as f64)
        );
    }
}
