//! Parts that call each other without recursion, and the one part that their copies make.

use rustc_hash::FxHashMap;

use super::part::{Ends, Part};
use crate::automaton::StateId;
use crate::grammar::{NonterminalId, SymbolId};
use crate::support::Index;

/// The way through a part that stands for a nonterminal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Door {
    pub part: usize,
    pub ends: Ends,
}

pub(super) struct Network {
    pub parts: Vec<Part>,
    /// The nonterminals that have a door, each after all that it calls.
    pub order: Vec<NonterminalId>,
    doors: Vec<Option<Door>>,
}

/// How a call is replaced.
#[derive(Clone, Copy, Debug)]
pub(super) enum Call {
    /// By a copy of the part, which serves only the calls that return to the same state.
    Copied(Door),
    /// By the one copy of the part that all such calls share. A path may then return from any of them.
    Shared(Door),
}

/// A part without calls.
pub(super) struct Expansion {
    pub part: Part,
    pub ends: Ends,
    /// The nonterminals whose shared copy has several ways back.
    pub confused: Vec<NonterminalId>,
}

impl Network {
    pub fn new(nonterminals: usize) -> Self {
        Self { parts: Vec::new(), order: Vec::new(), doors: vec![None; nonterminals] }
    }

    /// Adds a part, in which each of `entries` has its `ends`.
    #[cfg_attr(on_demand, inline)]
    pub fn add(&mut self, part: Part, entries: &[NonterminalId], ends: &[Ends]) {
        for (&nonterminal, &ends) in entries.iter().zip(ends) {
            self.doors[nonterminal.index()] = Some(Door { part: self.parts.len(), ends });
            self.order.push(nonterminal);
        }
        self.parts.push(part);
    }

    pub fn door(&self, nonterminal: NonterminalId) -> Door {
        self.doors[nonterminal.index()].expect("what is called is an entry of its component")
    }

    /// Replaces every call below `root` as `call_of` says. Gives up past `room` states and arcs.
    #[cfg_attr(on_demand, inline)]
    pub fn expand(
        &self,
        root: NonterminalId,
        call_of: &dyn Fn(NonterminalId) -> Call,
        room: usize,
    ) -> Option<Expansion> {
        let mut copier = Copier {
            network: self,
            call_of,
            whole: Part::default(),
            entries: FxHashMap::default(),
            shared: FxHashMap::default(),
            pending: Vec::new(),
        };
        let exit = copier.whole.add_state();
        let ends = Ends { entry: copier.enter(root, exit), exit };
        while let Some(copy) = copier.pending.pop() {
            for arc in &self.parts[copy.part].arcs {
                let source = copy.of(arc.source);
                let target = copy.of(arc.target);
                match arc.symbol.and_then(SymbolId::nonterminal) {
                    Some(called) => {
                        let entry = copier.enter(called, target);
                        copier.whole.add_arc(source, None, entry);
                    }
                    None => copier.whole.add_arc(source, arc.symbol, target),
                }
                if copier.whole.size() > room {
                    return None;
                }
            }
        }
        let mut confused = Vec::new();
        for (_, callers) in copier.shared.values() {
            if callers.len() > 1 {
                confused.extend_from_slice(callers);
            }
        }
        confused.sort_unstable();
        Some(Expansion { part: copier.whole, ends, confused })
    }
}

/// Where a copy of a part lies among the states of the whole.
#[derive(Clone, Copy)]
struct Placement {
    part: usize,
    first: usize,
    /// The exit, and the state that takes its place. So a call in last place returns straight to the
    /// caller's caller, and can use a copy that is there.
    exit: Option<(StateId, StateId)>,
}

impl Placement {
    fn of(self, state: StateId) -> StateId {
        match self.exit {
            Some((exit, back)) if exit == state => back,
            _ => StateId::new(self.first + state.index()),
        }
    }
}

struct Copier<'a> {
    network: &'a Network,
    call_of: &'a dyn Fn(NonterminalId) -> Call,
    whole: Part,
    /// The entry for each nonterminal and each state that it returns to.
    entries: FxHashMap<(NonterminalId, StateId), StateId>,
    /// For each shared part, its copy, and the nonterminal of each way back from it.
    shared: FxHashMap<usize, (Placement, Vec<NonterminalId>)>,
    /// The copies that have states, but no arcs yet.
    pending: Vec<Placement>,
}

impl Copier<'_> {
    /// A state from which the strings of `called` lead to `back`.
    #[cfg_attr(on_demand, inline)]
    fn enter(&mut self, called: NonterminalId, back: StateId) -> StateId {
        if let Some(&entry) = self.entries.get(&(called, back)) {
            return entry;
        }
        let entry = match (self.call_of)(called) {
            Call::Copied(Door { part, ends }) => self.place(part, Some((ends.exit, back))).of(ends.entry),
            Call::Shared(Door { part, ends }) => {
                let copy = match self.shared.get(&part) {
                    Some(&(copy, _)) => copy,
                    None => self.place(part, None),
                };
                let (_, callers) = self.shared.entry(part).or_insert((copy, Vec::new()));
                callers.push(called);
                self.whole.add_arc(copy.of(ends.exit), None, back);
                copy.of(ends.entry)
            }
        };
        self.entries.insert((called, back), entry);
        entry
    }

    /// Adds the states of a copy. Its arcs follow when it is taken from `pending`.
    fn place(&mut self, part: usize, exit: Option<(StateId, StateId)>) -> Placement {
        let copy = Placement { part, first: self.whole.states, exit };
        self.whole.states += self.network.parts[part].states;
        self.pending.push(copy);
        copy
    }
}
