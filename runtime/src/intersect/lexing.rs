//! The terminals of a text or of a list of words.
//!
//! A contextual lexer must know which terminals can continue the input so far. An incremental Earley parser runs
//! beside it and says so, which costs one more chart.

use std::sync::Arc;

#[cfg(feature = "toolbox")]
use super::Prefix;
use crate::error::Error;
use crate::forest::{Lexed, Words};
use crate::grammar::{Grammar, TerminalId};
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
        let mut context = if lexer.options().is_contextual { Some(Context::new(self)?) } else { None };
        let mut scanner = Scanner::new(lexer, text);
        let mut terminals = Vec::new();
        loop {
            let admits = |context: Option<&Context>, kind: Kind| {
                context.zip(kind.terminal()).is_some_and(|(context, terminal)| context.admits(terminal))
            };
            let token = scanner.next(context.as_ref(), admits);
            if token.kind != Kind::END {
                words.spans.push(token.start..token.end);
            }
            let Some(terminal) = token.kind.terminal() else {
                return Ok(Lexed { words: Arc::new(words), terminals });
            };
            terminals.push(terminal);
            if let Some(context) = &mut context {
                context.read(terminal)?;
            }
        }
    }

    /// Of the terminals that a word matches, it is the first that can stand in its place.
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn lex_words(&self, words: Words) -> Result<Lexed, Error> {
        let model = self.model();
        let list = || (0..).map_while(|at| words.get(at));
        let mut terminals = Vec::with_capacity(words.spans.len());
        if model.lexer.options().is_selective() && list().any(|word| model.terminals_of(word).len() > 1) {
            let mut context = Context::new(self)?;
            for word in list() {
                let Some(terminal) = model.terminals_of(word).into_iter().find(|&it| context.admits(it)) else { break };
                context.read(terminal)?;
                terminals.push(terminal);
            }
        } else {
            terminals.extend(list().map_while(|word| model.terminal_of(word)));
        }
        Ok(Lexed { words: Arc::new(words), terminals })
    }
}

/// The terminals that were read so far, and those that can come next.
#[cfg(feature = "toolbox")]
struct Context {
    prefix: Prefix,
    /// Sorted.
    next: Vec<TerminalId>,
}

#[cfg(feature = "toolbox")]
impl Context {
    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &Grammar) -> Result<Self, Error> {
        let prefix = grammar.prefix(Lexed { words: Arc::default(), terminals: Vec::new() })?;
        Ok(Self { next: prefix.next_terminals(), prefix })
    }

    fn admits(&self, terminal: TerminalId) -> bool {
        self.next.binary_search(&terminal).is_ok()
    }

    /// It must admit the terminal.
    #[cfg_attr(on_demand, inline)]
    fn read(&mut self, terminal: TerminalId) -> Result<(), Error> {
        self.prefix.push_terminal(terminal)?;
        self.next = self.prefix.next_terminals();
        Ok(())
    }
}

/// The incremental parser is part of the toolbox, so without that there is no context.
#[cfg(not(feature = "toolbox"))]
enum Context {}

#[cfg(not(feature = "toolbox"))]
impl Context {
    fn new(_: &Grammar) -> Result<Self, Error> {
        let message = "on the general engine, `lexer(contextual)` and a word list under `#[immediate]` need the feature \
                       `toolbox` of semigram";
        Err(Error::malformed(&crate::error::Site::Unknown, message))
    }

    fn admits(&self, _: TerminalId) -> bool {
        match *self {}
    }

    fn read(&mut self, _: TerminalId) -> Result<(), Error> {
        match *self {}
    }
}
