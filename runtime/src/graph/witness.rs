//! A shortest path between two nodes that spells a sentence: Knuth's generalisation of Dijkstra's algorithm on
//! path edges, aimed at the target as A* is.
//!
//! A *path edge* says that a call gets from its entry to some state; it is the Earley item of a recursive state
//! machine. Its rank is a lower bound on the length of any whole path through it: the shortest way to its call,
//! its own length, and the plain distance that is left. A caller meets the exits of its callee one at a time,
//! in that order, so no pair of them is formed that ranks above the answer. At worst the time is cubic in the
//! nodes. The path edges are made as they are needed, so the solver of stored equations does not serve here.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::product::{Product, ProductState, ReturnSite};
use crate::automaton::{ArcId, StateId};
use crate::error::{Error, Limit, Limits};
use crate::support::{Groups, Index, index_type};

index_type! {
    struct PathEdgeId;
    struct CallId;
}

/// The call of the start symbol, which no one makes.
const ROOT: usize = 0;
/// A path edge, with its entry in the hash table and the room that growing takes.
const PATH_EDGE_BYTES: usize = 128;

#[derive(Clone, Copy)]
struct PathEdge {
    call: CallId,
    state: ProductState,
    /// The edges of the graph since the call began.
    length: u64,
    cause: Cause,
}

/// A back-pointer.
#[derive(Clone, Copy)]
enum Cause {
    Entry,
    Transition { from: PathEdgeId, edge: Option<ArcId> },
    Return { caller: PathEdgeId, exit: PathEdgeId },
}

/// A path edge that has made a call.
#[derive(Clone, Copy)]
struct Caller {
    path_edge: PathEdgeId,
    site: ReturnSite,
    callee: CallId,
    /// How many of the callee's exits it has met.
    met: u32,
}

/// A box that is entered at one node.
#[derive(Default)]
struct Call {
    /// The length of the shortest way from the source to here.
    before: u64,
    /// The nodes where it ends, by rank, each with the path edge that gets there.
    exits: Vec<(StateId, PathEdgeId)>,
    /// The callers that have met them all.
    idle: Vec<Caller>,
}

/// An entry of the agenda.
struct Candidate {
    path_edge: PathEdge,
    /// The caller that it came from, which goes on to its next exit once this is taken.
    caller: Option<Caller>,
}

pub(super) enum Outcome {
    Found(Vec<ArcId>),
    NoPath,
    Unfinished,
}

pub(super) struct WitnessSearch<'a> {
    product: &'a Product,
    limits: &'a Limits,
    target: StateId,
    /// For each node, how many edges the target is away, whatever they spell.
    distances: Vec<Option<u32>>,
    /// By rank.
    agenda: BTreeMap<u64, Vec<Candidate>>,
    agenda_size: usize,
    /// Those that have been taken from the agenda, and so are as short as they can be.
    taken: Vec<PathEdge>,
    is_taken: FxHashSet<(CallId, ProductState)>,
    calls: Vec<Call>,
    calls_by_entry: FxHashMap<ProductState, CallId>,
    steps: usize,
}

impl<'a> WitnessSearch<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(product: &'a Product, limits: &'a Limits, source: StateId, target: StateId) -> Self {
        let mut search = Self {
            product,
            limits,
            target,
            distances: distances_to(product, target),
            agenda: BTreeMap::new(),
            agenda_size: 0,
            taken: Vec::new(),
            is_taken: FxHashSet::default(),
            calls: vec![Call::default()],
            calls_by_entry: FxHashMap::default(),
            steps: 0,
        };
        let state = product.entry(product.start, source);
        search.propose(PathEdge { call: CallId::new(ROOT), state, length: 0, cause: Cause::Entry }, None);
        search
    }

    /// Goes on until it has the answer, or has taken `most_steps` in all.
    #[cfg_attr(on_demand, inline)]
    pub fn run(&mut self, most_steps: usize) -> Result<Outcome, Error> {
        while self.steps < most_steps {
            let Some(mut least) = self.agenda.first_entry() else { return Ok(Outcome::NoPath) };
            let Some(Candidate { path_edge, caller }) = least.get_mut().pop() else {
                least.remove();
                continue;
            };
            self.agenda_size -= 1;
            self.steps += 1;
            self.check_limits()?;
            if self.is_taken.insert((path_edge.call, path_edge.state)) {
                let id = PathEdgeId::new(self.taken.len());
                self.taken.push(path_edge);
                if self.is_goal(path_edge) {
                    return self.path(id).map(Outcome::Found);
                }
                self.expand(id, path_edge);
            }
            if let Some(caller) = caller {
                self.meet_next_exit(caller);
            }
        }
        Ok(Outcome::Unfinished)
    }

    fn check_limits(&self) -> Result<(), Error> {
        let held = self.taken.len() + self.agenda_size;
        self.limits.check(Limit::ChartSteps, self.steps)?;
        self.limits.check(Limit::QueryBytes, held.saturating_mul(PATH_EDGE_BYTES))?;
        self.limits.check(Limit::ChartItems, self.taken.len())
    }

    fn is_goal(&self, PathEdge { call, state, .. }: PathEdge) -> bool {
        call.index() == ROOT && state.node == self.target && self.product.exit_of(state).is_some()
    }

    #[cfg_attr(on_demand, inline)]
    fn expand(&mut self, id: PathEdgeId, PathEdge { call, state, length, .. }: PathEdge) {
        let product = self.product;
        // Completion.
        if product.exit_of(state).is_some_and(|callee| product.is_followed(callee, state.node)) {
            self.calls[call.index()].exits.push((state.node, id));
            for caller in std::mem::take(&mut self.calls[call.index()].idle) {
                self.meet_next_exit(caller);
            }
        }
        // Scanning.
        product.advance(state, |state, edge| {
            let length = length.saturating_add(edge.is_some().into());
            self.propose(PathEdge { call, state, length, cause: Cause::Transition { from: id, edge } }, None);
        });
        // Prediction.
        for (entry, site) in product.calls(state) {
            let unused = CallId::new(self.calls.len());
            let callee = *self.calls_by_entry.entry(entry).or_insert(unused);
            if callee == unused {
                // All callers are at one node, so the first to be taken has the shortest way there.
                let before = self.calls[call.index()].before.saturating_add(length);
                self.calls.push(Call { before, ..Call::default() });
                self.propose(PathEdge { call: callee, state: entry, length: 0, cause: Cause::Entry }, None);
            }
            self.meet_next_exit(Caller { path_edge: id, site, callee, met: 0 });
        }
    }

    /// Proposes the next exit from which a caller gets somewhere new, or lets it wait for one.
    #[cfg_attr(on_demand, inline)]
    fn meet_next_exit(&mut self, mut caller: Caller) {
        let PathEdge { call, length, .. } = self.taken[caller.path_edge.index()];
        while let Some(&(node, exit)) = self.calls[caller.callee.index()].exits.get(caller.met as usize) {
            caller.met += 1;
            self.steps += 1;
            let state = caller.site.at(node);
            if self.product.may_return(caller.site, node)
                && !self.is_taken.contains(&(call, state))
                && self.product.goes_on(state)
            {
                let length = length.saturating_add(self.taken[exit.index()].length);
                let cause = Cause::Return { caller: caller.path_edge, exit };
                self.propose(PathEdge { call, state, length, cause }, Some(caller));
                return;
            }
        }
        self.calls[caller.callee.index()].idle.push(caller);
    }

    #[cfg_attr(on_demand, inline)]
    fn propose(&mut self, path_edge: PathEdge, caller: Option<Caller>) {
        let Some(after) = self.distances[path_edge.state.node.index()] else {
            // An exit is at a node that leads to the target, so no caller is lost here.
            debug_assert!(caller.is_none());
            return;
        };
        let before = self.calls[path_edge.call.index()].before;
        let rank = before.saturating_add(path_edge.length).saturating_add(after.into());
        self.agenda.entry(rank).or_default().push(Candidate { path_edge, caller });
        self.agenda_size += 1;
    }

    /// Follows the back-pointers.
    #[cfg_attr(on_demand, inline)]
    fn path(&self, last: PathEdgeId) -> Result<Vec<ArcId>, Error> {
        self.limits.check(Limit::TreeSize, self.taken[last.index()].length.try_into().unwrap_or(usize::MAX))?;
        let mut edges = Vec::new();
        let mut pending = vec![last];
        while let Some(id) = pending.pop() {
            let PathEdge { length, cause, .. } = self.taken[id.index()];
            // What reads no edge is skipped, since its derivation can be exponential.
            if length == 0 {
                continue;
            }
            match cause {
                Cause::Entry => {}
                Cause::Transition { from, edge } => {
                    edges.extend(edge);
                    pending.push(from);
                }
                Cause::Return { caller, exit } => pending.extend([caller, exit]),
            }
        }
        edges.reverse();
        Ok(edges)
    }
}

/// A breadth-first search from the target, against the edges.
#[cfg_attr(on_demand, inline)]
fn distances_to(product: &Product, target: StateId) -> Vec<Option<u32>> {
    let count = product.node_count();
    let reversed = StateId::all(count).flat_map(|from| product.neighbours(from).map(move |to| (to, from)));
    let sources = Groups::by_key(count, reversed);
    let mut distances = vec![None; count];
    let mut queue = VecDeque::from([(target, 0)]);
    while let Some((node, distance)) = queue.pop_front() {
        if distances[node.index()].is_none() {
            distances[node.index()] = Some(distance);
            queue.extend(sources.get(node).iter().map(|&source| (source, distance + 1)));
        }
    }
    distances
}
