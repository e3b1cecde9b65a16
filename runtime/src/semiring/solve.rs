//! The value of every node of a hypergraph: the sum, over its derivations, of their products.
//!
//! Components are taken in dependency order. A node on no cycle is one sum; a cycle goes to the
//! semiring. A cycle that cannot be solved spoils only the nodes that use it. Apart from the cycles,
//! the cost is linear.

use super::{Cycle, Ordered, Reason, Semiring, Unsolved, Variable, add_to};
use crate::error::{Error, Limit, Limits};
use crate::support::{Bits, Components, EdgeId, Hypergraph, Index, NodeId, shortest_cycle};

/// A cycle that could not be solved.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub reason: Reason,
    pub cycle: Vec<NodeId>,
}

impl Failure {
    /// `name` gives `None` for nodes that mean nothing to a user.
    pub fn into_error(self, limits: &Limits, name: impl FnMut(NodeId) -> Option<String>) -> Error {
        let cycle = self.cycle.into_iter().filter_map(name).collect();
        match self.reason {
            Reason::Diverges => Error::diverges(cycle),
            Reason::Unsupported(cause) => Error::unsolved(cycle, cause),
            Reason::TooMuchWork => limits.passed(Limit::SolverSteps),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Solution<S> {
    values: Vec<S>,
    /// For each node that has no value, the failure that spoils it.
    spoiled_by: Vec<Option<u32>>,
    failures: Vec<Failure>,
}

impl<S> Solution<S> {
    pub fn get(&self, node: NodeId) -> Result<&S, &Failure> {
        match self.spoiled_by[node.index()] {
            Some(failure) => Err(&self.failures[failure as usize]),
            None => Ok(&self.values[node.index()]),
        }
    }

    /// All values, unless any is missing.
    pub fn into_values(self) -> Result<Vec<S>, Failure> {
        self.failures.into_iter().next().map_or(Ok(self.values), Err)
    }
}

/// The inside values of a hypergraph whose labels are `L`.
pub(crate) trait Solve<L> {
    /// `budget` bounds the products that each cycle may take. An edge that weighs zero is absent.
    fn solve<S: Semiring>(&self, weigh: impl Fn(L) -> S, budget: u64) -> Solution<S>;

    /// As [`solve`](Self::solve), with each node's best edge: the first among ties. Following the
    /// best edges always ends.
    fn choose<S: Ordered>(&self, weigh: impl Fn(L) -> S, budget: u64) -> (Solution<S>, Vec<Option<EdgeId>>);
}

impl<L: Copy> Solve<L> for Hypergraph<L> {
    fn solve<S: Semiring>(&self, weigh: impl Fn(L) -> S, budget: u64) -> Solution<S> {
        Solver::new(self, weigh, budget).run(|_, _, _| {}, |cycle, _| S::solve(cycle))
    }

    fn choose<S: Ordered>(&self, weigh: impl Fn(L) -> S, budget: u64) -> (Solution<S>, Vec<Option<EdgeId>>) {
        let (mut chosen, mut on_cycles) = (vec![None; self.node_count()], Vec::new());
        let solution = Solver::new(self, weigh, budget).run(
            |edge, value: &S, so_far| {
                if value.beats(so_far) {
                    chosen[self.head(edge).index()] = Some(edge);
                }
            },
            |cycle, edges| {
                let (values, terms) = cycle.best_terms()?;
                on_cycles.extend(terms.into_iter().flatten().map(|term| edges[term]));
                Ok(values)
            },
        );
        on_cycles.into_iter().for_each(|edge| chosen[self.head(edge).index()] = Some(edge));
        (solution, chosen)
    }
}

struct Solver<'a, L, S, W> {
    graph: &'a Hypergraph<L>,
    weigh: W,
    budget: u64,
    /// The edges that take part in some derivation.
    live: Bits,
    /// For each node of the cycle at hand, its variable.
    variables: Vec<Option<Variable>>,
    solution: Solution<S>,
}

impl<'a, L: Copy, S: Semiring, W: Fn(L) -> S> Solver<'a, L, S, W> {
    fn new(graph: &'a Hypergraph<L>, weigh: W, budget: u64) -> Self {
        let count = graph.node_count();
        let live = graph.derivable(|label| !weigh(label).is_zero()).edges;
        let solution = Solution { values: vec![S::zero(); count], spoiled_by: vec![None; count], failures: Vec::new() };
        Self { graph, weigh, budget, live, variables: vec![None; count], solution }
    }

    /// `observe` sees each edge of a node on no cycle, with its value and the sum before it.
    /// `solve` gets each cycle, with the edge of each term.
    fn run(
        mut self,
        mut observe: impl FnMut(EdgeId, &S, &S),
        mut solve: impl FnMut(&Cycle<S>, &[EdgeId]) -> Result<Vec<S>, Unsolved>,
    ) -> Solution<S> {
        let components = Components::new(self.graph.node_count(), |node| self.graph.below(node, &self.live));
        for members in components.iter() {
            if let Some(failure) = self.failure_below(members) {
                self.spoil(members, failure);
            } else if components.on_cycle(members[0]) {
                self.solve_cycle(members, &mut solve);
            } else {
                let mut sum = S::zero();
                for edge in self.live_edges(members[0]) {
                    let value = self.coefficient(edge);
                    observe(edge, &value, &sum);
                    add_to(&mut sum, value);
                }
                self.solution.values[members[0].index()] = sum;
            }
        }
        self.solution
    }

    fn live_edges(&self, node: NodeId) -> impl Iterator<Item = EdgeId> {
        self.graph.edges_of(node).iter().copied().filter(|&edge| self.live.contains(edge))
    }

    /// An edge's weight times those of its children that are no variables.
    fn coefficient(&self, edge: EdgeId) -> S {
        let known = self.graph.children(edge).iter().filter(|child| self.variables[child.index()].is_none());
        let values = known.map(|child| self.solution.values[child.index()].clone());
        values.fold((self.weigh)(self.graph.label(edge)), S::mul)
    }

    fn failure_below(&self, members: &[NodeId]) -> Option<u32> {
        if self.solution.failures.is_empty() {
            return None;
        }
        let mut below = members.iter().flat_map(|&member| self.graph.below(member, &self.live));
        below.find_map(|child| self.solution.spoiled_by[child.index()])
    }

    fn spoil(&mut self, members: &[NodeId], failure: u32) {
        members.iter().for_each(|member| self.solution.spoiled_by[member.index()] = Some(failure));
    }

    fn solve_cycle(
        &mut self,
        members: &[NodeId],
        solve: impl FnOnce(&Cycle<S>, &[EdgeId]) -> Result<Vec<S>, Unsolved>,
    ) {
        for (variable, member) in Variable::all(members.len()).zip(members) {
            self.variables[member.index()] = Some(variable);
        }
        let (mut cycle, mut edges) = (Cycle::new(self.budget), Vec::new());
        for &member in members {
            for edge in self.live_edges(member) {
                let children = self.graph.children(edge).iter();
                cycle.add_term(self.coefficient(edge), children.filter_map(|child| self.variables[child.index()]));
                edges.push(edge);
            }
            cycle.end_equation();
        }
        members.iter().for_each(|member| self.variables[member.index()] = None);

        match solve(&cycle, &edges) {
            Ok(values) => {
                assert_eq!(values.len(), members.len(), "`Semiring::solve` must give one value for each variable");
                members.iter().zip(values).for_each(|(member, value)| self.solution.values[member.index()] = value);
            }
            Err(unsolved) => {
                let blamed = blamed_cycle(&cycle, &unsolved.suspects);
                let cycle = blamed.into_iter().map(|variable| members[variable.index()]).collect();
                self.spoil(members, self.solution.failures.len() as u32);
                self.solution.failures.push(Failure { reason: unsolved.reason, cycle });
            }
        }
    }
}

/// A shortest cycle through the first suspect that passes through suspects alone. Where there are
/// none, every variable is one.
fn blamed_cycle<S: Semiring>(cycle: &Cycle<S>, suspects: &[Variable]) -> Vec<Variable> {
    let count = cycle.variables();
    let among = Bits::of(count, suspects.iter().copied());
    let start = suspects.first().copied().unwrap_or(Variable::new(count - 1));
    shortest_cycle(count, start, |variable| {
        let factors = cycle.terms_of(variable).flat_map(|term| cycle.factors.get(term)).copied();
        factors.filter(|&factor| suspects.is_empty() || among.contains(factor))
    })
}
