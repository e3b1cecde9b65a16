//! The automaton of item sets: LR(0), or LR(1).
//!
//! Two LR(1) states with the same items are merged where they are *weakly compatible* in Pager's
//! sense, which causes no conflict in a grammar that has none. So the machine takes every LR(1)
//! grammar, and has about the size of the LR(0) machine.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::conflict::Conflict;
use super::items::{Beginning, Item, Items, grow, includes};
use crate::error::{Error, Limit, Limits};
use crate::grammar::{Model, NonterminalId, SymbolId};
use crate::lex::Kind;
use crate::support::{Bits, Index, index_type};

index_type! {
    /// The first states belong to the start symbols, in their order.
    pub struct SetId;
}

/// What a machine knows of the next token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookahead {
    /// Nothing. This gives the whole LR(0) machine, and looks for no conflicts.
    None,
    /// As much as parsing needs. The construction stops at the first conflict.
    Merged,
    /// All, so that each conflict arises after its very prefix. It stops soon after the first.
    Canonical,
}

/// After the first conflict, this many more states are searched for others.
const STATES_AFTER_CONFLICT: usize = 200;

#[derive(Debug)]
pub struct ItemSet {
    /// The items that were advanced into this state; sorted.
    pub kernel: Vec<Item>,
    /// One set for each of those.
    lookaheads: Vec<Bits>,
    /// Sorted by symbol.
    pub edges: Vec<(SymbolId, SetId)>,
    /// The complete items, those of ε-rules included, each with the kinds of tokens that may follow.
    pub reductions: Vec<(Item, Bits)>,
    /// The edge by which it was first reached.
    pub parent: Option<(SetId, SymbolId)>,
}

#[derive(Debug)]
pub struct Machine {
    pub items: Items,
    /// With merged lookaheads, a few may have been left unreachable.
    pub states: Vec<ItemSet>,
    /// If there are any, the machine is unfinished.
    pub conflicts: Vec<Conflict>,
}

impl Machine {
    pub fn new(model: &Model, starts: &[NonterminalId], lookahead: Lookahead, limits: &Limits) -> Result<Self, Error> {
        let items = Items::new(model, starts, lookahead != Lookahead::None);
        let mut sets = Sets { lookahead, states: Vec::new(), by_kernel: FxHashMap::default(), open: VecDeque::new() };
        let end = Bits::of(items.kinds, (items.kinds > 0).then_some(Kind::END));
        for &start in &items.starts {
            sets.find(vec![start], &[&end], None);
        }
        let (mut conflicts, mut size, mut closed, mut patience) = (Vec::new(), 0, 0, STATES_AFTER_CONFLICT);
        let mut predicted = vec![None; model.nonterminals.len()];
        while let Some(id) = sets.open.pop_front() {
            let (kernel, lookaheads) = (&sets.states[id.index()].kernel, sets.states[id.index()].lookaheads.clone());
            let heads = predict(&items, kernel, &lookaheads, &mut predicted);
            let mut closure: Vec<(Item, &Bits)> = kernel.iter().copied().zip(&lookaheads).collect();
            for (head, kinds) in &heads {
                closure.extend(items.initial.get(*head).iter().map(|&item| (item, kinds)));
            }
            if id.index() == closed {
                (size, closed) = (size + closure.len(), closed + 1);
            }
            if conflicts.is_empty() {
                limits.check(Limit::ParserItems, size)?;
            }
            closure.sort_by_cached_key(|&(item, _)| (items.place(item).next, item));
            if lookahead != Lookahead::None {
                Conflict::find(&items, id, &closure, &mut conflicts);
            }
            sets.expand(&items, id, &closure);
            if !conflicts.is_empty() {
                patience -= 1;
                if lookahead == Lookahead::Merged || patience == 0 || limits.check(Limit::ParserItems, size).is_err() {
                    break;
                }
            }
        }
        Ok(Self { items, states: sets.states, conflicts })
    }

    /// The number of a start symbol, and the symbols that lead from its state to this one.
    pub fn prefix(&self, mut state: SetId) -> (usize, Vec<SymbolId>) {
        let mut symbols = Vec::new();
        while let Some((parent, symbol)) = self.states[state.index()].parent {
            symbols.push(symbol);
            state = parent;
        }
        symbols.reverse();
        (state.index(), symbols)
    }
}

/// The nonterminals that a kernel predicts, each with what may follow it. `found` is left empty.
fn predict(items: &Items, kernel: &[Item], follows: &[Bits], found: &mut [Option<Bits>]) -> Vec<(NonterminalId, Bits)> {
    let (mut heads, mut open) = (Vec::new(), VecDeque::new());
    let mut add = |found: &mut [Option<Bits>], head: NonterminalId, after: &Beginning, outer: &Bits| {
        let is_new = found[head.index()].is_none();
        heads.extend(is_new.then_some(head));
        let kinds = found[head.index()].get_or_insert_with(|| Bits::new(items.kinds));
        is_new | grow(kinds, &after.kinds) | (after.is_nullable && grow(kinds, outer))
    };
    for (place, outer) in kernel.iter().map(|&item| items.place(item)).zip(follows) {
        let head = place.next.and_then(SymbolId::nonterminal);
        open.extend(head.filter(|&head| add(found, head, &place.after, outer)));
    }
    while let Some(head) = open.pop_front() {
        let outer = found[head.index()].clone().unwrap_or_default();
        for (corner, after) in &items.corners[head.index()] {
            if add(found, *corner, after, &outer) && !open.contains(corner) {
                open.push_back(*corner);
            }
        }
    }
    heads.into_iter().map(|head| (head, found[head.index()].take().unwrap_or_default())).collect()
}

struct Sets {
    lookahead: Lookahead,
    states: Vec<ItemSet>,
    by_kernel: FxHashMap<Vec<Item>, Vec<SetId>>,
    /// The states that are new, or whose lookaheads have grown.
    open: VecDeque<SetId>,
}

impl Sets {
    /// Sets a state's edges and reductions from its closure, which is sorted by the next symbol.
    fn expand(&mut self, items: &Items, id: SetId, closure: &[(Item, &Bits)]) {
        let (mut edges, mut reductions) = (Vec::new(), Vec::new());
        for group in closure.chunk_by(|one, other| items.place(one.0).next == items.place(other.0).next) {
            if let Some(symbol) = items.place(group[0].0).next {
                let (kernel, lookaheads): (_, Vec<_>) = group.iter().map(|&(item, it)| (item.advanced(), it)).unzip();
                edges.push((symbol, self.find(kernel, &lookaheads, Some((id, symbol)))));
            } else {
                reductions.extend(group.iter().map(|&(item, kinds)| (item, kinds.clone())));
            }
        }
        (self.states[id.index()].edges, self.states[id.index()].reductions) = (edges, reductions);
    }

    fn find(&mut self, kernel: Vec<Item>, lookaheads: &[&Bits], parent: Option<(SetId, SymbolId)>) -> SetId {
        let alike = self.by_kernel.get(&kernel).map_or(&[][..], Vec::as_slice);
        let known = |id: &SetId| self.states[id.index()].lookaheads.iter().zip(lookaheads);
        let merges = self.lookahead == Lookahead::Merged;
        let covers = |id: &&SetId| known(id).all(|(old, &new)| if merges { includes(old, new) } else { old == new });
        if let Some(&id) = alike.iter().find(covers) {
            return id;
        }
        let fits = |id: &&SetId| merges && are_weakly_compatible(&self.states[id.index()].lookaheads, lookaheads);
        if let Some(&id) = alike.iter().find(fits) {
            self.states[id.index()].lookaheads.iter_mut().zip(lookaheads).for_each(|(old, new)| old.union(new));
            if !self.open.contains(&id) {
                self.open.push_back(id);
            }
            return id;
        }
        let (id, lookaheads) = (SetId::new(self.states.len()), lookaheads.iter().copied().cloned().collect());
        self.by_kernel.entry(kernel.clone()).or_default().push(id);
        self.states.push(ItemSet { kernel, lookaheads, edges: Vec::new(), reductions: Vec::new(), parent });
        self.open.push_back(id);
        id
    }
}

/// Whether any two items that would share a lookahead after a merge share one already.
fn are_weakly_compatible(old: &[Bits], new: &[&Bits]) -> bool {
    (0..old.len()).all(|one| {
        (0..one).all(|other| {
            old[one].meets(&old[other])
                || new[one].meets(new[other])
                || !(old[one].meets(new[other]) || new[one].meets(&old[other]))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::GrammarBuilder;

    #[test]
    fn only_the_states_that_lookaheads_tell_apart_are_split() {
        let count = |rules: &str, lookahead| {
            let model = GrammarBuilder::of_rules(rules).freeze();
            let machine = Machine::new(&model, &[model.start()], lookahead, &Limits::DEFAULT);
            machine.map(|machine| (machine.states.len(), machine.conflicts.len())).unwrap()
        };
        let kinds = [Lookahead::None, Lookahead::Merged, Lookahead::Canonical];
        assert_eq!(kinds.map(|kind| count("S -> C C\nC -> 'c' C | 'd'", kind)), [(7, 0), (7, 0), (10, 0)]);
        let beyond_lalr = "S -> 'a' E 'c' | 'a' F 'd' | 'b' F 'c' | 'b' E 'd'\nE -> 'e'\nF -> 'e'";
        assert_eq!(kinds.map(|kind| count(beyond_lalr, kind)), [(13, 0), (14, 0), (14, 0)]);
        assert_eq!(count("S -> S S | 'a'", Lookahead::None), (4, 0));
    }
}
