//! The terminals of a text or of a list of words.
//!
//! A contextual lexer must know which terminals can continue the input so far. An Earley recogniser runs
//! beside it and says so.

use std::sync::Arc;

use semigram_core::recovery::{Configuration, Recogniser};

use super::earley::SetGraph;
use crate::error::Error;
use crate::forest::{Lexed, Words};
use crate::grammar::Grammar;
use crate::lex::{Kind, Scanner};

impl Grammar {
    /// Reads a text with the grammar's lexer, or else splits it at white space.
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn lex_text(&self, text: &str) -> Result<Lexed, Error> {
        let lexer = &self.model().lexer;
        let mut words = Words { text: text.to_owned(), spans: Vec::new(), is_text: true };
        if lexer.is_absent() {
            let start = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
            words.spans = text.split_whitespace().map(|word| start(word)..start(word) + word.len()).collect();
            return self.lex_words(words);
        }
        let mut scanner = Scanner::new(lexer, text);
        let mut context = lexer.options().is_contextual.then(|| Context::new(self));
        let mut terminals = Vec::new();
        loop {
            let token = match &mut context {
                None => scanner.next((), |(), _| true),
                Some(context) => {
                    let position = words.spans.last().map_or(0, |span| span.end);
                    let token = scanner.read_at(position, &mut |kind| context.admits(kind)).token;
                    context.read(token.kind)?;
                    token
                }
            };
            if token.kind != Kind::END {
                words.spans.push(token.start..token.end);
            }
            let Some(terminal) = token.kind.terminal() else {
                return Ok(Lexed { words: Arc::new(words), terminals });
            };
            terminals.push(terminal);
        }
    }

    /// Of the terminals that a word matches, it is the first that can stand in its place.
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn lex_words(&self, words: Words) -> Result<Lexed, Error> {
        let model = self.model();
        let list = || (0..).map_while(|at| words.get(at));
        let mut terminals = Vec::with_capacity(words.spans.len());
        if model.lexer.options().is_selective() && list().any(|word| model.terminals_of(word).len() > 1) {
            let mut context = Context::new(self);
            for word in list() {
                let terminal = model.terminals_of(word).into_iter().find(|&it| context.admits(Kind::of(it)));
                context.read(terminal.map_or(Kind::UNKNOWN, Kind::of))?;
                let Some(terminal) = terminal else { break };
                terminals.push(terminal);
            }
        } else {
            terminals.extend(list().map_while(|word| model.terminal_of(word)));
        }
        Ok(Lexed { words: Arc::new(words), terminals })
    }
}

/// A recogniser after the terminals that were read so far.
struct Context<'a> {
    sets: SetGraph<'a>,
    at: Configuration,
}

impl<'a> Context<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &'a Grammar) -> Self {
        Self { sets: SetGraph::new(grammar), at: SetGraph::START }
    }

    #[cfg_attr(on_demand, inline)]
    fn admits(&mut self, kind: Kind) -> bool {
        self.sets.read(self.at, kind).is_some()
    }

    /// What it does not admit is the last token, and changes nothing.
    #[cfg_attr(on_demand, inline)]
    fn read(&mut self, kind: Kind) -> Result<(), Error> {
        self.at = self.sets.read(self.at, kind).unwrap_or(self.at);
        self.sets.check()
    }
}
