//! What a typed parser reads: text, or a user's own tokens.

use alloc::borrow::ToOwned;
use alloc::string::String;
use core::ops::Range;

use crate::error::{Error, Location};
use crate::lex::{FastScan, Kind, Lexicon, Scanner, Token};
use crate::lr::Continuations;
use crate::recovery::Reread;

/// An input. Its *positions* are bytes in a text, and indices among a user's tokens.
pub trait Source {
    /// Whether positions are bytes.
    const IS_TEXT: bool;

    /// Gives one token for each call, from the first on, and after the last one the end. Only an input that is
    /// `CONTEXTUAL` looks at the parser.
    fn stream<'a, const CONTEXTUAL: bool>(
        &'a self,
        lexicon: &'a Lexicon,
        fast: impl FastScan,
    ) -> impl FnMut(Continuations<'_>) -> Token;

    /// Gives the token at any position, as often as it is asked.
    fn rereader<'a>(&'a self, lexicon: &'a Lexicon) -> impl Reread;

    /// The input, if it is a text for the grammar's own lexer.
    fn text(&self) -> Option<&str>;

    /// What an error shows of a token.
    fn spelling(&self, token: Range<usize>) -> String;

    /// The span that an action is given for these positions.
    fn span(&self, positions: Range<usize>) -> Range<usize>;

    /// Where a span lies, given as actions get it; `None` if it is not in this input.
    fn place(&self, span: Range<usize>) -> Option<Location>;

    /// What an error calls these positions.
    fn location(&self, positions: Range<usize>) -> Location;

    /// Takes the failure of the user's lexer at this position, if there was one.
    fn lexer_failure(&self, _position: usize) -> Option<Error> {
        None
    }
}

impl Source for str {
    const IS_TEXT: bool = true;

    #[inline]
    fn stream<'a, const CONTEXTUAL: bool>(
        &'a self,
        lexicon: &'a Lexicon,
        fast: impl FastScan,
    ) -> impl FnMut(Continuations<'_>) -> Token {
        let mut scanner = Scanner::new(&lexicon.lexer, self);
        #[inline(always)]
        move |parser| {
            if CONTEXTUAL {
                scanner.next(parser, Continuations::admits)
            } else {
                scanner.next_by(fast, (), |(), _| true)
            }
        }
    }

    #[inline]
    fn rereader<'a>(&'a self, lexicon: &'a Lexicon) -> impl Reread {
        let mut scanner = Scanner::new(&lexicon.lexer, self);
        move |position: usize, admits: &mut dyn FnMut(Kind) -> bool| scanner.read_at(position, admits)
    }

    fn text(&self) -> Option<&str> {
        Some(self)
    }

    fn spelling(&self, token: Range<usize>) -> String {
        self[token].to_owned()
    }

    fn span(&self, positions: Range<usize>) -> Range<usize> {
        positions
    }

    fn place(&self, span: Range<usize>) -> Option<Location> {
        self.get(span.clone()).map(|_| self.location(span))
    }

    fn location(&self, positions: Range<usize>) -> Location {
        Location::in_text(self, positions)
    }
}
