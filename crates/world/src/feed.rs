//! Microphones, sensors and cameras: outside sources that are read once a turn, and recorded.

use std::collections::BTreeMap;

use pappus_lang::Result;
use serde::{Deserialize, Serialize};

use crate::World;

/// What a feed gave in one turn. Its meaning is the feed's own.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// Measurements.
    pub numbers: Vec<f64>,
    /// Bulk data, such as pixels or samples.
    pub bytes: Vec<u8>,
}

/// What the bytes of a feed's readings are, which tells a recording how to compress them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bulk {
    /// 16-bit little-endian samples of sound.
    Samples,
    /// Red, green and blue.
    Pixels,
    /// Anything else.
    Other,
}

/// An outside source.
pub trait Feed {
    /// What has arrived during one turn of `seconds`. A live source must not block. Trouble goes
    /// to `warn`, never into an error, so that the piece goes on.
    fn poll(&mut self, seconds: f64, warn: &mut dyn FnMut(&str)) -> Reading;

    /// What the bytes of its readings are.
    fn bulk(&self) -> Bulk {
        Bulk::Other
    }
}

#[derive(Default)]
pub(crate) struct Feeds {
    sources: BTreeMap<String, Box<dyn Feed>>,
    /// By name, for the feeds that gave something.
    pub readings: Vec<(String, Reading)>,
}

impl Feeds {
    pub fn bulk(&self, name: &str) -> Bulk {
        self.sources.get(name).map_or(Bulk::Other, |source| source.bulk())
    }
}

impl World {
    /// Opens the feed `name`, in place of any other of that name. During a replay `open` is not
    /// called, and the readings come from the recording.
    pub fn open_feed(
        &mut self,
        name: &str,
        open: impl FnOnce(&mut World) -> Result<Box<dyn Feed>>,
    ) -> Result<()> {
        self.close_feed(name);
        if !self.is_replaying() {
            let source = open(self)?;
            self.feeds.sources.insert(name.into(), source);
        }
        Ok(())
    }

    /// Closes a feed.
    pub fn close_feed(&mut self, name: &str) {
        self.feeds.sources.remove(name);
        self.feeds.readings.retain(|(own, _)| own != name);
    }

    /// What a feed gave at the start of this turn, if anything.
    pub fn reading(&self, name: &str) -> Option<&Reading> {
        self.feeds.readings.iter().find(|(own, _)| own == name).map(|(_, reading)| reading)
    }

    /// Reads one feed now, for a program that polls it outside the loop.
    pub fn poll_feed(&mut self, name: &str) -> Result<Reading> {
        self.recorded(|world| Ok(world.poll_source(name)))
    }

    fn poll_source(&mut self, name: &str) -> Reading {
        let Some(source) = self.feeds.sources.get_mut(name) else { return Reading::default() };
        let mut warnings = Vec::new();
        let reading =
            source.poll(1.0 / self.clock.rate, &mut |warning| warnings.push(warning.to_owned()));
        warnings.iter().for_each(|warning| self.warn(warning));
        reading
    }

    pub(crate) fn poll_feeds(&mut self) -> Vec<(String, Reading)> {
        let names: Vec<String> = self.feeds.sources.keys().cloned().collect();
        let readings = names.into_iter().map(|name| (self.poll_source(&name), name));
        readings
            .filter(|(reading, _)| *reading != Reading::default())
            .map(|(reading, name)| (name, reading))
            .collect()
    }
}
