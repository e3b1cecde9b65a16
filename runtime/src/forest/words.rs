//! The input that a forest or a tree is about.

use std::sync::Arc;

use crate::automaton::Wfsa;
use crate::grammar::{Model, TerminalId};
pub(crate) use crate::lex::Words;
use crate::lex::{Kind, Scanner};

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Sentence(Arc<Words>),
    Automaton(Wfsa),
}

impl Source {
    pub fn automaton(&self) -> Option<&Wfsa> {
        match self {
            Self::Sentence(_) => None,
            Self::Automaton(automaton) => Some(automaton),
        }
    }
}

/// Words with their terminals.
#[derive(Clone, Debug)]
pub struct Lexed {
    pub(crate) words: Arc<Words>,
    /// They stop before the first word that has none.
    pub(crate) terminals: Vec<TerminalId>,
}

impl Lexed {
    pub(crate) fn new(model: &Model, words: Words) -> Self {
        let mut terminals = Vec::with_capacity(words.spans.len());
        terminals.extend((0..).map_while(|word| model.terminal_of(words.get(word)?)));
        Self { words: Arc::new(words), terminals }
    }

    /// Reads a text with the grammar's lexer, or else splits it at white space.
    pub(crate) fn text(model: &Model, text: &str) -> Self {
        let mut words = Words { text: text.to_owned(), spans: Vec::new(), is_text: true };
        if model.lexer.is_absent() {
            let start = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
            words.spans = text.split_whitespace().map(|word| start(word)..start(word) + word.len()).collect();
            return Self::new(model, words);
        }
        let mut scanner = Scanner::new(&model.lexer, text);
        let mut terminals = Vec::new();
        loop {
            let token = scanner.next();
            if token.kind != Kind::END {
                words.spans.push(token.start..token.end);
            }
            match token.kind.terminal() {
                Some(terminal) => terminals.push(terminal),
                None => return Self { words: Arc::new(words), terminals },
            }
        }
    }
}
