//! One thread's share of the origins, and how far each has spread, by semi-naive evaluation: a settled arc carries
//! only the bits that are new at its source.

use std::collections::VecDeque;
use std::mem::take;

use super::deal::Deal;
use super::flow::{FlowGraph, Renumbering, Role, Vertex};
use super::hybrid_set::HybridSet;
use super::tabulation::{Exits, SummaryEdges, Tabulation};
use crate::automaton::StateId;
use crate::error::{Limits, Pace};
use crate::support::{Index, Queue};

/// Finding one caller's summary edge costs about this much work.
const SUMMARY_COST: usize = 16;

/// What a round has cost, very roughly in instructions.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    pub spreading: usize,
    pub summarising: usize,
}

impl Work {
    pub fn in_all(self) -> usize {
        self.spreading + self.summarising
    }
}

/// The origins that reach one vertex.
#[derive(Debug, Default)]
struct Origins {
    /// What has been passed on along the settled arcs.
    known: HybridSet,
    /// What has come since, new or not.
    offered: HybridSet,
}

/// Origins that have newly reached an exit.
#[derive(Debug)]
struct Arrival {
    node: StateId,
    origins: HybridSet,
}

// Each thread writes to its own all the time, so no two may share a cache line.
#[derive(Debug, Default)]
#[repr(align(128))]
pub(super) struct Shard {
    /// For each vertex.
    origins: Vec<Origins>,
    /// The vertices whose offers wait for the next round.
    waiting: Vec<Vertex>,
    /// Empty between rounds, and kept, since a round may be tiny.
    queue: Option<Queue>,
    /// How many vertices the queue has room for.
    queue_bound: usize,
    /// Those that have no summary edges yet.
    arrivals: VecDeque<Arrival>,
    pub exits: Exits,
    /// What the arrivals of the last round have led to.
    pub summary_edges: SummaryEdges,
    /// As wide as a set.
    scratch: Vec<u64>,
    bytes: usize,
    work: Work,
    is_full: bool,
}

impl Shard {
    /// With the room that growing and sorting take.
    pub const VERTEX_BYTES: usize = 2 * size_of::<Origins>();

    /// The memory that its sets point to, those of its arrivals and exits included.
    pub fn bytes(&self) -> usize {
        self.bytes + self.exits.bytes()
    }

    /// Whether a round was cut short for lack of room, or by an interruption.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && self.arrivals.is_empty()
    }

    pub fn take_work(&mut self) -> Work {
        take(&mut self.work)
    }

    /// The part of a lone shard that a deal gives to one of several.
    #[cfg_attr(on_demand, inline)]
    pub fn share(&self, deal: Deal, number: usize) -> Self {
        let mut bytes = 0;
        let mut share_of = |set: &HybridSet| {
            let share = set.share(deal, number);
            bytes += share.bytes();
            share
        };
        let origins = self
            .origins
            .iter()
            .map(|it| Origins { known: share_of(&it.known), offered: share_of(&it.offered) })
            .collect();
        let arrivals = self.arrivals.iter().map(|it| Arrival { origins: share_of(&it.origins), ..*it }).collect();
        Self {
            origins,
            arrivals,
            bytes,
            waiting: self.waiting.clone(),
            exits: self.exits.share(deal, number),
            scratch: vec![0; self.scratch.len().div_ceil(deal.shards)],
            ..Self::default()
        }
    }

    /// Finds the summary edges of its arrivals, the oldest first, until it has about `most`.
    #[cfg_attr(on_demand, inline)]
    pub fn summarise(&mut self, tabulation: &Tabulation<'_>, number: usize, most: usize, limits: &Limits) {
        let mut pace = Pace::default();
        self.summary_edges.begin(&tabulation.flow);
        while self.summary_edges.len() < most
            && let Some(Arrival { node, origins }) = self.arrivals.pop_front()
        {
            origins.visit(|bit| {
                self.exits.add(bit, node, tabulation.node_words());
                let origin = tabulation.deal.origin(number, bit);
                self.work.summarising += SUMMARY_COST * tabulation.summarise(origin, node, &mut self.summary_edges);
            });
            self.bytes -= origins.bytes();
            if pace.keep(self.work.summarising as u64, limits).is_err() {
                self.is_full = true;
                return;
            }
        }
        self.summary_edges.end();
    }

    /// Makes room for every vertex, and for sets of so many words.
    #[cfg_attr(on_demand, inline)]
    pub fn grow_to(&mut self, flow: &FlowGraph, words: usize) {
        self.origins.resize_with(flow.len(), Origins::default);
        self.scratch.resize(words, 0);
    }

    /// Starts an origin's bit at its entry.
    #[cfg_attr(on_demand, inline)]
    pub fn seed(&mut self, vertex: Vertex, origin: usize) {
        self.offer(vertex, &HybridSet::Sparse([origin as u32][..].into()));
        self.waiting.push(vertex);
    }

    /// Moves the sets to where their vertices went.
    #[cfg_attr(on_demand, inline)]
    pub fn renumber(&mut self, renumbering: &Renumbering) {
        let old = take(&mut self.origins);
        self.origins.resize_with(renumbering.is_merged.len(), Origins::default);
        for vertex in &mut self.waiting {
            *vertex = renumbering.to[vertex.index()];
        }
        for (origins, &vertex) in old.into_iter().zip(&renumbering.to) {
            if !renumbering.is_merged[vertex.index()] {
                self.origins[vertex.index()] = origins;
                continue;
            }
            // What one member knows is news to the targets of another.
            for set in [origins.known, origins.offered].iter().filter(|set| !set.is_empty()) {
                self.offer(vertex, set);
                self.bytes -= set.bytes();
                self.waiting.push(vertex);
            }
        }
    }

    /// One round: passes the news on, from the lowest vertex up. An arc that leads down has to wait.
    #[cfg_attr(on_demand, inline)]
    pub fn spread(&mut self, flow: &FlowGraph, room: usize, limits: &Limits) {
        let mut pace = Pace::default();
        let most_bytes = self.bytes.saturating_add(room);
        let mut queue = match self.queue.take() {
            Some(queue) if self.queue_bound >= flow.len() => queue,
            _ => {
                self.queue_bound = 2 * flow.len();
                Queue::new(self.queue_bound)
            }
        };
        // No vertex below the floor is in the queue.
        let mut floor = Vertex::new(flow.len());
        for &vertex in self.waiting.iter().chain(flow.grown()) {
            queue.insert(vertex);
            floor = floor.min(vertex);
        }
        self.waiting.clear();
        while let Some(vertex) = queue.pop(floor) {
            floor = vertex;
            if pace.keep(self.work.spreading as u64, limits).is_err() {
                self.is_full = true;
                return;
            }
            let Origins { mut known, offered: mut news } = take(&mut self.origins[vertex.index()]);
            if !news.is_empty() {
                self.work.spreading += known.cost() + news.cost();
                self.bytes -= known.bytes() + news.bytes();
                known.absorb(&mut news, &mut self.scratch);
                self.bytes += known.bytes() + news.bytes();
            }
            let (settled, unsettled) = flow.settled_and_new_targets(vertex);
            for (set, targets) in [(&news, settled), (&known, unsettled)] {
                if set.is_empty() {
                    continue;
                }
                self.work.spreading += set.cost() * targets.len();
                for &target in targets {
                    // No caller can go on from there, so the bits are of no use.
                    if target == vertex || matches!(flow.roles[target.index()], Role::ExitWithoutReturn(_)) {
                        continue;
                    }
                    if target > vertex {
                        queue.insert(target);
                    } else if self.origins[target.index()].offered.is_empty() {
                        // With an offer, it would be waiting already.
                        self.waiting.push(target);
                    }
                    self.offer(target, set);
                    if self.bytes > most_bytes {
                        self.is_full = true;
                        return;
                    }
                }
            }
            self.origins[vertex.index()].known = known;
            match flow.roles[vertex.index()] {
                Role::Exit(node) if !news.is_empty() => {
                    self.arrivals.push_back(Arrival { node, origins: news });
                }
                _ => self.bytes -= news.bytes(),
            }
        }
        self.queue = Some(queue);
    }

    #[inline]
    fn offer(&mut self, vertex: Vertex, set: &HybridSet) {
        let offered = &mut self.origins[vertex.index()].offered;
        self.bytes -= offered.bytes();
        offered.add_all(set, self.scratch.len());
        self.bytes += offered.bytes();
    }
}
