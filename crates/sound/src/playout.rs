//! The mix that is heard. Frames say what starts and stops, and a sound card says when samples
//! are due.

use std::collections::VecDeque;

use crate::mixer::{JUMP_DECAY, Voice};
use crate::{Mixer, RATE};

/// How far the card starts behind the frames, so that uneven ones keep their rhythm: 70 ms.
const CUSHION: usize = 3087;
/// Frames that wait for longer than this are played in less than their time: 140 ms.
const LONGEST_DELAY: usize = 2 * CUSHION;
/// Samples that may wait for a card that takes none, before the oldest are skipped: 400 ms.
const MAX_BACKLOG: usize = 17_640;
/// Samples played between two looks for a late frame: 1 ms.
const SPARE: usize = 44;
/// Sounds that come once in each frame of up to 100 ms make one signal, and not a rhythm.
const LONGEST_GRAIN: usize = 4410;
/// Such a signal is kept up for a second after the last frame.
const LONGEST_HOLD: usize = RATE as usize;

/// What one frame changed, and for how many samples.
#[derive(Debug, Default)]
struct Turn {
    started: Vec<Voice>,
    /// Serial numbers.
    stopped: Vec<u64>,
    samples: usize,
}

/// Plays what a [`Mixer`] plays, without waiting for it.
///
/// While frames are on time the samples are the mixer's own. When one is late the voices play on,
/// so sound keeps its pitch and its pace, and only the next start or stop is late.
#[derive(Debug, Default)]
pub struct Playout {
    turns: VecDeque<Turn>,
    /// Samples in `turns`.
    waiting: usize,
    /// Delay that is still to be made up, by starting the next turns early.
    surplus: usize,
    /// The serial numbers of the voices that outlast the latest turn, in rising order.
    lasting: Vec<u64>,
    /// Voices from this serial number on have not been seen.
    unseen: u64,
    mixer: Mixer,
    has_begun: bool,
    /// Samples left of what is being played: a turn, or time to spare.
    left: usize,
    /// The turn played last, to be played again if its sounds are grains.
    last_turn: Turn,
    /// Samples for which they may still be.
    hold: usize,
    /// The next sample does not follow from the last one.
    has_skipped: bool,
    last: [f32; 2],
    offset: [f32; 2],
}

impl Playout {
    /// Queues the next `samples` of a mixer that is about to mix them.
    pub fn follow(&mut self, mixer: &Mixer, samples: usize) {
        let mut stopped = std::mem::take(&mut self.lasting);
        let playing: Vec<u64> = mixer.voices().map(|voice| voice.serial).collect();
        stopped.retain(|serial| playing.binary_search(serial).is_err());
        let started = mixer.voices().filter(|voice| voice.serial >= self.unseen).cloned().collect();
        self.unseen = self.unseen.max(playing.last().map_or(0, |serial| serial + 1));
        self.lasting = mixer.voices().filter(|v| v.outlasts(samples)).map(|v| v.serial).collect();
        self.push(Turn { started, stopped, samples });
    }

    /// Queues enough time for all that is queued to pass through the card's own buffer. With
    /// `stops`, whatever still plays then fades out.
    pub fn push_tail(&mut self, stops: bool) {
        let stopped = if stops { std::mem::take(&mut self.lasting) } else { Vec::new() };
        self.push(Turn { started: Vec::new(), stopped, samples: 2 * CUSHION });
    }

    /// Whether more can be queued without being hurried.
    pub fn has_room(&self) -> bool {
        self.waiting <= CUSHION
    }

    /// Whether all that was queued has been played.
    pub fn is_drained(&self) -> bool {
        self.turns.is_empty() && self.left <= SPARE
    }

    fn push(&mut self, turn: Turn) {
        if self.waiting > MAX_BACKLOG {
            // Nobody heard these, and they must not all start at once when the card is back.
            let mut unheard = Vec::new();
            while self.waiting > CUSHION {
                self.begin_turn();
                unheard.resize(2 * std::mem::take(&mut self.left), 0.0);
                self.mixer.mix(&mut unheard);
            }
            self.has_skipped = true;
        }
        self.surplus = (self.left + self.waiting).saturating_sub(LONGEST_DELAY);
        self.waiting += turn.samples;
        self.turns.push_back(turn);
    }

    fn begin_turn(&mut self) {
        let turn = self.turns.pop_front().unwrap_or_default();
        self.waiting -= turn.samples;
        self.mixer.stop_voices(|voice| turn.stopped.binary_search(&voice.serial).is_ok());
        turn.started.iter().for_each(|voice| self.mixer.add(voice.clone()));
        let mut grains = turn.started.iter().filter(|voice| is_grain(voice, &turn));
        let is_signal = grains.any(|grain| {
            let fills_frame = grain.outlasts(turn.samples * 9 / 10);
            fills_frame && self.last_turn.started.iter().any(|old| old.id() == grain.id())
        });
        self.hold = if is_signal { LONGEST_HOLD } else { 0 };
        (self.left, self.last_turn) = (turn.samples, turn);
    }

    /// Chooses what the next samples are.
    fn advance(&mut self) {
        if self.turns.is_empty() && self.hold > 0 {
            // The late frame will most likely play what the last two played.
            let turn = &self.last_turn;
            let grains = turn.started.iter().filter(|voice| is_grain(voice, turn));
            grains.for_each(|grain| self.mixer.add(grain.clone()));
            (self.left, self.hold) = (turn.samples, self.hold.saturating_sub(turn.samples));
        } else if self.turns.is_empty() {
            (self.left, self.surplus) = (SPARE, 0);
        } else if !std::mem::replace(&mut self.has_begun, true) {
            let waited = self.turns.iter().skip(1).map(|turn| turn.samples).sum();
            self.left = CUSHION.saturating_sub(waited);
        } else {
            self.begin_turn();
            let gain = self.surplus.min(self.left / 4);
            (self.left, self.surplus) = (self.left - gain, self.surplus - gain);
        }
    }

    /// Fills `block` with the next samples, left then right.
    pub fn fill(&mut self, block: &mut [f32]) {
        let block = block.as_chunks_mut::<2>().0;
        let mut rest = &mut *block;
        while !rest.is_empty() {
            if self.left == 0 {
                self.advance();
            }
            let (now, later) = rest.split_at_mut(self.left.min(rest.len()));
            self.mixer.mix(now.as_flattened_mut());
            (self.left, rest) = (self.left - now.len(), later);
        }
        for pair in block {
            let jumps = std::mem::take(&mut self.has_skipped);
            for ((sample, offset), last) in pair.iter_mut().zip(&mut self.offset).zip(self.last) {
                let gap = if jumps { last - *sample } else { *offset };
                *offset = if gap.abs() < 1e-6 { 0.0 } else { gap * JUMP_DECAY };
                *sample += *offset;
            }
            self.last = *pair;
        }
    }
}

/// Whether a voice is a short piece of sound, for little more than the frame that starts it.
fn is_grain(voice: &Voice, turn: &Turn) -> bool {
    turn.samples <= LONGEST_GRAIN && !voice.outlasts(2 * turn.samples)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backlog_is_skipped_only_past_its_limit() {
        for (waiting, kept) in [(MAX_BACKLOG, MAX_BACKLOG), (MAX_BACKLOG + 1, 0)] {
            let mut playout = Playout::default();
            playout.follow(&Mixer::default(), waiting);
            playout.follow(&Mixer::default(), 1);
            assert_eq!(playout.waiting, kept + 1);
        }
    }
}
