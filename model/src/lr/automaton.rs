//! The LR(0) automaton: the canonical collection of sets of items.
//!
//! A state is known by its *kernel*, the items that were advanced into it. Its *closure* adds the productions of each
//! nonterminal that stands after a dot. The time is linear in the total size of the closures, which the limit
//! `parser-items` bounds.

use rustc_hash::FxHashMap;

use super::items::{Item, Items};
use crate::error::{Limit, Limits};
use crate::grammar::SymbolId;
use crate::support::{Bits, Index, index_type};

index_type! {
    /// The first states belong to the start symbols, in their order.
    pub(crate) struct StateId;
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// Sorted.
    pub kernel: Vec<Item>,
    /// The shifts and the GOTOs, sorted by symbol.
    pub transitions: Vec<(SymbolId, StateId)>,
    /// The complete items of the closure; sorted.
    pub complete: Vec<Item>,
    /// The LR(0) state that has this kernel. It is the state itself, unless states were split.
    pub core: StateId,
}

#[derive(Debug)]
pub(crate) struct Automaton {
    pub states: Vec<State>,
    /// If not, the limit was exceeded, and the last states lack their transitions.
    pub is_complete: bool,
}

impl Automaton {
    #[cfg_attr(on_demand, inline)]
    pub fn lr0(items: &Items, limits: &Limits) -> Self {
        let mut collection =
            Collection { states: Vec::new(), by_item: vec![None; items.len()], by_kernel: FxHashMap::default() };
        for &start in &items.starts {
            collection.find_or_add(&[start]);
        }
        // For each symbol, the kernel that it leads to from the state at hand.
        let mut successors: Vec<Vec<Item>> = vec![Vec::new(); 2 * items.kinds.max(items.initial.len())];
        let mut size = 0;
        let mut expanded = 0;
        while expanded < collection.states.len() {
            let closure = closure(items, &collection.states[expanded].kernel);
            size += closure.len();
            if limits.check(Limit::ParserItems, size).is_err() {
                break;
            }
            let mut symbols = Vec::new();
            let mut complete = Vec::new();
            for item in closure {
                let Some(symbol) = items.get(item).next else {
                    complete.push(item);
                    continue;
                };
                if successors[symbol.index()].is_empty() {
                    symbols.push(symbol);
                }
                successors[symbol.index()].push(item.advanced());
            }
            symbols.sort_unstable();
            complete.sort_unstable();

            let mut transitions = Vec::with_capacity(symbols.len());
            for symbol in symbols {
                let kernel = &mut successors[symbol.index()];
                kernel.sort_unstable();
                transitions.push((symbol, collection.find_or_add(kernel)));
                kernel.clear();
            }
            collection.states[expanded].transitions = transitions;
            collection.states[expanded].complete = complete;
            expanded += 1;
        }
        Self { is_complete: expanded == collection.states.len(), states: collection.states }
    }

    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    /// Where a shift or a GOTO leads.
    pub fn target(&self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        let transitions = &self.state(state).transitions;
        let at = transitions.binary_search_by_key(&symbol, |transition| transition.0).ok()?;
        Some(transitions[at].1)
    }
}

#[cfg_attr(on_demand, inline)]
pub(crate) fn closure(items: &Items, kernel: &[Item]) -> Vec<Item> {
    let mut closure = kernel.to_vec();
    let mut predicted = Bits::new(items.initial.len());
    let mut done = 0;
    while let Some(&item) = closure.get(done) {
        if let Some(nonterminal) = items.get(item).next.and_then(SymbolId::nonterminal)
            && predicted.insert(nonterminal)
        {
            closure.extend_from_slice(items.initial.get(nonterminal));
        }
        done += 1;
    }
    closure
}

struct Collection {
    states: Vec<State>,
    /// The states whose kernel is one item. Most transitions lead to these, so they are spared the hashing.
    by_item: Vec<Option<StateId>>,
    by_kernel: FxHashMap<Vec<Item>, StateId>,
}

impl Collection {
    #[cfg_attr(on_demand, inline)]
    fn find_or_add(&mut self, kernel: &[Item]) -> StateId {
        let known = match kernel {
            [item] => self.by_item[item.index()],
            _ => self.by_kernel.get(kernel).copied(),
        };
        if let Some(id) = known {
            return id;
        }
        let id = StateId::new(self.states.len());
        if let [item] = kernel {
            self.by_item[item.index()] = Some(id);
        } else {
            self.by_kernel.insert(kernel.to_vec(), id);
        }
        self.states.push(State { kernel: kernel.to_vec(), transitions: Vec::new(), complete: Vec::new(), core: id });
        id
    }
}
