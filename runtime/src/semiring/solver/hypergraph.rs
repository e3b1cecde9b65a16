//! The inside algorithm on a hypergraph: the value of a node is the sum, over its derivations, of their products.
//!
//! It works in any semiring. A node on no cycle is one sum, and a cycle goes to [`Semiring::solve`]. A cycle
//! that cannot be solved spoils only the nodes that use it. Apart from the cycles, the cost is linear.

use super::{Cycle, Reason, Unsolved};
use crate::error::{Error, Limit, Limits};
use crate::semiring::{Ordered, Semiring, add_to};
use crate::support::equations::{Component, Condensation, System, Variable};
use crate::support::{Bits, EdgeId, Hypergraph, Index, NodeId};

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
            Reason::TooMuchWork => limits.exceeded(Limit::SolverSteps),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Solution<S> {
    values: Vec<S>,
    /// For each node that has no value, the place in `failures` of the cycle that spoils it.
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
        match self.failures.into_iter().next() {
            Some(failure) => Err(failure),
            None => Ok(self.values),
        }
    }

    /// The failure that spoils a node which these nodes use.
    fn failure_below<L: Copy>(&self, condensation: &Condensation<'_, L>, nodes: &[NodeId]) -> Option<u32> {
        if self.failures.is_empty() {
            return None;
        }
        nodes.iter().flat_map(|&node| condensation.below(node)).find_map(|child| self.spoiled_by[child.index()])
    }

    fn spoil(&mut self, nodes: &[NodeId], failure: u32) {
        for node in nodes {
            self.spoiled_by[node.index()] = Some(failure);
        }
    }
}

/// The inside values of a hypergraph whose labels are `L`.
pub(crate) trait Solve<L> {
    /// Each cycle may take `solver-steps`. An interruption spoils all that is not yet solved. An edge that weighs zero is absent.
    fn solve<S: Semiring>(&self, weigh: impl Fn(L) -> S, limits: &Limits) -> Solution<S>;

    /// As [`solve`](Self::solve), with each node's best edge: the first among ties. Following the
    /// best edges always ends.
    fn choose<S: Ordered>(&self, weigh: impl Fn(L) -> S, limits: &Limits) -> (Solution<S>, Vec<Option<EdgeId>>);
}

impl<L: Copy> Solve<L> for Hypergraph<L> {
    fn solve<S: Semiring>(&self, weigh: impl Fn(L) -> S, limits: &Limits) -> Solution<S> {
        inside(self, weigh, limits, &mut Sums)
    }

    fn choose<S: Ordered>(&self, weigh: impl Fn(L) -> S, limits: &Limits) -> (Solution<S>, Vec<Option<EdgeId>>) {
        let mut best_edges = BestEdges(vec![None; self.node_count()]);
        let solution = inside(self, weigh, limits, &mut best_edges);
        (solution, best_edges.0)
    }
}

/// How the values are found, and what is recorded beside them.
trait Method<S> {
    /// Sees each edge of a node on no cycle, with its value and the sum of those before it.
    fn observe(&mut self, head: NodeId, edge: EdgeId, value: &S, sum: &S);

    /// Gets the node of each variable, and the edge of each term.
    fn solve(&mut self, cycle: &Cycle<S>, nodes: &[NodeId], edges: &[EdgeId]) -> Result<Vec<S>, Unsolved>;
}

/// Records nothing, and leaves the cycles to the semiring.
struct Sums;

impl<S: Semiring> Method<S> for Sums {
    #[inline]
    fn observe(&mut self, _: NodeId, _: EdgeId, _: &S, _: &S) {}

    fn solve(&mut self, cycle: &Cycle<S>, _: &[NodeId], _: &[EdgeId]) -> Result<Vec<S>, Unsolved> {
        S::solve(cycle)
    }
}

/// The back-pointers of the Viterbi algorithm, by node.
struct BestEdges(Vec<Option<EdgeId>>);

impl<S: Ordered> Method<S> for BestEdges {
    #[inline]
    fn observe(&mut self, head: NodeId, edge: EdgeId, value: &S, sum: &S) {
        if value.beats(sum) {
            self.0[head.index()] = Some(edge);
        }
    }

    fn solve(&mut self, cycle: &Cycle<S>, nodes: &[NodeId], edges: &[EdgeId]) -> Result<Vec<S>, Unsolved> {
        let best = cycle.best_terms()?;
        for (node, term) in nodes.iter().zip(best.terms) {
            self.0[node.index()] = term.map(|term| edges[term.index()]);
        }
        Ok(best.values)
    }
}

fn inside<L: Copy, S: Semiring>(
    graph: &Hypergraph<L>,
    weigh: impl Fn(L) -> S,
    limits: &Limits,
    method: &mut impl Method<S>,
) -> Solution<S> {
    let count = graph.node_count();
    // Leaving out the edges that are in no derivation gives each `Cycle` what it promises: no coefficient is
    // zero, and every variable has a derivation.
    let live = graph.derivable(|label| !weigh(label).is_zero()).edges;
    let condensation = Condensation::new(graph, &live);
    let mut solution = Solution { values: vec![S::zero(); count], spoiled_by: vec![None; count], failures: Vec::new() };

    // An edge's weight times those of its children that lie below its own component.
    let coefficient = |edge: EdgeId, is_on_cycle: bool, values: &[S]| {
        let mut product = weigh(graph.label(edge));
        for &child in graph.children(edge) {
            if !(is_on_cycle && condensation.together(child, graph.head(edge))) {
                product = product * values[child.index()].clone();
            }
        }
        product
    };

    let mut interruption = None;
    for component in condensation.components() {
        if interruption.is_none() && limits.tick().is_err() {
            interruption = Some(solution.failures.len() as u32);
            solution.failures.push(Failure { reason: Reason::TooMuchWork, cycle: Vec::new() });
        }
        if let Some(failure) = interruption.or_else(|| solution.failure_below(&condensation, component.nodes())) {
            solution.spoil(component.nodes(), failure);
            continue;
        }
        match component {
            Component::Acyclic(node) => {
                let mut sum = S::zero();
                for edge in condensation.live_edges(node) {
                    let value = coefficient(edge, false, &solution.values);
                    method.observe(node, edge, &value, &sum);
                    add_to(&mut sum, value);
                }
                solution.values[node.index()] = sum;
            }
            Component::Cyclic(nodes) => {
                let equations = condensation.equations(nodes);
                let coefficients = equations.edges.iter().map(|&edge| coefficient(edge, true, &solution.values));
                let cycle = Cycle::new(equations.system, coefficients.collect(), limits);
                match method.solve(&cycle, nodes, &equations.edges) {
                    Ok(values) => {
                        assert_eq!(
                            values.len(),
                            nodes.len(),
                            "`Semiring::solve` must give one value for each variable"
                        );
                        for (node, value) in nodes.iter().zip(values) {
                            solution.values[node.index()] = value;
                        }
                    }
                    Err(unsolved) => {
                        solution.spoil(nodes, solution.failures.len() as u32);
                        solution.failures.push(blame(&cycle.system, nodes, &unsolved));
                    }
                }
            }
        }
    }
    solution
}

/// Names a shortest cycle through the first suspect that passes through suspects alone.
#[cfg_attr(on_demand, inline)]
fn blame(system: &System, nodes: &[NodeId], unsolved: &Unsolved) -> Failure {
    let cycle = match unsolved.suspects.first() {
        Some(&start) => {
            let suspects = Bits::of(nodes.len(), unsolved.suspects.iter().copied());
            system.cycle_through(start, &|variable| suspects.contains(variable))
        }
        // Any cycle will do. The last node is the one by which the component was entered from above.
        None => system.cycle_through(Variable::new(nodes.len() - 1), &|_| true),
    };
    Failure { reason: unsolved.reason, cycle: cycle.into_iter().map(|variable| nodes[variable.index()]).collect() }
}
