//! Parts that call each other without recursion, and the one part that their copies make.

use rustc_hash::FxHashMap;

use super::part::{Ends, Part};
use crate::automaton::StateId;
use crate::grammar::NonterminalId;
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

    pub fn add(&mut self, part: Part, doors: impl IntoIterator<Item = (NonterminalId, Ends)>) {
        for (nonterminal, ends) in doors {
            self.doors[nonterminal.index()] = Some(Door { part: self.parts.len(), ends });
            self.order.push(nonterminal);
        }
        self.parts.push(part);
    }

    pub fn door(&self, nonterminal: NonterminalId) -> Door {
        self.doors[nonterminal.index()].expect("what is called is an entry of its component")
    }

    /// Replaces every call below `root` as `plan` says. Gives up past `room` states and arcs.
    pub fn expand(&self, root: NonterminalId, plan: impl Fn(NonterminalId) -> Call, room: usize) -> Option<Expansion> {
        let mut copier = Copier {
            network: self,
            plan,
            whole: Part::default(),
            entries: FxHashMap::default(),
            shared: FxHashMap::default(),
            pending: Vec::new(),
        };
        let exit = copier.whole.add_state();
        let ends = Ends { entry: copier.enter(root, exit), exit };
        while let Some(copy) = copier.pending.pop() {
            for &(source, symbol, target) in &self.parts[copy.part].arcs {
                let (source, target) = (copy.of(source), copy.of(target));
                let arc = match symbol.and_then(|symbol| symbol.nonterminal()) {
                    Some(called) => (source, None, copier.enter(called, target)),
                    None => (source, symbol, target),
                };
                copier.whole.arcs.push(arc);
                if copier.whole.size() > room {
                    return None;
                }
            }
        }
        let callers = copier.shared.into_values().map(|(_, callers)| callers);
        let mut confused: Vec<_> = callers.filter(|callers| callers.len() > 1).flatten().collect();
        confused.sort_unstable();
        Some(Expansion { part: copier.whole, ends, confused })
    }
}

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
        self.exit.filter(|&(exit, _)| exit == state).map_or(StateId::new(self.first + state.index()), |(_, back)| back)
    }
}

struct Copier<'a, P> {
    network: &'a Network,
    plan: P,
    whole: Part,
    /// The entry for each nonterminal and each state that it returns to.
    entries: FxHashMap<(NonterminalId, StateId), StateId>,
    /// For each shared part, its copy, and the nonterminal of each way back from it.
    shared: FxHashMap<usize, (Placement, Vec<NonterminalId>)>,
    /// The copies that have states, but no arcs yet.
    pending: Vec<Placement>,
}

impl<P: Fn(NonterminalId) -> Call> Copier<'_, P> {
    /// A state from which the strings of `called` lead to `back`.
    fn enter(&mut self, called: NonterminalId, back: StateId) -> StateId {
        *self.entries.entry((called, back)).or_insert_with(|| {
            let mut place = |part: usize, exit| {
                let copy = Placement { part, first: self.whole.states, exit };
                self.whole.states += self.network.parts[part].states;
                self.pending.push(copy);
                copy
            };
            match (self.plan)(called) {
                Call::Copied(Door { part, ends }) => place(part, Some((ends.exit, back))).of(ends.entry),
                Call::Shared(Door { part, ends }) => {
                    let (copy, callers) = self.shared.entry(part).or_insert_with(|| (place(part, None), Vec::new()));
                    callers.push(called);
                    self.whole.arcs.push((copy.of(ends.exit), None, back));
                    copy.of(ends.entry)
                }
            }
        })
    }
}
