//! A list of lists in two flat vectors.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Index;

#[derive(Clone, Debug)]
pub struct Groups<T> {
    bounds: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { bounds: vec![0], items: Vec::new() }
    }
}

impl<T> Groups<T> {
    pub fn with_capacity(groups: usize, items: usize) -> Self {
        let mut bounds = Vec::with_capacity(groups + 1);
        bounds.push(0);
        Self { bounds, items: Vec::with_capacity(items) }
    }

    /// Sorts items into `count` groups by their keys, keeping their order within each group.
    pub fn by_key<K: Index>(count: usize, keyed: impl IntoIterator<Item = (K, T)>) -> Self
    where
        T: Copy,
    {
        let keyed: Vec<(K, T)> = keyed.into_iter().collect();
        let mut bounds = vec![0; count + 2];
        for (key, _) in &keyed {
            bounds[key.index() + 2] += 1;
        }
        for group in 2..bounds.len() {
            bounds[group] += bounds[group - 1];
        }
        let mut items: Vec<T> = keyed.iter().map(|&(_, item)| item).collect();
        for (key, item) in keyed {
            let next = &mut bounds[key.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        bounds.pop();
        Self { bounds, items }
    }

    /// Adds to the group that the next [`close`](Self::close) ends.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn close(&mut self) {
        self.bounds.push(self.items.len() as u32);
    }

    #[inline]
    pub fn push_group(&mut self, group: impl IntoIterator<Item = T>) {
        self.items.extend(group);
        self.close();
    }

    pub fn clear(&mut self) {
        self.bounds.truncate(1);
        self.items.clear();
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where a group lies in [`items`](Self::items).
    #[inline]
    pub fn range(&self, group: impl Index) -> Range<usize> {
        self.bounds[group.index()] as usize..self.bounds[group.index() + 1] as usize
    }

    #[inline]
    pub fn get(&self, group: impl Index) -> &[T] {
        &self.items[self.range(group)]
    }

    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        (0..self.len()).map(|group| self.get(group))
    }
}

impl<T, G: IntoIterator<Item = T>> FromIterator<G> for Groups<T> {
    fn from_iter<I: IntoIterator<Item = G>>(groups: I) -> Self {
        let mut all = Self::default();
        groups.into_iter().for_each(|group| all.push_group(group));
        all
    }
}
