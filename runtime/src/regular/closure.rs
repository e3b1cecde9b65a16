//! Sums over the paths of a graph from one node: the weighted ε-closure of an automaton's state, and the unit
//! closure of a nonterminal. The semiring must be able to solve the cycles.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::error::{Error, Limits};
use crate::semiring::{Semiring, Solve, add_to};
use crate::support::{Groups, Hypergraph, Index, NodeId};

pub(crate) struct Closure<N, S> {
    /// For each node, the target of each link and its place in `values`.
    links: Groups<(N, usize)>,
    values: Vec<S>,
}

impl<N: Index + Hash, S: Semiring> Closure<N, S> {
    pub fn new(nodes: usize, links: impl Iterator<Item = (N, N, S)>) -> Self {
        let mut values = Vec::new();
        let numbered = links.enumerate().map(|(number, (source, target, value))| {
            values.push(value);
            (source, (target, number))
        });
        Self { links: Groups::by_key(nodes, numbered), values }
    }

    /// Each node that paths lead to from `origin`, itself first, with their sum. Apart from solving
    /// the cycles, the time is linear in the links that those nodes have.
    pub fn from(&self, origin: N, limits: &Limits, name: impl Fn(N) -> String) -> Result<Vec<(N, S)>, Error> {
        if self.links.get(origin).is_empty() {
            return Ok(vec![(origin, S::one())]);
        }
        let mut nodes = vec![origin];
        let mut numbers = FxHashMap::from_iter([(origin, NodeId::new(0))]);
        let mut graph = Hypergraph::builder();
        graph.add_edge(NodeId::new(0), None, []);
        let mut done = 0;
        while let Some(&source) = nodes.get(done) {
            for &(target, link) in self.links.get(source) {
                let head = *numbers.entry(target).or_insert_with(|| {
                    nodes.push(target);
                    NodeId::new(nodes.len() - 1)
                });
                graph.add_edge(head, Some(link), [NodeId::new(done)]);
            }
            done += 1;
        }
        let weigh = |link: Option<usize>| link.map_or_else(S::one, |link| self.values[link].clone());
        match graph.finish(nodes.len()).solve(weigh, limits).into_values() {
            Ok(sums) => Ok(nodes.into_iter().zip(sums).collect()),
            Err(mut failure) => {
                // The equations lead from a link's target to its source.
                failure.cycle.reverse();
                Err(failure.into_error(limits, |node| Some(name(nodes[node.index()]))))
            }
        }
    }
}

/// One sum for each key, in the order in which the keys first came.
pub(crate) struct Sums<K, S> {
    places: FxHashMap<K, usize>,
    sums: Vec<(K, S)>,
}

impl<K: Clone + Eq + Hash, S: Semiring> Sums<K, S> {
    pub fn new() -> Self {
        Self { places: FxHashMap::default(), sums: Vec::new() }
    }

    pub fn add(&mut self, key: K, term: S) {
        let place = *self.places.entry(key).or_insert_with_key(|key| {
            self.sums.push((key.clone(), S::zero()));
            self.sums.len() - 1
        });
        add_to(&mut self.sums[place].1, term);
    }

    pub fn finish(self) -> Vec<(K, S)> {
        self.sums
    }
}
