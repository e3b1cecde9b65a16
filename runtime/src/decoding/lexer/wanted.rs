//! Which patterns are tried at a place. These are the rules of `core/src/lex/longest.rs`, as a state.

use super::dfa::{Dfa, DfaState};
use crate::decoding::lists::Lists;
use crate::decoding::meter::Meter;
use crate::grammar::TerminalId;
use crate::lex::{Kind, Outcome};
use crate::support::index_type;

index_type! {
    pub struct TerminalsId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wanted {
    /// `None` for all of them, as where the lexer is not contextual.
    pub terminals: Option<TerminalsId>,
    /// Whether nothing was skipped since the last terminal.
    pub immediate_tokens: bool,
    /// Whether no immediate token has matched.
    pub skips: bool,
}

/// The DFA, with the sets of terminals that it is asked for.
pub struct Patterns {
    pub dfa: Dfa,
    /// Each is sorted.
    sets: Lists<TerminalsId, TerminalId>,
}

impl Patterns {
    pub fn new(dfa: Dfa) -> Self {
        Self { dfa, sets: Lists::new() }
    }

    /// What is tried just after a terminal, if any other may follow.
    pub fn all(&self) -> Wanted {
        Wanted { terminals: None, immediate_tokens: self.dfa.options.has_immediate_tokens, skips: true }
    }

    /// What is tried just after a terminal, if these may follow. They come in ascending order.
    #[inline]
    pub fn among(&mut self, terminals: impl Iterator<Item = TerminalId>, meter: &mut Meter<'_>) -> Wanted {
        let is_contextual = self.dfa.options.is_contextual;
        Wanted { terminals: is_contextual.then(|| self.sets.intern(&Vec::from_iter(terminals), meter)), ..self.all() }
    }

    /// The pattern that gets the text which leads to this state.
    #[inline]
    pub fn winner(&self, state: DfaState, wanted: Wanted) -> Option<Outcome> {
        self.dfa.matches.get(state).iter().copied().find(|&outcome| self.wants(wanted, outcome))
    }

    /// What is still tried once the DFA has come to this state; `None` if nothing is.
    ///
    /// What can no longer match is left out, so that a string is read in the same states wherever it stands.
    #[inline]
    pub fn entering(&mut self, state: DfaState, mut wanted: Wanted, meter: &mut Meter<'_>) -> Option<Wanted> {
        if !self.dfa.options.is_selective() {
            return (state != DfaState::dead()).then_some(wanted);
        }
        if self.dfa.matches.get(state).iter().any(|&outcome| outcome.is_immediate && self.wants(wanted, outcome)) {
            wanted.skips = false;
        }
        let mut tried = self.dfa.reachable.get(state).to_vec();
        tried.retain(|&outcome| self.wants(wanted, outcome));
        if tried.is_empty() {
            return None;
        }
        wanted.immediate_tokens = tried.iter().any(|outcome| outcome.is_immediate);
        wanted.skips = tried.iter().any(|outcome| outcome.kind == Kind::SKIP);
        // After a skip, all the terminals are tried again.
        if !wanted.skips && wanted.terminals.is_some() {
            let mut terminals: Vec<TerminalId> = tried.iter().filter_map(|outcome| outcome.kind.terminal()).collect();
            terminals.sort_unstable();
            wanted.terminals = Some(self.sets.intern(&terminals, meter));
        }
        Some(wanted)
    }

    #[inline]
    fn wants(&self, wanted: Wanted, outcome: Outcome) -> bool {
        if outcome.kind == Kind::SKIP {
            return wanted.skips;
        } else if outcome.is_immediate && !wanted.immediate_tokens {
            return false;
        }
        match (wanted.terminals, outcome.kind.terminal()) {
            (Some(set), Some(terminal)) => self.sets.get(set).binary_search(&terminal).is_ok(),
            _ => true,
        }
    }
}
