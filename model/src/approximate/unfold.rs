//! The basic algorithm: a component's LR(0) machine, unfolded and then flattened.
//!
//! *Unfolding* splits each state by the stacks that it can have, where stacks are alike if they
//! differ only by loops. So a new state is a path from the start that meets no state twice.
//! *Flattening* drops the stack: each reduction becomes an ε-arc to every state that it can lead to.

use super::budget::Budget;
use super::components::Component;
use super::part::{Ends, Part};
use crate::automaton::StateId;
use crate::error::Limit;
use crate::grammar::{GrammarBuilder, NonterminalId, SymbolId, SymbolKind};
use crate::lr::{Lookahead, Machine};
use crate::support::{Groups, Index};
use crate::weight::Weight;

/// The LR(0) machine of a component, in which all other nonterminals are words.
pub(super) struct Characteristic {
    /// For each state, sorted. The first states belong to the entries.
    edges: Groups<(SymbolId, usize)>,
    /// In the machine's own symbols, as are the bodies of each member's rules.
    entries: Vec<NonterminalId>,
    bodies: Vec<Groups<SymbolId>>,
    /// The grammar's symbol for each of the machine's words.
    words: Vec<SymbolId>,
}

/// Copies of the machine's states, the first of them its start.
#[derive(Default)]
struct Copies {
    /// For each copy, its original, and where its edges begin in `targets`.
    states: Vec<(usize, usize)>,
    targets: Vec<StateId>,
}

impl Characteristic {
    /// Fails with the limit that it would exceed.
    pub fn new(component: &Component<'_>, budget: &mut Budget) -> Result<Self, Limit> {
        let (mut draft, mut words, mut bodies) = (GrammarBuilder::default(), Vec::new(), Vec::new());
        let heads: Vec<_> = (0..component.members.len()).map(|place| draft.helper(&place.to_string())).collect();
        for (&member, &head) in component.members.iter().zip(&heads) {
            let mut own = |symbol: SymbolId| match component.place(symbol) {
                Some(place) => heads[place].symbol(),
                None => {
                    let word = draft.terminal(&symbol.index().to_string());
                    words.extend((word.terminal_index() == Some(words.len())).then_some(symbol));
                    word
                }
            };
            let mut rules = Groups::default();
            for &rule in component.rules.get(member) {
                rules.push_group(component.model.bodies.get(rule).map(&mut own));
            }
            rules.iter().for_each(|body| draft.add_rule(head, body.iter().copied(), Weight::ONE));
            bodies.push(rules);
        }
        let entries: Vec<_> =
            component.entries.iter().filter_map(|entry| Some(heads[component.place(entry.symbol())?])).collect();
        draft.start = Some(entries[0]);
        let model = draft.freeze();

        let mut tightest = Limit::ParserItems;
        let edges = budget.attempt(|budget| {
            let most = budget.limits.get(Limit::ParserItems).min(budget.room() as u64);
            if most < budget.limits.get(Limit::ParserItems) {
                tightest = Limit::AutomatonSize;
            }
            let limits = budget.limits.set(Limit::ParserItems, most);
            let machine = Machine::new(&model, &entries, Lookahead::None, &limits).ok();
            let edges: Option<Groups<_>> = machine.map(|machine| {
                machine.states.iter().map(|it| it.edges.iter().map(|&(symbol, to)| (symbol, to.index()))).collect()
            });
            budget.store(edges.as_ref().map_or(most as usize, |edges| edges.items().len()));
            edges
        });
        Ok(Self { edges: edges.ok_or(tightest)?, entries, bodies, words })
    }

    /// For each entry, the minimal automaton of the unfolded machine.
    pub fn unfolded(&self, budget: &mut Budget) -> Option<Vec<(Part, Ends)>> {
        (0..self.entries.len()).map(|entry| self.flatten(entry, &self.copy(entry, true, budget)?, budget)).collect()
    }

    /// For each entry, the minimal automaton of the machine as it is.
    pub fn flattened(&self, budget: &mut Budget) -> Option<Vec<(Part, Ends)>> {
        (0..self.entries.len()).map(|entry| self.flatten(entry, &self.copy(entry, false, budget)?, budget)).collect()
    }

    /// Copies what a state reaches, depth first. To unfold, a copy is forgotten when the walk leaves
    /// it. Then an edge finds only the copies on its own path, and going back to one collapses a loop.
    fn copy(&self, start: usize, unfolds: bool, budget: &mut Budget) -> Option<Copies> {
        budget.spend(self.edges.len())?;
        let (mut copies, mut known) = (Copies::default(), vec![None; self.edges.len()]);
        let mut add = |copies: &mut Copies, state: usize| {
            let edges = self.edges.get(state).len();
            budget.store(1 + edges)?;
            copies.states.push((state, copies.targets.len()));
            copies.targets.resize(copies.targets.len() + edges, StateId::default());
            Some(StateId::new(copies.states.len() - 1))
        };
        let mut path = vec![(add(&mut copies, start)?, 0)];
        while let Some((copy, edge)) = path.pop() {
            let (state, first) = copies.states[copy.index()];
            let Some(&(_, target)) = self.edges.get(state).get(edge) else {
                known[state].take_if(|_| unfolds);
                continue;
            };
            path.push((copy, edge + 1));
            copies.targets[first + edge] = match known[target] {
                Some(old) => old,
                None => {
                    let new = add(&mut copies, target)?;
                    path.push((new, 0));
                    *known[target].insert(new)
                }
            };
        }
        Some(copies)
    }

    fn flatten(&self, entry: usize, copies: &Copies, budget: &mut Budget) -> Option<(Part, Ends)> {
        let follow = |copy: StateId, symbol: &SymbolId| {
            let (state, first) = copies.states[copy.index()];
            let edge = self.edges.get(state).binary_search_by_key(symbol, |edge| edge.0);
            copies.targets[first + edge.expect("a state that predicts a rule can read its body")]
        };
        let mut part = Part { states: copies.states.len(), arcs: Vec::new() };
        for (source, &(state, first)) in StateId::all(part.states).zip(&copies.states) {
            for (&(symbol, _), &target) in self.edges.get(state).iter().zip(&copies.targets[first..]) {
                match symbol.kind() {
                    SymbolKind::Terminal(word) => part.arcs.push((source, Some(self.words[word.index()]), target)),
                    SymbolKind::Nonterminal(head) => {
                        let bodies = &self.bodies[head.index()];
                        budget.store(bodies.len()).and(budget.spend(bodies.items().len()))?;
                        part.arcs.extend(bodies.iter().map(|body| (body.iter().fold(source, follow), None, target)));
                    }
                }
            }
        }
        let ends = Ends { entry: StateId::new(0), exit: part.add_state() };
        part.arcs.push((follow(ends.entry, &self.entries[entry].symbol()), None, ends.exit));
        let (part, ends) = part.minimal(ends, budget)?.to_part();
        budget.store(part.size()).map(|()| (part, ends))
    }
}
