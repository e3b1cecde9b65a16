//! The rule for ties, in a cyclic forest in which every node's best weight is known.
//!
//! An edge is *tight* if it gives its node the best weight. Taking the first tight edge of each node could
//! go round a cycle of weight 1 for ever. So a node takes its first tight edge that leaves every such cycle;
//! if it has none, the first that leads to the smallest tree. The cost is linear in the tight edges below
//! the node that could lie on such a cycle.

use std::cell::LazyCell;

use crate::error::{Error, Limit, Limits};
use crate::forest::{BestEdge, Edge, Implicit, Label, Piece, Region, Scored};
use crate::grammar::{Slots, Traits};
use crate::intersect::earley::Item;
use crate::intersect::weights::Valuation;
use crate::semiring::{One, Ordered, Solve, Tropical, Viterbi, Zero};
use crate::support::{Components, EdgeId, Index, NodeId};

/// A forest that knows the best weight of every node but its root.
pub(crate) trait BestWeights: Implicit {
    fn valuation(&self) -> &Valuation<Viterbi>;

    fn weight(&mut self, node: Self::Node) -> Viterbi;

    /// Whether the two are items over the same words, of one unit cycle.
    fn share_unit_cycle(&self, one: Self::Node, other: Self::Node) -> bool;
}

pub(super) fn share_unit_cycle(slots: &Slots, one: Item, other: Item) -> bool {
    let cycle = |item: Item| slots.traits(item.slot).has(Traits::IN_UNIT_CYCLE).then(|| slots.unit_cycle(item.slot).0);
    (one.origin, one.end) == (other.origin, other.end) && cycle(one).is_some() && cycle(one) == cycle(other)
}

/// Such a forest, ready to be ranked.
pub(crate) struct Settled<G> {
    forest: G,
    /// Whether some weight is above 1. If none is, all nodes of a tight cycle weigh the same.
    has_gains: bool,
}

impl<G: BestWeights> Settled<G> {
    pub fn new(forest: G) -> Self {
        let has_gains = !forest.valuation().all(|weight| *weight <= Viterbi::one());
        Self { forest, has_gains }
    }

    fn edge_weight(&mut self, edge: &Edge<G::Node>) -> Viterbi {
        let mut weight = self.forest.valuation().label(edge.label);
        for &child in &edge.children {
            weight = weight * self.forest.weight(child);
        }
        weight
    }

    fn node_weight(&mut self, node: G::Node) -> Viterbi {
        if node != self.forest.root() {
            return self.forest.weight(node);
        }
        let mut edges = Vec::new();
        self.forest.edges(node, &mut edges);
        edges.iter().fold(Viterbi::zero(), |best, edge| best + self.edge_weight(edge))
    }

    /// The weight of the best derivation.
    pub fn best_weight(&mut self) -> Viterbi {
        self.node_weight(self.forest.root())
    }
}

impl<G: BestWeights> Implicit for Settled<G> {
    type Node = G::Node;

    fn root(&self) -> G::Node {
        self.forest.root()
    }

    fn edges(&mut self, node: G::Node, edges: &mut Vec<Edge<G::Node>>) {
        self.forest.edges(node, edges);
    }

    fn name(&self, node: G::Node) -> Option<String> {
        self.forest.name(node)
    }

    fn limits(&self) -> &Limits {
        self.forest.limits()
    }
}

impl<G: BestWeights> Scored for Settled<G> {
    type Value = Viterbi;

    fn weigh(&self, label: Label) -> Viterbi {
        self.forest.valuation().label(label)
    }

    fn known(&mut self, node: G::Node, _: G::Node) -> Result<Option<Viterbi>, Error> {
        Ok(Some(self.forest.weight(node)))
    }

    fn best_value(&mut self, node: G::Node) -> Result<Option<Viterbi>, Error> {
        Ok(Some(self.node_weight(node)))
    }

    fn settle(
        &mut self,
        top: G::Node,
        settled: &dyn Fn(G::Node) -> bool,
    ) -> Result<Option<Vec<BestEdge<Self>>>, Error> {
        let level = self.node_weight(top);
        if level.is_zero() {
            return Ok(Some(Vec::new()));
        }
        let is_root = top == self.root();
        let Region { nodes, graph } = Region::below(&mut Tight(self), top, |Tight(this), node| {
            let may_lead_back = !is_root && (this.has_gains || !this.forest.weight(node).beats(&level));
            Ok(settled(node) || !may_lead_back)
        })?;
        let below = |node| graph.edges_of(node).iter().flat_map(|&edge| graph.children(edge)).copied();
        let cycles = Components::new(graph.node_count(), below);

        let limits = *self.limits();
        let sizes = LazyCell::new(|| graph.solve(|_| Tropical::from_cost(1.0), &limits));
        let size = |node: NodeId| sizes.get(node).map_or(f64::INFINITY, |size| size.cost());

        let mut chosen = Vec::new();
        for head in NodeId::all(nodes.len()) {
            let node = nodes[head.index()];
            let stays = |&child: &NodeId| {
                cycles.together(head, child) || self.forest.share_unit_cycle(node, nodes[child.index()])
            };
            let leaves = |&edge: &EdgeId| !graph.children(edge).iter().any(stays);
            let is_smallest = |&edge: &EdgeId| {
                let children: f64 = graph.children(edge).iter().map(|&child| size(child)).sum();
                children.is_finite() && 1.0 + children <= size(head)
            };
            let edges = || graph.edges_of(head).iter().copied();
            let Some(edge) = edges().find(leaves).or_else(|| edges().find(is_smallest)) else {
                // The sizes are beyond their limit, or rounding has made a cycle look better than 1.
                if sizes.get(head).is_err() {
                    return Err(self.limits().exceeded(Limit::SolverSteps));
                }
                let on_cycle = NodeId::all(nodes.len()).filter(|&other| cycles.together(head, other));
                let cycle = on_cycle.filter_map(|other| self.name(nodes[other.index()])).collect();
                return Err(Error::diverges(cycle));
            };
            if let Piece::Edge(label) = graph.label(edge) {
                let edge = Edge::new(label, graph.children(edge).iter().map(|child| nodes[child.index()]));
                chosen.push(BestEdge { node, value: self.node_weight(node), edge });
            }
        }
        Ok(Some(chosen))
    }
}

/// The same forest, with only its tight edges.
struct Tight<'a, G>(&'a mut Settled<G>);

impl<G: BestWeights> Implicit for Tight<'_, G> {
    type Node = G::Node;

    fn root(&self) -> G::Node {
        self.0.root()
    }

    fn edges(&mut self, node: G::Node, edges: &mut Vec<Edge<G::Node>>) {
        let mut all = Vec::new();
        self.0.edges(node, &mut all);
        let weights: Vec<Viterbi> = all.iter().map(|edge| self.0.edge_weight(edge)).collect();
        // The node's weight was summed in another order, so rounding may put it above all its edges.
        let best_edge = weights.iter().fold(Viterbi::zero(), |best, &weight| best + weight);
        let best = Viterbi::from_ln(best_edge.ln().min(self.0.node_weight(node).ln()));
        for (edge, weight) in all.into_iter().zip(weights) {
            if !best.beats(&weight) {
                edges.push(edge);
            }
        }
    }

    fn name(&self, node: G::Node) -> Option<String> {
        self.0.name(node)
    }

    fn limits(&self) -> &Limits {
        self.0.limits()
    }
}
