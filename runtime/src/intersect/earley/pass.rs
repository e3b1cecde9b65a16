//! What Earley's algorithm computes for each item.

use crate::grammar::Slot;
use crate::intersect::input::{Position, Scan};
use crate::support::Index;

/// The arithmetic of one pass over the input.
pub(crate) trait Pass {
    type Value: Clone + Send + 'static;

    /// Whether what is made of an item depends on its value. If not, items are used in any order, as if
    /// their values were zero.
    const HAS_VALUES: bool = true;

    fn zero() -> Self::Value;

    fn add(sum: &mut Self::Value, term: Self::Value);

    /// `None` if the scan has no value.
    fn scan(&self, scan: Scan) -> Option<Self::Value>;

    /// Whether the steps from a slot, and the unit cycle that it lies in, have values.
    fn can_leave(&self, slot: Slot) -> bool;

    /// What an item adds to the slot that one of its steps leads to.
    fn step(&self, step: usize, item: &Self::Value) -> Self::Value;

    /// Turns what enters each slot of a unit cycle into the slot's whole value.
    fn go_round(&self, cycle: usize, values: &mut [Self::Value]);

    /// The value of an item as it becomes active at a position.
    fn activate(item: &Self::Value, at: Position) -> Self::Value;

    /// The value of the pair that an active item makes with an item of the symbol that it awaits.
    fn complete(active: &Self::Value, item: &Self::Value) -> Self::Value;

    /// The value of Leo's item: an active item that goes straight to the target of the one `above`.
    fn leo_item(above: &Self::Value, active: &Self::Value) -> Self::Value {
        Self::complete(above, active)
    }
}

/// Finds which items exist, and a hint of where each pair splits.
#[derive(Debug)]
pub(crate) struct Structure;

/// Where the two halves of a pair meet, of those ways in which both have words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Splits(u32);

impl Splits {
    pub const NONE: Self = Self(u32::MAX);
    /// They must be looked for.
    pub const UNKNOWN: Self = Self(u32::MAX - 1);

    pub fn at(position: Position) -> Self {
        Self(position.index() as u32)
    }

    /// The place, if it is known to be the only one.
    pub fn only(self) -> Option<Position> {
        if self.0 < Self::UNKNOWN.0 { Some(Position::new(self.0 as usize)) } else { None }
    }
}

impl Pass for Structure {
    type Value = Splits;

    const HAS_VALUES: bool = false;

    #[inline]
    fn zero() -> Splits {
        Splits::NONE
    }

    #[inline]
    fn add(sum: &mut Splits, term: Splits) {
        if term != Splits::NONE {
            *sum = if *sum == Splits::NONE { term } else { Splits::UNKNOWN };
        }
    }

    fn scan(&self, _: Scan) -> Option<Splits> {
        Some(Splits::NONE)
    }

    #[inline]
    fn can_leave(&self, _: Slot) -> bool {
        true
    }

    #[inline]
    fn step(&self, _: usize, _: &Splits) -> Splits {
        Splits::NONE
    }

    fn go_round(&self, _: usize, _: &mut [Splits]) {}

    #[inline]
    fn activate(_: &Splits, at: Position) -> Splits {
        Splits::at(at)
    }

    #[inline]
    fn complete(active: &Splits, _: &Splits) -> Splits {
        *active
    }

    fn leo_item(_: &Splits, _: &Splits) -> Splits {
        Splits::UNKNOWN
    }
}
