//! A set of numbers that is a list while it is sparse, and bits once it fills.

use smallvec::SmallVec;

use super::deal::Deal;
use crate::support::{InstructionSet, union_into};

/// Each operation is told how many `words` the bits would take. That may grow from call to call.
#[derive(Clone, Debug)]
pub(super) enum HybridSet {
    /// In no order. [`add`](Self::add) and [`add_all`](Self::add_all) may leave repeats.
    Sparse(SmallVec<[u32; 4]>),
    Dense(Vec<u64>),
}

impl Default for HybridSet {
    fn default() -> Self {
        Self::Sparse(SmallVec::new())
    }
}

impl HybridSet {
    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Sparse(members) if members.is_empty())
    }

    /// The memory that it points to.
    #[inline]
    pub fn bytes(&self) -> usize {
        match self {
            Self::Sparse(members) => 4 * members.capacity() * usize::from(members.spilled()),
            Self::Dense(bits) => 8 * bits.capacity(),
        }
    }

    /// About how many instructions adding it to another takes.
    #[inline]
    pub fn cost(&self) -> usize {
        match self {
            Self::Sparse(members) => 8 + members.len(),
            Self::Dense(bits) => 8 + bits.len() / 4,
        }
    }

    /// Calls `visit` with each member. A loop for each form is much faster than one iterator for both.
    #[inline]
    pub fn visit(&self, mut visit: impl FnMut(usize)) {
        match self {
            Self::Sparse(members) => {
                for &member in members {
                    visit(member as usize);
                }
            }
            Self::Dense(bits) => {
                for (at, mut word) in bits.iter().copied().enumerate() {
                    while word != 0 {
                        visit(at * 64 + word.trailing_zeros() as usize);
                        word &= word - 1;
                    }
                }
            }
        }
    }

    #[inline]
    pub fn add(&mut self, member: usize, words: usize) {
        self.add_list(&[member as u32], words);
    }

    #[inline]
    pub fn add_all(&mut self, other: &Self, words: usize) {
        match other {
            Self::Sparse(members) => self.add_list(members, words),
            Self::Dense(other) => {
                let bits = self.bits(words);
                InstructionSet::widest().run(
                    #[inline(always)]
                    || union_into(bits, other),
                );
            }
        }
    }

    /// The members that a deal gives to one shard, by their bits there.
    #[cfg_attr(on_demand, inline)]
    pub fn share(&self, deal: Deal, shard: usize) -> Self {
        match self {
            Self::Sparse(members) => {
                let places = members.iter().map(|&member| deal.place(member as usize));
                Self::Sparse(places.filter(|&(owner, _)| owner == shard).map(|(_, bit)| bit as u32).collect())
            }
            Self::Dense(bits) => {
                let mut share = Self::Dense(bits.iter().copied().skip(shard).step_by(deal.shards).collect());
                share.make_sparse_if_few();
                share
            }
        }
    }

    /// Adds the members of `offered`, and leaves there only those that were new, each once.
    ///
    /// `scratch` has `words` words, all zero before and after.
    #[cfg_attr(on_demand, inline)]
    pub fn absorb(&mut self, offered: &mut Self, scratch: &mut [u64]) {
        let words = scratch.len();
        match (&mut *self, &mut *offered) {
            (Self::Sparse(old), Self::Sparse(new)) => {
                insert_all(scratch, old);
                keep_new(scratch, new);
                for &member in old.iter().chain(&*new) {
                    scratch[member as usize / 64] = 0;
                }
                self.add_list(new, words);
            }
            (Self::Dense(_), Self::Sparse(new)) => keep_new(self.bits(words), new),
            (Self::Sparse(old), Self::Dense(new)) => {
                let old = std::mem::take(old);
                let bits = self.bits(words);
                bits[..new.len()].copy_from_slice(new);
                insert_all(bits, &old);
                for member in old {
                    // The offer may date from when the sets were narrower.
                    if let Some(word) = new.get_mut(member as usize / 64) {
                        *word &= !(1 << (member % 64));
                    }
                }
                self.make_sparse_if_few();
                offered.make_sparse_if_few();
            }
            (Self::Dense(_), Self::Dense(new)) => {
                let bits = self.bits(words);
                InstructionSet::widest().run(
                    #[inline(always)]
                    || {
                        for (old, new) in bits.iter_mut().zip(new) {
                            let before = *old;
                            *old = before | *new;
                            *new &= !before;
                        }
                    },
                );
                offered.make_sparse_if_few();
            }
        }
    }

    /// A list turns into bits at one member for each word, and back at half of that, so that it does not flap.
    #[cfg_attr(on_demand, inline)]
    fn make_sparse_if_few(&mut self) {
        let Self::Dense(bits) = &*self else { return };
        let count = InstructionSet::widest().run(
            #[inline(always)]
            || bits.iter().map(|word| word.count_ones() as usize).sum::<usize>(),
        );
        if count <= bits.len() / 2 {
            let mut members = SmallVec::with_capacity(count);
            self.visit(|member| members.push(member as u32));
            *self = Self::Sparse(members);
        }
    }

    #[inline]
    fn add_list(&mut self, more: &[u32], words: usize) {
        match self {
            Self::Sparse(members) if members.len() + more.len() <= words.max(4) => members.extend_from_slice(more),
            _ => insert_all(self.bits(words), more),
        }
    }

    /// Turns it into bits, if it is not yet.
    #[inline]
    fn bits(&mut self, words: usize) -> &mut [u64] {
        if !matches!(self, Self::Dense(bits) if bits.len() >= words) {
            self.widen(words);
        }
        let Self::Dense(bits) = self else { unreachable!("it was just widened") };
        bits
    }

    #[cfg_attr(on_demand, inline)]
    fn widen(&mut self, words: usize) {
        let mut bits = vec![0; words];
        match self {
            Self::Sparse(members) => insert_all(&mut bits, members),
            Self::Dense(old) => bits[..old.len()].copy_from_slice(old),
        }
        *self = Self::Dense(bits);
    }
}

#[inline]
fn insert_all(bits: &mut [u64], members: &[u32]) {
    for &member in members {
        insert(bits, member);
    }
}

/// Inserts the members, and leaves in the list only those that were new.
#[inline]
fn keep_new(bits: &mut [u64], members: &mut SmallVec<[u32; 4]>) {
    members.retain(|member| insert(bits, *member));
}

/// Returns whether the member is new.
#[inline]
fn insert(bits: &mut [u64], member: u32) -> bool {
    let word = &mut bits[member as usize / 64];
    let mask = 1 << (member % 64);
    let is_new = *word & mask == 0;
    *word |= mask;
    is_new
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    const WORDS: usize = 8;

    fn set_of(members: &BTreeSet<usize>) -> HybridSet {
        let mut set = HybridSet::default();
        for &member in members {
            set.add(member, WORDS);
        }
        assert_eq!(matches!(set, HybridSet::Dense(_)), members.len() > WORDS);
        set
    }

    fn members(set: &HybridSet) -> Vec<usize> {
        let mut members = Vec::new();
        set.visit(|member| members.push(member));
        members.sort_unstable();
        members
    }

    #[test]
    fn absorbing_leaves_the_union_and_the_difference_in_each_pair_of_forms() {
        let multiples = |step: usize| (0..64 * WORDS).step_by(step).collect::<BTreeSet<_>>();
        for old in [multiples(100), multiples(2)] {
            for offer in [multiples(75), multiples(3)] {
                let mut known = set_of(&old);
                let mut offered = set_of(&offer);
                let mut scratch = [0; WORDS];
                known.absorb(&mut offered, &mut scratch);
                assert_eq!(members(&known), Vec::from_iter(&old | &offer));
                assert_eq!(members(&offered), Vec::from_iter(&offer - &old));
                assert_eq!(scratch, [0; WORDS]);
            }
        }
    }
}
