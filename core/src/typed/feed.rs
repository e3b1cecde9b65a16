//! A user's own tokens while they are parsed: read on demand, and kept for the actions and for errors.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::fmt;
use core::ops::Range;

use super::source::Source;
use super::tokens::{LazyTokens, is_stuck};
use super::values::Cause;
use crate::error::{Error, ErrorKind, Location, Site};
use crate::lex::{FastScan, Kind, Lexeme, Lexicon, Token, Words};
use crate::lr::{Continuations, Frames};
use crate::recovery::Reread;

/// The parser and its actions take turns with it, so it is shared.
pub struct Feed<'a, T> {
    /// `None` after the last token; and after the first that is no terminal, unless the parser recovers.
    unread: RefCell<Option<Unread<'a, T>>>,
    read: RefCell<Read<T>>,
}

/// The number of a token's terminal.
type Classifier<'a, T> = Box<dyn Fn(&T) -> Option<usize> + 'a>;

struct Unread<'a, T> {
    lexer: LazyTokens<'a, T>,
    lexicon: &'a Lexicon,
    terminal_of: Classifier<'a, T>,
    recovers: bool,
}

/// Why a word is no token.
enum Flaw {
    Lexer(Cause),
    Span(Range<usize>),
}

struct Read<T> {
    words: Words,
    /// One for each word.
    kinds: Vec<Kind>,
    /// Those that no action has taken yet.
    tokens: Vec<Option<T>>,
    flaws: BTreeMap<usize, Flaw>,
}

impl<'a, T> Feed<'a, T> {
    pub fn new(
        lexer: LazyTokens<'a, T>,
        lexicon: &'a Lexicon,
        recovers: bool,
        terminal_of: impl Fn(&T) -> Option<usize> + 'a,
    ) -> Self {
        let text = lexer.text.unwrap_or_default().to_owned();
        let words = Words { text, spans: Vec::new(), is_text: lexer.text.is_some() };
        Self {
            unread: RefCell::new(Some(Unread { lexer, lexicon, terminal_of: Box::new(terminal_of), recovers })),
            read: RefCell::new(Read { words, kinds: Vec::new(), tokens: Vec::new(), flaws: BTreeMap::new() }),
        }
    }

    /// Runs the lexer to its end, and lets go of all that it borrows.
    pub fn read_all<'b>(self) -> Feed<'b, T> {
        while self.read_one() {}
        Feed { unread: RefCell::new(None), read: self.read }
    }

    /// The words that were read, and their kinds.
    pub fn words(&self) -> (Words, Vec<Kind>) {
        let read = self.read.borrow();
        (read.words.clone(), read.kinds.clone())
    }

    /// The span that an action is given for these tokens.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let words = &self.read.borrow().words;
        if words.is_text { words.bytes(tokens) } else { tokens }
    }

    /// Hands the token at a place in a body to the one action that binds it; `None` if a repair has invented it.
    #[inline]
    pub fn take(&self, frames: Frames<'_>, at: usize) -> Option<T> {
        let token = frames.span(at).next()?;
        Some(self.read.borrow_mut().tokens[token].take().expect("a token is taken once"))
    }

    /// Hands a token to one of the many actions of a program.
    pub fn copy(&self, token: usize) -> T
    where
        T: Clone,
    {
        self.read.borrow().tokens[token].clone().expect("a program takes no token")
    }

    /// The token of this number, which is at most the number of those that were read.
    #[inline]
    fn token(&self, number: usize) -> Token {
        if number == self.read.borrow().kinds.len() {
            self.read_one();
        }
        let kind = self.read.borrow().kinds.get(number).copied().unwrap_or(Kind::END);
        Token { kind, start: number, end: number + 1 }
    }

    /// Returns whether there was one.
    fn read_one(&self) -> bool {
        let mut unread = self.unread.borrow_mut();
        let Some(Unread { lexer, lexicon, terminal_of, recovers }) = &mut *unread else { return false };
        let Some((token, mut span)) = lexer.tokens.next() else {
            *unread = None;
            return false;
        };
        let mut terminal = token.as_ref().ok().and_then(terminal_of);
        let Read { words, kinds, tokens, flaws } = &mut *self.read.borrow_mut();
        let is_stuck = token.is_err() && is_stuck(words.spans.last(), &span);
        let mut goes_on = terminal.is_some() || (*recovers && !is_stuck);
        let previous_start = words.spans.last().map_or(0, |previous| previous.start);
        if !words.is_text {
            span.start = words.text.len();
            words.text.push_str(terminal.map_or("an undeclared token", |terminal| lexicon.name(terminal)));
            span.end = words.text.len();
        } else if words.text.get(span.clone()).is_none() || span.start < previous_start {
            flaws.insert(kinds.len(), Flaw::Span(span));
            goes_on = false;
            terminal = None;
            span = words.text.len()..words.text.len();
        }
        match token {
            Ok(token) => tokens.push(Some(token)),
            Err(cause) => {
                tokens.push(None);
                if let Some(cause) = cause {
                    flaws.entry(kinds.len()).or_insert(Flaw::Lexer(cause));
                }
            }
        }
        words.spans.push(span);
        kinds.push(terminal.map_or(Kind::UNKNOWN, Kind::of));
        if !goes_on {
            *unread = None;
        }
        true
    }
}

impl<T> Source for Feed<'_, T> {
    const IS_TEXT: bool = false;

    #[inline]
    fn stream<'a, const CONTEXTUAL: bool>(
        &'a self,
        _: &'a Lexicon,
        _: impl FastScan,
    ) -> impl FnMut(Continuations<'_>) -> Token {
        let mut next = 0;
        move |_| {
            next += 1;
            self.token(next - 1)
        }
    }

    fn rereader<'a>(&'a self, _: &'a Lexicon) -> impl Reread {
        |position: usize, _: &mut dyn FnMut(Kind) -> bool| Lexeme { token: self.token(position), next: position + 1 }
    }

    fn text(&self) -> Option<&str> {
        None
    }

    fn spelling(&self, token: Range<usize>) -> String {
        self.read.borrow().words.get(token.start).unwrap_or_default().to_owned()
    }

    fn span(&self, positions: Range<usize>) -> Range<usize> {
        Feed::span(self, positions)
    }

    fn place(&self, span: Range<usize>) -> Option<Location> {
        let words = &self.read.borrow().words;
        if words.is_text { words.text.place(span) } else { words.spans.get(span.clone()).map(|_| words.location(span)) }
    }

    fn location(&self, positions: Range<usize>) -> Location {
        self.read.borrow().words.location(positions)
    }

    fn lexer_failure(&self, position: usize) -> Option<Error> {
        let flaw = self.read.borrow_mut().flaws.remove(&position)?;
        Some(match flaw {
            Flaw::Lexer(source) => ErrorKind::Lexer { location: self.location(position..position + 1), source }.into(),
            Flaw::Span(span) => {
                let message =
                    format!("the span {span:?} of token {} is out of order, or no slice of the text", position + 1);
                Error::malformed(&Site::Unknown, message)
            }
        })
    }
}

impl<T> fmt::Debug for Feed<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").finish_non_exhaustive()
    }
}
