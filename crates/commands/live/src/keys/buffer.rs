//! Keys and entered lines that wait for the program to read them.

use std::collections::VecDeque;

use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::placing::check_text;

/// When more than this are waiting, the oldest is dropped.
const MAX_WAITING: usize = 256;

/// One thing to read.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Typed {
    Key(char),
    Line(String),
}

/// A program that reads on every frame gets each key once, one a frame, however often it asks
/// within that frame. One that reads seldom gets the latest.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Buffer {
    waiting: VecDeque<Typed>,
    was_read: bool,
    is_stale: bool,
}

impl Buffer {
    pub fn begin_turn(&mut self) {
        self.is_stale = !self.was_read;
        self.drop_read();
    }

    pub fn push(&mut self, typed: Typed) {
        if std::mem::take(&mut self.is_stale) {
            self.waiting.clear();
        }
        if self.waiting.len() == MAX_WAITING {
            self.waiting.pop_front();
        }
        self.waiting.push_back(typed);
    }

    /// A key's code or a line's text.
    pub fn read(&mut self) -> Value {
        self.was_read = !self.waiting.is_empty();
        match self.waiting.front() {
            Some(Typed::Key(key)) => u32::from(*key).into(),
            Some(Typed::Line(line)) => line.as_str().into(),
            None => Value::NIL,
        }
    }

    pub fn drop_read(&mut self) {
        if std::mem::take(&mut self.was_read) {
            self.waiting.pop_front();
        }
    }

    pub fn replace(&mut self, typed: Option<Typed>) {
        *self = Self { waiting: typed.into_iter().collect(), ..Self::default() };
    }

    pub fn check(&self) -> Result<()> {
        check_limit(self.waiting.len(), MAX_WAITING, "unread keys")?;
        self.waiting.iter().try_for_each(|typed| match typed {
            Typed::Line(line) => check_text(line),
            Typed::Key(_) => Ok(()),
        })
    }

    /// All that waits, as text.
    pub fn text(&self) -> String {
        let text = |typed: &Typed| match typed {
            Typed::Key(key) => key.to_string(),
            Typed::Line(line) => line.clone(),
        };
        self.waiting.iter().map(text).collect()
    }
}
