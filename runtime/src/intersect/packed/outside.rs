//! The inside–outside algorithm on a whole forest. It holds every edge that a complete derivation uses.

use std::sync::Arc;

use super::{Edges, PackedForest, Vertex};
use crate::error::Error;
use crate::forest::{Label, Piece, Region};
use crate::intersect::earley::Item;
use crate::intersect::weights::Valuation;
use crate::semiring::{Inside, Outside, Solve, in_range};
use crate::support::Index;

/// The total weight, and how often each part is expected to be used. A part may be listed more than once.
pub(crate) struct Uses {
    pub total: Inside,
    pub counts: Vec<(Label, f64)>,
}

impl PackedForest {
    /// `spans` gets each item, with its inside and outside value.
    #[cfg_attr(on_demand, inline)]
    pub fn expected_uses(
        self: &Arc<Self>,
        valuation: &Valuation<Inside>,
        spans: Option<&mut Vec<(Item, Inside, Inside)>>,
    ) -> Result<Uses, Error> {
        let mut edges = Edges::new(self);
        let region = Region::whole(&mut edges)?;
        let graph = &region.graph;
        let limits = self.grammar.limits();
        let weigh = |piece: Piece| valuation.label(piece.label());
        let explain = |failure| region.explain(&edges, &failure);
        let inside = graph.solve(weigh, limits).into_values().map_err(explain)?;
        let outside = graph.outside(weigh, &inside, limits).map_err(explain)?;
        let total = in_range(inside[0])?;

        let mut counts = Vec::new();
        for edge in graph.edge_ids() {
            let label = graph.label(edge).label();
            if label != Label::Nothing {
                let around = outside[graph.head(edge).index()] * valuation.label(label);
                let weight = graph.children(edge).iter().fold(around, |all, child| all * inside[child.index()]);
                counts.push((label, weight.share_of(total)));
            }
        }
        if let Some(spans) = spans {
            spans.clear();
            for (at, node) in region.nodes.iter().enumerate() {
                if let Vertex::Item(item) = *node {
                    spans.push((item, inside[at], outside[at]));
                }
            }
        }
        Ok(Uses { total, counts })
    }
}
