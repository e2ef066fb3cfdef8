//! Frames and a sound card, each on a clock of its own that counts samples.

use std::f64::consts::TAU;
use std::sync::Arc;

use pappus_sound::{Cue, Mixer, Playout, Repeat, Sound, VoiceId};

use crate::sine;

const FRAME: usize = 1764;
const SECOND: usize = 44_100;
const CARD_BLOCK: usize = 441;

#[derive(Default)]
struct Stage {
    mixer: Mixer,
    playout: Playout,
    now: usize,
    /// The left side of what a render would write, and of what the card plays.
    rendered: Vec<f32>,
    heard: Vec<f32>,
}

impl Stage {
    /// A frame that the card has no part in.
    fn unheard_frame(&mut self) {
        let mut block = [0.0; 2 * FRAME];
        self.playout.follow(&self.mixer, FRAME);
        self.mixer.mix(&mut block);
        self.rendered.extend(block.iter().step_by(2));
    }

    /// A frame, and the samples that pass before the next.
    fn frame(&mut self, lasts: usize) {
        self.unheard_frame();
        self.now += lasts;
        while self.heard.len() < self.now {
            let mut block = [0.0; 2 * CARD_BLOCK];
            self.playout.fill(&mut block);
            self.heard.extend(block.iter().step_by(2));
        }
    }

    fn play(&mut self, sound: Sound, repeat: Repeat) {
        self.mixer.play(Cue { repeat, ..Cue::new(VoiceId::Tone, Arc::new(sound)) }).unwrap();
    }

    /// How long a sound that starts now takes to be heard.
    fn delay(&mut self) -> usize {
        let start = self.now;
        self.play(Sound::from_samples([0.0, 1.0, 0.0]), Repeat::Once);
        (0..25).for_each(|_| self.frame(FRAME));
        self.heard[start..].iter().position(|&sample| sample > 0.7).unwrap()
    }
}

/// A signal from its first sample that is not silence.
fn trimmed(signal: &[f32]) -> &[f32] {
    &signal[signal.iter().position(|&sample| sample != 0.0).unwrap()..]
}

#[test]
fn a_tone_is_one_unbroken_sine_however_late_the_frames_are() {
    // 19.5, 12.5 and 2 frames a second, and one frame of two seconds.
    let paces: [&[usize]; 4] = [&[2262], &[3528], &[22_050], &[FRAME, FRAME, 2 * SECOND, 9, 9]];
    for pace in paces {
        for (seconds, repeat) in [(0.1, Repeat::Forever), (6.0, Repeat::Once)] {
            let mut stage = Stage::default();
            stage.play(sine(seconds, 440.0, 0.0, 0.5), repeat);
            for &lasts in pace.iter().cycle() {
                stage.frame(lasts);
                if stage.now > 5 * SECOND {
                    break;
                }
            }
            for (i, &sample) in trimmed(&stage.heard)[..4 * SECOND].iter().enumerate() {
                let expected = 0.5 * (TAU * 440.0 * (i + 1) as f64 / SECOND as f64).sin();
                assert!((f64::from(sample) - expected).abs() < 1e-4, "{pace:?}, sample {i}");
            }
        }
    }
}

#[test]
fn frames_that_keep_up_are_heard_exactly_as_they_are_rendered() {
    let mut stage = Stage::default();
    for frame in 0..100 {
        match frame % 10 {
            0 => stage.play(sine(0.013, 300.0, 1.0, 0.9), Repeat::Forever),
            1..=4 => stage.play(sine(0.04, 500.0, 0.0, 0.4), Repeat::Once),
            7 => stage.mixer.stop(|_, _| true),
            _ => {}
        }
        stage.frame([FRAME + 1500, FRAME - 1500][frame % 2]);
    }
    let heard = trimmed(&stage.heard);
    assert!(heard == &trimmed(&stage.rendered)[..heard.len()]);
}

#[test]
fn a_signal_made_frame_by_frame_has_no_gaps_and_ends_with_its_frames() {
    for lasts in [2262, 3528, 22_050] {
        let mut stage = Stage::default();
        for frame in 0..40 {
            stage.play(sine(0.04, 500.0, 0.0, 0.5), Repeat::Once);
            stage.frame(if frame < 2 { FRAME } else { lasts });
        }
        let is_loud = |slice: &[f32]| slice.iter().any(|sample| sample.abs() > 0.4);
        assert!(trimmed(&stage.heard).chunks_exact(88).all(is_loud), "{lasts}");
        stage.frame(SECOND / 4);
        assert_eq!(stage.heard.last(), Some(&0.0));
    }
}

#[test]
fn a_sound_played_once_is_heard_once_in_a_long_frame() {
    let mut stage = Stage::default();
    stage.play(Sound::from_samples((0..FRAME).map(|i| f64::from(i == 9))), Repeat::Once);
    stage.frame(SECOND);
    assert_eq!(stage.heard.iter().sum::<f32>(), 1.0);
}

#[test]
fn the_delay_stays_short_whatever_the_two_clocks_have_done() {
    // Slow frames, a card that is 1% slow, and stalls that are made up for.
    let paces: [&[usize]; 3] = [&[2262], &[1746], &[5292, 0, 0]];
    for pace in paces {
        let mut stage = Stage::default();
        stage.play(sine(0.1, 440.0, 0.0, 0.1), Repeat::Forever);
        pace.iter().cycle().take(3000).for_each(|&lasts| stage.frame(lasts));
        let steps = stage.heard.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        assert!(steps.fold(0.0, f32::max) < 0.007, "{pace:?}");
        assert!(stage.delay() < SECOND / 4, "{pace:?}");
    }
}

#[test]
fn a_card_that_comes_back_plays_the_present_without_a_click() {
    let mut stage = Stage::default();
    stage.play(Sound::from_samples([0.3; 10]), Repeat::Forever);
    for _ in 0..500 {
        stage.play(sine(0.01, 440.0, 0.0, 0.5), Repeat::Once);
        stage.unheard_frame();
    }
    (0..30).for_each(|_| stage.unheard_frame());
    (0..25).for_each(|_| stage.frame(FRAME));
    assert!(stage.heard.is_sorted() && stage.heard[0] < 0.01 && stage.heard[2000] == 0.3);
    assert!(stage.delay() < SECOND / 4);
}
