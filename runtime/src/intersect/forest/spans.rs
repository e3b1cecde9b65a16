//! A forest in the terms of Construction 2: how each slot derives the words between two states.
//!
//! The chart keeps the derivations of ε apart, and at no position. Here they join the others of
//! the slot from a state to itself.

use rustc_hash::FxHashMap;

use super::Forest;
use crate::automaton::{ArcId, Wfsa};
use crate::error::Error;
use crate::forest::{Region, Source};
use crate::grammar::{NonterminalId, RuleId, Shape, Slot, TerminalId};
use crate::intersect::earley::Item;
use crate::intersect::input::Position;
use crate::intersect::packed::{Edges, PackedForest, Vertex};
use crate::support::{Bits, EdgeId, Index, NodeId};

/// A slot between two states of an automaton, or two places in a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub from: usize,
    pub slot: Slot,
    pub to: usize,
}

pub(crate) struct Spans<'a> {
    forest: &'a PackedForest,
    region: Region<Vertex>,
    nodes: FxHashMap<Span, NodeId>,
}

impl<'a> Spans<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(forest: &'a Forest) -> Result<Self, Error> {
        let forest = forest.packed()?;
        let mut spans = Self { forest, region: Region::whole(&mut Edges::new(forest))?, nodes: FxHashMap::default() };
        let items = spans.items().map(|(node, item)| (spans.span(item.origin, item.slot, item.end), node));
        spans.nodes = items.collect();
        Ok(spans)
    }

    /// `None` if the input was a sentence.
    pub fn automaton(&self) -> Option<&'a Wfsa> {
        self.forest.lattice.source.automaton()
    }

    /// The word that begins at a place, if the input was a sentence.
    pub fn word(&self, at: usize) -> Option<&'a str> {
        if let Source::Sentence(words) = &self.forest.lattice.source { words.get(at) } else { None }
    }

    /// The start symbol, from a start state to one that a final state is ε-arcs away from.
    #[cfg_attr(on_demand, inline)]
    pub fn roots(&self) -> Vec<Span> {
        let slot = self.forest.grammar.start_slot();
        let mut roots: Vec<Span> = self.forest.roots.iter().map(|root| self.span(root.start, slot, root.end)).collect();
        roots.sort_unstable_by_key(|root| (root.from, root.to));
        roots.dedup();
        roots
    }

    /// The rules of a nonterminal that derive a span, each with the slot of its body, if it has one.
    #[cfg_attr(on_demand, inline)]
    pub fn rules(&self, span: Span, head: NonterminalId) -> Vec<(RuleId, Option<Slot>)> {
        let wordy = self.edges(span).iter().filter_map(|&edge| match self.first_child(edge) {
            Vertex::Item(body) => Some((self.region.graph.label(edge).label().rule()?, Some(body.slot))),
            _ => None,
        });
        let mut rules: Vec<_> = wordy.collect();
        if self.can_be_empty(span) {
            rules.extend(self.forest.grammar.slots().empty_rules(head));
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// The states that can lie between the halves of a pair.
    #[cfg_attr(on_demand, inline)]
    pub fn splits(&self, span: Span) -> Vec<usize> {
        let split = |&edge: &EdgeId| match self.first_child(edge) {
            Vertex::Item(left) => self.state(left.end),
            _ => span.from,
        };
        let empty = self.can_be_empty(span).then_some(span.from);
        let mut splits: Vec<usize> = self.edges(span).iter().map(split).chain(empty).collect();
        splits.sort_unstable();
        splits.dedup();
        splits
    }

    /// Each arc that a derivation takes, in order, with the terminal that it is read as.
    #[cfg_attr(on_demand, inline)]
    pub fn arcs(&self) -> Vec<(ArcId, Option<TerminalId>)> {
        let graph = &self.region.graph;
        let arc = |node: NodeId| graph.edges_of(node).iter().find_map(|&edge| graph.label(edge).label().arc());
        let is_silent = |arc| self.automaton().is_some_and(|it| it.machine().arc(arc).word().is_none());
        let taken = graph.edge_ids().filter_map(|edge| graph.label(edge).label().arc());
        let mut arcs: Vec<_> = taken.filter(|&arc| is_silent(arc)).map(|arc| (arc, None)).collect();
        let mut seen = Bits::new(graph.node_count());
        for (node, item) in self.items() {
            if let Shape::Terminal(terminal) = self.forest.grammar.slots().shapes.get(item.slot) {
                // Below a word lies the node of its paths, each of which ends with the arc that has the word.
                let paths = graph.edges_of(node).iter().flat_map(|&edge| graph.children(edge));
                for &edge in paths.flat_map(|&paths| graph.edges_of(paths)) {
                    if let Some(&last) = graph.children(edge).last()
                        && seen.insert(last)
                        && let Some(arc) = arc(last)
                    {
                        arcs.push((arc, Some(terminal)));
                    }
                }
            }
        }
        arcs.sort_unstable();
        arcs
    }

    fn items(&self) -> impl Iterator<Item = (NodeId, Item)> {
        self.region.nodes.iter().enumerate().filter_map(|(node, vertex)| match *vertex {
            Vertex::Item(item) => Some((NodeId::new(node), item)),
            _ => None,
        })
    }

    fn state(&self, at: Position) -> usize {
        self.forest.lattice.automaton().map_or(at.index(), |reads| reads.states[at.index()].index())
    }

    fn span(&self, from: Position, slot: Slot, to: Position) -> Span {
        Span { from: self.state(from), slot, to: self.state(to) }
    }

    fn can_be_empty(&self, span: Span) -> bool {
        span.from == span.to && self.forest.grammar.slots().is_nullable(span.slot)
    }

    #[cfg_attr(on_demand, inline)]
    fn edges(&self, span: Span) -> &[EdgeId] {
        self.nodes.get(&span).map_or(&[], |&node| self.region.graph.edges_of(node))
    }

    fn first_child(&self, edge: EdgeId) -> Vertex {
        self.region.nodes[self.region.graph.children(edge)[0].index()]
    }
}
