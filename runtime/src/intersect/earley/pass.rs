//! What a sweep computes for each item.

use crate::grammar::Slot;
use crate::intersect::input::{Position, Scan};
use crate::support::Index;

/// The arithmetic of one sweep.
pub(crate) trait Pass {
    type Value: Clone + Send + 'static;

    fn zero() -> Self::Value;

    fn add(sum: &mut Self::Value, term: Self::Value);

    /// `None` if the scan has no value.
    fn scan(&self, scan: Scan) -> Option<Self::Value>;

    /// Whether the steps from a slot, and the unit cycle that it lies in, have values.
    fn can_leave(&self, slot: Slot) -> bool;

    fn step(&self, step: usize, item: &Self::Value) -> Self::Value;

    /// Turns what enters each slot of a unit cycle into the slot's whole value.
    fn go_round(&self, cycle: usize, values: &mut [Self::Value]);

    /// The value of an item as it waits at a position.
    fn wait(item: &Self::Value, at: Position) -> Self::Value;

    fn join(wait: &Self::Value, item: &Self::Value) -> Self::Value;

    /// The value of a wait that goes straight to the target of the wait `above`.
    fn shortcut(above: &Self::Value, wait: &Self::Value) -> Self::Value {
        Self::join(above, wait)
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

    pub fn only(self) -> Option<Position> {
        (self.0 < Self::UNKNOWN.0).then(|| Position::new(self.0 as usize))
    }
}

impl Pass for Structure {
    type Value = Splits;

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
    fn wait(_: &Splits, at: Position) -> Splits {
        Splits::at(at)
    }

    #[inline]
    fn join(wait: &Splits, _: &Splits) -> Splits {
        *wait
    }

    fn shortcut(_: &Splits, _: &Splits) -> Splits {
        Splits::UNKNOWN
    }
}
