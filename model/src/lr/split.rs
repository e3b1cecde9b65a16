//! Splits the LR(0) states that LALR(1) merges to its harm: Pager's method, on the contested tokens alone.
//!
//! Merging two LR(1) states with one kernel can cause a reduce/reduce conflict that neither has. So the LR(1) states are
//! built anew over the LR(0) automaton, with lookaheads, and two are merged only if they are *weakly compatible*. The
//! test is made for each token by itself. Then every conflict that is left is one of the canonical LR(1) automaton, even
//! in a grammar that has some.
//!
//! A state is expanded again whenever a merge adds to its lookaheads. The limit `parser-items` bounds the work.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, State, StateId};
use super::items::{Item, Items};
use crate::error::{Limit, Limits};
use crate::grammar::{NonterminalId, SymbolId};
use crate::lex::Kind;
use crate::support::{Bits, Index};

/// The states may be expanded about this many times each, before the limit counts as exceeded.
const EXPANSIONS_PER_ITEM: usize = 4;

/// Which states with one kernel become one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Merging {
    /// Those that are weakly compatible.
    Pager,
    /// Those with the same lookaheads.
    Canonical,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn split(items: &Items, merged: &Automaton, tracked: &Bits, merging: Merging, limits: &Limits) -> Automaton {
    let mut splitter = Splitter {
        merged,
        merging,
        states: Vec::new(),
        by_core: vec![Vec::new(); merged.states.len()],
        worklist: VecDeque::new(),
    };
    let mut end = Bits::of(items.kinds, [Kind::END]);
    end.intersect(tracked);
    for start in StateId::all(items.starts.len()) {
        splitter.find_or_add(start, &[&end]);
    }
    let mut work = 0;
    while limits.check(Limit::ParserItems, work / EXPANSIONS_PER_ITEM).is_ok()
        && let Some(id) = splitter.worklist.pop_front()
    {
        work += splitter.expand(id, items, tracked);
    }
    splitter.into_automaton(items.starts.len())
}

struct SplitState {
    /// Its state in the automaton that is being split.
    core: StateId,
    /// For each item of the kernel.
    lookaheads: Vec<Bits>,
    transitions: Vec<(SymbolId, StateId)>,
    is_waiting: bool,
}

struct Splitter<'a> {
    merged: &'a Automaton,
    merging: Merging,
    states: Vec<SplitState>,
    by_core: Vec<Vec<StateId>>,
    /// The states that are new, or whose lookaheads have grown.
    worklist: VecDeque<StateId>,
}

impl Splitter<'_> {
    /// Passes a state's lookaheads on to its successors. Returns the number of items that this has touched.
    #[cfg_attr(on_demand, inline)]
    fn expand(&mut self, id: StateId, items: &Items, tracked: &Bits) -> usize {
        self.states[id.index()].is_waiting = false;
        let core = self.merged.state(self.states[id.index()].core);
        let own = self.states[id.index()].lookaheads.clone();
        let predicted = predict(items, &core.kernel, &own, tracked);
        let lookaheads_of = |item: Item| match core.kernel.binary_search(&item) {
            Ok(at) => &own[at],
            Err(_) => &predicted[&items.get(item).head.expect("a start item is in a kernel")],
        };
        let mut transitions = Vec::with_capacity(core.transitions.len());
        let mut work = 0;
        for &(symbol, target) in &core.transitions {
            let kernel = &self.merged.state(target).kernel;
            let passed: Vec<&Bits> = kernel.iter().map(|item| lookaheads_of(item.before_last_symbol())).collect();
            work += kernel.len() * (1 + self.by_core[target.index()].len() / 8);
            transitions.push((symbol, self.find_or_add(target, &passed)));
        }
        self.states[id.index()].transitions = transitions;
        work
    }

    #[cfg_attr(on_demand, inline)]
    fn find_or_add(&mut self, core: StateId, lookaheads: &[&Bits]) -> StateId {
        let alike = &self.by_core[core.index()];
        let known = |id: StateId| &self.states[id.index()].lookaheads;
        let covers = |&id: &StateId| {
            known(id).iter().zip(lookaheads).all(|(old, &new)| match self.merging {
                Merging::Pager => new.is_subset(old),
                Merging::Canonical => new == old,
            })
        };
        if let Some(id) = alike.iter().copied().find(covers) {
            return id;
        }
        let can_merge = |&id: &StateId| self.merging == Merging::Pager && are_weakly_compatible(known(id), lookaheads);
        if let Some(id) = alike.iter().copied().find(can_merge) {
            let state = &mut self.states[id.index()];
            for (old, new) in state.lookaheads.iter_mut().zip(lookaheads) {
                old.union(new);
            }
            if !std::mem::replace(&mut state.is_waiting, true) {
                self.worklist.push_back(id);
            }
            return id;
        }
        let id = StateId::new(self.states.len());
        let lookaheads = lookaheads.iter().copied().cloned().collect();
        self.states.push(SplitState { core, lookaheads, transitions: Vec::new(), is_waiting: true });
        self.by_core[core.index()].push(id);
        self.worklist.push_back(id);
        id
    }

    /// Expanding a state again can leave an old successor unreachable, so the states are numbered anew.
    #[cfg_attr(on_demand, inline)]
    fn into_automaton(self, starts: usize) -> Automaton {
        let mut order: Vec<StateId> = StateId::all(starts).collect();
        let mut numbers: Vec<Option<StateId>> = order.iter().copied().map(Some).collect();
        numbers.resize(self.states.len(), None);
        let mut states = Vec::new();
        while let Some(old) = order.get(states.len()).map(|id| &self.states[id.index()]) {
            let mut transitions = old.transitions.clone();
            for (_, target) in &mut transitions {
                *target = *numbers[target.index()].get_or_insert_with(|| {
                    order.push(*target);
                    StateId::new(order.len() - 1)
                });
            }
            let State { kernel, complete, core, .. } = self.merged.state(old.core);
            states.push(State { kernel: kernel.clone(), transitions, complete: complete.clone(), core: *core });
        }
        Automaton { states, is_complete: self.merged.is_complete && self.worklist.is_empty() }
    }
}

/// The LR(1) closure: the nonterminals that a kernel predicts, each with the tracked tokens that may follow it.
#[cfg_attr(on_demand, inline)]
fn predict(items: &Items, kernel: &[Item], lookaheads: &[Bits], tracked: &Bits) -> FxHashMap<NonterminalId, Bits> {
    let mut predicted: FxHashMap<NonterminalId, Bits> = FxHashMap::default();
    // Returns the nonterminal after the dot, if it is new or has more lookaheads now.
    let pass_on = |predicted: &mut FxHashMap<NonterminalId, Bits>, item: Item, outer: &Bits| {
        let nonterminal = items.get(item).next?.nonterminal()?;
        let rest = items.after_next(item);
        let is_new = !predicted.contains_key(&nonterminal);
        let follow = predicted.entry(nonterminal).or_insert_with(|| Bits::new(items.kinds));
        let has_own = follow.grow_within(&rest.tokens, tracked);
        let has_inherited = follow.grow_within(outer, &rest.empty_before);
        (is_new || has_own || has_inherited).then_some(nonterminal)
    };
    let mut worklist = VecDeque::new();
    for (&item, outer) in kernel.iter().zip(lookaheads) {
        worklist.extend(pass_on(&mut predicted, item, outer));
    }
    while let Some(head) = worklist.pop_front() {
        let outer = predicted[&head].clone();
        for &item in items.initial.get(head) {
            if let Some(inner) = pass_on(&mut predicted, item, &outer)
                && !worklist.contains(&inner)
            {
                worklist.push_back(inner);
            }
        }
    }
    predicted
}

/// Whether any two items that would share a lookahead after a merge share it already in one of the two states.
///
/// They do not just if one item has the token only in the old state, and the other only in the new one.
fn are_weakly_compatible(old: &[Bits], new: &[&Bits]) -> bool {
    (0..old[0].words().len()).all(|word| {
        let mut only_old = 0;
        let mut only_new = 0;
        for (old, new) in old.iter().zip(new) {
            only_old |= old.words()[word] & !new.words()[word];
            only_new |= new.words()[word] & !old.words()[word];
        }
        only_old & only_new == 0
    })
}
