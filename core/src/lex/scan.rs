//! Maximal munch: the longest match, token after token.
//!
//! Nearly always a token ends just where the DFA can go no further, so a [`FastScan`] notes no match on its way.
//! Where none ends there, or the DFA alone does not decide, the [`Search`] reads the token again.

use alloc::boxed::Box;
use core::cell::RefCell;

use super::lexer::{DEAD, START};
use super::longest::Search;
use super::{Kind, Lexeme, Lexer, Token};

/// Runs a lexer's DFA: from its tables, or as code that the macro has generated.
pub trait FastScan: Copy {
    /// The first token from `at` on that is not skipped. If the DFA stops where no token ends, the kind is
    /// [`Kind::UNKNOWN`], and only the start counts.
    fn token(self, bytes: &[u8], at: usize) -> Token;
}

impl FastScan for &Lexer {
    #[inline(always)]
    fn token(self, bytes: &[u8], mut start: usize) -> Token {
        let mut end = start;
        let mut state = START;
        loop {
            let row = self.row(state);
            // While the state stays the same, no step has to wait for the one before it.
            let next = loop {
                let Some(&byte) = bytes.get(end) else { break DEAD };
                match self.step(row, byte) {
                    next if next == state => end += 1,
                    next => break next,
                }
            };
            if next != DEAD {
                state = next;
                end += 1;
            } else if self.plain_kind(state) == Kind::SKIP {
                state = START;
                start = end;
            } else {
                return Token { kind: self.plain_kind(state), start, end };
            }
        }
    }
}

/// The tokens of a text.
#[derive(Debug)]
pub struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    at: usize,
    /// Boxed, so that the other fields can stay in registers.
    search: Box<Search>,
    /// Tokens that start before this are left to the search, since the loop could run far for nothing.
    fast_from: usize,
}

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        let fast_from = if lexer.options().is_selective() { usize::MAX } else { 0 };
        Self { lexer, text, at: 0, search: Box::default(), fast_from }
    }

    /// The next token, and after the last one [`Kind::END`]. `admits` says whether a terminal can continue the
    /// text that `parser` has read; only a contextual lexer asks.
    #[inline(always)]
    pub fn next<P: Copy>(&mut self, parser: P, admits: impl Fn(P, Kind) -> bool) -> Token {
        self.next_by(self.lexer, parser, admits)
    }

    /// Likewise, where `fast` runs the same DFA.
    #[inline(always)]
    pub fn next_by<P: Copy>(&mut self, fast: impl FastScan, parser: P, admits: impl Fn(P, Kind) -> bool) -> Token {
        let mut token = Token { kind: Kind::UNKNOWN, start: self.at, end: self.at };
        if self.at >= self.fast_from {
            token = fast.token(self.text.as_bytes(), self.at);
        }
        if token.kind == Kind::UNKNOWN {
            // The closure is made here, so that the fast path never has to put the parser in memory.
            let admits = &admits;
            token = self.search.next_token(self.lexer, self.text, token.start, &mut move |kind| admits(parser, kind));
            self.fast_from = self.fast_from.max(self.search.dead_ends_reach());
        }
        self.at = token.end;
        token
    }

    /// The first token from any place on. Error recovery tries many ways through one stretch of text.
    #[inline]
    pub fn read_at(&mut self, position: usize, admits: &mut dyn FnMut(Kind) -> bool) -> Lexeme {
        self.at = position;
        let admits = RefCell::new(admits);
        let token = self.next((), |(), kind| admits.borrow_mut()(kind));
        // An unclosed string is one mistake, and to read on within it would take quadratic time.
        Lexeme { token, next: if token.kind == Kind::UNKNOWN { self.search.unknown_end } else { token.end } }
    }
}
