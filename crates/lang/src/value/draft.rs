//! Small changes to a long list that another value still holds.
//!
//! In `x = i,x` or `x = put(x,i)`, `x` holds the old list until the new one is complete. Copying it
//! would make a loop quadratic. So the changes are only noted, and are made once the old list has
//! no other holder, where it is. If the new list is needed whole before that, it is a copy.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::list::{List, Tally};
use super::{Arc, Cells, SHORTEST_KEPT, Value};

/// About how many cells are copied in the time that it takes to note or look up one.
const CELLS_A_STEP: usize = 64;

/// A number or a character's code, and whether it is a character.
pub(super) type Cell = (f64, bool);

/// How a list differs from `base`. Places count from the first cell of `base`.
#[derive(Debug, Clone)]
pub(super) struct Changes {
    base: Arc<List>,
    /// The places that the list covers. Those outside `base` have all been written.
    span: Range<isize>,
    written: BTreeMap<isize, Cell>,
    /// The work done so far in place of a copy.
    steps: usize,
}

impl Changes {
    fn new(base: Arc<List>) -> Self {
        Self { span: 0..base.len() as isize, base, written: BTreeMap::new(), steps: 0 }
    }

    /// Whether `steps` more would still have cost less than a copy.
    fn affords(&self, steps: usize) -> bool {
        self.steps + steps <= self.span.len() / CELLS_A_STEP
    }

    pub fn get(&self, index: usize) -> Cell {
        let place = self.span.start + index as isize;
        let old = || (self.base.cells()[place as usize], self.base.is_character(place as usize));
        self.written.get(&place).copied().unwrap_or_else(old)
    }

    /// Writes a cell, growing the list with zeros to reach it.
    pub fn set(&mut self, index: usize, cell: Cell) {
        let place = self.span.start + index as isize;
        self.written.extend((self.span.end..place).map(|between| (between, (0.0, false))));
        self.written.insert(place, cell);
        self.span.end = self.span.end.max(place + 1);
    }

    pub fn append(&mut self, tail: &Value) {
        tail.marked().for_each(|cell| self.set(self.span.len(), cell));
    }

    pub fn prepend(&mut self, head: &Value) {
        self.span.start -= head.len() as isize;
        head.marked().enumerate().for_each(|(index, cell)| self.set(index, cell));
    }

    /// Drops all but these cells.
    pub fn keep(&mut self, cells: Range<usize>) {
        self.span = self.span.start + cells.start as isize..self.span.start + cells.end as isize;
    }

    fn make(self) -> Arc<List> {
        let Self { mut base, span, written, .. } = self;
        let inside = |place: isize| place.clamp(0, base.len() as isize) as usize;
        let kept = inside(span.start)..inside(span.end);
        let before = (span.start..span.end.min(0)).len();
        match Arc::get_mut(&mut base) {
            Some(list) => list.keep(kept),
            None => base = Arc::new(base.part(kept, before)),
        }
        let list = Arc::make_mut(&mut base);
        list.grow_front(before);
        for (place, &(cell, is_character)) in written.range(span.clone()) {
            list.set(place.abs_diff(span.start), cell, is_character);
        }
        base
    }
}

#[derive(Debug)]
struct Pending {
    changes: Changes,
    /// It counts as the copy that it may become, since nothing can refuse that later.
    tally: Tally,
}

/// A list that is made when it is first needed whole.
#[derive(Debug)]
pub(super) struct Draft {
    length: usize,
    /// Taken when the list is made.
    pending: Mutex<Option<Pending>>,
    made: OnceLock<Arc<List>>,
}

impl Draft {
    fn new(changes: Changes) -> Self {
        let pending = Mutex::new(Some(Pending { changes, tally: Tally::default() }));
        Self { length: 0, pending, made: OnceLock::new() }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    fn pending(&self) -> MutexGuard<'_, Option<Pending>> {
        self.pending.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cold]
    pub fn list(&self) -> &Arc<List> {
        self.made.get_or_init(|| {
            let Pending { changes, .. } = self.pending().take().expect("a list is made only once");
            changes.make()
        })
    }

    /// Reads through the changes, unless making the list costs less than that.
    pub fn peek<R>(&self, steps: usize, read: impl FnOnce(&Changes) -> R) -> Option<R> {
        let mut pending = self.pending();
        let changes = &mut pending.as_mut()?.changes;
        (!changes.base.is_unique() && changes.affords(steps)).then(|| {
            changes.steps += steps;
            read(changes)
        })
    }
}

impl Value {
    #[inline]
    pub(crate) fn is_draft(&self) -> bool {
        matches!(self.0, Cells::Draft(_))
    }

    /// Makes a draft a plain list, if that takes no copy or it has cost as much as one.
    #[inline]
    pub(crate) fn settle(&mut self) {
        if let Cells::Draft(draft) = &self.0
            && draft.peek(1, |_| ()).is_none()
        {
            self.0 = Cells::Shared(draft.list().clone());
        }
    }

    /// Notes a change of about `steps` cells, if making it now would copy a long list. Tells
    /// whether it did.
    #[inline]
    pub(super) fn defer(&mut self, steps: usize, change: impl FnOnce(&mut Changes)) -> bool {
        let is_direct = match &self.0 {
            Cells::Inline { .. } => true,
            Cells::Shared(list) => list.len() < SHORTEST_KEPT || list.is_unique(),
            Cells::Draft(_) => false,
        };
        if is_direct {
            return false;
        }
        let Some(Draft { length, pending, .. }) = self.own_draft(steps) else { return false };
        let Ok(Some(Pending { changes, tally })) = pending.get_mut() else { return false };
        change(changes);
        changes.steps += steps;
        *length = changes.span.len();
        tally.count(*length);
        true
    }

    /// Makes this a draft that no other value holds, if that is worth it for `steps` more.
    fn own_draft(&mut self, steps: usize) -> Option<&mut Draft> {
        self.settle();
        let fresh = match &self.0 {
            Cells::Shared(list) if !list.is_unique() => {
                Some(Some(Changes::new(list.clone())).filter(|changes| changes.affords(steps))?)
            }
            Cells::Draft(draft) if draft.is_unique() => {
                draft.peek(0, |changes| changes.affords(steps)).filter(|&affords| affords)?;
                None
            }
            Cells::Draft(draft) => Some(draft.peek(0, |changes| {
                let copied = changes.written.len();
                let copy = || Changes { steps: changes.steps + copied, ..changes.clone() };
                changes.affords(copied + steps).then(copy)
            })??),
            _ => return None,
        };
        if let Some(changes) = fresh {
            self.0 = Cells::Draft(Arc::new(Draft::new(changes)));
        }
        match &mut self.0 {
            Cells::Draft(draft) => Arc::get_mut(draft),
            _ => None,
        }
    }
}
