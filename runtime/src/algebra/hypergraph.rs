//! The value of a stored forest in a weight algebra.
//!
//! A node on no cycle is one sum, which applies each of its edges once. A cycle goes through fixed-point
//! iteration with a worklist, which ends if the algebra is closed. In a superior algebra Knuth's algorithm goes
//! first, which leaves the iteration one round that changes nothing.

use smallvec::SmallVec;

use super::WeightAlgebra;
use super::step::{Place, Step};
use super::weights::accumulate;
use crate::error::{Error, Limit};
use crate::forest::{Fact, Label, Source, Stored};
use crate::grammar::RuleId;
use crate::support::equations::{Component, Condensation, CyclicComponent, Kleene, Labels, Schedule, Variable, knuth};
use crate::support::{Bits, EdgeId, Index, NodeId};

pub(super) fn evaluate<A: WeightAlgebra>(forest: &Stored, algebra: &A) -> Result<Option<A::Value>, Error> {
    let graph = &forest.graph;
    // A stored forest has only edges that a complete derivation uses.
    let live = Bits::of(graph.edge_ids().len(), graph.edge_ids());
    let condensation = Condensation::new(graph, &live);
    let mut evaluation = Evaluation { forest, algebra, values: vec![None; graph.node_count()] };
    for component in condensation.components() {
        match component {
            Component::Acyclic(node) => evaluation.values[node.index()] = evaluation.sum(node)?,
            Component::Cyclic(nodes) => {
                let cycle = condensation.equations(nodes);
                if algebra.is_superior() {
                    evaluation.best_first(&cycle)?;
                }
                evaluation.iterate(&cycle)?;
            }
        }
    }
    Ok(evaluation.values.swap_remove(forest.root.index()))
}

struct Evaluation<'a, A: WeightAlgebra> {
    forest: &'a Stored,
    algebra: &'a A,
    /// For each node; `None` is zero.
    values: Vec<Option<A::Value>>,
}

impl<A: WeightAlgebra> Evaluation<'_, A> {
    fn sum(&self, node: NodeId) -> Result<Option<A::Value>, Error> {
        let mut sum = None;
        for &edge in self.forest.graph.edges_of(node) {
            accumulate(self.algebra, &mut sum, self.apply(node, edge)?);
        }
        Ok(sum)
    }

    /// The operation of an edge, on the values that its children have now.
    fn apply(&self, head: NodeId, edge: EdgeId) -> Result<Option<A::Value>, Error> {
        let Stored { grammar, graph, .. } = self.forest;
        let children = graph.children(edge);
        let values = children.iter().map(|child| self.values[child.index()].as_ref());
        let Some(values) = values.collect::<Option<SmallVec<[_; 4]>>>() else { return Ok(None) };
        let rule = match (graph.label(edge), &*values) {
            (Label::Rule(rule), _) => rule,
            (Label::Nothing, [only]) => return Ok(Some((*only).clone())),
            (label, _) => return self.algebra.join(self.forest.part(label), &values).map(Some),
        };
        // On an automaton, the paths that read the rule's own words follow its arguments.
        let (arguments, paths) = values.split_at(grammar.model().body_nonterminals(rule).count());
        let mut borders = SmallVec::new();
        let step = Step { grammar, id: rule, place: place(self.forest, head, rule, children, &mut borders) };
        match self.algebra.apply(step, arguments) {
            Some(value) if !paths.is_empty() => self.algebra.join(None, &[&[&value], paths].concat()).map(Some),
            value => Ok(value),
        }
    }

    /// Knuth's algorithm. The algebra's promise to be superior is not trusted: labels are only set, so it ends
    /// in any case, and the iteration after it corrects what is wrong.
    fn best_first(&mut self, cycle: &CyclicComponent<'_>) -> Result<(), Error> {
        let algebra = self.algebra;
        let beats = |one: &A::Value, other: &A::Value| algebra.beats(one, other);
        knuth::<_, Error>(&cycle.system, Labels::Setting, beats, |variable, term| {
            let head = cycle.node(variable);
            let Some(value) = self.apply(head, cycle.edge(term))? else { return Ok(None) };
            let best = &mut self.values[head.index()];
            if best.as_ref().is_some_and(|best| !beats(&value, best)) {
                return Ok(None);
            }
            *best = Some(value.clone());
            Ok(Some(value))
        })?;
        Ok(())
    }

    /// Sums a node anew whenever one of its children has changed.
    fn iterate(&mut self, cycle: &CyclicComponent<'_>) -> Result<(), Error> {
        let limits = self.forest.grammar.limits();
        // A good value may need one round for each node to get about.
        let most_changes = cycle.nodes.len() as u64 + limits.get(Limit::ValueChanges);
        let mut changes = vec![0; cycle.nodes.len()];
        let mut steps = 0;
        let mut iteration = Kleene::new(&cycle.system, Schedule::Worklist);
        while let Some(variable) = iteration.next_variable() {
            steps += cycle.system.terms(variable).len() as u64;
            if steps > limits.get(Limit::SolverSteps) {
                return Err(unsettled(self.forest, cycle, variable, Limit::SolverSteps));
            }
            limits.tick()?;
            let node = cycle.node(variable);
            let sum = self.sum(node)?;
            if sum == self.values[node.index()] {
                continue;
            }
            self.values[node.index()] = sum;
            changes[variable.index()] += 1;
            if changes[variable.index()] > most_changes {
                return Err(unsettled(self.forest, cycle, variable, Limit::ValueChanges));
            }
            iteration.mark_changed(variable);
        }
        Ok(())
    }
}

/// Where in the sentence a rule is applied; `None` if the input is no sentence. It borrows `borders` as a buffer.
#[inline]
fn place<'a>(
    forest: &'a Stored,
    head: NodeId,
    rule: RuleId,
    children: &[NodeId],
    borders: &'a mut SmallVec<[usize; 6]>,
) -> Option<Place<'a>> {
    let span = |node: &NodeId| match forest.facts[node.index()] {
        Fact::Symbol(_, Some((start, end))) => Some(start as usize..end as usize),
        _ => None,
    };
    let start = span(&head)?.start;
    let Source::Sentence(words) = forest.source.as_ref()? else { return None };
    let mut children = children.iter();
    let mut covered = 0;
    borders.push(0);
    for symbol in forest.grammar.model().bodies.get(rule) {
        covered += if symbol.terminal().is_some() { 1 } else { span(children.next()?)?.len() };
        borders.push(covered);
    }
    Some(Place { words, start, borders })
}

/// The error that names a shortest cycle through a variable that still changes.
#[cfg_attr(on_demand, inline)]
fn unsettled(forest: &Stored, cycle: &CyclicComponent<'_>, variable: Variable, limit: Limit) -> Error {
    let variables = cycle.system.cycle_through(variable, &|_| true);
    let names = variables.into_iter().filter_map(|variable| forest.name_of(cycle.node(variable))).collect();
    Error::unsettled(names, limit, forest.grammar.limits())
}
