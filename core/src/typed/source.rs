//! What a typed parser reads: text, or a user's own tokens.

use core::ops::Range;

use crate::error::Location;
use crate::lex::{Lexicon, Scanner, Token};

/// An input. Its *positions* are bytes in a text, and indices among a user's tokens.
pub trait Source {
    /// Whether positions are bytes.
    const IS_TEXT: bool;

    /// Gives one token for each call, and after the last one the end.
    fn stream<'a>(&'a self, lexicon: &'a Lexicon) -> impl FnMut() -> Token;

    /// What an error shows of a token.
    fn spelling(&self, token: Token) -> &str;

    /// Where a span lies, given as actions get it; `None` if it is not in this input.
    fn place(&self, span: Range<usize>) -> Option<Location>;

    /// What an error calls these positions.
    fn location(&self, positions: Range<usize>) -> Location;
}

impl Source for str {
    const IS_TEXT: bool = true;

    #[inline]
    fn stream<'a>(&'a self, lexicon: &'a Lexicon) -> impl FnMut() -> Token {
        let mut scanner = Scanner::new(&lexicon.lexer, self);
        #[inline(always)]
        move || scanner.next()
    }

    fn spelling(&self, token: Token) -> &str {
        &self[token.start..token.end]
    }

    fn place(&self, span: Range<usize>) -> Option<Location> {
        self.get(span.clone()).map(|_| self.location(span))
    }

    fn location(&self, positions: Range<usize>) -> Location {
        Location::in_text(self, positions)
    }
}
