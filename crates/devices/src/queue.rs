use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::presence::lock;

/// What a device's thread has gathered and no frame has taken yet. Past `LIMIT` the oldest goes.
#[derive(Debug, Clone, Default)]
pub(crate) struct Queue<T, const LIMIT: usize>(Arc<Mutex<VecDeque<T>>>);

impl<T, const LIMIT: usize> Queue<T, LIMIT> {
    pub(crate) fn add(&self, items: impl IntoIterator<Item = T>) {
        let mut waiting = lock(&self.0);
        waiting.extend(items);
        let surplus = waiting.len().saturating_sub(LIMIT);
        waiting.drain(..surplus);
    }

    pub(crate) fn take(&self) -> Vec<T> {
        lock(&self.0).drain(..).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_full_queue_loses_its_oldest() {
        let queue = super::Queue::<u8, 3>::default();
        queue.add(1..=3);
        assert_eq!(queue.take(), [1, 2, 3]);
        queue.add(1..=3);
        queue.add([4]);
        assert_eq!(queue.take(), [2, 3, 4]);
    }
}
