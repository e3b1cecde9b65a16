//! The condensation of a hypergraph: its strongly connected components, in dependency order.
//!
//! When a component's turn comes, all below it have their values. So a node on no cycle is one sum, and a
//! cycle is a system of equations in its own nodes alone. It takes linear time, by Tarjan's algorithm.

use super::{System, Term, Variable};
use crate::support::{Bits, Components, EdgeId, Hypergraph, Index, NodeId};

#[derive(Debug)]
pub struct Condensation<'a, L> {
    graph: &'a Hypergraph<L>,
    /// The other edges count as absent.
    live: &'a Bits,
    components: Components<NodeId>,
    /// For each node on a cycle, its place among the nodes of its component.
    variables: Vec<Variable>,
}

#[derive(Clone, Copy, Debug)]
pub enum Component<'a> {
    Acyclic(NodeId),
    Cyclic(&'a [NodeId]),
}

impl Component<'_> {
    #[inline]
    pub fn nodes(&self) -> &[NodeId] {
        match self {
            Self::Acyclic(node) => std::slice::from_ref(node),
            Self::Cyclic(nodes) => nodes,
        }
    }
}

/// The equations of a cycle, and what they stand for in the hypergraph.
#[derive(Debug)]
pub struct CyclicComponent<'a> {
    /// The factors of a term are those children of its edge that lie in this component.
    pub system: System,
    /// For each variable.
    pub nodes: &'a [NodeId],
    /// For each term.
    pub edges: Vec<EdgeId>,
}

impl CyclicComponent<'_> {
    #[inline]
    pub fn node(&self, variable: Variable) -> NodeId {
        self.nodes[variable.index()]
    }

    #[inline]
    pub fn edge(&self, term: Term) -> EdgeId {
        self.edges[term.index()]
    }
}

impl<'a, L: Copy> Condensation<'a, L> {
    pub fn new(graph: &'a Hypergraph<L>, live: &'a Bits) -> Self {
        let components = Components::new(graph.node_count(), |node| graph.below(node, live));
        let mut variables = vec![Variable::default(); graph.node_count()];
        for nodes in components.iter().filter(|nodes| nodes.len() > 1) {
            for (place, node) in nodes.iter().enumerate() {
                variables[node.index()] = Variable::new(place);
            }
        }
        Self { graph, live, components, variables }
    }

    /// Each component, after all that it depends on.
    pub fn components(&self) -> impl Iterator<Item = Component<'_>> {
        self.components.iter().map(|nodes| {
            if self.components.on_cycle(nodes[0]) { Component::Cyclic(nodes) } else { Component::Acyclic(nodes[0]) }
        })
    }

    /// Whether two nodes lie in one component.
    #[inline]
    pub fn together(&self, one: NodeId, other: NodeId) -> bool {
        self.components.together(one, other)
    }

    #[inline]
    pub fn live_edges(&self, head: NodeId) -> impl Iterator<Item = EdgeId> {
        self.graph.edges_of(head).iter().copied().filter(|&edge| self.live.contains(edge))
    }

    /// The children of a node's live edges.
    pub fn below(&self, head: NodeId) -> impl Iterator<Item = NodeId> {
        self.graph.below(head, self.live)
    }

    /// The equations of the nodes of a [`Component::Cyclic`].
    pub fn equations<'n>(&self, nodes: &'n [NodeId]) -> CyclicComponent<'n> {
        let mut system = System::new();
        let mut edges = Vec::new();
        for &head in nodes {
            debug_assert_eq!(self.variables[head.index()].index(), system.variable_count());
            for edge in self.live_edges(head) {
                let unknown = self.graph.children(edge).iter().filter(|&&child| self.together(child, head));
                system.add_term(unknown.map(|child| self.variables[child.index()]));
                edges.push(edge);
            }
            system.end_equation();
        }
        CyclicComponent { system, nodes, edges }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_comes_after_what_it_uses_and_has_only_its_own_nodes_as_factors() {
        let [top, left, right, leaf] = [0, 1, 2, 3].map(NodeId::new);
        let mut graph = Hypergraph::builder();
        graph.add_edge(top, (), [left]);
        graph.add_edge(left, (), [right, leaf]);
        graph.add_edge(right, (), [left]);
        graph.add_edge(leaf, (), []);
        // If this edge were live, all four nodes would be one component.
        graph.add_edge(leaf, (), [top]);
        let graph = graph.finish(4);
        let live = Bits::of(5, 0..4_usize);

        let condensation = Condensation::new(&graph, &live);
        let components: Vec<Component<'_>> = condensation.components().collect();
        let [Component::Acyclic(first), Component::Cyclic(nodes), Component::Acyclic(last)] = components[..] else {
            panic!("one cycle lies between two single nodes");
        };
        assert_eq!([first, last], [leaf, top]);

        let cycle = condensation.equations(nodes);
        assert_eq!(cycle.system.term_count(), 2);
        for term in Term::all(2) {
            let factors: Vec<NodeId> = cycle.system.factors(term).iter().map(|&factor| cycle.node(factor)).collect();
            assert_eq!(factors, graph.children(cycle.edge(term))[..1]);
        }
    }
}
