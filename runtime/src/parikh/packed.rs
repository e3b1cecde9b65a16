//! The parts of one bag of words, with all counts packed into a few machine words.
//!
//! Each count has the bits that the whole bag's needs, and a guard bit above them. So one subtraction
//! compares many counts at once: a guard that was set stays set unless its count had to borrow.

use smallvec::{SmallVec, smallvec};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bag(SmallVec<[u64; 2]>);

/// Where the counts lie in a [`Bag`].
pub(super) struct BagPacking {
    pub whole: Bag,
    guards: Bag,
    /// For each kind of word.
    fields: Vec<Field>,
}

#[derive(Clone, Copy)]
struct Field {
    machine_word: usize,
    lowest_bit: u32,
}

impl BagPacking {
    /// From how many there are of each kind of word.
    pub fn new(counts: impl Iterator<Item = usize>) -> Self {
        let mut whole = Bag(smallvec![0]);
        let mut guards = Bag(smallvec![0]);
        let mut fields = Vec::new();
        let mut used_bits = 0;
        for count in counts {
            let width = usize::BITS - count.leading_zeros();
            if used_bits + width >= u64::BITS {
                whole.0.push(0);
                guards.0.push(0);
                used_bits = 0;
            }
            let last = whole.0.len() - 1;
            whole.0[last] |= (count as u64) << used_bits;
            guards.0[last] |= 1 << (used_bits + width);
            fields.push(Field { machine_word: last, lowest_bit: used_bits });
            used_bits += width + 1;
        }
        Self { whole, guards, fields }
    }

    /// The machine words in each bag.
    pub fn width(&self) -> usize {
        self.whole.0.len()
    }

    #[cfg_attr(on_demand, inline)]
    pub fn empty(&self) -> Bag {
        Bag(smallvec![0; self.width()])
    }

    #[cfg_attr(on_demand, inline)]
    pub fn single(&self, kind: usize) -> Bag {
        let Field { machine_word, lowest_bit } = self.fields[kind];
        let mut bag = self.empty();
        bag.0[machine_word] = 1 << lowest_bit;
        bag
    }

    /// Two parts together, if that is a part too.
    #[cfg_attr(on_demand, inline)]
    pub fn sum(&self, one: &Bag, other: &Bag) -> Option<Bag> {
        let both = one.0.iter().zip(&other.0);
        for ((whole, &guards), (one, other)) in self.whole.0.iter().zip(&self.guards.0).zip(both.clone()) {
            // `one` is a part, so taking it away borrows nothing. `other` has to fit in what is left.
            let left = (whole - one) | guards;
            if (left - other) & guards != guards {
                return None;
            }
        }
        Some(Bag(both.map(|(one, other)| one + other).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_word_fits_as_often_as_the_bag_has_it_across_machine_words() {
        let counts: Vec<usize> = (1..=20).collect();
        let packing = BagPacking::new(counts.iter().copied());
        assert_eq!(packing.width(), 2);
        let mut bag = packing.empty();
        for (kind, &count) in counts.iter().enumerate() {
            for _ in 0..count {
                bag = packing.sum(&bag, &packing.single(kind)).unwrap();
            }
            assert_eq!(packing.sum(&bag, &packing.single(kind)), None);
        }
        assert_eq!(bag, packing.whole);
    }
}
