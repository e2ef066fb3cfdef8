//! Many short lists of indices in two flat arrays.

use crate::{Error, Result};

/// Lists of indices: the corners of each facet, say, or the neighbours of each vertex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IndexLists {
    ends: Vec<u32>,
    indices: Vec<u32>,
}

impl IndexLists {
    /// Groups `(list, index)` pairs into `count` lists, keeping their order.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut ends = vec![0_u32; count];
        pairs.clone().for_each(|(list, _)| ends[list as usize] += 1);
        let mut total = 0;
        // Each entry starts as the beginning of its list and advances to its end.
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut indices = vec![0; total as usize];
        pairs.for_each(|(list, index)| {
            indices[ends[list as usize] as usize] = index;
            ends[list as usize] += 1;
        });
        Self { ends, indices }
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Every list's indices, end to end.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// The lists, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.len()).map(|list| &self[list])
    }

    /// Each index, with the number of its list.
    pub(crate) fn memberships(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.iter().zip(0..).flat_map(|(list, n)| list.iter().map(move |&index| (index, n)))
    }

    /// Adds a list.
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.indices.extend(list);
        self.ends.push(self.indices.len() as u32);
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.ends[..]) + size_of_val(&self.indices[..])
    }

    /// Where a list lies in [`IndexLists::indices`].
    pub(crate) fn range(&self, list: usize) -> std::ops::Range<usize> {
        let start = if list == 0 { 0 } else { self.ends[list - 1] };
        start as usize..self.ends[list] as usize
    }

    /// Changes one list.
    pub(crate) fn replace(&mut self, list: usize, indices: &[u32]) {
        let range = self.range(list);
        if range.len() != indices.len() {
            for end in &mut self.ends[list..] {
                *end = *end + indices.len() as u32 - range.len() as u32;
            }
        }
        self.indices.splice(range, indices.iter().copied());
    }

    /// Where each list ends among the indices, and the indices.
    pub fn into_arrays(self) -> (Vec<u32>, Vec<u32>) {
        (self.ends, self.indices)
    }

    /// The reverse of [`IndexLists::into_arrays`].
    pub fn from_arrays(ends: Vec<u32>, indices: Vec<u32>) -> Result<Self> {
        match ends.is_sorted() && ends.last().map_or(0, |&end| end as usize) == indices.len() {
            true => Ok(Self { ends, indices }),
            false => Err(Error::invalid("the ends of lists do not agree with their indices")),
        }
    }
}

impl std::ops::Index<usize> for IndexLists {
    type Output = [u32];

    fn index(&self, list: usize) -> &[u32] {
        &self.indices[self.range(list)]
    }
}

impl<L: IntoIterator<Item = u32>> FromIterator<L> for IndexLists {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}
