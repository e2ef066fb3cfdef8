//! Recordings: the seed and every live input of a run, in a file that grows as the run goes.

mod journal;
mod packed;
mod record;

pub use journal::Journal;
use pappus_lang::{Error, Result};
use record::Entry;
pub use record::Header;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Event, Key, World};

impl World {
    /// Starts to write or to play back a recording, before the program runs.
    pub fn start_journal(&mut self, mut journal: Journal) -> Result<()> {
        let gate = &self.settings.gate;
        if journal.replayed_version().is_some() {
            gate.begin_replay()?;
            journal.pass_notes(gate)?;
        } else {
            gate.set_recorded(true);
        }
        self.journal = Some(journal);
        self.settle_files();
        Ok(())
    }

    /// Whether input comes from a recording. Nothing should then be sent to the outside either.
    pub fn is_replaying(&self) -> bool {
        self.journal.as_ref().and_then(Journal::replayed_version).is_some()
    }

    /// Whether the recording that is being replayed was made before the corrections.
    pub fn replays_version_1(&self) -> bool {
        self.journal.as_ref().and_then(Journal::replayed_version) == Some(1)
    }

    /// Call this where a correction changes a result that recordings of version 1 were made with.
    /// It warns if one of those is being replayed.
    pub fn warn_of_correction(&mut self, correction: &str) {
        if self.replays_version_1() {
            self.warn(format!(
                "this recording was made by an earlier Pappus, and the replay may differ: \
                 {correction}"
            ));
        }
    }

    /// Asks the outside for something, such as a typed line or another program's output. The answer
    /// is recorded, and during a replay `ask` is not called.
    pub fn recorded<T: Serialize + DeserializeOwned + Default>(
        &mut self,
        ask: impl FnOnce(&mut World) -> Result<T>,
    ) -> Result<T> {
        if self.is_replaying() {
            return Ok(match self.replay_next(|entry| matches!(entry, Entry::Answer(_)))? {
                Some(Entry::Answer(bytes)) => postcard::from_bytes(&bytes).unwrap_or_default(),
                _ => T::default(),
            });
        }
        let answer = ask(self)?;
        if self.journal.is_some() {
            self.record(&Entry::Answer(postcard::to_stdvec(&answer)?));
        }
        Ok(answer)
    }

    /// A line of standard input; none at its end.
    pub fn read_line(&mut self) -> Result<Option<String>> {
        self.recorded(|world| {
            let line = world.host.read_line();
            world.check_stop().map(|()| line)
        })
    }

    /// Takes in the next turn's input. False when a replay has run out.
    pub(crate) fn receive_input(&mut self) -> Result<bool> {
        let live = self.host.events(self.clock.turn + 1);
        let entry = if !self.is_replaying() {
            let entry = Entry::Turn { events: live, readings: self.poll_feeds() };
            self.record(&entry);
            Some(entry)
        } else if live.contains(&Event::Close) || live.contains(&Event::Key(Key::Escape)) {
            None
        } else {
            // Answers that a changed program no longer asks for are passed over.
            while self.replay_next(|entry| matches!(entry, Entry::Answer(_)))?.is_some() {}
            self.replay_next(|_| true)?
        };
        match entry {
            Some(Entry::Turn { events, readings }) => {
                self.input.receive(events);
                self.feeds.readings = readings;
                Ok(true)
            }
            Some(Entry::Stopped) => Err(Error::stop()),
            _ => Ok(false),
        }
    }

    /// Records that the run was asked to end here, so that a replay goes no further either.
    pub(crate) fn record_stop(&mut self) {
        self.record(&Entry::Stopped);
    }

    /// Records the latest uses of files, and shows what the gate has to say of them.
    pub(crate) fn settle_files(&mut self) {
        for note in self.settings.gate.take_notes() {
            self.write_entry(&Entry::File(note));
        }
        for remark in self.settings.gate.take_remarks() {
            self.host.report(&remark);
        }
    }

    fn record(&mut self, entry: &Entry) {
        self.settle_files();
        self.write_entry(entry);
    }

    /// The piece matters more than its recording, so a failure ends only that.
    fn write_entry(&mut self, entry: &Entry) {
        let Some(journal) = &mut self.journal else { return };
        if let Err(error) = journal.write(entry, |name| self.feeds.bulk(name)) {
            self.journal = None;
            self.settings.gate.set_recorded(false);
            self.host.report(&format!(
                "warning: the recording ends at frame {}, and the piece goes on: {}",
                self.clock.turn,
                error.message()
            ));
        }
    }

    fn replay_next(&mut self, wanted: impl Fn(&Entry) -> bool) -> Result<Option<Entry>> {
        let Some(journal) = &mut self.journal else { return Ok(None) };
        let entry = journal.next_if(wanted)?;
        journal.pass_notes(&self.settings.gate)?;
        self.settle_files();
        Ok(entry)
    }
}
