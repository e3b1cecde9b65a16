//! A list of lists in two flat vectors.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Index;

/// This is the layout of a compressed sparse row matrix.
#[derive(Clone, Debug)]
pub struct Groups<T> {
    /// Where each group starts in `items`, and last where the last one ends.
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

    /// Sorts items into `count` groups by their keys, keeping their order within each group. It takes
    /// linear time.
    pub fn by_key<K: Index>(count: usize, keyed: impl IntoIterator<Item = (K, T)>) -> Self
    where
        T: Copy,
    {
        Self::counting_sort(count, &keyed.into_iter().collect::<Vec<_>>())
    }

    /// Apart from [`by_key`](Self::by_key), so that it is not compiled anew for each kind of iterator.
    fn counting_sort<K: Index>(count: usize, keyed: &[(K, T)]) -> Self
    where
        T: Copy,
    {
        // The counts go two places to the right. Their running sums then put each group's start one place
        // to the right, where filling the group moves it on to the start of the next.
        let mut bounds = vec![0; count + 2];
        for (key, _) in keyed {
            bounds[key.index() + 2] += 1;
        }
        for group in 2..bounds.len() {
            bounds[group] += bounds[group - 1];
        }
        let mut items = keyed.first().map_or(Vec::new(), |&(_, filler)| vec![filler; keyed.len()]);
        for &(key, item) in keyed {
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

    /// Moves the items into a new group.
    #[inline]
    pub fn append_group(&mut self, group: &mut Vec<T>) {
        self.items.append(group);
        self.close();
    }

    /// Removes the group that was closed last.
    pub fn drop_last(&mut self) {
        self.items.truncate(self.range(self.len() - 1).start);
        self.bounds.pop();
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

    pub(super) fn bounds(&self) -> &[u32] {
        &self.bounds
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        (0..self.len()).map(|group| self.get(group))
    }
}

impl<T, G: IntoIterator<Item = T>> FromIterator<G> for Groups<T> {
    fn from_iter<I: IntoIterator<Item = G>>(groups: I) -> Self {
        let mut all = Self::default();
        for group in groups {
            all.push_group(group);
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_by_key_is_stable_and_keeps_empty_groups() {
        let groups = Groups::by_key(4, [(2_usize, 'a'), (0, 'b'), (2, 'c')]);
        assert_eq!(groups.iter().collect::<Vec<_>>(), [&['b'][..], &[], &['a', 'c'], &[]]);
        assert!(Groups::<char>::by_key::<usize>(2, []).get(1).is_empty());
    }
}
