//! A packed forest with the values of its nodes, which Earley's algorithm finds when they are first needed.

use std::sync::Arc;

use super::{Edges, Items, PackedForest, Vertex};
use crate::error::{Error, Limits};
use crate::forest::{Edge, Implicit, Label, Scored};
use crate::grammar::Traits;
use crate::intersect::earley::{self, Chart, Item, Keep};
use crate::intersect::method::Stop;
use crate::intersect::weights::{Builtin, Valuation, cast};
use crate::semiring::{Ordered, Semiring, Viterbi};

pub(crate) struct ValuedForest<S> {
    pub edges: Edges,
    pub valuation: Valuation<S>,
    values: Values<S>,
}

/// The value of each item.
enum Values<S> {
    NotAsked,
    Earley(Chart<S>),
    /// A CKY chart holds the best written weights itself.
    InChart,
    /// No pass from left to right can tell, so the forest is solved as a whole.
    Unknown,
}

impl<S: Semiring> ValuedForest<S> {
    pub fn new(forest: &Arc<PackedForest>, valuation: Valuation<S>) -> Self {
        let values = match (&forest.items, valuation.builtin()) {
            (Items::Cky(_), Builtin::Viterbi(it)) if it.coefficients.are_written => Values::InChart,
            _ if forest.lattice.has_word_cycle() => Values::Unknown,
            _ => Values::NotAsked,
        };
        Self { edges: Edges::new(forest), valuation, values }
    }

    /// Whether the values are those that CKY found.
    pub fn is_valued_by_cky(&self) -> bool {
        matches!(self.values, Values::InChart)
    }

    /// A node's value, if a chart has it.
    pub fn charted(&mut self, vertex: Vertex) -> Result<Option<S>, Error> {
        let PackedForest { grammar, lattice, items, .. } = &*self.edges.forest;
        if let Values::NotAsked = self.values {
            // The values must lack just what the forest knows Leo's items to have skipped.
            let keep = if let Items::Cky(_) = items { Keep::EveryItem } else { Keep::Items };
            self.values = match earley::run(grammar, lattice, &self.valuation, keep) {
                Ok(recognition) => Values::Earley(recognition.chart),
                Err(Stop::Declined(_)) => Values::Unknown,
                Err(Stop::Failed(error)) => return Err(error),
            };
        }
        Ok(match (vertex, &self.values, items) {
            (Vertex::Item(item), Values::Earley(chart), _) => {
                chart.get(item).filter(|_| !self.edges.is_skipped(item)).cloned()
            }
            (Vertex::Item(item), Values::InChart, Items::Cky(chart)) => {
                chart.best(grammar.slots(), item).map(|ln| cast(Viterbi::from_ln(ln)))
            }
            (Vertex::Empty(slot), Values::Earley(_), _) => self.valuation.coefficients.empty(slot).cloned(),
            (Vertex::Path(node), Values::Earley(_), _) => self.valuation.paths(Some(node)),
            _ => None,
        })
    }
}

impl<S> Implicit for ValuedForest<S> {
    type Node = Vertex;

    fn root(&self) -> Vertex {
        self.edges.root()
    }

    fn edges(&mut self, vertex: Vertex, edges: &mut Vec<Edge<Vertex>>) {
        self.edges.edges(vertex, edges);
    }

    fn name(&self, vertex: Vertex) -> Option<String> {
        self.edges.name(vertex)
    }

    fn limits(&self) -> &Limits {
        self.edges.limits()
    }
}

impl<S: Ordered> Scored for ValuedForest<S> {
    type Value = S;

    fn weigh(&self, label: Label) -> S {
        self.valuation.label(label)
    }

    fn known(&mut self, vertex: Vertex, top: Vertex) -> Result<Option<S>, Error> {
        let slots = self.edges.forest.grammar.slots();
        let cycle = |item: Item| slots.traits(item.slot).has(Traits::IN_UNIT_CYCLE).then_some((item.origin, item.end));
        let may_lead_back = match (vertex, top) {
            (Vertex::Empty(_), Vertex::Empty(_)) | (Vertex::Path(_), Vertex::Path(_)) => true,
            (Vertex::Item(item), Vertex::Item(top)) => cycle(item).is_some() && cycle(item) == cycle(top),
            _ => false,
        };
        if may_lead_back { Ok(None) } else { self.best_value(vertex) }
    }

    fn best_value(&mut self, vertex: Vertex) -> Result<Option<S>, Error> {
        self.charted(vertex)
    }
}
