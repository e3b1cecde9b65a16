//! What a lexer gives to a parser.

use crate::support::Index;

/// A piece of the input.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    /// For generated code, which knows a kind by its number.
    #[inline(always)]
    pub fn numbered(kind: u32, start: usize, end: usize) -> Self {
        Self { kind: Kind(kind), start, end }
    }
}

/// A token, and where reading goes on after it.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    /// The token's end, or further on if it is unknown: then the token is only what an error shows.
    pub next: usize,
}

/// What a token is. Its number is also its column in the table of an LR parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind(u32);

impl Kind {
    /// Text that is no token, or none that can stand there.
    pub const UNKNOWN: Self = Self(0);
    pub const END: Self = Self(1);
    /// Within a lexer, which never gives it out, text to skip has the number of the end.
    pub const SKIP: Self = Self::END;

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
