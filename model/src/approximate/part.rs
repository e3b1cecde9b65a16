//! An automaton whose arcs read words, or call nonterminals, as in a recursive transition network.

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::{Budget, most_arcs};
use crate::automaton::{StateId, WordId};
use crate::grammar::{NonterminalId, SymbolId};
use crate::regular::{Dfa, Nfa};
use crate::support::Index;

#[derive(Debug, Default)]
pub(super) struct Part {
    pub states: usize,
    pub arcs: Vec<PartArc>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PartArc {
    pub source: StateId,
    /// `None` is ε.
    pub symbol: Option<SymbolId>,
    pub target: StateId,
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

    pub fn add_state(&mut self) -> StateId {
        self.states += 1;
        StateId::new(self.states - 1)
    }

    pub fn add_arc(&mut self, source: StateId, symbol: Option<SymbolId>, target: StateId) {
        self.arcs.push(PartArc { source, symbol, target });
    }

    /// Each nonterminal that is called, once for each state that it returns to.
    #[cfg_attr(on_demand, inline)]
    pub fn calls(&self) -> Vec<NonterminalId> {
        let mut seen = FxHashSet::default();
        let mut calls = Vec::new();
        for arc in &self.arcs {
            if let Some(called) = arc.symbol.and_then(SymbolId::nonterminal)
                && seen.insert((called, arc.target))
            {
                calls.push(called);
            }
        }
        calls
    }

    /// The minimal automaton of the paths between `ends`, in which calls count as words. `None` if the
    /// budget or the limit does not allow it.
    #[cfg_attr(on_demand, inline)]
    pub fn minimal(&self, ends: Ends, budget: &mut Budget) -> Option<Minimal> {
        // The symbols are numbered anew, so that a small part of a large grammar costs little.
        let mut words = FxHashMap::default();
        let mut symbols = Vec::new();
        for symbol in self.arcs.iter().filter_map(|arc| arc.symbol) {
            if words.insert(symbol, WordId::default()).is_none() {
                symbols.push(symbol);
            }
        }
        symbols.sort_unstable();
        for (word, &symbol) in symbols.iter().enumerate() {
            words.insert(symbol, WordId::new(word));
        }
        let arcs = self.arcs.iter().map(|arc| (arc.source, arc.symbol.map(|symbol| words[&symbol]), arc.target));
        let nfa = Nfa { states: self.states, starts: vec![ends.entry], finals: vec![ends.exit], arcs: arcs.collect() };

        let limits = budget.limits;
        let dfa = nfa.determinise_within(&limits, budget.steps()).ok()?.minimise();
        (dfa.size() <= most_arcs(&limits)).then_some(Minimal { dfa, symbols })
    }
}

impl Minimal {
    #[cfg_attr(on_demand, inline)]
    pub fn to_part(&self) -> (Part, Ends) {
        let dfa = &self.dfa;
        let mut part = Part { states: dfa.states().count(), arcs: Vec::new() };
        // A final state that nothing leaves can be the exit itself.
        let last = dfa.states().find(|&state| dfa.is_final(state) && dfa.arcs(state).next().is_none());
        let exit = last.unwrap_or_else(|| part.add_state());
        for state in dfa.states() {
            for (word, target) in dfa.arcs(state) {
                part.add_arc(state, Some(self.symbols[word.index()]), target);
            }
            if dfa.is_final(state) && state != exit {
                part.add_arc(state, None, exit);
            }
        }
        (part, Ends { entry: StateId::new(0), exit })
    }
}
