//! Pereira and Wright's basic algorithm: a component's LR(0) machine, unfolded and then flattened. Both the
//! machine and its unfolding can be exponentially large.
//!
//! *Unfolding* splits each state by the stacks that it can have, where stacks are alike if they
//! differ only by loops. So a new state is a path from the start that meets no state twice.
//! *Flattening* drops the stack: each reduction becomes an ε-arc to every state that it can lead to.

use super::budget::Budget;
use super::components::Component;
use super::part::{Ends, Part};
use crate::automaton::StateId;
use crate::error::Limit;
use crate::grammar::{GrammarBuilder, NonterminalId, PlainGrammar, Restrictions, SymbolId, SymbolKind};
use crate::lr::{Automaton, Items};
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

/// Whether the states of a machine are split by their stacks before it is flattened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stacks {
    Unfolded,
    Ignored,
}

/// Copies of the machine's states, the first of them its start.
#[derive(Default)]
struct Copies {
    states: Vec<CopiedState>,
    /// The target of each edge of each copy.
    targets: Vec<StateId>,
}

#[derive(Clone, Copy)]
struct CopiedState {
    original: usize,
    /// Where its edges begin in `targets`.
    first_edge: usize,
}

impl Characteristic {
    /// Fails with the limit that it would exceed.
    #[cfg_attr(on_demand, inline)]
    pub fn new(component: &Component<'_>, budget: &mut Budget) -> Result<Self, Limit> {
        // The component as a grammar of its own, whose nonterminals are numbered as the members.
        let mut builder = GrammarBuilder::default();
        let heads: Vec<_> = (0..component.members.len()).map(|place| builder.helper(&place.to_string())).collect();
        let mut words = Vec::new();
        let mut bodies = Vec::new();
        for (&member, &head) in component.members.iter().zip(&heads) {
            let mut own_bodies = Groups::default();
            for &rule in component.rules.get(member) {
                for symbol in component.model.bodies.get(rule) {
                    let own = match component.place(symbol) {
                        Some(place) => heads[place].symbol(),
                        None => builder.terminal(&symbol.index().to_string()),
                    };
                    if builder.terminals.len() > words.len() {
                        words.push(symbol);
                    }
                    own_bodies.push(own);
                }
                own_bodies.close();
            }
            for body in own_bodies.iter() {
                builder.add_rule(head, body.iter().copied(), Weight::ONE);
            }
            bodies.push(own_bodies);
        }
        let entries: Vec<_> =
            component.entries.iter().filter_map(|entry| Some(heads[component.place(entry.symbol())?])).collect();
        builder.start = Some(entries[0]);
        let model = builder.freeze();

        let mut tightest = Limit::ParserItems;
        let edges = budget.attempt(|budget| {
            let most = budget.limits.get(Limit::ParserItems).min(budget.room() as u64);
            if most < budget.limits.get(Limit::ParserItems) {
                tightest = Limit::AutomatonSize;
            }
            let limits = budget.limits.set(Limit::ParserItems, most);
            let items = Items::new(&PlainGrammar::new(&model, &entries, &Restrictions::default()));
            let automaton = Automaton::lr0(&items, &limits);
            let edges: Option<Groups<_>> = automaton.is_complete.then(|| {
                let states = automaton.states.iter();
                states.map(|it| it.transitions.iter().map(|&(symbol, to)| (symbol, to.index()))).collect()
            });
            budget.store(edges.as_ref().map_or(most as usize, |edges| edges.items().len()));
            edges
        });
        Ok(Self { edges: edges.ok_or(tightest)?, entries, bodies, words })
    }

    /// For each entry, the minimal automaton of the flattened machine.
    #[cfg_attr(on_demand, inline)]
    pub fn parts(&self, stacks: Stacks, budget: &mut Budget) -> Option<Vec<(Part, Ends)>> {
        let mut parts = Vec::new();
        for entry in 0..self.entries.len() {
            let copies = self.copy(entry, stacks, budget)?;
            parts.push(self.flatten(entry, &copies, budget)?);
        }
        Some(parts)
    }

    /// Copies what a state reaches, depth first. To unfold, a copy is forgotten when the walk leaves
    /// it. Then an edge finds only the copies on its own path, and going back to one collapses a loop.
    #[cfg_attr(on_demand, inline)]
    fn copy(&self, start: usize, stacks: Stacks, budget: &mut Budget) -> Option<Copies> {
        budget.spend(self.edges.len())?;
        let mut copies = Copies::default();
        let mut copy_of = vec![None; self.edges.len()];
        // Each copy on the path of the walk, with the number of its next edge.
        let mut path = vec![(self.add_copy(start, &mut copies, budget)?, 0)];
        while let Some((copy, edge)) = path.pop() {
            let CopiedState { original, first_edge } = copies.states[copy.index()];
            let Some(&(_, target)) = self.edges.get(original).get(edge) else {
                if stacks == Stacks::Unfolded {
                    copy_of[original] = None;
                }
                continue;
            };
            path.push((copy, edge + 1));
            copies.targets[first_edge + edge] = match copy_of[target] {
                Some(known) => known,
                None => {
                    let new = self.add_copy(target, &mut copies, budget)?;
                    copy_of[target] = Some(new);
                    path.push((new, 0));
                    new
                }
            };
        }
        Some(copies)
    }

    /// The targets of its edges are yet to be filled in.
    #[cfg_attr(on_demand, inline)]
    fn add_copy(&self, original: usize, copies: &mut Copies, budget: &mut Budget) -> Option<StateId> {
        let edges = self.edges.get(original).len();
        budget.store(1 + edges)?;
        copies.states.push(CopiedState { original, first_edge: copies.targets.len() });
        copies.targets.resize(copies.targets.len() + edges, StateId::default());
        Some(StateId::new(copies.states.len() - 1))
    }

    #[cfg_attr(on_demand, inline)]
    fn flatten(&self, entry: usize, copies: &Copies, budget: &mut Budget) -> Option<(Part, Ends)> {
        let goto = |copy: StateId, symbol: &SymbolId| {
            let CopiedState { original, first_edge } = copies.states[copy.index()];
            let edge = self.edges.get(original).binary_search_by_key(symbol, |&(label, _)| label);
            copies.targets[first_edge + edge.expect("a state that predicts a rule can read its body")]
        };
        let mut part = Part { states: copies.states.len(), arcs: Vec::new() };
        for (source, copy) in StateId::all(part.states).zip(&copies.states) {
            let targets = &copies.targets[copy.first_edge..];
            for (&(symbol, _), &target) in self.edges.get(copy.original).iter().zip(targets) {
                match symbol.kind() {
                    SymbolKind::Terminal(word) => part.add_arc(source, Some(self.words[word.index()]), target),
                    // Each body that begins here ends in a state that reduces, and so leads to this GOTO.
                    SymbolKind::Nonterminal(head) => {
                        let bodies = &self.bodies[head.index()];
                        budget.store(bodies.len())?;
                        budget.spend(bodies.items().len())?;
                        for body in bodies.iter() {
                            part.add_arc(body.iter().fold(source, goto), None, target);
                        }
                    }
                }
            }
        }
        let ends = Ends { entry: StateId::new(0), exit: part.add_state() };
        part.add_arc(goto(ends.entry, &self.entries[entry].symbol()), None, ends.exit);
        let (part, ends) = part.minimal(ends, budget)?.to_part();
        budget.store(part.size())?;
        Some((part, ends))
    }
}
