//! The Boolean kernel: the tabulation algorithm of Reps, Horwitz and Sagiv, with a set of bits for the origins of
//! each state. It takes at most cubic time and quadratic memory in the nodes.
//!
//! The states of the product that the sources lead to form the [`flow`] graph. A call has no arc there until its
//! box is known to reach an exit; then it gets a *summary edge* to where it returns. So there are two stages.
//!
//! 1. The summary edges. Each box that is called at a node is an *origin*, and its bit spreads along the flow
//!    graph; only what is new is passed on (semi-naive evaluation), as a [`hybrid_set`]. Where a bit reaches an
//!    exit, the [`tabulation`] adds summary edges, and the states beyond them. Each thread spreads a [`shard`] of
//!    the origins, and needs no other's.
//! 2. The pairs. They are now plain [`reachability`], which is found for a block of sources at a time. So they
//!    are never all held at once.
//!
//! The flow graph's cycles are merged, and the rest is sorted topologically, whenever enough work has been done
//! to pay for that. A bit then mostly crosses an arc together with all the others that ever will.

mod flow;
mod hybrid_set;
mod reachability;
mod shard;
mod tabulation;
mod threads;

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

pub(super) use reachability::{BLOCK, BlockSearch, SourceBits, SummarisedGraph};
pub(super) use threads::in_parallel;

use self::shard::{Arrival, Shard};
use self::tabulation::Tabulation;
use super::product::Product;
use crate::automaton::StateId;
use crate::error::{Error, Limit, Limits};

/// Each shard has a set at every vertex, so more of them cost more than they gain.
const MOST_SHARDS: usize = 8;
/// About this much work takes as long as starting a thread.
const WORTH_A_THREAD: usize = 200_000;
/// Sorting the flow graph costs about this much work for each vertex and arc.
const SORTING_COST: usize = 32;
/// So many summary edges may always be added before the flow graph is sorted again.
const LEAST_BATCH: usize = 1 << 16;

/// How far a [`Query`](crate::Query) has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryProgress {
    /// How often a nested part of a path has been matched. This comes first, and has no known end.
    pub matches: u64,
    /// The sources whose pairs have been found.
    pub done: usize,
    /// The sources, without those that the first edge rules out.
    pub sources: usize,
}

#[derive(Clone)]
pub(super) struct Settings {
    pub limits: Limits,
    pub threads: usize,
    pub report: Arc<dyn Fn(QueryProgress) + Send + Sync>,
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings").field("threads", &self.threads).finish_non_exhaustive()
    }
}

/// Finds every summary edge that paths from these sources, which are in order, can take.
#[cfg_attr(on_demand, inline)]
pub(super) fn find_summary_edges(
    product: &Product,
    sources: &[StateId],
    settings: &Settings,
) -> Result<SummarisedGraph, Error> {
    debug_assert!(sources.is_sorted());
    let mut kernel = Kernel::new(product, settings);
    let starts = kernel.tabulation.begin(sources)?;
    loop {
        let size = kernel.tabulation.flow.size();
        kernel.sort_if_paid_for();
        kernel.spread(size)?;
        kernel.add_summary_edges()?;
        (settings.report)(QueryProgress { matches: kernel.tabulation.summary_edges, done: 0, sources: starts.len() });
        if kernel.is_at_fixed_point() {
            // The last sort needs the room.
            drop(kernel.shards);
            return Ok(kernel.tabulation.finish(starts));
        }
    }
}

/// The first stage, which goes in rounds.
struct Kernel<'a> {
    limits: &'a Limits,
    tabulation: Tabulation<'a>,
    /// The origin numbered n is the bit n / len of the shard n % len.
    shards: Vec<Shard>,
    /// Those that have no summary edges yet, each with the number of its shard.
    arrivals: VecDeque<(usize, Arrival)>,
    /// The size of the flow graph after it was last sorted.
    sorted_size: usize,
    work_since_sort: usize,
    work_of_last_round: usize,
}

impl<'a> Kernel<'a> {
    fn new(product: &'a Product, settings: &'a Settings) -> Self {
        let shards: Vec<Shard> = (0..settings.threads.min(MOST_SHARDS)).map(|_| Shard::default()).collect();
        Self {
            limits: &settings.limits,
            tabulation: Tabulation::new(product, &settings.limits, shards.len() * Shard::VERTEX_BYTES),
            shards,
            arrivals: VecDeque::new(),
            sorted_size: 0,
            work_since_sort: 0,
            work_of_last_round: 0,
        }
    }

    /// Sorts once the graph has grown by a quarter, or spreading has cost what a sort does. So all sorts together
    /// cost no more than a constant times the rest.
    #[cfg_attr(on_demand, inline)]
    fn sort_if_paid_for(&mut self) {
        let size = self.tabulation.flow.size();
        let has_grown = size > self.sorted_size + self.sorted_size / 4;
        if !has_grown && self.work_since_sort <= size * SORTING_COST {
            return;
        }
        let expected_work = self.work_of_last_round + size.saturating_sub(self.sorted_size) * SORTING_COST;
        let renumbering = self.tabulation.sort();
        in_parallel(&mut self.shards, expected_work > WORTH_A_THREAD, |shard| shard.renumber(&renumbering));
        self.sorted_size = self.tabulation.flow.size();
        self.work_since_sort = 0;
    }

    /// Gives each new origin its bit, and has each shard pass on what is new. `size` is that of the flow graph
    /// when the round began.
    #[cfg_attr(on_demand, inline)]
    fn spread(&mut self, size: usize) -> Result<(), Error> {
        let shard_count = self.shards.len();
        let words = self.tabulation.origin_count().div_ceil(64 * shard_count);
        for shard in &mut self.shards {
            shard.grow_to(&self.tabulation.flow, words);
        }
        for (origin, entry) in self.tabulation.take_new_origins() {
            self.shards[origin % shard_count].seed(entry, origin / shard_count);
        }

        let held = self.tabulation.bytes() + self.shard_bytes();
        self.limits.check(Limit::QueryBytes, held)?;
        let room = usize::try_from(self.limits.get(Limit::QueryBytes)).unwrap_or(usize::MAX) - held;
        let flow = &mut self.tabulation.flow;
        let expected_work = self.work_of_last_round + flow.new_arcs() * words;
        let is_large_and_sorted = self.sorted_size == size && size > LEAST_BATCH;
        in_parallel(&mut self.shards, expected_work > WORTH_A_THREAD || is_large_and_sorted, |shard| {
            shard.spread(flow, room / shard_count, self.limits);
        });
        if self.shards.iter().any(Shard::is_full) {
            return Err(self.limits.passed(Limit::QueryBytes));
        }
        flow.settle();
        self.work_of_last_round = self.shards.iter_mut().map(Shard::take_work).sum();
        self.work_since_sort += self.work_of_last_round;
        Ok(())
    }

    /// Lets the callers of the origins that have reached an exit go on from there.
    #[cfg_attr(on_demand, inline)]
    fn add_summary_edges(&mut self) -> Result<(), Error> {
        let mut fresh = Vec::new();
        for (number, shard) in self.shards.iter_mut().enumerate() {
            fresh.extend(shard.take_arrivals().map(|arrival| (number, arrival)));
        }
        // With all that reaches an exit taken together, repeated summary edges come in runs.
        fresh.sort_by_key(|(_, arrival)| arrival.exit);
        self.arrivals.extend(fresh);

        self.tabulation.other_bytes = self.shard_bytes();
        let shard_count = self.shards.len();
        // Summary edges come in floods, and most of a flood falls away once its first cycles are merged. So a
        // round adds only so many, and the other arrivals wait.
        while self.tabulation.flow.new_arcs() < self.sorted_size.max(LEAST_BATCH)
            && let Some((shard, Arrival { node, origins, .. })) = self.arrivals.pop_front()
        {
            origins.visit(|bit| self.tabulation.add_exit(bit * shard_count + shard, node));
            self.shards[shard].release(origins);
            self.tabulation.explore()?;
        }
        Ok(())
    }

    fn is_at_fixed_point(&self) -> bool {
        self.arrivals.is_empty() && self.tabulation.is_settled() && self.shards.iter().all(Shard::is_idle)
    }

    fn shard_bytes(&self) -> usize {
        self.shards.iter().map(Shard::bytes).sum()
    }
}
