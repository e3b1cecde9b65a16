//! A chart with its bodies put together again.
//!
//! The chart takes a body two symbols at a time, which a product allows. An operation of a weight
//! algebra needs all its arguments at once, so here each way to divide the words among a whole body is
//! an edge.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Forest;
use crate::error::Error;
use crate::forest::{Edge, Fact, Implicit, Label, Ledger, Stored};
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::intersect::input::Position;
use crate::intersect::packed::{Edges, Root, Vertex};
use crate::support::{Index, NodeId};

/// A vertex with the position at which it ends, which an empty one does not have of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Placed {
    vertex: Vertex,
    end: Position,
}

impl Placed {
    fn origin(self) -> Position {
        if let Vertex::Item(item) = self.vertex { item.origin } else { self.end }
    }
}

/// The first symbols of a body, which are still to be split.
struct BodyPrefix {
    placed: Placed,
    /// The place of the last of them.
    last: usize,
    /// The symbol after them.
    next: Option<Placed>,
}

struct Unfolder<'a> {
    grammar: &'a Grammar,
    is_sentence: bool,
    chart: Edges,
    ledger: Ledger,
    nodes: FxHashMap<Placed, NodeId>,
    pending: Vec<(Placed, NodeId)>,
    found: Vec<Edge<Vertex>>,
}

impl Forest {
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn unfold(&self) -> Result<Stored, Error> {
        let packed = self.packed()?;
        let grammar = self.grammar();
        let lattice = &packed.lattice;
        let chart = Edges::new(packed);
        let ledger = lattice.ledger(grammar)?;
        let is_sentence = lattice.automaton().is_none();
        let nodes = FxHashMap::default();
        let mut unfolder =
            Unfolder { grammar, is_sentence, chart, ledger, nodes, pending: Vec::new(), found: Vec::new() };
        let root = unfolder.ledger.node(Fact::Other);
        for &Root { start, vertex, end } in &packed.roots {
            let top = unfolder.node(grammar.model().start(), Placed { vertex, end });
            let ends = lattice.ends(start, end).into_iter().flatten();
            unfolder.ledger.edge(root, Label::Nothing, [top].into_iter().chain(ends))?;
        }
        let mut rules = Vec::new();
        while let Some((Placed { vertex, end }, head)) = unfolder.pending.pop() {
            unfolder.chart.edges(vertex, &mut rules);
            for Edge { label, children } in rules.drain(..) {
                let rule = label.rule().expect("the edges of a nonterminal are its rules");
                match children.first() {
                    Some(&body) => unfolder.divide(head, rule, Placed { vertex: body, end })?,
                    None => unfolder.ledger.edge(head, label, [])?,
                }
            }
        }
        Ok(unfolder.ledger.finish(root))
    }
}

impl Unfolder<'_> {
    /// A new node waits for its edges.
    #[cfg_attr(on_demand, inline)]
    fn node(&mut self, symbol: NonterminalId, placed: Placed) -> NodeId {
        let new = match self.nodes.entry(placed) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(new) => new,
        };
        let span = self.is_sentence.then(|| (placed.origin().index() as u32, placed.end.index() as u32));
        let node = self.ledger.node(Fact::Symbol(symbol, span));
        self.pending.push((placed, node));
        *new.insert(node)
    }

    /// Adds an edge for each way in which the symbols of a rule share the words of its body.
    #[cfg_attr(on_demand, inline)]
    fn divide(&mut self, head: NodeId, rule: RuleId, body: Placed) -> Result<(), Error> {
        let symbols: Vec<_> = self.grammar.model().bodies.get(rule).collect();
        let mut parts = vec![body; symbols.len()];
        let mut children = Vec::new();
        // Depth first, so `parts` always has the symbols after the prefix at hand.
        let mut prefixes = vec![BodyPrefix { placed: body, last: symbols.len() - 1, next: None }];
        while let Some(BodyPrefix { placed, last, next }) = prefixes.pop() {
            if let Some(next) = next {
                parts[last + 1] = next;
            }
            if last > 0 {
                self.chart.edges(placed.vertex, &mut self.found);
                for Edge { children: halves, .. } in self.found.drain(..).rev() {
                    let right = Placed { vertex: halves[1], end: placed.end };
                    let left = Placed { vertex: halves[0], end: right.origin() };
                    prefixes.push(BodyPrefix { placed: left, last: last - 1, next: Some(right) });
                }
                continue;
            }
            parts[0] = placed;
            for (symbol, &part) in symbols.iter().zip(&parts) {
                if let Some(nonterminal) = symbol.nonterminal() {
                    children.push(self.node(nonterminal, part));
                }
            }
            // On an automaton, the paths of the rule's own words follow its arguments.
            for (symbol, part) in symbols.iter().zip(&parts) {
                if !self.is_sentence && symbol.terminal().is_some() {
                    children.extend(self.paths_of(part.vertex));
                }
            }
            self.ledger.edge(head, Label::Rule(rule), children.drain(..))?;
        }
        Ok(())
    }

    #[cfg_attr(on_demand, inline)]
    fn paths_of(&mut self, word: Vertex) -> Option<NodeId> {
        self.chart.edges(word, &mut self.found);
        if let Vertex::Path(node) = *self.found.pop()?.children.first()? { Some(node) } else { None }
    }
}
