//! A hypergraph that is not stored, but asked for the edges of one node at a time.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::automaton::{ArcId, StateId};
use crate::error::{Error, Limit, Limits};
use crate::grammar::RuleId;
use crate::semiring::{Failure, Semiring, Solve};
use crate::support::{Hypergraph, Index, NodeId};

/// What an edge multiplies by. Read in preorder, the labels of a derivation list its rules from the
/// left, and its path from the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    Nothing,
    Rule(RuleId),
    Start(StateId),
    Arc(ArcId),
    Final(StateId),
}

impl Label {
    pub fn rule(&self) -> Option<RuleId> {
        if let Self::Rule(rule) = self { Some(*rule) } else { None }
    }

    pub fn arc(&self) -> Option<ArcId> {
        if let Self::Arc(arc) = self { Some(*arc) } else { None }
    }
}

/// No two edges of a node are equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edge<N> {
    pub label: Label,
    pub children: SmallVec<[N; 3]>,
}

impl<N> Edge<N> {
    #[inline]
    pub fn new(label: Label, children: impl IntoIterator<Item = N>) -> Self {
        Self { label, children: children.into_iter().collect() }
    }
}

/// Every node but the root has a derivation, and is asked about only after one of its parents.
pub(crate) trait Implicit {
    type Node: Copy + Eq + Hash;

    fn root(&self) -> Self::Node;

    /// Appends the edges of a node, in the order in which they win ties.
    fn edges(&mut self, node: Self::Node, edges: &mut Vec<Edge<Self::Node>>);

    /// What a message calls the node, if it means anything to a user.
    fn name(&self, node: Self::Node) -> Option<String>;

    fn limits(&self) -> &Limits;
}

/// The part of an implicit hypergraph that lies below one node, stored. That node is the first.
#[derive(Debug)]
pub(crate) struct Region<N> {
    pub nodes: Vec<N>,
    pub graph: Hypergraph<Piece>,
}

/// The label of an edge of a [`Region`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece {
    Edge(Label),
    /// Stands for all below a node at the border. The leaves are numbered from 0.
    Leaf(u32),
}

impl<N: Copy + Eq + Hash> Region<N> {
    pub fn whole(graph: &mut impl Implicit<Node = N>) -> Result<Self, Error> {
        let root = graph.root();
        Self::below(graph, root, |_, _| Ok(false))
    }

    /// `is_leaf` is asked once about each node but the top.
    pub fn below<G: Implicit<Node = N>>(
        graph: &mut G,
        top: N,
        mut is_leaf: impl FnMut(&mut G, N) -> Result<bool, Error>,
    ) -> Result<Self, Error> {
        let mut nodes = vec![top];
        let mut numbers = FxHashMap::from_iter([(top, NodeId::new(0))]);
        let mut stored = Hypergraph::builder();
        let mut edges = Vec::new();
        let mut done = 0;
        let mut leaves = 0;
        while let Some(&node) = nodes.get(done) {
            if done > 0 && is_leaf(graph, node)? {
                stored.add_edge(NodeId::new(done), Piece::Leaf(leaves), []);
                leaves += 1;
            } else {
                graph.edges(node, &mut edges);
            }
            for Edge { label, children } in edges.drain(..) {
                let number = |child: N| {
                    *numbers.entry(child).or_insert_with(|| {
                        nodes.push(child);
                        NodeId::new(nodes.len() - 1)
                    })
                };
                stored.add_edge(NodeId::new(done), Piece::Edge(label), children.into_iter().map(number));
            }
            graph.limits().check(Limit::ForestEdges, stored.edge_count())?;
            done += 1;
        }
        Ok(Self { graph: stored.finish(nodes.len()), nodes })
    }

    /// The value of the top of a region that has no leaves.
    pub fn value<S: Semiring>(&self, graph: &impl Implicit<Node = N>, weigh: impl Fn(Label) -> S) -> Result<S, Error> {
        let limits = graph.limits();
        let solution = self.graph.solve(|piece| weigh(piece.label()), limits);
        solution.get(NodeId::new(0)).cloned().map_err(|failure| self.explain(graph, failure))
    }

    pub fn explain(&self, graph: &impl Implicit<Node = N>, failure: &Failure) -> Error {
        failure.clone().into_error(graph.limits(), |node| graph.name(self.nodes[node.index()]))
    }
}

impl Piece {
    pub fn label(self) -> Label {
        match self {
            Self::Edge(label) => label,
            Self::Leaf(_) => Label::Nothing,
        }
    }
}
