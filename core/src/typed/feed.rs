//! A user's own tokens while they are parsed: read on demand, and kept for the actions and for errors.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::fmt;
use core::ops::Range;

use super::source::Source;
use super::tokens::LazyTokens;
use crate::error::{Error, ErrorKind, Location, Site};
use crate::lex::{Kind, Lexicon, Token, Words};
use crate::lr::Continuations;

/// The parser and its actions take turns with it, so it is shared.
pub struct Feed<'a, T> {
    /// `None` after the last token, and after the first that is no terminal.
    unread: RefCell<Option<Unread<'a, T>>>,
    read: RefCell<Read<T>>,
}

/// The number of a token's terminal.
type Classifier<'a, T> = Box<dyn Fn(&T) -> Option<usize> + 'a>;

struct Unread<'a, T> {
    lexer: LazyTokens<'a, T>,
    lexicon: &'a Lexicon,
    terminal_of: Classifier<'a, T>,
}

struct Read<T> {
    words: Words,
    /// One for each word. Only the last can be unknown.
    kinds: Vec<Kind>,
    /// Those that no action has taken yet.
    tokens: Vec<Option<T>>,
    /// Why the last word is no token.
    failure: Option<Error>,
}

impl<'a, T> Feed<'a, T> {
    pub fn new(lexer: LazyTokens<'a, T>, lexicon: &'a Lexicon, terminal_of: impl Fn(&T) -> Option<usize> + 'a) -> Self {
        let text = lexer.text.unwrap_or_default().to_owned();
        let words = Words { text, spans: Vec::new(), is_text: lexer.text.is_some() };
        Self {
            unread: RefCell::new(Some(Unread { lexer, lexicon, terminal_of: Box::new(terminal_of) })),
            read: RefCell::new(Read { words, kinds: Vec::new(), tokens: Vec::new(), failure: None }),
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

    /// Hands a token to the one action that binds it.
    #[inline]
    pub fn take(&self, token: usize) -> T {
        self.read.borrow_mut().tokens[token].take().expect("a token is taken once")
    }

    /// Hands a token to one of the many actions of a program.
    pub fn copy(&self, token: usize) -> T
    where
        T: Clone,
    {
        self.read.borrow().tokens[token].clone().expect("a program takes no token")
    }

    /// Returns whether there was one.
    fn read_one(&self) -> bool {
        let mut unread = self.unread.borrow_mut();
        let Some(Unread { lexer, lexicon, terminal_of }) = &mut *unread else { return false };
        let Some((token, mut span)) = lexer.tokens.next() else {
            *unread = None;
            return false;
        };
        let mut terminal = token.as_ref().ok().and_then(terminal_of);
        let Read { words, kinds, tokens, failure } = &mut *self.read.borrow_mut();
        let previous_start = words.spans.last().map_or(0, |previous| previous.start);
        if !words.is_text {
            span.start = words.text.len();
            words.text.push_str(terminal.map_or("an undeclared token", |terminal| lexicon.name(terminal)));
            span.end = words.text.len();
        } else if words.text.get(span.clone()).is_none() || span.start < previous_start {
            let number = kinds.len() + 1;
            let message = format!("the span {span:?} of token {number} is out of order, or no slice of the text");
            *failure = Some(Error::malformed(&Site::Unknown, message));
            terminal = None;
            span = words.text.len()..words.text.len();
        }
        match token {
            Ok(token) => tokens.push(Some(token)),
            Err(Some(source)) if failure.is_none() => {
                let location = Location::in_text(&words.text, span.clone());
                *failure = Some(ErrorKind::Lexer { location, source }.into());
            }
            Err(_) => {}
        }
        words.spans.push(span);
        kinds.push(terminal.map_or(Kind::UNKNOWN, Kind::of));
        if terminal.is_none() {
            *unread = None;
        }
        true
    }
}

impl<T> Source for Feed<'_, T> {
    const IS_TEXT: bool = false;

    #[inline]
    fn stream<'a, const CONTEXTUAL: bool>(&'a self, _: &'a Lexicon) -> impl FnMut(Continuations<'_>) -> Token {
        let mut next = 0;
        move |_| {
            let start = next;
            next += 1;
            if start == self.read.borrow().kinds.len() {
                self.read_one();
            }
            let kind = self.read.borrow().kinds.get(start).copied().unwrap_or(Kind::END);
            Token { kind, start, end: next }
        }
    }

    fn text(&self) -> Option<&str> {
        None
    }

    fn spelling(&self, token: Token) -> String {
        self.read.borrow().words.get(token.start).unwrap_or_default().to_owned()
    }

    fn place(&self, span: Range<usize>) -> Option<Location> {
        let words = &self.read.borrow().words;
        if words.is_text { words.text.place(span) } else { words.spans.get(span.clone()).map(|_| words.location(span)) }
    }

    fn location(&self, positions: Range<usize>) -> Location {
        self.read.borrow().words.location(positions)
    }

    fn blame(&self, error: Error) -> Error {
        let Read { words, kinds, failure, .. } = &mut *self.read.borrow_mut();
        let is_on_last_word = |_: &mut Error| {
            error.is_refusal() && error.location() == Some(&words.location(kinds.len() - 1..kinds.len()))
        };
        failure.take_if(is_on_last_word).unwrap_or(error)
    }
}

impl<T> fmt::Debug for Feed<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").finish_non_exhaustive()
    }
}
