//! The outside value of every node of a hypergraph: the sum of all derivations of the root that have
//! a hole where the node goes. Given the inside values, these are linear equations.

use super::{Failure, Inside, One, Reason, Solve, Zero};
use crate::support::{Components, Hypergraph, Index, NodeId, shortest_cycle};

/// A critical cycle is solved only to about 10⁻⁸, which makes its infinite expected size look like
/// 10⁸. So a branching cycle that is expected to be taken more often than this diverges.
const MOST_ROUNDS: f64 = 1e6;

pub(crate) trait Outside<L> {
    /// Every node must be of use to the root, which is the first.
    fn outside(&self, weigh: impl Fn(L) -> Inside, inside: &[Inside], budget: u64) -> Result<Vec<Inside>, Failure>;
}

impl<L: Copy> Outside<L> for Hypergraph<L> {
    fn outside(&self, weigh: impl Fn(L) -> Inside, inside: &[Inside], budget: u64) -> Result<Vec<Inside>, Failure> {
        let components = Components::new(self.node_count(), |node| {
            self.edges_of(node).iter().flat_map(|&edge| self.children(edge)).copied()
        });
        let mut holes = Hypergraph::builder();
        let mut branches = vec![false; components.iter().len()];
        holes.add_edge(NodeId::new(0), Inside::one(), []);
        for edge in self.edge_ids() {
            let (head, children) = (self.head(edge), self.children(edge));
            for (hole, &child) in children.iter().enumerate() {
                let others = children[..hole].iter().chain(&children[hole + 1..]);
                holes.add_edge(
                    child,
                    others.fold(weigh(self.label(edge)), |rest, it| rest * inside[it.index()]),
                    [head],
                );
            }
            branches[components.number(head)] |=
                children.iter().filter(|&&it| components.together(it, head)).count() > 1;
        }
        let holes = holes.finish(self.node_count());
        let outside = holes.solve(|rest| rest, budget).into_values()?;

        for members in components.iter().filter(|members| branches[components.number(members[0])]) {
            let (mut entered, mut visited) = (Inside::zero(), Inside::zero());
            for (&member, &edge) in members.iter().flat_map(|it| holes.edges_of(*it).iter().map(move |edge| (it, edge)))
            {
                let parent = holes.children(edge).first().copied();
                let visits =
                    holes.label(edge) * parent.map_or(Inside::one(), |it| outside[it.index()]) * inside[member.index()];
                visited = visited + visits;
                if parent.is_none_or(|parent| !components.together(parent, member)) {
                    entered = entered + visits;
                }
            }
            if visited.share_of(entered) > MOST_ROUNDS {
                let below = |node| self.edges_of(node).iter().flat_map(|&edge| self.children(edge)).copied();
                return Err(Failure {
                    reason: Reason::Diverges,
                    cycle: shortest_cycle(self.node_count(), members[0], below),
                });
            }
        }
        Ok(outside)
    }
}
