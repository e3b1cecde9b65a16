//! The input of a typed parser, as the chart takes it.

use std::ops::Range;
use std::sync::Arc;

use semigram_core::typed::{Classified, Source};

use crate::forest::Lexed;
use crate::grammar::Grammar;

/// An input that can give all its tokens at once.
pub trait ChartSource: Source {
    /// Its tokens, up to the first that has no terminal.
    fn lexed(&self, grammar: &Grammar) -> Lexed;

    /// The positions of a token, or of the end.
    fn positions(lexed: &Lexed, token: usize) -> Range<usize>;
}

impl ChartSource for str {
    fn lexed(&self, grammar: &Grammar) -> Lexed {
        Lexed::text(grammar.model(), self)
    }

    fn positions(lexed: &Lexed, token: usize) -> Range<usize> {
        let end = lexed.words.text.len();
        lexed.words.spans.get(token).cloned().unwrap_or(end..end)
    }
}

impl ChartSource for Classified {
    fn lexed(&self, _: &Grammar) -> Lexed {
        let terminals = self.kinds.iter().map_while(|kind| kind.terminal()).collect();
        Lexed { words: Arc::new(self.words.clone()), terminals }
    }

    fn positions(_: &Lexed, token: usize) -> Range<usize> {
        token..token + 1
    }
}
