//! A graph whose edges have any number of children: the shape of a grammar, and of a forest.

use super::{Bits, Groups, Index, index_type};

index_type! {
    pub struct NodeId;
    pub struct EdgeId;
}

/// An edge derives its head from its children. Edges are numbered in the order of their addition.
#[derive(Clone, Debug)]
pub struct Hypergraph<L> {
    edges: Vec<(NodeId, L)>,
    children: Groups<NodeId>,
    by_head: Groups<EdgeId>,
}

#[derive(Debug)]
pub struct HypergraphBuilder<L>(Hypergraph<L>);

impl<L: Copy> HypergraphBuilder<L> {
    #[inline]
    pub fn add_edge(&mut self, head: NodeId, label: L, children: impl IntoIterator<Item = NodeId>) {
        self.0.edges.push((head, label));
        self.0.children.push_group(children);
    }

    pub fn edge_count(&self) -> usize {
        self.0.edges.len()
    }

    pub fn finish(self, nodes: usize) -> Hypergraph<L> {
        let heads = self.0.edge_ids().map(|edge| (self.0.head(edge), edge));
        Hypergraph { by_head: Groups::by_key(nodes, heads), ..self.0 }
    }
}

impl<L: Copy> Hypergraph<L> {
    pub fn builder() -> HypergraphBuilder<L> {
        HypergraphBuilder(Self { edges: Vec::new(), children: Groups::default(), by_head: Groups::default() })
    }

    pub fn node_count(&self) -> usize {
        self.by_head.len()
    }

    pub fn edge_ids(&self) -> impl DoubleEndedIterator<Item = EdgeId> + ExactSizeIterator + Clone + use<L> {
        (0..self.edges.len()).map(EdgeId::new)
    }

    #[inline]
    pub fn edges_of(&self, head: NodeId) -> &[EdgeId] {
        self.by_head.get(head)
    }

    #[inline]
    pub fn head(&self, edge: EdgeId) -> NodeId {
        self.edges[edge.index()].0
    }

    #[inline]
    pub fn label(&self, edge: EdgeId) -> L {
        self.edges[edge.index()].1
    }

    #[inline]
    pub fn children(&self, edge: EdgeId) -> &[NodeId] {
        self.children.get(edge)
    }

    /// The children of those edges of a node that are in `edges`.
    pub fn below<'a>(&'a self, node: NodeId, edges: &'a Bits) -> impl Iterator<Item = NodeId> + 'a {
        let kept = self.edges_of(node).iter().filter(|&&edge| edges.contains(edge));
        kept.flat_map(|&edge| self.children(edge)).copied()
    }

    /// What has a finite derivation from the edges that `is_allowed` admits.
    ///
    /// This is unit propagation on Horn clauses, with a counter for each edge, and takes linear time.
    pub fn derivable(&self, mut is_allowed: impl FnMut(L) -> bool) -> Derivable {
        let mut allowed = Vec::new();
        for (edge, &(_, label)) in self.edges.iter().enumerate() {
            if is_allowed(label) {
                allowed.push(EdgeId::new(edge));
            }
        }
        self.derivable_from(&allowed)
    }

    fn derivable_from(&self, allowed: &[EdgeId]) -> Derivable {
        // For each edge, how many of its children are not yet known to be derivable.
        let mut missing = vec![0_u32; self.edges.len()];
        let mut ready = Vec::new();
        let mut uses = Vec::new();
        for &edge in allowed {
            let children = self.children(edge);
            missing[edge.index()] = children.len() as u32;
            if children.is_empty() {
                ready.push(edge);
            }
            for &child in children {
                uses.push((child, edge));
            }
        }
        let uses = Groups::by_key(self.node_count(), uses);
        let mut found = Derivable { nodes: Bits::new(self.node_count()), edges: Bits::new(self.edges.len()) };
        while let Some(edge) = ready.pop() {
            found.edges.insert(edge);
            if found.nodes.insert(self.head(edge)) {
                for &user in uses.get(self.head(edge)) {
                    missing[user.index()] -= 1;
                    if missing[user.index()] == 0 {
                        ready.push(user);
                    }
                }
            }
        }
        found
    }
}

/// The nodes that have a derivation, and the edges that are at the root of one.
#[derive(Debug)]
pub struct Derivable {
    pub nodes: Bits,
    pub edges: Bits,
}
