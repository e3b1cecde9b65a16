//! A forest that is held whole, with one edge for each use of a rule.
//!
//! The children of a rule's edge are the nonterminals of its body, in order. On an automaton, a node
//! for the paths that read each of its words follows them.

use std::sync::Arc;

use super::{Edge, Implicit, Label, Part, Scored, Source};
use crate::automaton::StateId;
use crate::error::{Error, Limit, Limits};
use crate::grammar::{Grammar, NonterminalId};
use crate::semiring::{Failure, Viterbi, Weight, value_of};
use crate::support::{EdgeId, Hypergraph, HypergraphBuilder, Index, NodeId, reach};

/// What a node stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fact {
    /// A nonterminal, with its words if it derives one stretch of a sentence.
    Symbol(NonterminalId, Option<(u32, u32)>),
    /// The ε-paths to a state.
    State(StateId),
    Other,
}

/// A [`Stored`] forest in the making.
pub(crate) struct Ledger {
    grammar: Grammar,
    source: Option<Source>,
    graph: HypergraphBuilder<Label>,
    facts: Vec<Fact>,
}

impl Ledger {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &Grammar, source: Option<Source>) -> Self {
        Self { grammar: grammar.clone(), source, graph: Hypergraph::builder(), facts: Vec::new() }
    }

    pub fn node(&mut self, fact: Fact) -> NodeId {
        self.facts.push(fact);
        NodeId::new(self.facts.len() - 1)
    }

    #[inline]
    pub fn edge(&mut self, head: NodeId, label: Label, below: impl IntoIterator<Item = NodeId>) -> Result<(), Error> {
        self.graph.add_edge(head, label, below);
        self.grammar.limits().check(Limit::ForestEdges, self.graph.edge_count())
    }

    /// Keeps only the edges that a complete derivation uses.
    #[cfg_attr(on_demand, inline)]
    pub fn finish(self, root: NodeId) -> Stored {
        let mut graph = self.graph.finish(self.facts.len());
        let derivable = graph.derivable(|_| true).edges;
        let reached = reach(graph.node_count(), [root], |node| graph.below(node, &derivable));
        let is_live = |edge: &EdgeId| derivable.contains(*edge) && reached.contains(graph.head(*edge));
        if !graph.edge_ids().all(|edge| is_live(&edge)) {
            let mut live = Hypergraph::builder();
            for edge in graph.edge_ids().filter(is_live) {
                live.add_edge(graph.head(edge), graph.label(edge), graph.children(edge).iter().copied());
            }
            graph = live.finish(self.facts.len());
        }
        Stored { grammar: self.grammar, source: self.source, graph, facts: self.facts, root }
    }
}

#[derive(Debug)]
pub(crate) struct Stored {
    pub grammar: Grammar,
    /// `None` for an object of a user's own language algebra.
    pub source: Option<Source>,
    pub graph: Hypergraph<Label>,
    pub facts: Vec<Fact>,
    pub root: NodeId,
}

impl Stored {
    /// The edges of a node, each with its children.
    pub fn ways(&self, node: NodeId) -> impl Iterator<Item = (Label, &[NodeId])> {
        self.graph.edges_of(node).iter().map(|&edge| (self.graph.label(edge), self.graph.children(edge)))
    }

    pub fn part(&self, label: Label) -> Option<Part<'_>> {
        match label {
            Label::Rule(rule) => Some(Part::Rule(self.grammar.rule(rule))),
            _ => Part::of(label, &self.grammar, self.source.as_ref()?),
        }
    }

    pub fn weight(&self, label: Label) -> Weight {
        self.part(label).map_or(Weight::ONE, Part::weight)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn explain(&self, failure: Failure) -> Error {
        failure.into_error(self.grammar.limits(), |node| self.name_of(node))
    }

    pub fn name_of(&self, node: NodeId) -> Option<String> {
        match self.facts[node.index()] {
            Fact::Symbol(symbol, _) => Some(self.grammar.model().name(symbol).to_owned()),
            Fact::State(state) => Some(self.source.as_ref()?.automaton()?.machine().states.get(state).to_owned()),
            Fact::Other => None,
        }
    }
}

impl Implicit for Arc<Stored> {
    type Node = NodeId;

    fn root(&self) -> NodeId {
        self.root
    }

    #[cfg_attr(on_demand, inline)]
    fn edges(&mut self, node: NodeId, edges: &mut Vec<Edge<NodeId>>) {
        edges.extend(self.ways(node).map(|(label, children)| Edge::new(label, children.iter().copied())));
    }

    fn name(&self, node: NodeId) -> Option<String> {
        self.name_of(node)
    }

    fn limits(&self) -> &Limits {
        self.grammar.limits()
    }
}

impl Scored for Arc<Stored> {
    type Value = Viterbi;

    fn weigh(&self, label: Label) -> Viterbi {
        value_of(self.weight(label))
    }

    fn known(&mut self, _: NodeId, _: NodeId) -> Result<Option<Viterbi>, Error> {
        Ok(None)
    }
}
