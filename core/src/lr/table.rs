//! A machine without conflicts, packed for the driver.
//!
//! A state's row has a column for each kind of token, and then one for each nonterminal. Its most
//! common reduction is its default, and is kept in column 0. The rows that remain are sparse, and are
//! laid over one another in one array; a state is known by where its row begins. A state that can only
//! reduce has no row: the edges into it reduce at once.

use alloc::vec::Vec;

use crate::lex::Kind;
use crate::support::{Index, Record, Table, index_type, tables};

index_type! {
    /// Where a state's row begins.
    pub struct Row;
    /// A rule, by its place in its grammar.
    pub struct RuleId;
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Shift(Row),
    /// Shifts the last symbol of a rule, and reduces.
    Finish(RuleId),
    Reduce(RuleId),
    Stop {
        accepts: bool,
    },
}

impl Record for Action {
    const BYTES: usize = 4;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let raw = u32::read(bytes) as usize;
        match raw & 3 {
            0 => Self::Shift(Row::new(raw >> 2)),
            1 => Self::Finish(RuleId::new(raw >> 2)),
            2 => Self::Reduce(RuleId::new(raw >> 2)),
            _ => Self::Stop { accepts: raw >> 2 != 0 },
        }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        let (tag, number) = match self {
            Self::Shift(row) => (0, row.index()),
            Self::Finish(rule) => (1, rule.index()),
            Self::Reduce(rule) => (2, rule.index()),
            Self::Stop { accepts } => (3, accepts.into()),
        };
        ((number << 2 | tag) as u32).write(bytes);
    }
}

tables! {
    /// The tables of an LR(1) parser.
    pub struct ParseTable {
        /// Each cell with its column, which tells whose it is.
        pub cells: Table<(u32, Action)>,
        /// For each rule, the column of its head and the length of its body.
        pub rules: Table<(u32, u32)>,
        /// For each start symbol, its state.
        pub starts: Table<Row>,
    }
}

impl ParseTable {
    #[inline]
    pub(super) fn start(&self, entry: usize) -> Row {
        self.starts.get(entry)
    }

    #[inline]
    pub(super) fn action(&self, row: Row, kind: Kind) -> Action {
        let (column, action) = self.cells.get(row.index() + kind.index());
        if column as usize == kind.index() { action } else { self.cells.get(row).1 }
    }

    /// The length of a rule's body, and the column of its head.
    #[inline]
    pub(super) fn shape(&self, rule: RuleId) -> (usize, usize) {
        let (column, length) = self.rules.get(rule);
        (length as usize, column as usize)
    }

    /// What follows a reduction to the head in `column`: a shift or a finish.
    #[inline]
    pub(super) fn after(&self, row: Row, column: usize) -> Action {
        self.cells.get(row.index() + column).1
    }
}
