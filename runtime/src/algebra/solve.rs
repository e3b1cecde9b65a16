//! The value of a stored forest in a weight algebra.
//!
//! Components are taken in dependency order, and a node on no cycle is one sum. A cycle goes through
//! algorithm 1 of Mörbitz and Vogler, with a worklist: a node is summed anew when a child has changed. In a
//! superior algebra Knuth's algorithm goes first, which leaves the worklist one round that changes nothing.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use smallvec::SmallVec;

use super::WeightAlgebra;
use super::step::{Place, Step};
use super::weights::accumulate;
use crate::error::{Error, Limit};
use crate::forest::{Fact, Label, Source, Stored};
use crate::grammar::RuleId;
use crate::support::{Components, EdgeId, Groups, Index, NodeId, shortest_cycle};

pub(super) fn evaluate<A: WeightAlgebra>(forest: &Stored, algebra: &A) -> Result<Option<A::Value>, Error> {
    let count = forest.graph.node_count();
    let components = Components::new(count, |node| forest.below(node));
    let mut solver = Solver { forest, algebra, values: vec![None; count], places: vec![0; count] };
    for members in components.iter() {
        if components.on_cycle(members[0]) {
            solver.solve_cycle(members, &components)?;
        } else {
            solver.values[members[0].index()] = solver.sum(members[0])?;
        }
    }
    Ok(solver.values.swap_remove(forest.root.index()))
}

struct Solver<'a, A: WeightAlgebra> {
    forest: &'a Stored,
    algebra: &'a A,
    values: Vec<Option<A::Value>>,
    /// For each node of the cycle at hand, its place among the members.
    places: Vec<u32>,
}

impl<A: WeightAlgebra> Solver<'_, A> {
    fn sum(&self, node: NodeId) -> Result<Option<A::Value>, Error> {
        let mut sum = None;
        for (label, children) in self.forest.ways(node) {
            accumulate(self.algebra, &mut sum, self.term(node, label, children)?);
        }
        Ok(sum)
    }

    fn term(&self, head: NodeId, label: Label, children: &[NodeId]) -> Result<Option<A::Value>, Error> {
        let values = children.iter().map(|child| self.values[child.index()].as_ref());
        let Some(values) = values.collect::<Option<SmallVec<[_; 4]>>>() else { return Ok(None) };
        let id = match (label, &*values) {
            (Label::Rule(id), _) => id,
            (Label::Nothing, [only]) => return Ok(Some((*only).clone())),
            _ => return self.algebra.join(self.forest.part(label), &values).map(Some),
        };
        let (grammar, mut borders) = (&self.forest.grammar, SmallVec::new());
        let (arguments, paths) = values.split_at(grammar.model().body_nonterminals(id).count());
        let step = Step { grammar, id, place: self.place(head, id, children, &mut borders) };
        match self.algebra.apply(step, arguments) {
            Some(value) if !paths.is_empty() => self.algebra.join(None, &[&[&value], paths].concat()).map(Some),
            value => Ok(value),
        }
    }

    fn place<'p>(
        &'p self,
        head: NodeId,
        rule: RuleId,
        children: &[NodeId],
        borders: &'p mut SmallVec<[usize; 6]>,
    ) -> Option<Place<'p>> {
        let span = |node: &NodeId| match self.forest.facts[node.index()] {
            Fact::Symbol(_, Some((start, end))) => Some(start as usize..end as usize),
            _ => None,
        };
        let (whole, Source::Sentence(words)) = (span(&head)?, self.forest.source.as_ref()?) else { return None };
        let (mut children, mut covered) = (children.iter(), 0);
        borders.push(0);
        for symbol in self.forest.grammar.model().bodies.get(rule) {
            covered += if symbol.terminal().is_some() { 1 } else { span(children.next()?)?.len() };
            borders.push(covered);
        }
        Some(Place { words, start: whole.start, borders })
    }

    fn place_of(&self, member: NodeId) -> usize {
        self.places[member.index()] as usize
    }

    fn solve_cycle(&mut self, members: &[NodeId], components: &Components<NodeId>) -> Result<(), Error> {
        (0..).zip(members).for_each(|(place, member)| self.places[member.index()] = place);
        let graph = &self.forest.graph;
        let edges: Vec<EdgeId> = members.iter().flat_map(|&member| graph.edges_of(member)).copied().collect();
        let is_member = |node: &NodeId| components.together(*node, members[0]);
        let uses = edges.iter().flat_map(|&edge| graph.children(edge).iter().map(move |child| (child, edge)));
        let uses = uses.filter(|(child, _)| is_member(child)).map(|(&child, edge)| (self.place_of(child), edge));
        let uses = Groups::by_key(members.len(), uses);
        if self.algebra.is_superior() {
            self.best_first(&edges, &uses)?;
        }
        let Some((restless, limit)) = self.iterate(members, &uses)? else { return Ok(()) };
        let cycle = shortest_cycle(members.len(), self.place_of(restless), |place| {
            self.forest.below(members[place]).filter(is_member).map(|child| self.place_of(child))
        });
        let cycle = cycle.into_iter().filter_map(|place| self.forest.name_of(members[place])).collect();
        Err(Error::unsettled(cycle, limit, self.forest.grammar.limits()))
    }

    /// Gives each node the best value that is on offer, once. An edge offers when its children have values.
    fn best_first(&mut self, edges: &[EdgeId], uses: &Groups<EdgeId>) -> Result<(), Error> {
        let (graph, algebra) = (&self.forest.graph, self.algebra);
        let (mut offers, mut ready) = (BinaryHeap::new(), edges);
        loop {
            for &edge in ready.iter().filter(|&&edge| self.values[graph.head(edge).index()].is_none()) {
                let value = self.term(graph.head(edge), graph.label(edge), graph.children(edge))?;
                offers.extend(value.map(|value| Offer { algebra, value, edge }));
            }
            let Some(Offer { value, edge, .. }) = offers.pop() else { return Ok(()) };
            let (head, is_first) = (graph.head(edge), self.values[graph.head(edge).index()].is_none());
            self.values[head.index()].get_or_insert(value);
            ready = if is_first { uses.get(self.place_of(head)) } else { &[] };
        }
    }

    /// If the values do not settle, returns a node that still changes, and the limit that it passed.
    fn iterate(&mut self, members: &[NodeId], uses: &Groups<EdgeId>) -> Result<Option<(NodeId, Limit)>, Error> {
        let (graph, limits) = (&self.forest.graph, self.forest.grammar.limits());
        // A good value may need one round for each node to get about.
        let most_changes = members.len() as u64 + limits.get(Limit::ValueChanges);
        let mut budget = limits.get(Limit::SolverSteps);
        let mut queue: VecDeque<usize> = (0..members.len()).collect();
        let (mut is_queued, mut changes) = (vec![true; members.len()], vec![0; members.len()]);
        while let Some(place) = queue.pop_front() {
            let node = members[place];
            let Some(left) = budget.checked_sub(graph.edges_of(node).len() as u64) else {
                return Ok(Some((node, Limit::SolverSteps)));
            };
            (budget, is_queued[place]) = (left, false);
            let sum = self.sum(node)?;
            if sum == self.values[node.index()] {
                continue;
            }
            self.values[node.index()] = sum;
            changes[place] += 1;
            if changes[place] > most_changes {
                return Ok(Some((node, Limit::ValueChanges)));
            }
            let users = uses.get(place).iter().map(|&edge| self.place_of(graph.head(edge)));
            queue.extend(users.filter(|&user| !std::mem::replace(&mut is_queued[user], true)));
        }
        Ok(None)
    }
}

/// An entry of a heap that yields the best value first, and among ties the first edge.
struct Offer<'a, A: WeightAlgebra> {
    algebra: &'a A,
    value: A::Value,
    edge: EdgeId,
}

impl<A: WeightAlgebra> Ord for Offer<'_, A> {
    fn cmp(&self, other: &Self) -> Ordering {
        let beats = |one: &Self, other: &Self| self.algebra.beats(&one.value, &other.value);
        beats(self, other).cmp(&beats(other, self)).then(other.edge.cmp(&self.edge))
    }
}

impl<A: WeightAlgebra> PartialOrd for Offer<'_, A> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<A: WeightAlgebra> PartialEq for Offer<'_, A> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<A: WeightAlgebra> Eq for Offer<'_, A> {}
