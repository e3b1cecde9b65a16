//! Text to tokens.
//!
//! The macros build a [`Lexer`], since that takes a regex compiler. The [`Scanner`] needs only its tables.

mod lexicon;
mod scan;
mod words;

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

pub use lexicon::Lexicon;
pub use scan::Scanner;
pub use words::Words;

use crate::support::{Index, Table, tables};

/// A piece of the input.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

/// What a token is. Its number is also its column in the table of an LR parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind(u32);

impl Kind {
    /// Text that is no token.
    pub const UNKNOWN: Self = Self(0);
    pub const END: Self = Self(1);
    /// Within a lexer, which never gives it out, text to skip has the number of the end.
    const SKIP: Self = Self::END;

    #[inline]
    pub fn of(terminal: impl Index) -> Self {
        Self::new(terminal.index() + 2)
    }

    #[inline]
    pub fn terminal<T: Index>(self) -> Option<T> {
        self.index().checked_sub(2).map(T::new)
    }
}

impl Index for Kind {
    #[inline]
    fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// What the text that leads to a state of a [`Lexer`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// No token, or not yet.
    Nothing,
    /// Text between tokens.
    Skip,
    /// The terminal of this number.
    Terminal(u16),
}

/// No token can be reached from this state.
const DEAD: usize = 0;
const START: usize = 1;

tables! {
    /// A deterministic automaton over bytes. The default has no state, and stands for no lexer.
    pub struct Lexer {
        /// For each byte, its column. Bytes that no pattern tells apart share one.
        columns: Table<u8>,
        /// One entry: the number of columns.
        width: Table<u32>,
        /// For each state and column, the next state.
        steps: Table<u16>,
        /// For each state, the number of a [`Kind`].
        kinds: Table<u32>,
    }
}

impl Default for Lexer {
    fn default() -> Self {
        Self::new(&[], &[])
    }
}

impl Lexer {
    /// From each byte's column, and each state's outcome and row. State 0 is dead, and 1 the start.
    pub fn new(columns: &[u8], states: &[(Outcome, Vec<u16>)]) -> Self {
        let kind = |outcome| match outcome {
            Outcome::Nothing => Kind::UNKNOWN,
            Outcome::Skip => Kind::SKIP,
            Outcome::Terminal(terminal) => Kind::of(usize::from(terminal)),
        };
        Self {
            columns: columns.iter().copied().collect(),
            width: states.first().map(|(_, row)| row.len() as u32).into_iter().collect(),
            steps: states.iter().flat_map(|(_, row)| row).copied().collect(),
            kinds: states.iter().map(|&(outcome, _)| kind(outcome).0).collect(),
        }
    }

    #[inline]
    pub fn is_absent(&self) -> bool {
        self.kinds.is_empty()
    }

    /// The terminal that all of `word` lexes as.
    pub fn terminal_of<T: Index>(&self, word: &str) -> Option<T> {
        self.kind(word.bytes().fold(START, |state, byte| self.step(self.row(state), byte))).terminal()
    }

    /// Whether it gives the same tokens as `guest` for every text that `guest` can read. `own` gives its
    /// terminal for each of the guest's.
    pub fn reads_as(&self, guest: &Self, own: &[usize]) -> bool {
        let own = |kind: Kind| kind.terminal().map_or(kind, |terminal: usize| Kind::of(own[terminal]));
        // Two states that one text leads to, and whether the guest has a token for a beginning of it.
        let mut open = vec![(START, START, false)];
        let mut seen = BTreeSet::from_iter(open.clone());
        while let Some((state, other, has_token)) = open.pop() {
            let has_token = has_token || guest.kind(other) != Kind::UNKNOWN;
            if has_token && self.kind(state) != own(guest.kind(other)) {
                return false;
            }
            let after = |byte| (self.step(self.row(state), byte), guest.step(guest.row(other), byte), has_token);
            open.extend((0..=u8::MAX).map(after).filter(|&next| seen.insert(next)));
        }
        true
    }

    #[inline]
    fn row(&self, state: usize) -> usize {
        state * self.width.get(0) as usize
    }

    #[inline]
    fn step(&self, row: usize, byte: u8) -> usize {
        self.steps.get(row + usize::from(self.columns.get(usize::from(byte)))).into()
    }

    #[inline]
    fn kind(&self, state: usize) -> Kind {
        Kind(self.kinds.get(state))
    }
}
