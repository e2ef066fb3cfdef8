//! Which sound each buffer number stands for, over a run that never stops reading files.
//!
//! A number is never given to another file. Memory is bounded by setting aside the sounds that
//! were used longest ago, and reading their files again when they are wanted.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pappus_objects::{Budget, Measure};
use pappus_sound::Sound;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

/// The manual's buffers. Until they are taken, each reading has one of its own. It is also how many
/// files are kept in memory.
pub(super) const USUAL_BUFFERS: u32 = 256;
/// Buffers whose file is remembered. Past it, the oldest beyond the usual ones is forgotten.
pub(super) const MAX_BUFFERS: usize = 100_000;
/// Buffers in memory: more than can play at once, with room for those of a saved world.
const MAX_HELD: usize = 2048;

/// Where a sound can be found again.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Origin {
    /// From the piece's folder, so that a saved world can travel.
    pub path: PathBuf,
    fingerprint: u64,
}

struct Held {
    sound: Arc<Sound>,
    last_use: u64,
}

#[derive(Default)]
pub(super) struct Shelf {
    held: BTreeMap<u32, Held>,
    /// A buffer that came from a saved world may have none.
    origins: BTreeMap<u32, Origin>,
    by_path: BTreeMap<PathBuf, Vec<u32>>,
    uses: u64,
}

impl Measure for Shelf {
    const THINGS: &'static str = "samples in sound buffers";
    const MOST: u64 = crate::objects::MAX_TOTAL_SAMPLES;
}

impl Shelf {
    /// The sound of a buffer, if it is in memory.
    pub fn held(&self, number: u32) -> Option<Arc<Sound>> {
        self.held.get(&number).map(|held| held.sound.clone())
    }

    pub fn all_held(&self) -> impl Iterator<Item = (u32, Arc<Sound>)> {
        self.held.iter().map(|(&number, held)| (number, held.sound.clone()))
    }

    pub fn origins(&self) -> &BTreeMap<u32, Origin> {
        &self.origins
    }

    pub fn has(&self, number: u32) -> bool {
        self.held.contains_key(&number) || self.origins.contains_key(&number)
    }

    /// Whether some buffer is in its file alone.
    pub fn has_set_aside(&self) -> bool {
        self.origins.keys().any(|number| !self.held.contains_key(number))
    }

    /// The number after the highest.
    pub fn next(&self) -> u32 {
        let last = self.held.keys().last().max(self.origins.keys().last());
        last.map_or(0, |last| last.saturating_add(1))
    }

    /// As [`Self::held`], for a sound that is about to be played.
    pub fn take_down(&mut self, number: u32) -> Option<Arc<Sound>> {
        self.uses += 1;
        self.held.get_mut(&number)?.last_use = self.uses;
        self.held(number)
    }

    /// Gives a number to the sound of a file. Busy buffers stay as they are.
    pub fn add(&mut self, path: &Path, sound: Arc<Sound>, busy: &Busy) -> Result<u32> {
        let origin = Origin { path: path.into(), fingerprint: sound.fingerprint() };
        let earlier = self.by_path.get(path).map_or(&[][..], Vec::as_slice);
        let is_same = |number: &&u32| self.origins[number].fingerprint == origin.fingerprint;
        let twin = earlier.iter().filter(is_same).find_map(|&number| self.held(number));
        let sound = twin.filter(|twin| *twin == sound).unwrap_or(sound);
        let is_full = self.next() >= USUAL_BUFFERS || self.admit(&sound).is_err();
        let free = || earlier.iter().filter(|number| is_full && !busy.contains(**number));
        let last_use = |number: &&u32| self.held.get(number).map_or(0, |held| held.last_use);
        // A file that is rewritten at each visit keeps its latest versions.
        let outdated = || free().next().filter(|_| earlier.len() >= USUAL_BUFFERS as usize);
        let reused = free().filter(is_same).min_by_key(last_use).or_else(outdated);
        let number = reused.copied().unwrap_or_else(|| self.next());
        self.make_room(&sound, number, busy)?;
        self.insert(number, Some(sound), Some(origin))?;
        Ok(number)
    }

    /// Takes back a sound that was set aside, as its file gives it now.
    pub fn put_back(&mut self, number: u32, sound: Arc<Sound>, busy: &Busy) -> Result<()> {
        let origin = self.origins.get(&number).cloned();
        if let Some(changed) = origin.as_ref().filter(|o| o.fingerprint != sound.fingerprint()) {
            bail!("{} has changed since it was read", changed.path.display());
        }
        self.make_room(&sound, number, busy)?;
        self.insert(number, Some(sound), origin)
    }

    /// Sets a buffer, in place of any other of that number, if it fits beside the rest.
    pub fn insert(
        &mut self,
        number: u32,
        sound: Option<Arc<Sound>>,
        origin: Option<Origin>,
    ) -> Result<()> {
        self.remove(number);
        if let Some(sound) = sound {
            self.admit(&sound)?;
            self.uses += 1;
            self.held.insert(number, Held { sound, last_use: self.uses });
        }
        if let Some(origin) = origin {
            self.by_path.entry(origin.path.clone()).or_default().push(number);
            self.origins.insert(number, origin);
        }
        if self.origins.len() > MAX_BUFFERS {
            let mut later = self.origins.range(USUAL_BUFFERS..).map(|(&number, _)| number);
            let oldest = later.find(|number| !self.held.contains_key(number));
            oldest.into_iter().for_each(|oldest| self.remove(oldest));
        }
        Ok(())
    }

    pub fn remove(&mut self, number: u32) {
        self.held.remove(&number);
        let Some(Origin { path, .. }) = self.origins.remove(&number) else { return };
        let Some(numbers) = self.by_path.get_mut(&path) else { return };
        numbers.retain(|&other| other != number);
        if numbers.is_empty() {
            self.by_path.remove(&path);
        }
    }

    /// Checks that one more sound fits in memory.
    fn admit(&self, sound: &Sound) -> Result<()> {
        check_limit(self.held.len() + 1, MAX_HELD, "sound buffers in memory")?;
        let all = self.held.values().map(|held| &*held.sound).chain([sound]);
        Ok(Budget::<Self>::admit(all.map(|sound| sound.sample_count() as u64).sum())?)
    }

    /// Sets sounds aside until one fits as buffer `number`. Those with no file go last, for good.
    fn make_room(&mut self, sound: &Sound, number: u32, busy: &Busy) -> Result<()> {
        self.held.remove(&number);
        loop {
            let has_file = |number: &u32| self.origins.contains_key(number);
            let idle = self.held.iter().filter(|(number, _)| !busy.playing.contains(number));
            let oldest = idle.min_by_key(|(number, held)| (!has_file(number), held.last_use));
            let files = self.held.keys().filter(|number| has_file(number)).count();
            match (oldest.map(|(&number, _)| number), self.admit(sound)) {
                (Some(oldest), Err(_)) => self.held.remove(&oldest),
                (Some(oldest), _) if files >= USUAL_BUFFERS as usize && has_file(&oldest) => {
                    self.held.remove(&oldest)
                }
                (_, fits) => return fits,
            };
        }
    }
}

/// Buffers whose numbers must not be given again.
#[derive(Default)]
pub(super) struct Busy {
    /// These also stay in memory.
    pub playing: BTreeSet<u32>,
    /// Those that the running command has given.
    pub given: BTreeSet<u32>,
}

impl Busy {
    fn contains(&self, number: u32) -> bool {
        self.playing.contains(&number) || self.given.contains(&number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(shelf: &mut Shelf, name: usize, sound: &Arc<Sound>) -> u32 {
        shelf.add(name.to_string().as_ref(), sound.clone(), &Busy::default()).unwrap()
    }

    #[test]
    fn long_sounds_make_room_for_one_another() {
        // Eight of these are all the samples that buffers may hold.
        let long = Arc::new(Sound::silence(40e6 / 44_100.0, 1).unwrap());
        let mut shelf = Shelf::default();
        let numbers = [0, 1, 2, 3, 4, 5, 6, 7, 0, 8].map(|name| add(&mut shelf, name, &long));
        assert_eq!(numbers, [0, 1, 2, 3, 4, 5, 6, 7, 0, 8]);
        assert!(shelf.held(0).is_some() && shelf.held(1).is_none() && shelf.has(1));
    }

    #[test]
    fn past_the_limit_the_oldest_of_the_later_buffers_is_forgotten() {
        let mut shelf = Shelf::default();
        for number in 0..=100_000 {
            assert_eq!(shelf.has(256), number > 256);
            let origin = Origin { path: number.to_string().into(), fingerprint: 0 };
            shelf.insert(number, None, Some(origin)).unwrap();
        }
        assert!(shelf.has(255) && !shelf.has(256) && shelf.has(257));
        assert_eq!(shelf.by_path.len(), 100_000);
    }

    #[test]
    fn a_file_that_keeps_changing_takes_256_buffers() {
        let mut shelf = Shelf::default();
        for visit in 0..600 {
            let sound = Arc::new(Sound::from_samples([f64::from(visit)]));
            assert_eq!(add(&mut shelf, 0, &sound), visit % 256);
            assert_eq!(shelf.held(visit % 256), Some(sound));
        }
    }
}
