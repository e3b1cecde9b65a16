//! The states of the product that have been reached, the calls that are made from them, and their summary edges.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::flow::{FlowGraph, Renumbering, Role, Vertex};
use super::hybrid_set::HybridSet;
use super::reachability::SummarisedGraph;
use crate::automaton::StateId;
use crate::error::{Error, Limit, Limits};
use crate::graph::product::{Product, ProductState, ReturnSite};
use crate::support::{Index, index_type};

index_type! {
    /// A state that has been reached. Its number stays when that of its vertex changes.
    pub(super) struct Reached;
}

/// A hash table's entry for a state, with the room that growing takes.
const STATE_BYTES: usize = 56;
/// States are numbered in 32 bits, however high the limit on memory is set.
const MOST_STATES: usize = 1 << 31;

/// A box that is called at a node.
struct Origin {
    entry: Reached,
    callers: SmallVec<[(Reached, ReturnSite); 1]>,
    /// The nodes at which it is known to exit, for the callers that are yet to come.
    exits: HybridSet,
}

pub(super) struct Tabulation<'a> {
    product: &'a Product,
    limits: &'a Limits,
    pub flow: FlowGraph,
    numbers: FxHashMap<ProductState, Reached>,
    /// For each state that has been reached.
    vertices: Vec<Vertex>,
    unexplored: Vec<(ProductState, Reached)>,
    origins: Vec<Origin>,
    origin_numbers: FxHashMap<ProductState, usize>,
    /// How many origins have been given a bit.
    seeded: usize,
    /// How many have been added, repeats included.
    pub summary_edges: u64,
    origin_bytes: usize,
    vertex_bytes: usize,
    /// What others hold, which counts towards the same limit.
    pub other_bytes: usize,
}

impl<'a> Tabulation<'a> {
    /// Others will hold `set_bytes` for each vertex.
    pub fn new(product: &'a Product, limits: &'a Limits, set_bytes: usize) -> Self {
        Self {
            product,
            limits,
            flow: FlowGraph::default(),
            numbers: FxHashMap::default(),
            vertices: Vec::new(),
            unexplored: Vec::new(),
            origins: Vec::new(),
            origin_numbers: FxHashMap::default(),
            seeded: 0,
            summary_edges: 0,
            origin_bytes: 0,
            vertex_bytes: FlowGraph::VERTEX_BYTES + set_bytes,
            other_bytes: 0,
        }
    }

    /// Enters the start symbol's box at each source where that leads anywhere.
    #[cfg_attr(on_demand, inline)]
    pub fn begin(&mut self, sources: &[StateId]) -> Result<Vec<(StateId, Reached)>, Error> {
        let mut starts = Vec::new();
        for &source in sources {
            let entry = self.product.entry(self.product.start, source);
            if self.product.goes_on(entry) {
                starts.push((source, self.reach(entry)));
                self.explore()?;
            }
        }
        Ok(starts)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn finish(mut self, starts: Vec<(StateId, Reached)>) -> SummarisedGraph {
        self.sort();
        let starts = starts.into_iter().map(|(source, reached)| (source, self.vertex(reached))).collect();
        SummarisedGraph::new(&self.flow, starts, self.summary_edges)
    }

    pub fn bytes(&self) -> usize {
        let flow = self.flow.len() * self.vertex_bytes + self.flow.arc_count() * FlowGraph::ARC_BYTES;
        self.vertices.len() * STATE_BYTES + flow + self.origin_bytes
    }

    pub fn origin_count(&self) -> usize {
        self.origins.len()
    }

    /// Whether the shards know of every origin and every arc.
    pub fn is_settled(&self) -> bool {
        self.seeded == self.origins.len() && self.flow.new_arcs() == 0
    }

    /// The origins that have no bit yet, each with the vertex of its entry.
    pub fn take_new_origins(&mut self) -> impl Iterator<Item = (usize, Vertex)> {
        let first = std::mem::replace(&mut self.seeded, self.origins.len());
        (first..self.origins.len()).map(|origin| (origin, self.vertex(self.origins[origin].entry)))
    }

    #[cfg_attr(on_demand, inline)]
    pub fn sort(&mut self) -> Renumbering {
        let renumbering = self.flow.sort();
        for vertex in &mut self.vertices {
            *vertex = renumbering.to[vertex.index()];
        }
        renumbering
    }

    /// Records that an origin exits at a node, and lets its callers go on from there.
    #[inline]
    pub fn add_exit(&mut self, origin: usize, node: StateId) {
        let exits = &mut self.origins[origin].exits;
        self.origin_bytes -= exits.bytes();
        exits.add(node.index(), self.product.node_count().div_ceil(64));
        self.origin_bytes += exits.bytes();
        for at in 0..self.origins[origin].callers.len() {
            let (caller, site) = self.origins[origin].callers[at];
            self.add_summary_edge(caller, site, node);
        }
    }

    /// Adds all that the new states lead to, as far as the summary edges are known.
    #[cfg_attr(on_demand, inline)]
    pub fn explore(&mut self) -> Result<(), Error> {
        let product = self.product;
        loop {
            let bytes = if self.vertices.len() < MOST_STATES { self.bytes() + self.other_bytes } else { usize::MAX };
            self.limits.check(Limit::QueryBytes, bytes)?;
            let Some((state, reached)) = self.unexplored.pop() else { return Ok(()) };
            product.advance(state, |next, _| {
                let next = self.reach(next);
                self.flow.add_first_arc(self.vertex(reached), self.vertex(next));
            });
            for (entry, site) in product.calls(state) {
                let origin = self.origin(entry);
                self.origins[origin].callers.push((reached, site));
                self.origin_bytes += 2 * size_of::<(Reached, ReturnSite)>();
                // The callee may have run already, for an earlier caller.
                let exits = std::mem::take(&mut self.origins[origin].exits);
                exits.visit(|node| self.add_summary_edge(reached, site, StateId::new(node)));
                self.origins[origin].exits = exits;
            }
        }
    }

    #[inline]
    fn add_summary_edge(&mut self, caller: Reached, site: ReturnSite, node: StateId) {
        if !self.product.may_return(site, node) {
            return;
        }
        let state = site.at(node);
        let reached = match self.numbers.get(&state) {
            Some(&reached) => reached,
            None if self.product.goes_on(state) => self.reach(state),
            None => return,
        };
        self.summary_edges += 1;
        self.flow.add_arc(self.vertex(caller), self.vertex(reached));
    }

    /// The number of the origin that has this entry, which is made if it is new.
    fn origin(&mut self, entry: ProductState) -> usize {
        let unused = self.origins.len();
        let number = *self.origin_numbers.entry(entry).or_insert(unused);
        if number == unused {
            let entry = self.reach(entry);
            self.origins.push(Origin { entry, callers: SmallVec::new(), exits: HybridSet::default() });
            self.origin_bytes += STATE_BYTES + 2 * size_of::<Origin>();
        }
        number
    }

    /// The number of a state. A new one gets a vertex, and waits to be explored.
    #[inline]
    fn reach(&mut self, state: ProductState) -> Reached {
        let vacant = match self.numbers.entry(state) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(vacant) => vacant,
        };
        let reached = *vacant.insert(Reached::new(self.vertices.len()));
        let role = match self.product.exit_of(state) {
            Some(callee) if self.product.is_followed(callee, state.node) => Role::Exit(state.node),
            Some(_) => Role::LastExit(state.node),
            None => Role::Inner,
        };
        self.vertices.push(self.flow.add_vertex(role));
        if role == Role::Inner {
            self.unexplored.push((state, reached));
        }
        reached
    }

    #[inline]
    fn vertex(&self, reached: Reached) -> Vertex {
        self.vertices[reached.index()]
    }
}
