//! Reading and writing parts of a value.

use std::ops::Range;

use super::draft::Changes;
use super::{Arc, Cells, INLINE, SHORTEST_KEPT, Value};
use crate::limits::MAX_CELLS;
use crate::{Result, bail};

/// Which items of a value are meant. An item is one cell for `x[..]` and three for `x{..}`.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Selection<'a> {
    Each(&'a [f64]),
    Between(f64, f64),
}

impl Selection<'_> {
    /// The runs of cells, as positions that may lie outside any list.
    fn runs(self, width: usize) -> impl Iterator<Item = Range<f64>> + Clone {
        let width = width as f64;
        let run = move |first: f64, last: f64| first.floor() * width..(last.floor() + 1.0) * width;
        let (each, between) = match self {
            Selection::Each(indices) => (indices, None),
            Selection::Between(first, last) => (&[][..], Some(run(first, last))),
        };
        each.iter().map(move |&index| run(index, index)).chain(between)
    }
}

impl Value {
    /// The cells that exist among those selected.
    pub(crate) fn select(&self, selection: Selection, width: usize) -> Result<Value> {
        if let Selection::Each(indices) = selection
            && indices.len() > INLINE
        {
            Value::check_length(indices.len() * width)?;
        }
        let length = self.len();
        let inside = |position: f64| (position as usize).min(length);
        let runs = selection.runs(width).map(|run| inside(run.start)..inside(run.end));
        if length >= SHORTEST_KEPT
            && let Some(part) = self.select_without_copy(runs.clone())
        {
            return Ok(part);
        }
        if let (Some(run), None) = (runs.clone().next(), runs.clone().nth(1))
            && !run.clone().any(|index| self.is_character(index))
        {
            return Ok(self.cells().get(run).unwrap_or_default().into());
        }
        let cells = runs.flatten();
        Ok(Value::from_marked(cells.map(|index| (self.cells()[index], self.is_character(index)))))
    }

    /// Most of a long list, which is likely to take its place as in a queue; or a little of a draft.
    #[inline(never)]
    fn select_without_copy(
        &self,
        runs: impl Iterator<Item = Range<usize>> + Clone,
    ) -> Option<Value> {
        let run = runs.clone().next()?;
        if run.len() >= SHORTEST_KEPT.max(self.len() - self.len() / 8) && runs.clone().count() == 1
        {
            let mut most = self.clone();
            return most.defer(1, |changes| changes.keep(run)).then_some(most);
        }
        let Cells::Draft(draft) = &self.0 else { return None };
        draft.peek(runs.clone().map(|run| run.len()).sum(), |changes| {
            Value::from_marked(runs.flatten().map(|index| changes.get(index)))
        })
    }

    /// Writes `source` over the selected cells, repeating it when its length divides their number.
    pub(crate) fn assign(
        &mut self,
        selection: Selection,
        width: usize,
        source: &Value,
    ) -> Result<()> {
        let runs = selection.runs(width).filter(|run| !run.is_empty() || run.start.abs() > 1e15);
        let (mut count, mut length) = (0, self.len());
        for run in runs.clone() {
            if run.start < 0.0 {
                bail!("cannot write at a negative index");
            }
            length = length.max(run.end as usize);
            if length > MAX_CELLS {
                return Value::check_length(length);
            }
            count += run.end as usize - run.start as usize;
        }
        if count == 0 {
            return Ok(());
        }
        if source.is_empty() || count % source.len() != 0 {
            bail!("cannot write {} cells into {count}", source.len());
        }
        if length > self.len() {
            Value::check_growth(self.len(), length)?;
        }
        let indices = runs.flat_map(|run| run.start as usize..run.end as usize);
        let cells = (0..source.len()).map(|from| (source.cells()[from], source.is_character(from)));
        let writes = indices.zip(cells.cycle());
        let note = |changes: &mut Changes| {
            writes.clone().for_each(|(index, cell)| changes.set(index, cell));
        };
        if !self.defer(count + length - self.len(), note) {
            writes.for_each(|(index, (cell, is_character))| self.set(index, cell, is_character));
        }
        Ok(())
    }

    /// The cell at `index`, when there is one, it is a number, and it is quick to reach.
    #[inline]
    pub(crate) fn number_at(&self, index: f64) -> Option<f64> {
        let position = (index >= 0.0).then_some(index as i32 as u32)?;
        match &self.0 {
            Cells::Shared(list) => list.number(position),
            Cells::Inline { .. } => {
                let position = position as usize;
                self.cells().get(position).copied().filter(|_| !self.is_character(position))
            }
            Cells::Draft(_) => None,
        }
    }

    /// Writes a number over the cell at `index`, when there is one and no other value holds it.
    /// Tells whether it did.
    #[inline]
    pub(crate) fn replace_cell(&mut self, index: f64, number: f64) -> bool {
        let Some(position) = (index >= 0.0).then_some(index as i32 as u32) else { return false };
        match &mut self.0 {
            Cells::Shared(list) => {
                Arc::get_mut(list).is_some_and(|list| list.replace(position, number))
            }
            Cells::Inline { length, .. } if position < u32::from(*length) => {
                self.set(position as usize, number, false);
                true
            }
            _ => false,
        }
    }

    /// Writes a cell, growing the value with zeros to reach it.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, cell: f64, is_character: bool) {
        match &mut self.0 {
            Cells::Inline { length, characters, cells } if index < INLINE => {
                cells[usize::from(*length).min(index)..index].fill(0.0);
                cells[index] = cell;
                *characters = *characters & !(1 << index) | u8::from(is_character) << index;
                *length = (*length).max(index as u8 + 1);
            }
            _ => self.list_mut().set(index, cell, is_character),
        }
    }
}
