//! An automaton whose arcs read words, or call nonterminals.

use rustc_hash::FxHashMap;

use super::budget::{Budget, most_arcs};
use crate::automaton::{StateId, WordId};
use crate::grammar::{NonterminalId, SymbolId};
use crate::regular::{Dfa, Nfa};
use crate::support::Index;

/// A symbol of `None` is ε.
#[derive(Debug, Default)]
pub(super) struct Part {
    pub states: usize,
    pub arcs: Vec<(StateId, Option<SymbolId>, StateId)>,
}

/// The paths between these states of a part stand for one nonterminal. No arc leaves the exit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ends {
    pub entry: StateId,
    pub exit: StateId,
}

/// A minimal deterministic automaton, and the symbol that each of its words stands for.
pub(super) struct Minimal {
    pub dfa: Dfa,
    pub symbols: Vec<SymbolId>,
}

impl Part {
    pub fn size(&self) -> usize {
        self.states + self.arcs.len()
    }

    /// Adds states, and returns what numbers them.
    pub fn add_states(&mut self, count: usize) -> impl Fn(StateId) -> StateId + Copy + use<> {
        let first = self.states;
        self.states += count;
        move |state| StateId::new(first + state.index())
    }

    pub fn add_state(&mut self) -> StateId {
        self.add_states(1)(StateId::new(0))
    }

    /// Each nonterminal that is called, once for each state that it returns to.
    pub fn calls(&self) -> Vec<(NonterminalId, StateId)> {
        let call = |&(_, symbol, target): &(_, Option<SymbolId>, _)| Some((symbol?.nonterminal()?, target));
        let mut calls: Vec<_> = self.arcs.iter().filter_map(call).collect();
        calls.sort_unstable();
        calls.dedup();
        calls
    }

    /// Takes calls for words.
    pub fn minimal(&self, ends: Ends, budget: &mut Budget) -> Option<Minimal> {
        // The symbols are numbered anew, so that a small part of a large grammar costs little.
        let mut words: FxHashMap<_, _> = self.arcs.iter().filter_map(|arc| Some((arc.1?, WordId::new(0)))).collect();
        let mut symbols: Vec<SymbolId> = words.keys().copied().collect();
        symbols.sort_unstable();
        words.extend(symbols.iter().copied().zip(WordId::all(symbols.len())));
        let arcs = self.arcs.iter().map(|&(source, symbol, target)| (source, symbol.map(|it| words[&it]), target));
        let nfa = Nfa { states: self.states, starts: vec![ends.entry], finals: vec![ends.exit], arcs: arcs.collect() };

        let limits = budget.limits;
        let dfa = nfa.determinise_within(&limits, budget.steps()).ok()?.minimise();
        (dfa.size() <= most_arcs(&limits)).then_some(Minimal { dfa, symbols })
    }
}

impl Minimal {
    pub fn to_part(&self) -> (Part, Ends) {
        let (dfa, mut part) = (&self.dfa, Part::default());
        part.states = dfa.states().count();
        let last = dfa.states().find(|&state| dfa.is_final(state) && dfa.arcs(state).next().is_none());
        let exit = last.unwrap_or_else(|| part.add_state());
        for state in dfa.states() {
            part.arcs.extend(dfa.arcs(state).map(|(word, target)| (state, Some(self.symbols[word.index()]), target)));
            part.arcs.extend((dfa.is_final(state) && state != exit).then_some((state, None, exit)));
        }
        (part, Ends { entry: StateId::new(0), exit })
    }
}
