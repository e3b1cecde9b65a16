//! A chart with its bodies put together again.
//!
//! The chart takes a body two symbols at a time, which a product allows. An operation of a weight
//! algebra needs all its arguments at once, so here each way to divide the words among a whole body is
//! an edge.

use rustc_hash::FxHashMap;

use super::Forest;
use crate::error::Error;
use crate::forest::{Edge, Fact, Implicit, Label, Ledger, Stored};
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::intersect::input::Position;
use crate::intersect::packed::{Edges, Root, Vertex};
use crate::support::{Index, NodeId};

/// A vertex with the position at which it ends, which an empty one does not have of its own.
type Placed = (Vertex, Position);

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
    pub(crate) fn unfold(&self) -> Result<Stored, Error> {
        let packed = self.packed()?;
        let (grammar, lattice) = (self.grammar(), &packed.lattice);
        let (chart, ledger, is_sentence) =
            (Edges::new(packed), lattice.ledger(grammar)?, lattice.automaton().is_none());
        let (nodes, pending, found) = Default::default();
        let mut unfolder = Unfolder { grammar, is_sentence, chart, ledger, nodes, pending, found };
        let root = unfolder.ledger.node(Fact::Other);
        for &Root { start, vertex, end } in &packed.roots {
            let top = unfolder.node(grammar.model().start(), (vertex, end));
            let ends = lattice.ends(start, end).into_iter().flatten();
            unfolder.ledger.edge(root, Label::Nothing, [top].into_iter().chain(ends))?;
        }
        let mut rules = Vec::new();
        while let Some(((vertex, end), head)) = unfolder.pending.pop() {
            unfolder.chart.edges(vertex, &mut rules);
            for Edge { label, children } in rules.drain(..) {
                let rule = label.rule().expect("the edges of a nonterminal are its rules");
                match children.first() {
                    Some(&body) => unfolder.divide(head, rule, (body, end))?,
                    None => unfolder.ledger.edge(head, label, [])?,
                }
            }
        }
        Ok(unfolder.ledger.finish(root))
    }
}

fn origin((vertex, end): Placed) -> Position {
    if let Vertex::Item(item) = vertex { item.origin } else { end }
}

impl Unfolder<'_> {
    fn node(&mut self, symbol: NonterminalId, placed: Placed) -> NodeId {
        *self.nodes.entry(placed).or_insert_with(|| {
            let span = self.is_sentence.then(|| (origin(placed).index() as u32, placed.1.index() as u32));
            let node = self.ledger.node(Fact::Symbol(symbol, span));
            self.pending.push((placed, node));
            node
        })
    }

    /// Adds an edge for each way in which the symbols of a rule share the words of its body.
    fn divide(&mut self, head: NodeId, rule: RuleId, body: Placed) -> Result<(), Error> {
        let symbols: Vec<_> = self.grammar.model().bodies.get(rule).collect();
        let (mut parts, mut children) = (vec![body; symbols.len()], Vec::new());
        // Each task has a prefix of the body, the place of its last symbol, and the symbol after it.
        let mut tasks = vec![(body, symbols.len() - 1, None)];
        while let Some((prefix, last, next)) = tasks.pop() {
            if let Some(next) = next {
                parts[last + 1] = next;
            }
            if last > 0 {
                self.chart.edges(prefix.0, &mut self.found);
                tasks.extend(self.found.drain(..).rev().map(|Edge { children, .. }| {
                    let right = (children[1], prefix.1);
                    ((children[0], origin(right)), last - 1, Some(right))
                }));
                continue;
            }
            parts[0] = prefix;
            let placed = || symbols.iter().map(|symbol| symbol.nonterminal()).zip(&parts);
            children.extend(placed().filter_map(|(symbol, &part)| Some(self.node(symbol?, part))));
            if !self.is_sentence {
                children
                    .extend(placed().filter(|(symbol, _)| symbol.is_none()).filter_map(|(_, word)| self.read(word.0)));
            }
            self.ledger.edge(head, Label::Rule(rule), children.drain(..))?;
        }
        Ok(())
    }

    fn read(&mut self, word: Vertex) -> Option<NodeId> {
        self.chart.edges(word, &mut self.found);
        if let Vertex::Path(node) = *self.found.pop()?.children.first()? { Some(node) } else { None }
    }
}
