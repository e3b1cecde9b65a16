//! The answer to a query, found a block of sources at a time.

use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use super::Graph;
use super::kernel::{BLOCK, BlockSearch, QueryProgress, Settings, SourceBits, SummarisedGraph, in_parallel};
use crate::automaton::StateId;
use crate::error::{Error, Limit, Limits};

/// The `(from, to)` pairs of a [`Query`](crate::Query), each once, by `from` and then by `to`, both in
/// the order of [`Graph::nodes`].
///
/// They are found as they are asked for, so memory does not grow with their number.
/// [`count_u64`](Self::count_u64) and [`count`](Iterator::count) do not list them, and are much faster.
///
/// ```
/// use semigram::{Graph, Query, grammar};
///
/// let two_flights = grammar! { S -> "flight" "flight"; };
/// let graph: Graph = [("Oslo", "Rome", "flight"), ("Rome", "Lima", "flight")].into_iter().collect();
/// assert!(Query::new(&two_flights, &graph).pairs()?.eq([("Oslo", "Lima")]));
/// # Ok::<(), semigram::Error>(())
/// ```
#[must_use = "iterators are lazy"]
pub struct Pairs<'g> {
    graph: &'g Graph,
    summarised: SummarisedGraph,
    settings: Settings,
    searches: Vec<BlockSearch>,
    /// The first source that has not been searched, and the first that has not been listed.
    searched: usize,
    listed: usize,
    /// The targets of each block that is searched but not listed, in order.
    blocks: VecDeque<Vec<Target>>,
    /// The targets of the 64 sources that are being listed, from the last down, each with a bit for each source.
    group: Vec<(StateId, u64)>,
    /// The source that is being listed, and the rest of its targets, from the last down.
    source: &'g str,
    targets: Vec<StateId>,
}

/// A node, with a bit for each source of a block that it is paired with.
#[derive(Clone, Copy)]
struct Target {
    node: StateId,
    sources: [u64; BLOCK / 64],
}

/// One thread's block.
struct Job<'a> {
    search: &'a mut BlockSearch,
    first_source: usize,
    found: Vec<Target>,
}

impl<'g> Pairs<'g> {
    #[cfg_attr(on_demand, inline)]
    pub(super) fn new(graph: &'g Graph, summarised: SummarisedGraph, settings: &Settings) -> Self {
        // The first stage had room for more than one search needs.
        let affordable = settings.limits.get(Limit::QueryBytes) / summarised.search_bytes().max(1) as u64;
        let wanted = settings.threads.min(summarised.source_count().div_ceil(BLOCK));
        let searches = (0..affordable.max(1).min(wanted as u64)).map(|_| BlockSearch::new(&summarised)).collect();
        Self {
            graph,
            summarised,
            settings: settings.clone(),
            searches,
            searched: 0,
            listed: 0,
            blocks: VecDeque::new(),
            group: Vec::new(),
            source: "",
            targets: Vec::new(),
        }
    }

    /// How many pairs are left. Unlike [`count`](Iterator::count), it cannot overflow.
    #[cfg_attr(on_demand, inline)]
    pub fn count_u64(self) -> u64 {
        self.count_under(&Limits::DEFAULT).expect("these limits have no deadline")
    }

    /// As [`count_u64`](Self::count_u64), but it keeps to the deadline and the cancellation of the grammar's limits.
    /// Listing does not: each pair comes soon, and the caller can stop.
    ///
    /// # Errors
    /// [`Timeout`](crate::ErrorKind::Timeout) or [`Cancelled`](crate::ErrorKind::Cancelled).
    #[cfg_attr(on_demand, inline)]
    pub fn try_count(self) -> Result<u64, Error> {
        let limits = self.settings.limits;
        self.count_under(&limits)
    }

    #[cfg_attr(on_demand, inline)]
    fn count_under(mut self, limits: &Limits) -> Result<u64, Error> {
        let mut total = self.targets.len() as u64;
        while self.listed < self.searched {
            self.list_source();
            total += self.targets.len() as u64;
        }
        let summarised = &self.summarised;
        let sources = summarised.source_count();
        let next = AtomicUsize::new(self.searched);
        let done = AtomicUsize::new(self.searched);
        let total = AtomicU64::new(total);
        // The order does not matter to a count, so each thread takes the next block as soon as it is free.
        in_parallel(&mut self.searches, true, |search| {
            loop {
                let first = next.fetch_add(BLOCK, Ordering::Relaxed);
                if first >= sources || limits.poll().is_err() {
                    break;
                }
                let mut found = 0;
                search.run(
                    summarised,
                    first,
                    #[inline(always)]
                    |_, bits: &SourceBits| found += bits.0.iter().map(|word| u64::from(word.count_ones())).sum::<u64>(),
                );
                total.fetch_add(found, Ordering::Relaxed);
                let size = BLOCK.min(sources - first);
                report(&self.settings, summarised, done.fetch_add(size, Ordering::Relaxed) + size);
            }
        });
        limits.poll()?;
        Ok(total.into_inner())
    }

    /// Searches one block with each thread.
    #[cfg_attr(on_demand, inline)]
    fn search_blocks(&mut self) {
        let summarised = &self.summarised;
        let sources = summarised.source_count();
        let mut jobs = Vec::new();
        for (search, first_source) in self.searches.iter_mut().zip((self.searched..sources).step_by(BLOCK)) {
            jobs.push(Job { search, first_source, found: Vec::new() });
        }
        in_parallel(&mut jobs, true, |job| {
            // A target is large, so their places are sorted, and each is moved once.
            let mut unsorted = Vec::new();
            let mut order = Vec::new();
            job.search.run(summarised, job.first_source, |node, bits| {
                order.push((node, unsorted.len() as u32));
                unsorted.push(Target { node, sources: bits.0 });
            });
            order.sort_unstable_by_key(|&(node, _)| node);
            job.found = order.iter().map(|&(_, at)| unsorted[at as usize]).collect();
        });
        self.searched = sources.min(self.searched + jobs.len() * BLOCK);
        self.blocks.extend(jobs.into_iter().map(|job| job.found));
        report(&self.settings, summarised, self.searched);
    }

    /// Moves on to the next source, which there must be.
    #[cfg_attr(on_demand, inline)]
    fn list_source(&mut self) {
        debug_assert!(self.listed < self.summarised.source_count());
        if self.listed == self.searched {
            self.search_blocks();
        }
        let word = self.listed % BLOCK / 64;
        let bit = self.listed % 64;
        if bit == 0 {
            // The next 64 sources each read one word of every target, so those words are gathered once.
            self.group.clear();
            for target in self.blocks[0].iter().rev() {
                if target.sources[word] != 0 {
                    self.group.push((target.node, target.sources[word]));
                }
            }
            if word + 1 == BLOCK / 64 {
                self.blocks.pop_front();
            }
        }
        // Whether a bit is set is hard to predict, so each target is written, and kept or not.
        self.targets.resize(self.group.len(), StateId::default());
        let mut kept = 0;
        for &(node, sources) in &self.group {
            self.targets[kept] = node;
            kept += (sources >> bit & 1) as usize;
        }
        self.targets.truncate(kept);
        self.source = self.graph.nodes.get(self.summarised.source(self.listed));
        self.listed += 1;
    }
}

fn report(settings: &Settings, summarised: &SummarisedGraph, done: usize) {
    (settings.report)(QueryProgress { matches: summarised.summary_edges, done, sources: summarised.source_count() });
}

impl<'g> Iterator for Pairs<'g> {
    type Item = (&'g str, &'g str);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while self.targets.is_empty() && self.listed < self.summarised.source_count() {
            self.list_source();
        }
        Some((self.source, self.graph.nodes.get(self.targets.pop()?)))
    }

    #[cfg_attr(on_demand, inline)]
    fn count(self) -> usize {
        usize::try_from(self.count_u64()).unwrap_or(usize::MAX)
    }
}

impl FusedIterator for Pairs<'_> {}

impl fmt::Debug for Pairs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pairs").finish_non_exhaustive()
    }
}
