//! The kernel items of each state, as far as the shortest way to finish a sentence needs them.

use alloc::vec::Vec;

use super::table::{RuleShape, State};
use crate::support::{Groups, Record, Rows, Table, tables};

/// An item `A -> α • β`.
#[derive(Clone, Copy, Debug)]
pub struct KernelItem {
    /// The column of `A`, and the length of `α`. The rule above a start symbol has column 0.
    pub read: RuleShape,
    /// The fewest tokens that `β` derives.
    pub rest: u32,
}

impl Record for KernelItem {
    const BYTES: usize = <(RuleShape, u32)>::BYTES;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let (read, rest) = Record::read(bytes);
        Self { read, rest }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        (self.read, self.rest).write(bytes);
    }
}

tables! {
    /// They are apart from the [`ParseTable`](super::ParseTable), since only a program that recovers needs them.
    pub struct Kernels {
        /// Ascending.
        states: Table<State>,
        items: Rows<KernelItem>,
    }
}

impl Kernels {
    pub fn new(states: &[State], items: &Groups<KernelItem>) -> Self {
        debug_assert!(states.is_sorted() && states.len() == items.len());
        Self { states: states.into(), items: items.into() }
    }

    #[inline]
    pub(crate) fn of(&self, state: State) -> impl Iterator<Item = KernelItem> {
        self.items.get(self.states.partition_point(0..self.states.len(), |other| other < state))
    }
}
