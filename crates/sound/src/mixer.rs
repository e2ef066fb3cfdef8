use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{RATE, Result, Sound};

/// Voices at once: 256 buffers, and as many other sounds. Past it the oldest fades out.
const MAX_VOICES: usize = 512;
/// Samples that voices alone keep alive, such as long tones. Past it the oldest are dropped.
const MAX_OWNED_SAMPLES: usize = 1 << 27;
/// A stopped voice fades over 5 ms, too short to hear as a fade and too long to click.
const FADE: usize = 220;
/// What is left of a smoothed-over jump after each sample.
pub(crate) const JUMP_DECAY: f32 = 0.985;
/// How fast the limiter gives the level back, a sample: about a quarter of a second.
const LIMITER_RELEASE: f32 = 1e-4;

/// What a voice plays, so that it can be stopped by name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum VoiceId {
    /// A numbered buffer.
    Buffer(u32),
    /// A sound object.
    Object(i64),
    /// A file played directly.
    File,
    /// A steady tone.
    Tone,
    /// A tone whose frequency follows a law.
    Sweep,
}

/// Whether a voice starts again at its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Repeat {
    /// It plays once.
    Once,
    /// It plays until it is stopped.
    Forever,
}

/// A sound, and how it is played.
#[derive(Debug, Clone)]
pub struct Cue {
    /// The name by which it is stopped.
    pub id: VoiceId,
    /// What is played.
    pub sound: Arc<Sound>,
    /// What happens at its end.
    pub repeat: Repeat,
    /// Multiplies its samples.
    pub gain: f32,
    /// Samples of the mix that pass before it is heard.
    pub delay: usize,
    /// Samples of the sound, at [`RATE`], that have been played.
    pub position: usize,
}

impl Cue {
    /// The whole sound, once, as it is and at once.
    pub fn new(id: VoiceId, sound: Arc<Sound>) -> Self {
        Self { id, sound, repeat: Repeat::Once, gain: 1.0, delay: 0, position: 0 }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Voice {
    /// Counts the voices of a mixer, in the order of their start.
    pub serial: u64,
    /// As it was at the start. Copies of a voice share it, so they do not count as holders of its
    /// sound.
    cue: Arc<Cue>,
    delay: usize,
    position: usize,
    started: bool,
    /// Samples left of the fade that follows a stop.
    fade: Option<usize>,
    finished: bool,
}

/// Adds playing sounds into one stereo signal at [`RATE`], without clicks or clipping.
#[derive(Debug, Default)]
pub struct Mixer {
    voices: Vec<Voice>,
    next_serial: u64,
    /// The opposite of each jump that a voice makes in this block, by sample.
    jumps: Vec<f32>,
    /// Decaying offsets that hide past jumps, by side.
    offsets: [f32; 2],
    /// The recent peak, by which the limiter divides when it is over 1.
    peak: f32,
}

impl Mixer {
    /// Converts a sound to what the mixer plays. Doing so once makes every later start free.
    pub fn prepare(sound: &Arc<Sound>) -> Result<Arc<Sound>> {
        Ok(match Self::is_prepared(sound) {
            true => Arc::clone(sound),
            false => Arc::new(sound.converted(RATE, sound.channel_count().min(2))?.into_owned()),
        })
    }

    /// Whether [`Self::prepare`] would leave a sound as it is.
    pub fn is_prepared(sound: &Sound) -> bool {
        sound.rate() == RATE && sound.channel_count() <= 2
    }

    /// Starts a sound with the next block.
    pub fn play(&mut self, mut cue: Cue) -> Result<()> {
        cue.sound = Self::prepare(&cue.sound)?;
        if cue.sound.is_empty() {
            return Ok(());
        }
        cue.gain = crate::sound::finite(cue.gain);
        let (delay, position) = (cue.delay, cue.position.min(cue.sound.len()));
        let (serial, cue, started) = (self.next_serial, Arc::new(cue), position > 0);
        self.next_serial += 1;
        self.drop_voices_past(MAX_OWNED_SAMPLES);
        self.add(Voice { serial, cue, delay, position, started, fade: None, finished: false });
        Ok(())
    }

    pub(crate) fn add(&mut self, voice: Voice) {
        if self.voices.len() >= MAX_VOICES {
            let mut playing = self.voices.iter_mut().filter(|voice| voice.fade.is_none());
            if let Some(oldest) = playing.find(|voice| voice.cue.repeat == Repeat::Once) {
                oldest.stop();
            }
            self.voices.retain(|voice| !voice.finished);
            self.voices.drain(..self.voices.len().saturating_sub(2 * MAX_VOICES));
        }
        self.voices.push(voice);
    }

    fn drop_voices_past(&mut self, samples: usize) {
        let mut owned = 0;
        for voice in self.voices.iter_mut().rev().filter(|v| Arc::strong_count(&v.cue.sound) == 1) {
            voice.finished |= owned > samples;
            owned += voice.cue.sound.sample_count();
        }
        self.voices.retain(|voice| !voice.finished);
    }

    /// Fades out the voices that `chosen` picks.
    pub fn stop(&mut self, chosen: impl Fn(VoiceId, Repeat) -> bool) {
        self.stop_voices(|voice| chosen(voice.cue.id, voice.cue.repeat));
    }

    pub(crate) fn stop_voices(&mut self, chosen: impl Fn(&Voice) -> bool) {
        self.voices.iter_mut().filter(|voice| chosen(voice)).for_each(Voice::stop);
        self.voices.retain(|voice| !voice.finished);
    }

    /// How a voice that has not ended or been stopped is playing.
    pub fn playing(&self, id: VoiceId) -> Option<Repeat> {
        self.voices().find(|voice| voice.id() == id).map(|voice| voice.cue.repeat)
    }

    /// What is playing and has not been stopped, oldest first.
    pub fn cues(&self) -> impl Iterator<Item = Cue> {
        self.voices().map(|v| Cue { delay: v.delay, position: v.position, ..Cue::clone(&v.cue) })
    }

    pub(crate) fn voices(&self) -> impl Iterator<Item = &Voice> {
        self.voices.iter().filter(|voice| voice.fade.is_none())
    }

    /// Samples until every voice has reached its end once.
    pub fn samples_left(&self) -> usize {
        self.voices.iter().map(Voice::samples_left).max().unwrap_or(0)
    }

    /// Whether the next block would be silent.
    pub fn is_silent(&self) -> bool {
        self.voices.is_empty() && self.offsets == [0.0; 2]
    }

    /// Fills `block` with the next samples, left then right.
    pub fn mix(&mut self, block: &mut [f32]) {
        block.fill(0.0);
        if self.is_silent() {
            self.peak = 0.0;
            return;
        }
        self.jumps.clear();
        self.jumps.resize(block.len(), 0.0);
        let (block, jumps) = (block.as_chunks_mut().0, self.jumps.as_chunks_mut().0);
        self.voices.iter_mut().for_each(|voice| voice.add_to(block, jumps));
        self.voices.retain(|voice| !voice.finished);
        for (pair, jump) in block.iter_mut().zip(jumps) {
            for ((sample, offset), jump) in pair.iter_mut().zip(&mut self.offsets).zip(jump) {
                *offset = if offset.abs() < 1e-6 { 0.0 } else { *offset * JUMP_DECAY } + *jump;
                *sample += *offset;
            }
            let faded = (self.peak * (1.0 - LIMITER_RELEASE)).max(1.0);
            self.peak = faded.max(pair[0].abs()).max(pair[1].abs());
            *pair = pair.map(|sample| sample / self.peak);
        }
    }
}

impl Voice {
    pub(crate) fn id(&self) -> VoiceId {
        self.cue.id
    }

    /// Whether it has more to play after so many samples.
    pub(crate) fn outlasts(&self, samples: usize) -> bool {
        self.cue.repeat == Repeat::Forever || self.samples_left() > samples
    }

    fn samples_left(&self) -> usize {
        self.fade.unwrap_or(self.delay + self.cue.sound.len() - self.position)
    }

    fn stop(&mut self) {
        self.fade.get_or_insert(FADE);
        self.finished |= !self.started;
    }

    fn sides(&self) -> [&[f32]; 2] {
        let channels = &self.cue.sound.channels;
        [&channels[0], &channels[channels.len() - 1]]
    }

    fn level(&self) -> f32 {
        self.cue.gain * self.fade.map_or(1.0, |left| left as f32 / FADE as f32)
    }

    fn add_to(&mut self, block: &mut [[f32; 2]], jumps: &mut [[f32; 2]]) {
        let mut at = self.delay.min(block.len());
        self.delay -= at;
        while at < block.len() && !self.finished {
            if !self.started || self.position == self.cue.sound.len() {
                self.cross_edge(&mut jumps[at]);
                continue;
            }
            // A fade changes the level at every sample.
            let room = if self.fade.is_some() { 1 } else { block.len() - at };
            let count = room.min(self.cue.sound.len() - self.position);
            let level = self.level();
            let [left, right] = self.sides().map(|side| &side[self.position..][..count]);
            for ((pair, left), right) in block[at..].iter_mut().zip(left).zip(right) {
                *pair = [pair[0] + level * left, pair[1] + level * right];
            }
            at += count;
            self.position += count;
            self.fade = self.fade.map(|left| left - 1);
            self.finished = self.fade == Some(0);
        }
    }

    /// Starts, loops or ends, and notes any jump steeper than the wave around it.
    fn cross_edge(&mut self, jump: &mut [f32; 2]) {
        let goes_on = !self.started || self.cue.repeat == Repeat::Forever;
        for (side, jump) in self.sides().into_iter().zip(jump) {
            let (last, neighbour) = (side.len() - 1, 1.min(side.len() - 1));
            let before = if self.started { [side[last], side[last - neighbour]] } else { [0.0; 2] };
            let after = if goes_on { [side[0], side[neighbour]] } else { [0.0; 2] };
            let slope = (before[0] - before[1]).abs().max((after[0] - after[1]).abs());
            if (before[0] - after[0]).abs() > 1.5 * slope {
                *jump += self.level() * (before[0] - after[0]);
            }
        }
        (self.started, self.position, self.finished) = (true, 0, !goes_on);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_voices_are_dropped_once_newer_ones_own_too_many_samples() {
        for (limit, kept) in [(20, 3), (19, 2)] {
            let mut mixer = Mixer::default();
            for _ in 0..3 {
                let sound = Arc::new(Sound::from_samples([0.5; 10]));
                mixer.play(Cue::new(VoiceId::Tone, sound)).unwrap();
            }
            // What the speakers hold must make no difference.
            let mut playout = crate::Playout::default();
            playout.follow(&mixer, 1);
            mixer.drop_voices_past(limit);
            assert_eq!(mixer.cues().count(), kept);
        }
    }
}
