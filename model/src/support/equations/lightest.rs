//! The lightest derivation of each node of a hypergraph, where each edge costs a whole number.
//!
//! A node on no cycle takes its lightest edge, and a cycle goes through Knuth's algorithm. For m edges, it takes
//! O(m log m) time.

use std::convert::Infallible;

use super::{Component, Condensation, Labels, knuth};
use crate::support::{Bits, EdgeId, Hypergraph, Index};

/// The cost of a node's lightest derivation, and the edge at its root. Following those edges always ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lightest {
    pub cost: u64,
    pub edge: EdgeId,
}

impl<L: Copy> Hypergraph<L> {
    /// For each node, the derivation whose edges have the least sum of costs. An edge with no cost is absent,
    /// and a sum stops at `u64::MAX`. In a tie the earlier edge wins; but on a cycle, an edge that stays on it
    /// loses to one that leaves it.
    pub fn lightest(&self, cost: impl Fn(L) -> Option<u64>) -> Vec<Option<Lightest>> {
        let mut present = Bits::new(self.edge_ids().len());
        for edge in self.edge_ids() {
            if cost(self.label(edge)).is_some() {
                present.insert(edge);
            }
        }

        let mut lightest: Vec<Option<Lightest>> = vec![None; self.node_count()];
        // Returns the cost by way of this edge, if that improves its head.
        let mut relax = |edge: EdgeId| {
            let mut sum = cost(self.label(edge))?;
            for child in self.children(edge) {
                sum = sum.saturating_add(lightest[child.index()]?.cost);
            }
            let best = &mut lightest[self.head(edge).index()];
            if best.is_some_and(|best| best.cost <= sum) {
                return None;
            }
            *best = Some(Lightest { cost: sum, edge });
            Some(sum)
        };

        let condensation = Condensation::new(self, &present);
        for component in condensation.components() {
            match component {
                Component::Acyclic(node) => {
                    for &edge in self.edges_of(node) {
                        relax(edge);
                    }
                }
                Component::Cyclic(nodes) => {
                    // No cost is negative, so no cycle improves, and the outcome adds nothing to `lightest`.
                    // The labels are those of the semirings, so that ties break as they do for a best tree.
                    let cycle = condensation.equations(nodes);
                    let Ok(_) = knuth::<_, Infallible>(&cycle.system, Labels::Correcting, u64::lt, |_, term| {
                        Ok(relax(cycle.edge(term)))
                    });
                }
            }
        }
        lightest
    }
}
