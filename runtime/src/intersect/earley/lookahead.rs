//! The FIRST and FOLLOW sets, turned round: for a word, the slots that have it in theirs.

use crate::grammar::{Slot, Slots, TerminalId};
use crate::support::{Bits, Groups, Index, reach};

/// What the next word allows.
#[derive(Clone, Debug)]
pub(crate) struct Lookahead {
    /// The slots that have it in their FIRST set.
    pub first: Bits,
    /// The extensions by one of those.
    pub extensions: Bits,
    /// The slots that have it in their FOLLOW set.
    pub follow: Bits,
}

impl Lookahead {
    pub(super) fn nothing(slots: &Slots) -> Self {
        let none = Bits::new(slots.len());
        Self { first: none.clone(), extensions: Bits::new(extension_bound(slots)), follow: none }
    }

    pub(super) fn anything(slots: &Slots) -> Self {
        let all = Bits::of(slots.len(), Slot::all(slots.len()));
        Self { first: all.clone(), extensions: Bits::full(extension_bound(slots)), follow: all }
    }

    pub(super) fn union(&mut self, other: &Self) {
        self.first.union(&other.first);
        self.extensions.union(&other.extensions);
        self.follow.union(&other.follow);
    }

    /// The `u64`s that it takes.
    pub fn size(&self) -> usize {
        self.first.words().len() + self.extensions.words().len() + self.follow.words().len()
    }
}

/// The bound of a set of extensions, with the room that [`Bits::for_each_in`] needs.
fn extension_bound(slots: &Slots) -> usize {
    slots.extensions.items().len() + 128
}

/// The grammar, indexed so that a lookahead takes time only for the slots that are in it.
#[derive(Debug)]
pub(super) struct Corners {
    /// For each slot.
    right_corners: Groups<Slot>,
    /// For each symbol.
    awaited_in: Groups<Extension>,
}

#[derive(Clone, Copy, Debug)]
struct Extension {
    number: u32,
    left: Slot,
}

impl Corners {
    #[cfg_attr(on_demand, inline)]
    pub fn new(slots: &Slots) -> Self {
        let mut awaited_in = Vec::with_capacity(slots.extensions.items().len());
        for left in Slot::all(slots.len()) {
            for (number, (symbol, _)) in slots.extensions.range(left).zip(slots.extensions.get(left)) {
                awaited_in.push((symbol, Extension { number: number as u32, left }));
            }
        }
        Self {
            right_corners: Slot::all(slots.len()).map(|slot| slots.right_corners(slot)).collect(),
            awaited_in: Groups::by_key(slots.len(), awaited_in),
        }
    }

    /// What any of the words allows.
    #[cfg_attr(on_demand, inline)]
    pub fn before_words(&self, slots: &Slots, words: &[TerminalId]) -> Lookahead {
        let larger = |slot| slots.steps.get(slot).chain(slots.extensions.get(slot).map(|(_, pair)| pair));
        let first = reach(slots.len(), words.iter().map(|&word| slots.of_terminal.get(word)), larger);
        let mut extensions = Bits::new(extension_bound(slots));
        let mut lefts = Vec::new();
        for symbol in first.iter::<Slot>() {
            for extension in self.awaited_in.get(symbol) {
                extensions.insert(extension.number as usize);
                lefts.push(extension.left);
            }
        }
        Lookahead { first, extensions, follow: self.endings(lefts) }
    }

    #[cfg_attr(on_demand, inline)]
    pub fn before_end(&self, slots: &Slots, start: Slot) -> Lookahead {
        Lookahead { follow: self.endings(vec![start]), ..Lookahead::nothing(slots) }
    }

    /// The slots that any of these can end with.
    #[cfg_attr(on_demand, inline)]
    fn endings(&self, slots: Vec<Slot>) -> Bits {
        reach(self.right_corners.len(), slots, |slot| self.right_corners.get(slot).iter().copied())
    }
}
