//! Sets of small numbers, as rows of machine words.
//!
//! The chart keeps many rows end to end in one buffer, so the operations work on bare slices too.

use std::ops::Range;

use super::Index;

#[inline]
pub fn has_bit(row: &[u64], member: impl Index) -> bool {
    row[member.index() / 64] >> (member.index() % 64) & 1 != 0
}

#[inline]
pub fn union_into(row: &mut [u64], other: &[u64]) {
    for (word, other) in row.iter_mut().zip(other) {
        *word |= other;
    }
}

/// A set of indices below a fixed bound.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn new(bound: usize) -> Self {
        Self(vec![0; bound.div_ceil(64)])
    }

    pub fn of<I: Index>(bound: usize, members: impl IntoIterator<Item = I>) -> Self {
        let mut bits = Self::new(bound);
        for member in members {
            bits.insert(member);
        }
        bits
    }

    #[inline]
    pub fn contains(&self, member: impl Index) -> bool {
        has_bit(&self.0, member)
    }

    /// Returns whether the member is new.
    #[inline]
    pub fn insert(&mut self, member: impl Index) -> bool {
        let word = &mut self.0[member.index() / 64];
        let mask = 1 << (member.index() % 64);
        let is_new = *word & mask == 0;
        *word |= mask;
        is_new
    }

    #[inline]
    pub fn union(&mut self, other: &Self) {
        union_into(&mut self.0, &other.0);
    }

    /// All indices below the bound, and perhaps a few above it.
    pub fn full(bound: usize) -> Self {
        Self(vec![u64::MAX; bound.div_ceil(64)])
    }

    pub fn remove(&mut self, member: impl Index) {
        self.0[member.index() / 64] &= !(1 << (member.index() % 64));
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// A union that returns whether it added a member.
    pub fn grow(&mut self, more: &Self) -> bool {
        self.grow_within(more, more)
    }

    /// Adds the members of `more` that are in `mask` too, and returns whether one was new.
    pub fn grow_within(&mut self, more: &Self, mask: &Self) -> bool {
        let mut added = 0;
        for ((word, more), mask) in self.0.iter_mut().zip(&more.0).zip(&mask.0) {
            added |= more & mask & !*word;
            *word |= more & mask;
        }
        added != 0
    }

    pub fn intersect(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word &= other;
        }
    }

    pub fn subtract(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word &= !other;
        }
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| own & !other == 0)
    }

    /// Whether the two have a member in common.
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(one, other)| one & other != 0)
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.0
    }

    /// Calls `act` with each member in a range, in ascending order. The bound must lie 128 beyond the range: whole
    /// words are read, so that a short range takes no branch but on its members.
    #[inline(always)]
    pub fn for_each_in(&self, range: Range<usize>, mut act: impl FnMut(usize)) {
        const AT_ONCE: usize = 63;
        let mut first = range.start;
        loop {
            let [low, high] = *self.0[first / 64..].first_chunk().expect("the bound lies beyond the range");
            let window = ((u128::from(high) << 64 | u128::from(low)) >> (first % 64)) as u64;
            let mut members = window & ((1 << AT_ONCE.min(range.end - first)) - 1);
            while members != 0 {
                act(first + members.trailing_zeros() as usize);
                members &= members - 1;
            }
            first += AT_ONCE;
            if first >= range.end {
                return;
            }
        }
    }

    /// The members, in ascending order.
    pub fn iter<I: Index>(&self) -> impl Iterator<Item = I> + '_ {
        let mut next_word = 0;
        // The members of the word before that one which are yet to come.
        let mut rest = 0_u64;
        std::iter::from_fn(move || {
            while rest == 0 {
                rest = *self.0.get(next_word)?;
                next_word += 1;
            }
            let member = (next_word - 1) * 64 + rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(I::new(member))
        })
    }
}

/// A set that gives up its least member first. A second level of bits skips the empty words.
#[derive(Debug)]
pub struct Queue {
    members: Bits,
    occupied: Bits,
}

impl Queue {
    pub fn new(bound: usize) -> Self {
        Self { members: Bits::new(bound), occupied: Bits::new(bound.div_ceil(64)) }
    }

    /// Returns whether the member is new.
    #[inline]
    pub fn insert(&mut self, member: impl Index) -> bool {
        self.occupied.insert(member.index() / 64);
        self.members.insert(member)
    }

    /// Removes the least member, which the caller knows not to lie below `floor`.
    #[inline]
    pub fn pop<I: Index>(&mut self, floor: I) -> Option<I> {
        // One word of `occupied` speaks for 64 words of 64 members.
        let mut group = floor.index() / (64 * 64);
        while *self.occupied.0.get(group)? == 0 {
            group += 1;
        }
        let summary = &mut self.occupied.0[group];
        let at = group * 64 + summary.trailing_zeros() as usize;
        let word = &mut self.members.0[at];
        let member = at * 64 + word.trailing_zeros() as usize;
        // `x & (x - 1)` clears the lowest bit. The summary loses its own only if the word is now empty.
        *word &= *word - 1;
        *summary &= *summary - u64::from(*word == 0);
        Some(I::new(member))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_range_gives_just_its_own_members() {
        let is_member = |at: &usize| at * at % 7 < 3;
        let bits = Bits::of(200 + 128, (0..200).filter(is_member));
        for end in 0..=200 {
            for start in 0..=end {
                let mut found = Vec::new();
                bits.for_each_in(start..end, |member| found.push(member));
                assert!(found.into_iter().eq((start..end).filter(is_member)), "{start}..{end}");
            }
        }
    }
}
