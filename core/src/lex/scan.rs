//! Maximal munch: the longest match, token after token.
//!
//! Nearly always a token ends just where the DFA can go no further, so the loop here notes no match on its way.
//! Where none ends there, or the DFA alone does not decide, the [`Search`] reads the token again.

use alloc::boxed::Box;
use core::cell::RefCell;

use super::lexer::{DEAD, START};
use super::longest::Search;
use super::{Kind, Lexeme, Lexer, Token};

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
        loop {
            let mut start = self.at;
            let (mut kind, mut end) = if start < self.fast_from { (Kind::UNKNOWN, start) } else { self.run(start) };
            if kind == Kind::UNKNOWN {
                // The closure is made here, so that the fast path never has to put the parser in memory.
                let admits = &admits;
                Token { kind, start, end } =
                    self.search.next_token(self.lexer, self.text, start, &mut move |kind| admits(parser, kind));
                self.fast_from = self.fast_from.max(self.search.dead_ends_reach());
                self.at = end;
                return Token { kind, start, end };
            }
            self.at = end;
            if kind != Kind::SKIP {
                return Token { kind, start, end };
            }
        }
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

    /// Goes as far as the DFA can, and gives the kind and the place there.
    #[inline(always)]
    fn run(&self, mut at: usize) -> (Kind, usize) {
        let lexer = self.lexer;
        let bytes = self.text.as_bytes();
        let mut state = START;
        loop {
            let row = lexer.row(state);
            // While the state stays the same, no step has to wait for the one before it.
            let next = loop {
                let Some(&byte) = bytes.get(at) else { break DEAD };
                match lexer.step(row, byte) {
                    next if next == state => at += 1,
                    next => break next,
                }
            };
            if next == DEAD {
                return (lexer.plain_kind(state), at);
            }
            state = next;
            at += 1;
        }
    }
}
