//! All that a typed parser on LR tables knows of its terminals, and what that adds to a syntax error.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;

use super::{Callback, Kind, Lexer};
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
        pub labels: Labels,
    }
}

tables! {
    /// The symbols that have a `#[label]`. One that can begin with another comes before it.
    pub struct Labels {
        pub texts: Rows<u8>,
        /// `None` for a token.
        pub nonterminals: Table<Option<usize>>,
        /// The terminals of its FIRST set.
        pub first: Rows<u32>,
    }
}

/// Whether a nonterminal can begin, with a token of this kind, where an input was refused.
pub type Predicts<'a> = &'a mut dyn FnMut(usize, Kind) -> bool;

impl Labels {
    fn get(&self, label: usize) -> Expected {
        Expected::Label(str::from_utf8(self.texts.bytes(label)).expect("labels are stored as UTF-8").to_owned())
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

    /// As [`expected`](Self::expected), but by its label if it has one.
    pub fn labelled(&self, terminal: usize) -> Expected {
        let Labels { nonterminals, first, .. } = &self.labels;
        let is_own = |&label: &usize| nonterminals.get(label).is_none() && first.get(label).eq([terminal as u32]);
        (0..nonterminals.len()).find(is_own).map_or_else(|| self.expected(terminal), |label| self.labels.get(label))
    }

    /// Adds what the rules alone do not say to the error of any engine. `text` is the input, if it is one that
    /// this lexer read, and `previous_end` is where the last token that fits ends.
    pub fn complete(&self, error: &mut SyntaxError, text: Option<&str>, previous_end: usize, predicts: Predicts<'_>) {
        if let Some(text) = text.filter(|_| !self.lexer.is_absent()) {
            let span = error.location.span();
            error.flaw = self.lexer.flaw(text, span.start, span.end);
            if previous_end < span.start && self.lexer.options().has_immediate_tokens {
                self.drop_immediate_tokens(error, text, previous_end);
            }
        }
        self.summarise(error, predicts);
        if error.is_abridged() {
            error.closing = self.those(&|terminal| self.is_closing.get(terminal));
            let shown = error.labelled.as_ref().unwrap_or(&error.expected);
            error.closing.retain(|closing| shown.contains(closing));
        }
    }

    /// Puts each label that applies in the place of the terminals that begin its symbol.
    fn summarise(&self, error: &mut SyntaxError, predicts: Predicts<'_>) {
        let mut is_covered = alloc::vec![false; error.expected.len()];
        let mut summary = Vec::new();
        for (label, nonterminal) in self.labels.nonterminals.iter().enumerate() {
            let mut applies = false;
            for terminal in self.labels.first.get(label).map(|terminal| terminal as usize) {
                if let Ok(place) = error.expected.binary_search(&self.expected(terminal))
                    && !is_covered[place]
                    && nonterminal.is_none_or(|nonterminal| predicts(nonterminal, Kind::of(terminal)))
                {
                    is_covered[place] = true;
                    applies = true;
                }
            }
            let label = self.labels.get(label);
            if applies && !summary.contains(&label) {
                summary.push(label);
            }
        }
        if !summary.is_empty() {
            summary.sort_unstable();
            let others = error.expected.iter().zip(is_covered).filter(|(_, is_covered)| !is_covered);
            summary.extend(others.map(|(expected, _)| expected.clone()));
            error.labelled = Some(summary);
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
