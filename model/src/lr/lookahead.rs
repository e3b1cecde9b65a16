//! LALR(1) lookaheads, after DeRemer and Pennello.
//!
//! Each GOTO, a pair of a state and a nonterminal, has a FOLLOW set: the tokens that can come after that nonterminal
//! when it begins in that state. Walking a production `A -> α B β` from a GOTO on `A` leads past a GOTO on `B`. That
//! one is followed by FIRST(`β`), and where `β` can be empty it *includes* what follows `A`. The walk ends in a state
//! that reduces the production, and whose lookaheads *look back* to the GOTO on `A`.
//!
//! `!X` takes `X` out of both relations. Since the sets on a cycle then need not be equal, they are found with a
//! worklist. The walks take time linear in the closures of the states. Any automaton of LR(0) items will do, so this
//! serves after states are split too.

use std::collections::VecDeque;
use std::ops::Range;

use super::automaton::{Automaton, StateId};
use super::items::{Item, Items};
use crate::grammar::NonterminalId;
use crate::lex::Kind;
use crate::support::{Bits, Groups, Index, index_type};

index_type! {
    pub(crate) struct GotoId;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Goto {
    pub source: StateId,
    pub nonterminal: NonterminalId,
}

/// A nonterminal in a production that is walked from some GOTO.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    /// The GOTO on the production's head.
    pub outer: GotoId,
    /// With the dot before the nonterminal.
    pub item: Item,
    /// The GOTO on the nonterminal.
    pub inner: GotoId,
}

/// The end of a production that is walked from some GOTO.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookback {
    /// The complete item.
    pub item: Item,
    pub goto: GotoId,
}

#[derive(Debug, Default)]
pub(crate) struct Lookaheads {
    /// Grouped by source, and sorted by nonterminal.
    gotos: Groups<Goto>,
    /// For each start symbol, its GOTO; `None` if the automaton was cut off before it.
    pub starts: Vec<Option<GotoId>>,
    /// Grouped by the outer GOTO.
    pub uses: Groups<Use>,
    /// Grouped by the state that reduces.
    pub lookbacks: Groups<Lookback>,
    /// For each GOTO.
    pub follow: Vec<Bits>,
}

impl Lookaheads {
    #[cfg_attr(on_demand, inline)]
    pub fn new(items: &Items, automaton: &Automaton) -> Self {
        let gotos_of = |source: StateId| {
            let nonterminals =
                automaton.state(source).transitions.iter().filter_map(|(symbol, _)| symbol.nonterminal());
            nonterminals.map(move |nonterminal| Goto { source, nonterminal })
        };
        let mut found = Self { gotos: automaton.state_ids().map(gotos_of).collect(), ..Self::default() };
        for (state, &item) in automaton.state_ids().zip(&items.starts) {
            let start = items.get(item).next.and_then(|symbol| symbol.nonterminal());
            found.starts.push(start.and_then(|start| found.find_goto(state, start)));
        }
        found.walk_productions(items, automaton);
        found.solve(items);
        found
    }

    pub fn goto_count(&self) -> usize {
        self.gotos.items().len()
    }

    pub fn goto(&self, id: GotoId) -> Goto {
        self.gotos.items()[id.index()]
    }

    pub fn gotos_from(&self, source: StateId) -> Range<usize> {
        self.gotos.range(source)
    }

    pub fn find_goto(&self, source: StateId, nonterminal: NonterminalId) -> Option<GotoId> {
        let at = self.gotos.get(source).binary_search_by_key(&nonterminal, |goto| goto.nonterminal).ok()?;
        Some(GotoId::new(self.gotos_from(source).start + at))
    }

    #[cfg_attr(on_demand, inline)]
    fn walk_productions(&mut self, items: &Items, automaton: &Automaton) {
        let mut lookbacks = Vec::new();
        for outer in GotoId::all(self.goto_count()) {
            let Goto { source, nonterminal } = self.goto(outer);
            'productions: for &first_item in items.initial.get(nonterminal) {
                let mut state = source;
                let mut item = first_item;
                while let Some(symbol) = items.get(item).next {
                    // Only an automaton that was cut off lacks a transition here.
                    let Some(target) = automaton.target(state, symbol) else { continue 'productions };
                    if let Some(inner) = symbol.nonterminal().and_then(|inner| self.find_goto(state, inner)) {
                        self.uses.push(Use { outer, item, inner });
                    }
                    state = target;
                    item = item.advanced();
                }
                lookbacks.push((state, Lookback { item, goto: outer }));
            }
            self.uses.close();
        }
        self.lookbacks = Groups::by_key(automaton.states.len(), lookbacks);
    }

    #[cfg_attr(on_demand, inline)]
    fn solve(&mut self, items: &Items) {
        self.follow = vec![Bits::new(items.kinds); self.goto_count()];
        for start in self.starts.iter().flatten() {
            self.follow[start.index()].insert(Kind::END);
        }
        for used in self.uses.items() {
            self.follow[used.inner.index()].union(&items.after_next(used.item).tokens);
        }

        let mut worklist: VecDeque<GotoId> = GotoId::all(self.goto_count()).collect();
        let mut is_waiting = vec![true; worklist.len()];
        while let Some(outer) = worklist.pop_front() {
            is_waiting[outer.index()] = false;
            let outer_follow = self.follow[outer.index()].clone();
            for used in self.uses.get(outer) {
                let rest = items.after_next(used.item);
                if rest.is_nullable()
                    && self.follow[used.inner.index()].grow_within(&outer_follow, &rest.empty_before)
                    && !std::mem::replace(&mut is_waiting[used.inner.index()], true)
                {
                    worklist.push_back(used.inner);
                }
            }
        }
    }
}
