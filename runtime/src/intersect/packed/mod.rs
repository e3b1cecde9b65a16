//! A chart as a shared packed forest.
//!
//! Only the items are stored. The [`edges`] between them would take cubic memory, so they are found again
//! on demand; [`valued`] adds the values that ranking and sampling need.

mod edges;
#[cfg(feature = "toolbox")]
mod outside;
mod valued;

use std::sync::Arc;

pub(super) use edges::{Edges, Vertex};
#[cfg(feature = "toolbox")]
pub(super) use outside::Uses;
pub(super) use valued::ValuedForest;

use super::cky::CkyChart;
use super::earley::{self, Chart, Item, Splits};
use super::input::{Lattice, Position};
use super::weights::Valuation;
use crate::error::Error;
use crate::forest::Region;
use crate::grammar::Grammar;
use crate::semiring::Semiring;

#[derive(Debug)]
pub(crate) struct PackedForest {
    pub grammar: Grammar,
    pub lattice: Arc<Lattice>,
    pub items: Items,
    /// In the order in which they win ties.
    pub roots: Vec<Root>,
}

/// Which items there are.
#[derive(Debug)]
pub(crate) enum Items {
    Earley(Chart<Splits>),
    Cky(CkyChart),
}

/// The start symbol, from a start position to a final one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    pub start: Position,
    pub vertex: Vertex,
    pub end: Position,
}

impl PackedForest {
    /// `spans` are those of the start symbol's items that lead from a start to a final position.
    pub fn new(
        grammar: &Grammar,
        lattice: Arc<Lattice>,
        items: Items,
        spans: impl IntoIterator<Item = (Position, Position)>,
    ) -> Arc<Self> {
        let slot = grammar.start_slot();
        let mut roots = Vec::new();
        for at in earley::empty_roots(grammar, &lattice) {
            roots.push(Root { start: at, vertex: Vertex::Empty(slot), end: at });
        }
        for (start, end) in spans {
            roots.push(Root { start, vertex: Vertex::Item(Item { origin: start, slot, end }), end });
        }
        Arc::new(Self { grammar: grammar.clone(), lattice, items, roots })
    }

    /// The slow way to a value, which serves every semiring: store every edge that a complete derivation
    /// uses, and solve the hypergraph.
    pub fn solve<S: Semiring>(self: &Arc<Self>, valuation: &Valuation<S>) -> Result<S, Error> {
        let mut edges = Edges::new(self);
        Region::whole(&mut edges)?.value(&edges, |label| valuation.label(label))
    }
}
