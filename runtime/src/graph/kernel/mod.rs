//! The Boolean kernel: the tabulation algorithm of Reps, Horwitz and Sagiv, with a set of bits for the origins of
//! each state. It takes at most cubic time and quadratic memory in the nodes.
//!
//! The states of the product that the sources lead to form the [`flow`] graph. A call has no arc there until its
//! box is known to reach an exit; then it gets a *summary edge* to where it returns. So there are two stages.
//!
//! 1. The summary edges. Each box that is called at a node is an *origin*, and its bit spreads along the flow
//!    graph; only what is new is passed on (semi-naive evaluation), as a [`hybrid_set`]. Where a bit reaches an
//!    exit, the [`tabulation`] adds summary edges, and the states beyond them. Each thread spreads a [`shard`] of
//!    the origins and finds its summary edges, and needs no other's. A second shard costs time on a small graph, so
//!    the origins are only dealt out once the work is heavy.
//! 2. The pairs. They are now plain [`reachability`], which is found for a block of sources at a time. So they
//!    are never all held at once.
//!
//! The flow graph's cycles are merged, and the rest is sorted topologically, whenever enough work has been done
//! to pay for that. A bit then mostly crosses an arc together with all the others that ever will.

mod deal;
mod flow;
mod hybrid_set;
mod reachability;
mod shard;
mod tabulation;
mod threads;

use std::fmt;
use std::sync::Arc;

pub(super) use reachability::{BLOCK, BlockSearch, SourceBits, SummarisedGraph};
pub(super) use threads::in_parallel;

use self::deal::Deal;
use self::shard::{Shard, Work};
use self::tabulation::Tabulation;
use super::product::Product;
use crate::automaton::StateId;
use crate::error::{Error, Limit, Limits};

/// Each shard has a set at every vertex, so more of them cost more than they gain.
const MOST_SHARDS: usize = 8;
/// About this much work takes as long as starting a thread.
const WORTH_A_THREAD: usize = 200_000;
/// The origins are dealt out once there has been this much work for each vertex, and this much in all.
const WORK_TO_DEAL_PER_VERTEX: usize = 1_000;
const WORK_TO_DEAL: usize = 100_000_000;
/// They are dealt out sooner if one round has taken this fraction of that, since such rounds come in floods.
const FLOOD_FRACTION: usize = 5;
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
        kernel.deal_if_paid_for();
        kernel.sort_if_paid_for();
        kernel.run_shards(size)?;
        kernel.add_summary_edges()?;
        (settings.report)(QueryProgress { matches: kernel.tabulation.summary_edges, done: 0, sources: starts.len() });
        if kernel.is_at_fixed_point() {
            // The last sort needs the room.
            in_parallel(&mut kernel.shards, kernel.work_in_all > WORK_TO_DEAL, |shard| *shard = Shard::default());
            return Ok(kernel.tabulation.finish(starts, kernel.threads));
        }
    }
}

/// The first stage, which goes in rounds.
struct Kernel<'a> {
    limits: &'a Limits,
    tabulation: Tabulation<'a>,
    shards: Vec<Shard>,
    threads: usize,
    work_in_all: usize,
    /// The size of the flow graph after it was last sorted.
    sorted_size: usize,
    work_since_sort: usize,
    work_of_last_round: Work,
}

impl<'a> Kernel<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(product: &'a Product, settings: &'a Settings) -> Self {
        Self {
            limits: &settings.limits,
            tabulation: Tabulation::new(product, &settings.limits, Shard::VERTEX_BYTES),
            shards: vec![Shard::default()],
            threads: settings.threads.min(MOST_SHARDS),
            work_in_all: 0,
            sorted_size: 0,
            work_since_sort: 0,
            work_of_last_round: Work::default(),
        }
    }

    /// Gives each thread a shard, once the work so far makes the cost of that small.
    #[cfg_attr(on_demand, inline)]
    fn deal_if_paid_for(&mut self) {
        // Unit tests deal early, since their graphs are small.
        let enough =
            if cfg!(test) { 0 } else { WORK_TO_DEAL.max(self.tabulation.flow.len() * WORK_TO_DEAL_PER_VERTEX) };
        let is_flood = self.work_of_last_round.in_all() > enough / FLOOD_FRACTION;
        if self.shards.len() == self.threads || (self.work_in_all <= enough && !is_flood) {
            return;
        }
        let deal = Deal { shards: self.threads };
        let whole = &self.shards[0];
        let mut shares: Vec<(usize, Shard)> = (0..deal.shards).map(|number| (number, Shard::default())).collect();
        in_parallel(&mut shares, true, |(number, share)| *share = whole.share(deal, *number));
        self.shards = shares.into_iter().map(|(_, share)| share).collect();
        self.tabulation.deal = deal;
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
        let expected_work = self.work_of_last_round.spreading + size.saturating_sub(self.sorted_size) * SORTING_COST;
        let renumbering = self.tabulation.condense(self.threads);
        in_parallel(&mut self.shards, expected_work > WORTH_A_THREAD, |shard| shard.renumber(&renumbering));
        self.sorted_size = self.tabulation.flow.size();
        self.work_since_sort = 0;
    }

    /// Gives each new origin its bit, and has each shard pass on what is new and find the summary edges that follow.
    /// `size` is that of the flow graph when the round began.
    #[cfg_attr(on_demand, inline)]
    fn run_shards(&mut self, size: usize) -> Result<(), Error> {
        let shard_count = self.shards.len();
        let deal = self.tabulation.deal;
        let words = deal.words(self.tabulation.origin_count());
        for shard in &mut self.shards {
            shard.grow_to(&self.tabulation.flow, words);
        }
        for (origin, entry) in self.tabulation.take_new_origins() {
            let (shard, bit) = deal.place(origin);
            self.shards[shard].seed(entry, bit);
        }

        let held = self.tabulation.bytes() + self.shard_bytes();
        self.limits.check(Limit::QueryBytes, held)?;
        let room = usize::try_from(self.limits.get(Limit::QueryBytes)).unwrap_or(usize::MAX) - held;
        // Summary edges come in floods, and most of a flood falls away once its first cycles are merged. So a
        // round adds only so many, and the other arrivals wait.
        let most_edges = self.sorted_size.max(LEAST_BATCH) / shard_count;
        let expected_work = self.work_of_last_round.in_all() + self.tabulation.flow.new_arcs() * words;
        let is_large_and_sorted = self.sorted_size == size && size > LEAST_BATCH;
        let mut numbered: Vec<(usize, &mut Shard)> = self.shards.iter_mut().enumerate().collect();
        in_parallel(&mut numbered, expected_work > WORTH_A_THREAD || is_large_and_sorted, |(number, shard)| {
            shard.spread(&self.tabulation.flow, room / shard_count, self.limits);
            if !shard.is_full() {
                shard.summarise(&self.tabulation, *number, most_edges, self.limits);
            }
        });
        if self.shards.iter().any(Shard::is_full) {
            return Err(self.limits.exceeded(Limit::QueryBytes));
        }
        self.tabulation.flow.settle();

        self.work_of_last_round = Work::default();
        for shard in &mut self.shards {
            let work = shard.take_work();
            self.work_of_last_round.spreading += work.spreading;
            self.work_of_last_round.summarising += work.summarising;
        }
        self.work_since_sort += self.work_of_last_round.spreading;
        self.work_in_all += self.work_of_last_round.in_all();
        Ok(())
    }

    /// Lets the callers of the origins that have reached an exit go on from there.
    #[cfg_attr(on_demand, inline)]
    fn add_summary_edges(&mut self) -> Result<(), Error> {
        self.tabulation.other_bytes = self.shard_bytes();
        for shard in &mut self.shards {
            self.tabulation.reach_new_states(&mut shard.summary_edges);
        }
        self.tabulation.flow.add_batches(self.shards.iter().map(|shard| &shard.summary_edges.arcs), self.threads);
        self.tabulation.explore(&self.shards.iter().map(|shard| &shard.exits).collect::<Vec<_>>())
    }

    fn is_at_fixed_point(&self) -> bool {
        self.tabulation.is_settled() && self.shards.iter().all(Shard::is_idle)
    }

    fn shard_bytes(&self) -> usize {
        self.shards.iter().map(Shard::bytes).sum()
    }
}

#[cfg(test)]
#[test]
fn dealing_the_origins_out_changes_no_pair() {
    use crate::{Document, Grammar, Query, Reader};

    let grammar: Grammar = "S -> 'a' S 'b' S | 'c' S |".parse().unwrap();
    let edge = |at: usize| format!("{} {} {}\n", at * 7 % 400, at * at % 401, ["a", "b", "a", "b", "c"][at % 5]);
    let graph = Reader::new().graph(&Document::new(&(0..700).map(edge).collect::<String>())).unwrap();
    let pairs = |threads| Query::new(&grammar, &graph).threads(threads).pairs().unwrap().collect::<Vec<_>>();
    assert!(pairs(1).len() > 1000);
    assert!(pairs(2) == pairs(1) && pairs(3) == pairs(1));
}
