//! Promises, and what the checks of grammars and of automata share in proving one.

use crate::support::{Components, Groups, shortest_cycle};

/// A property that the checks can be asked to prove of a grammar or an automaton.
///
/// ```
/// use semigram::{Document, Promise, Reader};
///
/// let mut builder = Reader::new().grammar(&Document::new("Toss -> 'heads' [0.5] | 'tails' [0.6]"))?;
/// let error = builder.promise(Promise::Proper).build().unwrap_err();
/// assert!(error.to_string().contains("sum to 1.1"));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Promise {
    /// The weights of each head, or of each state's arcs and its final weight, sum to 1 within
    /// 10⁻⁹. An automaton's start weights do too.
    Proper,
    /// No string has infinitely many derivations, or infinitely many paths.
    Acyclic,
    /// An automaton has one start, no ε-arc, and no two arcs with the same source and word.
    Deterministic,
}

/// How far from 1 the weights of a proper head or state may sum.
const TOLERANCE: f64 = 1e-9;

/// What `total` says against the promise `proper`, if anything. `what` names the weights that it sums.
pub(crate) fn improper(total: f64, what: impl FnOnce() -> String) -> Option<String> {
    let rounded = (total * 1e12).round() / 1e12;
    ((total - 1.0).abs() > TOLERANCE).then(|| format!("not proper: {} sum to {rounded}, not 1", what()))
}

/// More mistakes of one kind than this would drown the message.
pub(crate) const MOST_OF_A_KIND: usize = 20;

/// A way between two symbols, or two states, that reads no word.
#[derive(Clone, Copy)]
pub(crate) struct SilentEdge {
    pub source: usize,
    pub target: usize,
    /// The number of its rule or its arc.
    pub written_as: usize,
}

/// What breaks the promise `acyclic`.
pub(crate) struct SilentCycle {
    pub nodes: Vec<usize>,
    /// The rule or the arc that leaves the first node.
    pub first_edge: usize,
}

/// A shortest cycle through the first node of each strongly connected component, for the first few.
#[cfg_attr(on_demand, inline)]
pub(crate) fn silent_cycles(count: usize, edges: &[SilentEdge]) -> Vec<SilentCycle> {
    let leaving = Groups::by_key(count, edges.iter().map(|&edge| (edge.source, edge)));
    let successors = |node: usize| leaving.get(node).iter().map(|edge| edge.target);
    let mut cycles = Vec::new();
    for first in Components::new(count, successors).least_on_cycles().into_iter().take(MOST_OF_A_KIND) {
        let nodes = shortest_cycle(count, first, successors);
        let second = nodes[1 % nodes.len()];
        let edge = leaving.get(first).iter().find(|edge| edge.target == second).expect("it is on the cycle");
        cycles.push(SilentCycle { nodes, first_edge: edge.written_as });
    }
    cycles
}
