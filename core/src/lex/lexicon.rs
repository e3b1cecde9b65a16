//! All that a typed parser on LR tables knows of its terminals, and what that adds to a syntax error.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;

use super::{Callback, Lexer};
use crate::error::{Expected, Location, SyntaxError};
use crate::support::{Rows, Table, tables};

tables! {
    /// How the terminals are read, and what errors call them.
    pub struct Lexicon {
        pub lexer: Lexer,
        /// For each terminal, the text of a literal or the name of a token.
        pub names: Rows<u8>,
        /// For each terminal, whether it is a token.
        pub is_token: Table<bool>,
        /// For each terminal, whether it goes on with or closes what another has opened, as `"end"` does.
        pub is_closing: Table<bool>,
    }
}

impl Lexicon {
    /// The same, with the functions after `then`.
    #[must_use]
    pub const fn with_callbacks(mut self, callbacks: &'static [Callback]) -> Self {
        self.lexer.set_callbacks(callbacks);
        self
    }

    pub fn name(&self, terminal: usize) -> &str {
        str::from_utf8(self.names.bytes(terminal)).expect("names are stored as UTF-8")
    }

    pub fn expected(&self, terminal: usize) -> Expected {
        let name = self.name(terminal).to_owned();
        if self.is_token.get(terminal) { Expected::Token(name) } else { Expected::Literal(name) }
    }

    /// Adds what the rules alone do not say to the error of any engine. `text` is the input, if it is one that
    /// this lexer read, and `previous_end` is where the last token that fits ends.
    pub fn complete(&self, error: &mut SyntaxError, text: Option<&str>, previous_end: usize) {
        if let Some(text) = text.filter(|_| !self.lexer.is_absent()) {
            let span = error.location.span();
            error.flaw = self.lexer.flaw(text, span.start, span.end);
            if previous_end < span.start && self.lexer.options().has_immediate_tokens {
                self.drop_immediate_tokens(error, text, previous_end);
            }
        }
        if error.is_abridged() {
            error.closing = self.those(&|terminal| self.is_closing.get(terminal));
            error.closing.retain(|closing| error.expected.binary_search(closing).is_ok());
        }
    }

    /// After skipped text, no immediate token can stand. If nothing else can, that text is to blame.
    fn drop_immediate_tokens(&self, error: &mut SyntaxError, text: &str, previous_end: usize) {
        let immediate = self.those(&|terminal| self.lexer.is_immediate(terminal));
        if error.expected.iter().all(|expected| immediate.contains(expected)) {
            let skipped = previous_end..error.location.span().start;
            error.found = Some(text[skipped.clone()].to_owned());
            error.location = Location::in_text(text, skipped);
            error.flaw = None;
        } else {
            error.expected.retain(|expected| !immediate.contains(expected));
        }
    }

    fn those(&self, is_meant: &dyn Fn(usize) -> bool) -> Vec<Expected> {
        (0..self.names.len()).filter(|&terminal| is_meant(terminal)).map(|terminal| self.expected(terminal)).collect()
    }
}
