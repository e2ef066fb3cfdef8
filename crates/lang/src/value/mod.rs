//! Values: flat lists of cells, each a number or a character.

mod arithmetic;
mod convert;
mod draft;
mod index;
mod list;
mod print;
mod range;
mod saved;
#[cfg(test)]
mod tests;

pub(crate) use arithmetic::{Comparison, Lanes, Operator};
pub use convert::widen;
use draft::Draft;
pub(crate) use index::Selection;
use list::List;
pub use print::Printer;
pub(crate) use range::Steps;
pub use saved::SavedValue;
// Without weak references, checking that a list is not shared costs one load and no lock.
use triomphe::Arc;

use crate::limits::MAX_CELLS;
use crate::{Error, Result};

/// Cells that a value holds without the heap.
const INLINE: usize = 3;
/// A shorter list is quicker to copy than to keep and change.
const SHORTEST_KEPT: usize = 512;

/// A flat list of cells. Cloning is cheap: long lists are shared until one holder writes.
#[derive(Debug, Clone)]
pub struct Value(Cells);

#[derive(Debug, Clone)]
enum Cells {
    /// Bit `i` of `characters` marks cell `i` as a character.
    Inline {
        length: u8,
        characters: u8,
        cells: [f64; INLINE],
    },
    Shared(Arc<List>),
    Draft(Arc<Draft>),
}

/// A run of numbers or of characters within a value.
#[derive(Debug, Clone, PartialEq)]
pub enum Part<'a> {
    /// Consecutive numbers.
    Numbers(&'a [f64]),
    /// Consecutive characters.
    Text(String),
}

impl Value {
    /// The empty list.
    pub const NIL: Value = Value::inline(0, [0.0; INLINE]);

    const fn inline(length: u8, cells: [f64; INLINE]) -> Self {
        Value(Cells::Inline { length, characters: 0, cells })
    }

    /// Refuses a length past the limit. Call it before building a list whose size a script chose.
    pub fn check_length(cells: usize) -> Result<()> {
        if cells > MAX_CELLS {
            return Err(Error::limit("cells in one list", MAX_CELLS));
        }
        List::check_total(cells)
    }

    /// Refuses a finished value that is too long, or that takes all values past their limit.
    #[inline]
    pub(crate) fn checked(self) -> Result<Self> {
        match &self.0 {
            Cells::Inline { .. } => {}
            _ if self.len() > MAX_CELLS => Self::check_length(usize::MAX)?,
            _ => List::check_total(0)?,
        }
        Ok(self)
    }

    /// Every cell as a number; a character gives its code.
    #[inline]
    pub fn cells(&self) -> &[f64] {
        match &self.0 {
            Cells::Inline { length, cells, .. } => &cells[..usize::from(*length).min(INLINE)],
            Cells::Shared(list) => list.cells(),
            Cells::Draft(draft) => draft.list().cells(),
        }
    }

    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Cells::Inline { length, .. } => usize::from(*length),
            Cells::Shared(list) => list.len(),
            Cells::Draft(draft) => draft.len(),
        }
    }

    /// Whether this is `NIL`.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number, when the value is exactly one number.
    #[inline]
    pub fn as_number(&self) -> Option<f64> {
        match self.0 {
            Cells::Inline { length: 1, characters: 0, cells } => Some(cells[0]),
            _ => None,
        }
    }

    /// Whether cell `index` is a character.
    #[inline]
    pub fn is_character(&self, index: usize) -> bool {
        match &self.0 {
            Cells::Inline { characters, .. } => index < INLINE && characters >> index & 1 == 1,
            Cells::Shared(list) => list.is_character(index),
            Cells::Draft(draft) => draft.list().is_character(index),
        }
    }

    /// Whether any cell is a character.
    #[inline]
    pub fn has_text(&self) -> bool {
        match &self.0 {
            Cells::Inline { characters, .. } => *characters != 0,
            Cells::Shared(list) => list.has_text(),
            Cells::Draft(draft) => draft.list().has_text(),
        }
    }

    /// Whether any cell is not zero.
    pub fn is_true(&self) -> bool {
        self.cells().iter().any(|&cell| cell != 0.0)
    }

    /// The runs of numbers and of characters, in order: `2,"turn"` has two.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let is_text = self.is_character(start);
            let length =
                (start..self.len()).take_while(|&i| self.is_character(i) == is_text).count();
            let run = &self.cells()[start..start + length];
            start += length;
            (length > 0).then(|| match is_text {
                true => Part::Text(run.iter().map(|&code| character(code)).collect()),
                false => Part::Numbers(run),
            })
        })
    }

    /// Builds a value from cells, each with whether it is a character.
    pub fn from_marked(cells: impl IntoIterator<Item = (f64, bool)>) -> Self {
        let mut value = Value::NIL;
        for (cell, is_character) in cells {
            value.push(cell, is_character);
        }
        value
    }

    /// Every cell, with whether it is a character.
    pub fn marked(&self) -> impl DoubleEndedIterator<Item = (f64, bool)> + ExactSizeIterator {
        self.cells().iter().enumerate().map(|(index, &cell)| (cell, self.is_character(index)))
    }

    /// Joins `tail` to the end, as the comma does.
    pub fn append(&mut self, tail: &Value) -> Result<()> {
        if let Cells::Shared(list) = &mut self.0
            && let Some(list) = Arc::get_mut(list)
        {
            Self::check_growth(list.len(), list.len() + tail.len())?;
            list.append(tail);
            return Ok(());
        }
        let length = self.len() + tail.len();
        if length <= INLINE {
            tail.marked().for_each(|(cell, is_character)| self.push(cell, is_character));
        } else if self.is_empty() {
            *self = tail.clone();
        } else {
            Self::check_growth(self.len(), length)?;
            if !self.defer(tail.len(), |changes| changes.append(tail)) {
                self.list_mut().append(tail);
            }
        }
        Ok(())
    }

    /// As [`Value::append`], but a long `tail` is taken, and grows at its front.
    #[inline(always)]
    pub(crate) fn join(&mut self, tail: &mut Value) -> Result<()> {
        if tail.len() < SHORTEST_KEPT || tail.len() / 4 < self.len() || self.is_empty() {
            return self.append(tail);
        }
        self.join_to_front_of(std::mem::take(tail))
    }

    #[inline(never)]
    fn join_to_front_of(&mut self, mut tail: Value) -> Result<()> {
        Self::check_growth(self.len(), self.len() + tail.len())?;
        if !tail.defer(self.len(), |changes| changes.prepend(self)) {
            let list = tail.list_mut();
            list.grow_front(self.len());
            for (index, (cell, is_character)) in self.marked().enumerate() {
                list.set(index, cell, is_character);
            }
        }
        *self = tail;
        Ok(())
    }

    #[inline]
    fn check_growth(old: usize, length: usize) -> Result<()> {
        Self::check_length(if length > MAX_CELLS { length } else { length - old })
    }

    #[inline]
    fn push(&mut self, cell: f64, is_character: bool) {
        match &mut self.0 {
            Cells::Inline { length, characters, cells } if usize::from(*length) < INLINE => {
                cells[usize::from(*length)] = cell;
                *characters |= u8::from(is_character) << *length;
                *length += 1;
            }
            _ => self.list_mut().push(cell, is_character),
        }
    }

    /// The cells on the heap, held by this value alone.
    fn list_mut(&mut self) -> &mut List {
        match &self.0 {
            Cells::Inline { .. } => {
                let mut list = List::new(Vec::with_capacity(2 * (INLINE + 1)));
                list.append(self);
                self.0 = Cells::Shared(Arc::new(list));
            }
            Cells::Draft(draft) => self.0 = Cells::Shared(draft.list().clone()),
            Cells::Shared(_) => {}
        }
        match &mut self.0 {
            Cells::Shared(list) => Arc::make_mut(list),
            _ => unreachable!("the cells were just moved to the heap"),
        }
    }
}

impl Default for Value {
    fn default() -> Self {
        Value::NIL
    }
}

/// Whole lists are compared, and a character equals its code.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.cells() == other.cells()
    }
}

fn character(code: f64) -> char {
    char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}
