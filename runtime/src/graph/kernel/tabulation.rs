//! The states of the product that have been reached, the calls that are made from them, and their summary edges.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::deal::Deal;
use super::flow::{ArcBatch, FlowGraph, Renumbering, Role, Vertex};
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

/// A call of a nonterminal's automaton, its *box*, at a node. Its bit at a vertex is a *path edge* of the literature.
struct Origin {
    entry: Reached,
    callers: SmallVec<[(Reached, ReturnSite); 1]>,
}

/// For each origin of a shard, the nodes at which it is known to exit, for the callers that are yet to come.
#[derive(Debug, Default)]
pub(super) struct Exits {
    by_bit: Vec<HybridSet>,
    bytes: usize,
}

impl Exits {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    pub fn add(&mut self, bit: usize, node: StateId, node_words: usize) {
        if bit >= self.by_bit.len() {
            self.by_bit.resize_with(bit + 1, HybridSet::default);
        }
        let nodes = &mut self.by_bit[bit];
        self.bytes -= nodes.bytes();
        nodes.add(node.index(), node_words);
        self.bytes += nodes.bytes();
    }

    /// The part of a lone shard's that a deal gives to one of several.
    #[cfg_attr(on_demand, inline)]
    pub fn share(&self, deal: Deal, shard: usize) -> Self {
        let own = (0..).map_while(|bit| self.by_bit.get(deal.origin(shard, bit)));
        let by_bit: Vec<HybridSet> = own.cloned().collect();
        Self { bytes: by_bit.iter().map(HybridSet::bytes).sum(), by_bit }
    }
}

/// Summary edges that one thread has found, and that the flow graph does not have yet.
#[derive(Debug, Default)]
pub(super) struct SummaryEdges {
    pub arcs: ArcBatch,
    /// The targets that have not been reached yet, and the provisional vertex of each.
    new_states: Vec<ProductState>,
    provisional: FxHashMap<ProductState, Vertex>,
    /// For each vertex, the target of its last arc in this round, or else itself. Repeats mostly come in runs.
    last_targets: Vec<Vertex>,
    /// Repeats included.
    found: u64,
}

impl SummaryEdges {
    #[cfg_attr(on_demand, inline)]
    pub fn begin(&mut self, flow: &FlowGraph) {
        self.last_targets.extend((self.last_targets.len()..flow.len()).map(Vertex::new));
        self.arcs.begin(flow);
    }

    /// Forgets the last targets, since the vertices may be renumbered before the next round.
    pub fn end(&mut self) {
        for from in self.arcs.sources() {
            self.last_targets[from.index()] = from;
        }
    }

    pub fn len(&self) -> usize {
        self.arcs.len()
    }

    /// The provisional vertex of a state that has not been reached, unless it leads nowhere.
    #[cfg_attr(on_demand, inline)]
    fn new_vertex(&mut self, state: ProductState, product: &Product) -> Option<Vertex> {
        if let Some(&vertex) = self.provisional.get(&state) {
            return Some(vertex);
        }
        if !product.goes_on(state) {
            return None;
        }
        let vertex = self.arcs.provisional(self.new_states.len());
        self.new_states.push(state);
        self.provisional.insert(state, vertex);
        Some(vertex)
    }
}

pub(super) struct Tabulation<'a> {
    product: &'a Product,
    limits: &'a Limits,
    pub flow: FlowGraph,
    pub deal: Deal,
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
    set_bytes: usize,
    /// What others hold, which counts towards the same limit.
    pub other_bytes: usize,
}

impl<'a> Tabulation<'a> {
    /// Each shard will hold `set_bytes` for each vertex.
    #[cfg_attr(on_demand, inline)]
    pub fn new(product: &'a Product, limits: &'a Limits, set_bytes: usize) -> Self {
        Self {
            product,
            limits,
            flow: FlowGraph::default(),
            deal: Deal { shards: 1 },
            numbers: FxHashMap::default(),
            vertices: Vec::new(),
            unexplored: Vec::new(),
            origins: Vec::new(),
            origin_numbers: FxHashMap::default(),
            seeded: 0,
            summary_edges: 0,
            origin_bytes: 0,
            set_bytes,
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
                self.explore(&[])?;
            }
        }
        Ok(starts)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn finish(mut self, starts: Vec<(StateId, Reached)>, threads: usize) -> SummarisedGraph {
        self.condense(threads);
        let starts = starts.into_iter().map(|(source, reached)| (source, self.vertex(reached))).collect();
        SummarisedGraph::new(self.flow, starts, self.summary_edges)
    }

    pub fn bytes(&self) -> usize {
        let vertex_bytes = FlowGraph::VERTEX_BYTES + self.deal.shards * self.set_bytes;
        let flow = self.flow.len() * vertex_bytes + self.flow.arc_count() * FlowGraph::ARC_BYTES;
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
    pub fn condense(&mut self, threads: usize) -> Renumbering {
        let renumbering = self.flow.condense(threads);
        for vertex in &mut self.vertices {
            *vertex = renumbering.to[vertex.index()];
        }
        renumbering
    }

    /// The words in a set of nodes.
    #[inline]
    pub fn node_words(&self) -> usize {
        self.product.node_count().div_ceil(64)
    }

    /// Finds where the callers of an origin go on, now that it exits at a node. Returns the work that this took. It
    /// changes nothing here, so each thread can do it for its own origins.
    #[inline]
    pub fn summarise(&self, origin: usize, node: StateId, edges: &mut SummaryEdges) -> usize {
        let callers = &self.origins[origin].callers;
        for &(caller, site) in callers.iter().filter(|&&(_, site)| self.product.may_return(site, node)) {
            let state = site.at(node);
            let known = self.numbers.get(&state).map(|&reached| self.vertex(reached));
            let Some(to) = known.or_else(|| edges.new_vertex(state, self.product)) else { continue };
            let from = self.vertex(caller);
            edges.found += 1;
            if from != to && std::mem::replace(&mut edges.last_targets[from.index()], to) != to {
                edges.arcs.push(from, to);
            }
        }
        1 + callers.len()
    }

    /// Gives a vertex to each new state that a thread's summary edges lead to. Those are still to be explored.
    #[cfg_attr(on_demand, inline)]
    pub fn reach_new_states(&mut self, edges: &mut SummaryEdges) {
        self.summary_edges += std::mem::take(&mut edges.found);
        for state in edges.new_states.drain(..) {
            edges.provisional.remove(&state);
            let reached = self.reach(state);
            edges.arcs.resolved.push(self.vertex(reached));
        }
    }

    /// Adds all that the new states lead to, as far as the exits of each shard are known.
    #[cfg_attr(on_demand, inline)]
    pub fn explore(&mut self, exits: &[&Exits]) -> Result<(), Error> {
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
                let (shard, bit) = self.deal.place(origin);
                if let Some(nodes) = exits.get(shard).and_then(|exits| exits.by_bit.get(bit)) {
                    nodes.visit(|node| self.add_summary_edge(reached, site, StateId::new(node)));
                }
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
    #[cfg_attr(on_demand, inline)]
    fn origin(&mut self, entry: ProductState) -> usize {
        let unused = self.origins.len();
        let number = *self.origin_numbers.entry(entry).or_insert(unused);
        if number == unused {
            let entry = self.reach(entry);
            self.origins.push(Origin { entry, callers: SmallVec::new() });
            self.origin_bytes += STATE_BYTES + 2 * (size_of::<Origin>() + size_of::<HybridSet>());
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
            Some(_) => Role::ExitWithoutReturn(state.node),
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
