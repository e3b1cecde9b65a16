//! The input that a forest or a tree is about.

use std::sync::Arc;

use crate::automaton::Wfsa;
use crate::grammar::TerminalId;
pub(crate) use crate::lex::Words;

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
