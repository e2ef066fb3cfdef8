//! A recording that is being written or played back.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use pappus_files::{Earlier, Gate, Note};
use pappus_lang::{Error, Result};

use super::record::{self, Entry, Header, MAGIC, Record, VERSION, framed};
use crate::Bulk;

/// A recording that is being written or played back.
pub struct Journal {
    path: PathBuf,
    state: State,
}

enum State {
    Writing(Box<dyn Write>),
    Reading(Box<Reader>),
}

struct Reader {
    version: u32,
    file: BufReader<File>,
    next: Option<Entry>,
    /// Where the first [`Note::Written`] of each name is. It is made when it is first needed.
    writes: Option<BTreeMap<String, u64>>,
}

impl Journal {
    /// Whether a file that starts with these bytes is a recording, or what a crash leaves of one.
    pub fn recognises(start: &[u8]) -> bool {
        start.iter().zip(&MAGIC).all(|(byte, wanted)| byte == wanted)
    }

    /// Starts a recording in `file`, which messages call `path`. Each record is one write.
    pub fn record(mut file: Box<dyn Write>, path: &Path, header: Header) -> Result<Self> {
        let start = [&MAGIC[..], &VERSION.to_le_bytes(), &framed(&header)?].concat();
        file.write_all(&start).map_err(|error| pappus_files::Error::io("write", path, &error))?;
        Ok(Self { path: path.into(), state: State::Writing(file) })
    }

    /// Opens the recording at `path`.
    pub fn replay(path: &Path) -> Result<(Self, Header)> {
        let (reader, header) = Reader::open(path).map_err(|error| error.within(path.display()))?;
        Ok((Self { path: path.into(), state: State::Reading(Box::new(reader)) }, header))
    }

    /// The version of the recording that is being played back.
    pub(super) fn replayed_version(&self) -> Option<u32> {
        match &self.state {
            State::Reading(reader) => Some(reader.version),
            State::Writing(_) => None,
        }
    }

    pub(super) fn write(&mut self, entry: &Entry, bulk_of: impl Fn(&str) -> Bulk) -> Result<()> {
        let State::Writing(file) = &mut self.state else { return Ok(()) };
        let bytes = Record::of(entry, bulk_of).and_then(|record| framed(&record));
        let written = file.write_all(&bytes.map_err(|error| error.within(self.path.display()))?);
        Ok(written.map_err(|error| pappus_files::Error::io("write", &self.path, &error))?)
    }

    /// The next entry, if it is `wanted`.
    pub(super) fn next_if(&mut self, wanted: impl Fn(&Entry) -> bool) -> Result<Option<Entry>> {
        match &mut self.state {
            State::Reading(reader) if reader.next.as_ref().is_some_and(wanted) => {
                let after = read(&mut reader.file).map_err(|e| e.within(self.path.display()))?;
                Ok(std::mem::replace(&mut reader.next, after))
            }
            _ => Ok(None),
        }
    }

    /// Gives `gate` the notes that come next, which are of files that the program is about to use.
    pub(super) fn pass_notes(&mut self, gate: &Gate) -> Result<()> {
        while let Some(Entry::File(note)) = self.next_if(|next| matches!(next, Entry::File(_)))? {
            gate.follow(note, |name| self.earlier(name).unwrap_or(Earlier::Unknown));
        }
        Ok(())
    }

    fn earlier(&mut self, name: &str) -> Option<Earlier> {
        let State::Reading(reader) = &mut self.state else { return None };
        let mut file = BufReader::new(File::open(&self.path).ok()?);
        let writes = reader.writes.get_or_insert_with(|| find_writes(&mut file));
        file.seek(SeekFrom::Start(*writes.get(name)?)).ok()?;
        match read(&mut file).ok()?? {
            Entry::File(Note::Written { earlier, .. }) => Some(earlier),
            _ => None,
        }
    }
}

impl Reader {
    fn open(path: &Path) -> Result<(Self, Header)> {
        let mut file = BufReader::new(File::open(path)?);
        let (version, header) = read_start(&mut file)?;
        let next = read(&mut file)?;
        Ok((Self { version, file, next, writes: None }, header))
    }
}

fn read_start(file: &mut impl Read) -> Result<(u32, Header)> {
    let mut start = [0; 12];
    if file.read_exact(&mut start).is_err() || start[..8] != MAGIC {
        return Err(Error::new("this is not a Pappus recording").hint("make one with `--record`"));
    }
    let version = u32::from_le_bytes([start[8], start[9], start[10], start[11]]);
    if !(1..=VERSION).contains(&version) {
        return Err(Error::new(format!(
            "this recording has version {version}, and this Pappus reads up to version {VERSION}"
        )));
    }
    Ok((version, record::read(file)?.ok_or_else(|| Error::new("this recording is empty"))?))
}

fn read(file: &mut impl Read) -> Result<Option<Entry>> {
    record::read(file)?.map(Record::into_entry).transpose()
}

/// It stops at any damage, which the replay reports when it gets there.
fn find_writes(file: &mut BufReader<File>) -> BTreeMap<String, u64> {
    let mut writes = BTreeMap::new();
    if read_start(file).is_ok() {
        while let (Ok(place), Ok(Some(record))) = (file.stream_position(), record::read(file)) {
            if let record @ Record::File(_) = record
                && let Ok(Entry::File(Note::Written { name, .. })) = record.into_entry()
            {
                writes.entry(name).or_insert(place);
            }
        }
    }
    writes
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Event, Key, Reading};

    const HEADER: Header = Header { seed: 7, size: (64, 36), samples: 4, program: 9 };

    fn entries(path: &Path) -> Result<Vec<Entry>> {
        let (mut journal, header) = Journal::replay(path)?;
        assert_eq!(header, HEADER);
        std::iter::from_fn(|| journal.next_if(|_| true).transpose()).collect()
    }

    fn entry() -> impl Strategy<Value = Entry> {
        let event = prop_oneof![
            any::<(f32, f32)>().prop_map(|(x, y)| Event::Move(x, y)),
            any::<char>().prop_map(|character| Event::Key(Key::Character(character))),
            any::<String>().prop_map(Event::Command),
        ];
        // Repeats make bytes worth compressing.
        let bytes = || (any::<Vec<u8>>(), 0..40_usize).prop_map(|(run, times)| run.repeat(times));
        let reading = (any::<(String, [f64; 2])>(), bytes())
            .prop_map(|((name, cells), bytes)| (name, Reading { numbers: cells.into(), bytes }));
        let turn = (prop::collection::vec(event, 0..4), prop::collection::vec(reading, 0..3));
        prop_oneof![
            4 => turn.prop_map(|(events, readings)| Entry::Turn { events, readings }),
            1 => bytes().prop_map(Entry::Answer),
            1 => (any::<String>(), bytes()).prop_map(|(name, bytes)| {
                Entry::File(Note::Written { name, earlier: Earlier::Bytes(bytes) })
            }),
            1 => Just(Entry::Stopped),
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_recording_reads_back_whole_or_up_to_its_cut(
            written in prop::collection::vec(entry(), 1..6),
            lost in 1..9usize,
        ) {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("visit");
            let file = Box::new(File::create(&path).unwrap());
            let mut journal = Journal::record(file, &path, HEADER).unwrap();
            let bulk_of = |name: &str| [Bulk::Other, Bulk::Samples, Bulk::Pixels][name.len() % 3];
            written.iter().for_each(|entry| journal.write(entry, bulk_of).unwrap());
            prop_assert_eq!(&entries(&path).unwrap(), &written);

            let mut bytes = std::fs::read(&path).unwrap();
            std::fs::write(&path, &bytes[..bytes.len() - lost]).unwrap();
            prop_assert_eq!(entries(&path).unwrap(), &written[..written.len() - 1]);

            let last = bytes.last_mut().unwrap();
            *last = if *last == 1 { 2 } else { 1 };
            std::fs::write(&path, bytes).unwrap();
            prop_assert!(entries(&path).unwrap_err().message().contains("damaged"));
        }
    }
}
