//! The second stage: which exits each source reaches, once the flow graph has all its summary edges.
//!
//! The graph is acyclic and sorted, so one pass in that order serves a whole block of sources, with a bit for
//! each (SIMD). A block takes linear time in the part of the graph that it reaches.

use super::flow::{FlowGraph, Role, Vertex};
use crate::automaton::StateId;
use crate::support::{Index, InstructionSet, Queue, union_into};

/// How many sources are searched from at once. Their bits fill a cache line.
pub(in crate::graph) const BLOCK: usize = 512;

/// A bit for each source of a block.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(in crate::graph) struct SourceBits(pub [u64; BLOCK / 64]);

/// A flow graph that has all its summary edges, and whose arcs all lead up.
#[derive(Debug)]
pub(in crate::graph) struct SummarisedGraph {
    flow: FlowGraph,
    /// Each source, with the vertex of its entry.
    starts: Vec<(StateId, Vertex)>,
    pub summary_edges: u64,
}

impl SummarisedGraph {
    pub(super) fn new(flow: FlowGraph, starts: Vec<(StateId, Vertex)>, summary_edges: u64) -> Self {
        Self { flow, starts, summary_edges }
    }

    pub fn source_count(&self) -> usize {
        self.starts.len()
    }

    pub fn source(&self, at: usize) -> StateId {
        self.starts[at].0
    }

    /// The most memory that a search and the result of its block take.
    pub fn search_bytes(&self) -> usize {
        self.flow.len() * 3 * size_of::<SourceBits>()
    }
}

/// One thread's buffers. They are empty between blocks.
#[derive(Debug)]
pub(in crate::graph) struct BlockSearch {
    /// For each vertex, the sources that are known to reach it.
    sources: Vec<SourceBits>,
    queue: Queue,
}

impl BlockSearch {
    pub fn new(graph: &SummarisedGraph) -> Self {
        Self { sources: Vec::new(), queue: Queue::new(graph.flow.len()) }
    }

    /// Visits each node that a source of the block that begins at `first` is paired with, once, with
    /// those sources.
    #[inline]
    pub fn run(&mut self, graph: &SummarisedGraph, first: usize, mut visit: impl FnMut(StateId, &SourceBits)) {
        // The thread that uses it pays for it.
        self.sources.resize(graph.flow.len(), SourceBits::default());
        for (bit, &(_, vertex)) in graph.starts[first..].iter().take(BLOCK).enumerate() {
            self.sources[vertex.index()].0[bit / 64] |= 1 << (bit % 64);
            self.queue.insert(vertex);
        }
        InstructionSet::widest().run(
            #[inline(always)]
            || {
                let mut floor = Vertex::default();
                while let Some(vertex) = self.queue.pop(floor) {
                    // Every arc leads up, so all that can reach this vertex has done so.
                    floor = vertex;
                    let sources = std::mem::take(&mut self.sources[vertex.index()]);
                    if let Role::Exit(node) | Role::ExitWithoutReturn(node) = graph.flow.roles[vertex.index()] {
                        visit(node, &sources);
                    }
                    for &target in graph.flow.targets(vertex) {
                        union_into(&mut self.sources[target.index()].0, &sources.0);
                        self.queue.insert(target);
                    }
                }
            },
        );
    }
}
