//! Values in a priority queue.

use std::cmp::Ordering;

use super::Ordered;

/// An entry of a heap that yields the best value first, and among ties the least key.
#[derive(Debug)]
pub(crate) struct Ranked<S, K>(pub S, pub K);

impl<S: Ordered, K: Ord> Ord for Ranked<S, K> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_value = self.0.beats(&other.0).cmp(&other.0.beats(&self.0));
        by_value.then_with(|| other.1.cmp(&self.1))
    }
}

impl<S: Ordered, K: Ord> PartialOrd for Ranked<S, K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<S: Ordered, K: Ord> PartialEq for Ranked<S, K> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<S: Ordered, K: Ord> Eq for Ranked<S, K> {}
