//! The terms for the cells of a column that are still to come, in a bucket for each origin.
//!
//! Most origins lie near the end, and have a bucket by their distance. The far ones can be many more than one column
//! has, so their buckets are handed out as they are needed.

use std::collections::BinaryHeap;

use super::pass::Pass;
use crate::grammar::Slot;
use crate::intersect::input::Position;
use crate::support::Index;

const NEAR: usize = u64::BITS as usize;
const NO_BUCKET: u32 = u32::MAX;

type Bucket<V> = Vec<(Slot, V)>;

pub(super) struct Pending<V> {
    /// The position before the end of the column, from which distances count.
    last: usize,
    near: Box<[Bucket<V>; NEAR]>,
    /// A bit for each of those that has terms.
    filled: u64,
    far: Far<V>,
}

struct Far<V> {
    origins: BinaryHeap<Position>,
    /// For each origin, the number of its bucket, or [`NO_BUCKET`].
    bucket_of: Vec<u32>,
    buckets: Vec<Bucket<V>>,
    /// The numbers of those that are empty.
    spare: Vec<u32>,
}

impl<V> Pending<V> {
    pub fn new() -> Self {
        let far = Far { origins: BinaryHeap::new(), bucket_of: Vec::new(), buckets: Vec::new(), spare: Vec::new() };
        Self { last: 0, near: Box::new([const { Vec::new() }; NEAR]), filled: 0, far }
    }

    /// Begins a column. All origins lie before its end.
    #[inline]
    pub fn begin(&mut self, end: Position) {
        debug_assert!(self.filled == 0 && self.far.origins.is_empty());
        self.last = end.index().saturating_sub(1);
    }

    #[inline(always)]
    fn bucket(&mut self, origin: Position) -> &mut Bucket<V> {
        let distance = self.last - origin.index();
        let Some(bucket) = self.near.get_mut(distance) else { return self.far.bucket(origin) };
        self.filled |= 1 << distance;
        bucket
    }

    #[inline]
    pub fn push(&mut self, origin: Position, slot: Slot, term: V) {
        self.bucket(origin).push((slot, term));
    }

    /// Adds a term, if it is wanted.
    #[inline(always)]
    pub fn add_if<P>(&mut self, is_wanted: bool, origin: Position, slot: Slot, term: impl FnOnce() -> V)
    where
        P: Pass<Value = V>,
    {
        let distance = self.last - origin.index();
        if !P::HAS_VALUES
            && let Some(bucket) = self.near.get_mut(distance)
        {
            // This term costs less than a wrong guess, so it is added and taken back without a branch.
            let length = bucket.len();
            bucket.push((slot, term()));
            bucket.truncate(length + usize::from(is_wanted));
            self.filled |= u64::from(is_wanted) << distance;
        } else if is_wanted {
            // A long ambiguous input has runs of terms for one item, which would outgrow the cache.
            let bucket = self.bucket(origin);
            match bucket.last_mut() {
                Some((last, sum)) if *last == slot => P::add(sum, term()),
                _ => bucket.push((slot, term())),
            }
        }
    }

    /// The latest origin that has terms. They must be taken next.
    #[inline]
    pub fn next_origin(&mut self) -> Option<Position> {
        if self.filled == 0 {
            return self.far.origins.pop();
        }
        let distance = self.filled.trailing_zeros() as usize;
        self.filled &= self.filled - 1;
        Some(Position::new(self.last - distance))
    }

    #[inline(always)]
    pub fn take(&mut self, origin: Position, mut each: impl FnMut(Slot, V)) {
        let bucket = match self.near.get_mut(self.last - origin.index()) {
            Some(bucket) => bucket,
            None => self.far.release(origin),
        };
        for (slot, term) in bucket.drain(..) {
            each(slot, term);
        }
    }
}

impl<V> Far<V> {
    #[inline(always)]
    fn bucket(&mut self, origin: Position) -> &mut Bucket<V> {
        let number = match self.bucket_of.get(origin.index()) {
            Some(&number) if number != NO_BUCKET => number,
            _ => self.hand_out(origin),
        };
        &mut self.buckets[number as usize]
    }

    #[cold]
    fn hand_out(&mut self, origin: Position) -> u32 {
        if self.bucket_of.len() <= origin.index() {
            self.bucket_of.resize(origin.index() + 1, NO_BUCKET);
        }
        let bucket = self.spare.pop().unwrap_or_else(|| {
            self.buckets.push(Vec::new());
            self.buckets.len() as u32 - 1
        });
        self.bucket_of[origin.index()] = bucket;
        self.origins.push(origin);
        bucket
    }

    /// An origin's bucket, which the caller empties.
    #[inline]
    fn release(&mut self, origin: Position) -> &mut Bucket<V> {
        let bucket = std::mem::replace(&mut self.bucket_of[origin.index()], NO_BUCKET);
        self.spare.push(bucket);
        &mut self.buckets[bucket as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::intersect::earley::{Splits, Structure};

    #[test]
    fn wanted_terms_come_by_origin_from_near_to_far() {
        let mut pending = Pending::new();
        pending.begin(Position::new(200));
        // The slot 0 is not wanted.
        for (origin, slot) in [(135, 1), (199, 2), (0, 3), (136, 4), (150, 0), (7, 0), (135, 5), (199, 0), (0, 3)] {
            let term = || Splits::at(Position::new(199));
            pending.add_if::<Structure>(slot != 0, Position::new(origin), Slot::new(slot), term);
        }
        let mut terms = Vec::new();
        while let Some(origin) = pending.next_origin() {
            pending.take(origin, |slot, term| terms.push((origin.index(), slot.index(), term == Splits::UNKNOWN)));
        }
        assert_eq!(terms, [(199, 2, false), (136, 4, false), (135, 1, false), (135, 5, false), (0, 3, true)]);
    }
}
