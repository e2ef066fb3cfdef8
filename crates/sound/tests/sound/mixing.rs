use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use pappus_sound::{Cue, Mixer, Repeat, Sound, VoiceId, analysis};

use crate::{assert_near, samples, sine};

fn left_side(mixer: &mut Mixer, count: usize) -> Vec<f32> {
    let mut block = vec![0.0; 2 * count];
    block.chunks_mut(2 * 1764).for_each(|frame| mixer.mix(frame));
    block.into_iter().step_by(2).collect()
}

fn largest_step(signal: &[f32]) -> f32 {
    signal.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(signal[0].abs(), f32::max)
}

#[test]
fn a_seamless_loop_plays_untouched() {
    let sound = Arc::new(sine(0.1, 440.0, 0.0, 0.5));
    let mut mixer = Mixer::default();
    mixer.play(Cue { repeat: Repeat::Forever, ..Cue::new(VoiceId::File, sound.clone()) }).unwrap();
    assert_eq!(left_side(&mut mixer, 3 * 4410), sound.mono().repeat(3));
}

#[test]
fn starting_looping_ending_and_stopping_do_not_click() {
    // Starts on a crest and ends in a trough.
    let sound = Arc::new(sine(0.105, 100.0, FRAC_PI_2, 0.9));
    for repeat in [Repeat::Once, Repeat::Forever] {
        let mut mixer = Mixer::default();
        mixer.play(Cue { repeat, ..Cue::new(VoiceId::File, sound.clone()) }).unwrap();
        let mut heard = left_side(&mut mixer, 11_000);
        mixer.stop(|_, _| true);
        heard.extend(left_side(&mut mixer, 2000));
        assert!(largest_step(&heard) < 0.04, "{}", largest_step(&heard));
        assert!(mixer.is_silent());
    }
}

#[test]
fn all_256_buffers_at_once_are_turned_down_and_not_clipped() {
    let sound = Arc::new(sine(1.0, 441.0, 0.0, 0.5));
    let mut mixer = Mixer::default();
    (0..=255).for_each(|n| mixer.play(Cue::new(VoiceId::Buffer(n), sound.clone())).unwrap());
    for (i, sample) in left_side(&mut mixer, 4410).into_iter().enumerate().skip(100) {
        assert_near(f64::from(sample), (TAU * i as f64 / 100.0).sin(), 0.02);
    }
}

#[test]
fn the_oldest_voice_gives_way_to_the_513th() {
    let sound = Arc::new(Sound::from_samples([0.001; 500]));
    let mut mixer = Mixer::default();
    for n in 1..=5000 {
        mixer.play(Cue::new(VoiceId::Object(n), sound.clone())).unwrap();
        assert_eq!(mixer.playing(VoiceId::Object(1)).is_some(), n <= 512);
    }
    assert_eq!(Arc::strong_count(&sound), 1 + 512);
}

#[test]
fn sounds_of_different_rates_mix_with_pitch_and_length_unchanged() {
    for rate in [8000, 44_101, 48_000, 192_000] {
        let foreign = sine(0.5, 1000.0, 0.0, 0.5).converted(rate, 1).unwrap().into_owned();
        for (i, sample) in samples(&foreign).into_iter().enumerate().skip(400).take(2000) {
            assert_near(sample, 0.5 * (TAU * 1000.0 * i as f64 / f64::from(rate)).sin(), 2e-4);
        }
        let mut mix = Sound::silence(0.1, 1).unwrap();
        mix.mix_in(&foreign, 1.0).unwrap();
        assert_near(mix.seconds(), 0.5, 1e-4);
        assert_near(analysis::stock(&mix)[5][0], 1000.0, 0.05);
    }
}

#[test]
fn what_a_lower_rate_cannot_carry_is_removed_and_not_folded_back() {
    let low = sine(0.2, 6000.0, 0.0, 1.0).converted(8000, 1).unwrap().into_owned();
    assert!(analysis::mean_amplitude(&samples(&low)[100..1500]) < 1e-3);
}
