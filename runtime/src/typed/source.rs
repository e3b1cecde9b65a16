//! The input of a typed parser, as the chart takes it.

use std::ops::Range;
use std::sync::Arc;

use semigram_core::typed::{Feed, Source};

use crate::error::Error;
use crate::forest::Lexed;
use crate::grammar::Grammar;

/// An input that can give all its tokens at once.
pub trait ChartSource: Source {
    /// Its tokens, up to the first that has no terminal.
    fn lexed(&self, grammar: &Grammar) -> Result<Lexed, Error>;

    /// The positions of a token, or of the end.
    fn positions(lexed: &Lexed, token: usize) -> Range<usize>;

    /// The failure of the user's lexer, if that is what `error` stumbled on; else `error`.
    fn blame(&self, lexed: &Lexed, error: Error) -> Error {
        let unknown = lexed.terminals.len();
        let is_on_unknown_word = !Self::IS_TEXT
            && unknown < lexed.words.spans.len()
            && error.is_refusal()
            && error.location() == Some(&lexed.words.location(unknown..unknown + 1));
        is_on_unknown_word.then(|| self.lexer_failure(unknown)).flatten().unwrap_or(error)
    }
}

impl ChartSource for str {
    #[cfg_attr(on_demand, inline)]
    fn lexed(&self, grammar: &Grammar) -> Result<Lexed, Error> {
        grammar.lex_text(self)
    }

    fn positions(lexed: &Lexed, token: usize) -> Range<usize> {
        let end = lexed.words.text.len();
        lexed.words.spans.get(token).cloned().unwrap_or(end..end)
    }
}

/// It must have read all its tokens.
impl<T> ChartSource for Feed<'_, T> {
    fn lexed(&self, _: &Grammar) -> Result<Lexed, Error> {
        let (words, kinds) = self.words();
        let terminals = kinds.iter().map_while(|kind| kind.terminal()).collect();
        Ok(Lexed { words: Arc::new(words), terminals })
    }

    fn positions(_: &Lexed, token: usize) -> Range<usize> {
        token..token + 1
    }
}
