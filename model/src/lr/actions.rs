//! What each state does on each token, and where one token of lookahead does not settle that.

use std::fmt;

use rustc_hash::FxHashMap;

use super::Analysis;
use super::automaton::StateId;
use super::items::Item;
use crate::lex::Kind;
use crate::support::{Bits, Index, reach};

/// The ACTION part of a state.
#[derive(Clone, Debug)]
pub(crate) struct Actions {
    /// The tokens that it shifts.
    pub shifts: Bits,
    /// In the order of their productions.
    pub reductions: Vec<Reduction>,
}

#[derive(Clone, Debug)]
pub(crate) struct Reduction {
    pub item: Item,
    pub lookaheads: Bits,
    /// The tokens that `!X` forbids, and those that yacc's way has taken away. Not even a default may reduce on them.
    pub refused: Bits,
}

/// A reduction, and another action that a state could take on the same tokens.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub state: StateId,
    /// A complete item.
    pub item: Item,
    /// An earlier complete item; `None` for a shift.
    pub rival: Option<Item>,
    pub tokens: Bits,
}

/// As Bison counts: one conflict for each LR(0) state, token, and action too many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    /// Between a shift and reductions.
    pub shift_reduce: usize,
    /// Between two reductions.
    pub reduce_reduce: usize,
}

impl fmt::Display for ConflictCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} shift/reduce and {} reduce/reduce", self.shift_reduce, self.reduce_reduce)
    }
}

#[cfg_attr(on_demand, inline)]
pub(super) fn of_states(analysis: &Analysis) -> Vec<Actions> {
    analysis.automaton.state_ids().map(|state| of_state(analysis, state)).collect()
}

#[cfg_attr(on_demand, inline)]
fn of_state(Analysis { grammar, items, automaton, lookaheads, .. }: &Analysis, id: StateId) -> Actions {
    let state = automaton.state(id);
    let nothing = Bits::new(grammar.kinds);
    let mut reductions = Vec::with_capacity(state.complete.len());
    for &item in &state.complete {
        let mut reduction = Reduction { item, lookaheads: nothing.clone(), refused: nothing.clone() };
        match items.get(item).production.map(|production| &grammar.production(production).forbidden) {
            None => _ = reduction.lookaheads.insert(Kind::END),
            Some(Some(forbidden)) => reduction.refused.union(forbidden),
            Some(None) => {}
        }
        reductions.push(reduction);
    }
    for lookback in lookaheads.lookbacks.get(id) {
        // A state that was cut off has no complete items.
        if let Ok(at) = state.complete.binary_search(&lookback.item) {
            reductions[at].lookaheads.union(&lookaheads.follow[lookback.goto.index()]);
        }
    }
    for reduction in &mut reductions {
        reduction.lookaheads.subtract(&reduction.refused);
    }
    let terminals = state.transitions.iter().filter_map(|(symbol, _)| symbol.terminal());
    Actions { shifts: Bits::of(grammar.kinds, terminals.map(Kind::of)), reductions }
}

impl Analysis {
    /// The states that the start states lead to. Precedence can take away the only shift into a state.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn reachable_states(&self) -> Bits {
        reach(self.automaton.states.len(), StateId::all(self.items.starts.len()), |state| {
            let shifts = &self.actions[state.index()].shifts;
            let transitions = self.automaton.state(state).transitions.iter();
            let kept =
                transitions.filter(|(symbol, _)| symbol.terminal().is_none_or(|it| shifts.contains(Kind::of(it))));
            kept.map(|&(_, target)| target)
        })
    }

    #[cfg_attr(on_demand, inline)]
    pub(super) fn find_conflicts(&mut self) {
        self.conflicts.clear();
        for state in self.reachable_states().iter::<StateId>() {
            let Actions { shifts, reductions } = &self.actions[state.index()];
            for (at, reduction) in reductions.iter().enumerate() {
                let mut add = |rival: Option<Item>, mut tokens: Bits, rivals_tokens: &Bits| {
                    tokens.intersect(rivals_tokens);
                    self.conflicts.push(Conflict { state, item: reduction.item, rival, tokens });
                };
                if reduction.lookaheads.meets(shifts) {
                    add(None, reduction.lookaheads.clone(), shifts);
                }
                // A token is contested with the first reduction that has it.
                let mut unclaimed = reduction.lookaheads.clone();
                for earlier in &reductions[..at] {
                    if unclaimed.meets(&earlier.lookaheads) {
                        add(Some(earlier.item), unclaimed.clone(), &earlier.lookaheads);
                        unclaimed.subtract(&earlier.lookaheads);
                    }
                }
            }
        }
        self.counts = self.count_conflicts();
    }

    #[cfg_attr(on_demand, inline)]
    fn count_conflicts(&self) -> ConflictCounts {
        // By LR(0) state, and by the later item of a reduce/reduce conflict.
        let mut contested: FxHashMap<(StateId, Option<Item>), Bits> = FxHashMap::default();
        for conflict in &self.conflicts {
            let key = (self.automaton.state(conflict.state).core, conflict.rival.map(|_| conflict.item));
            contested.entry(key).or_insert_with(|| Bits::new(self.grammar.kinds)).union(&conflict.tokens);
        }
        let mut counts = ConflictCounts::default();
        for ((_, later), tokens) in contested {
            match later {
                None => counts.shift_reduce += tokens.count(),
                Some(_) => counts.reduce_reduce += tokens.count(),
            }
        }
        counts
    }
}
