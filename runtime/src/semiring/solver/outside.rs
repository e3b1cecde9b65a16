//! The outside algorithm on a hypergraph: the value of a node is the sum of all derivations of the root that
//! have a hole where the node goes.
//!
//! It needs the inside values. Given those, the outside values are the inside values of a second hypergraph,
//! whose edges lead from each child to its parent. So its cycles are linear. An edge with k children costs k²
//! products.

use super::{Failure, Reason, Solve};
use crate::error::Limits;
use crate::semiring::{Inside, One, Zero};
use crate::support::{Components, Hypergraph, Index, NodeId, shortest_cycle};

/// A critical cycle is solved only to about 10⁻⁸, which makes its infinite expected size look like
/// 10⁸. So a branching cycle that is expected to be taken more often than this diverges.
const MOST_VISITS: f64 = 1e6;

/// The outside values of a hypergraph whose labels are `L`.
pub(crate) trait Outside<L> {
    /// Every node must be of use to the root, which is the first.
    fn outside(&self, weigh: impl Fn(L) -> Inside, inside: &[Inside], limits: &Limits) -> Result<Vec<Inside>, Failure>;
}

impl<L: Copy> Outside<L> for Hypergraph<L> {
    fn outside(&self, weigh: impl Fn(L) -> Inside, inside: &[Inside], limits: &Limits) -> Result<Vec<Inside>, Failure> {
        debug_assert_eq!(inside.len(), self.node_count());
        let contexts = contexts(self, weigh, inside);
        let outside = contexts.solve(|siblings| siblings, limits).into_values()?;

        let children = |node| self.edges_of(node).iter().flat_map(|&edge| self.children(edge)).copied();
        let components = Components::new(self.node_count(), children);
        for members in components.iter() {
            let is_member = |node: NodeId| components.together(node, members[0]);
            let mut edges = members.iter().flat_map(|&member| self.edges_of(member));
            let branches = edges.any(|&edge| self.children(edge).iter().filter(|&&child| is_member(child)).count() > 1);
            if branches && visits_per_entry(&contexts, members, &is_member, inside, &outside) > MOST_VISITS {
                let cycle = shortest_cycle(self.node_count(), members[0], children);
                return Err(Failure { reason: Reason::Diverges, cycle });
            }
        }
        Ok(outside)
    }
}

/// For each child of each edge, an edge that derives the child from its parent. Its label is the weight of
/// the edge times the inside values of the siblings.
fn contexts<L: Copy>(graph: &Hypergraph<L>, weigh: impl Fn(L) -> Inside, inside: &[Inside]) -> Hypergraph<Inside> {
    let root = NodeId::new(0);
    let mut contexts = Hypergraph::builder();
    contexts.add_edge(root, Inside::one(), []);
    for edge in graph.edge_ids() {
        let children = graph.children(edge);
        for (hole, &child) in children.iter().enumerate() {
            let siblings = children[..hole].iter().chain(&children[hole + 1..]);
            let label = siblings.fold(weigh(graph.label(edge)), |label, sibling| label * inside[sibling.index()]);
            contexts.add_edge(child, label, [graph.head(edge)]);
        }
    }
    contexts.finish(graph.node_count())
}

/// How many nodes of a component a derivation is expected to have, for each time that it enters it.
#[cfg_attr(on_demand, inline)]
fn visits_per_entry(
    contexts: &Hypergraph<Inside>,
    members: &[NodeId],
    is_member: &dyn Fn(NodeId) -> bool,
    inside: &[Inside],
    outside: &[Inside],
) -> f64 {
    let mut visits = Inside::zero();
    let mut entries = Inside::zero();
    for &member in members {
        for &context in contexts.edges_of(member) {
            let parent = contexts.children(context).first().copied();
            let above = parent.map_or(Inside::one(), |parent| outside[parent.index()]);
            let through_context = contexts.label(context) * above * inside[member.index()];
            visits = visits + through_context;
            if !parent.is_some_and(is_member) {
                entries = entries + through_context;
            }
        }
    }
    visits.share_of(entries)
}
