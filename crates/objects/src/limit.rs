//! Limits on counts.

use std::collections::BTreeMap;
use std::fmt;

/// A count that has passed its limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Exceeded {
    /// What is counted, in the plural.
    pub things: &'static str,
    /// The most that is allowed.
    pub limit: u64,
}

impl fmt::Display for Exceeded {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(pappus_lang::Error::limit(self.things, self.limit).message())
    }
}

impl std::error::Error for Exceeded {}

/// Refuses a count of `things` that is past its limit.
pub fn check_limit(count: usize, limit: usize, things: &'static str) -> Result<(), Exceeded> {
    if count > limit { Err(Exceeded { things, limit: limit as u64 }) } else { Ok(()) }
}

/// Refuses a new `key` in a map that is full. One that is there already may be replaced.
pub fn check_room<K: Ord, V>(
    map: &BTreeMap<K, V>,
    key: &K,
    limit: usize,
    things: &'static str,
) -> Result<(), Exceeded> {
    if map.len() >= limit && !map.contains_key(key) {
        return Err(Exceeded { things, limit: limit as u64 });
    }
    Ok(())
}
