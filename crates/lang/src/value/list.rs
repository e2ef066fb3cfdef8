//! Lists on the heap, and the count of how much of it they hold.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Value;
use crate::limits::MAX_LIVE_CELLS;
use crate::{Error, Result};

/// Lists are counted in blocks of this many cells, so that short ones never touch the shared count.
const BLOCK: usize = 128;

static LIVE_BLOCKS: AtomicUsize = AtomicUsize::new(0);

#[cfg(test)]
thread_local! {
    /// The cells that this thread has copied or moved.
    pub(super) static COPIED: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

fn note_copy(_cells: usize) {
    #[cfg(test)]
    COPIED.set(COPIED.get() + _cells);
}

/// One list's part of the shared count.
#[derive(Debug, Default)]
pub(super) struct Tally {
    blocks: usize,
}

impl Tally {
    #[inline]
    pub fn count(&mut self, cells: usize) {
        let blocks = cells / BLOCK;
        if blocks != self.blocks {
            LIVE_BLOCKS.fetch_add(blocks.wrapping_sub(self.blocks), Relaxed);
            self.blocks = blocks;
        }
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        self.count(0);
    }
}

/// Cells with room at both ends.
#[derive(Debug)]
pub(super) struct List {
    room_and_cells: Vec<f64>,
    /// Where the cells begin.
    start: usize,
    /// Marks the characters, room included. It may stop short: the cells past its end are numbers.
    characters: Vec<bool>,
    tally: Tally,
}

impl List {
    pub fn new(cells: Vec<f64>) -> Self {
        let mut tally = Tally::default();
        tally.count(cells.len());
        Self { room_and_cells: cells, start: 0, characters: Vec::new(), tally }
    }

    pub fn text(codes: Vec<f64>) -> Self {
        Self { characters: vec![true; codes.len()], ..Self::new(codes) }
    }

    /// Refuses `more` cells when they would take all lists past their limit.
    pub fn check_total(more: usize) -> Result<()> {
        if LIVE_BLOCKS.load(Relaxed) * BLOCK + more > MAX_LIVE_CELLS {
            return Err(Error::limit("cells in all lists together", MAX_LIVE_CELLS));
        }
        Ok(())
    }

    #[inline]
    pub fn cells(&self) -> &[f64] {
        &self.room_and_cells[self.start..]
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.room_and_cells.len() - self.start
    }

    #[inline]
    pub fn is_character(&self, index: usize) -> bool {
        self.characters.get(self.start + index) == Some(&true)
    }

    pub fn has_text(&self) -> bool {
        self.marks(0..self.len()).contains(&true)
    }

    /// The marks of some cells. They may stop short.
    fn marks(&self, cells: Range<usize>) -> &[bool] {
        let inside = |index: usize| (self.start + index).min(self.characters.len());
        &self.characters[inside(cells.start)..inside(cells.end)]
    }

    /// The cell at `index`, when there is one and it is a number.
    #[inline]
    pub fn number(&self, index: u32) -> Option<f64> {
        let cell = *self.room_and_cells.get(self.start + index as usize)?;
        (!self.is_character(index as usize)).then_some(cell)
    }

    /// Writes a number over the cell at `index`, when there is one. Tells whether it did.
    #[inline]
    pub fn replace(&mut self, index: u32, number: f64) -> bool {
        let place = self.start + index as usize;
        let Some(cell) = self.room_and_cells.get_mut(place) else { return false };
        *cell = number;
        if let Some(mark) = self.characters.get_mut(place) {
            *mark = false;
        }
        true
    }

    pub fn push(&mut self, cell: f64, is_character: bool) {
        self.set(self.len(), cell, is_character);
    }

    /// Writes a cell, growing the list with zeros to reach it.
    #[inline]
    pub fn set(&mut self, index: usize, cell: f64, is_character: bool) {
        let place = self.start + index;
        if place >= self.room_and_cells.len() {
            self.room_and_cells.resize(place + 1, 0.0);
            self.tally.count(index + 1);
        }
        self.room_and_cells[place] = cell;
        if is_character && place >= self.characters.len() {
            self.characters.resize(place + 1, false);
        }
        if let Some(mark) = self.characters.get_mut(place) {
            *mark = is_character;
        }
    }

    pub fn append(&mut self, tail: &Value) {
        if tail.has_text() {
            self.characters.resize(self.room_and_cells.len(), false);
            self.characters.extend(tail.marked().map(|(_, is_character)| is_character));
        }
        note_copy(tail.len());
        self.room_and_cells.extend_from_slice(tail.cells());
        self.tally.count(self.len());
    }

    /// Adds `count` cells at the front, which the caller must then write.
    pub fn grow_front(&mut self, count: usize) {
        if count > self.start {
            *self = self.part(0..self.len(), count + self.len() / 4);
        }
        self.start -= count;
        self.tally.count(self.len());
    }

    /// Drops all but these cells.
    pub fn keep(&mut self, cells: Range<usize>) {
        if self.room_and_cells.capacity() / 4 > cells.len() {
            *self = self.part(cells, 0);
            return;
        }
        self.room_and_cells.truncate(self.start + cells.end);
        self.characters.truncate(self.start + cells.end);
        self.start += cells.start;
        self.tally.count(self.len());
    }

    /// A copy of some cells, with `room` for more before them.
    pub fn part(&self, cells: Range<usize>, room: usize) -> Self {
        fn after_room<T: Copy + Default>(room: usize, items: &[T]) -> Vec<T> {
            let mut all = Vec::with_capacity(room + items.len());
            all.resize(room, T::default());
            all.extend_from_slice(items);
            all
        }
        note_copy(cells.len());
        let (marks, mut tally) = (self.marks(cells.clone()), Tally::default());
        tally.count(cells.len());
        Self {
            room_and_cells: after_room(room, &self.cells()[cells]),
            start: room,
            characters: if marks.is_empty() { Vec::new() } else { after_room(room, marks) },
            tally,
        }
    }
}

impl Clone for List {
    fn clone(&self) -> Self {
        self.part(0..self.len(), 0)
    }
}
