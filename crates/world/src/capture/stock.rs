//! Frames that are kept as images.

use super::{Framing, KeyImages};
use crate::prelude::*;

/// The state of `interaction stock image`.
#[derive(Default)]
pub struct Stock {
    /// What is being kept now.
    pub keeping: Option<Keeping>,
    /// The first and last image of the latest run.
    pub kept: Option<[Id; 2]>,
}

/// A run of frames that is under way.
pub struct Keeping {
    /// The number of the next image or file.
    pub next: Id,
    pub left: i64,
    /// One frame in this many is kept.
    pub interval: i64,
    pub frames_seen: i64,
    pub framing: Framing,
    /// The name of the files and the digits of their numbers, when frames do not go to images.
    pub files: Option<(String, usize)>,
    pub keys: Option<KeyImages>,
}

impl Stock {
    /// Ends the run. What was kept so far is what `interaction play` shows.
    pub fn stop(&mut self) {
        if let (Some(Keeping { next, files: None, .. }), Some([first, last])) =
            (self.keeping.take(), &mut self.kept)
        {
            *last = (next - 1).max(*first);
        }
    }
}
