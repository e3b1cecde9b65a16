//! Knuth's generalisation of Dijkstra's algorithm, on Earley's items, guided by estimates as A* is.
//!
//! The agenda gives up the item through which the cheapest derivation could lead. The estimates are
//! consistent, so an item has its least cost when it is *finished* in this way, and every derivation that
//! costs less than the *frontier* of the agenda consists of finished items.
//!
//! It needs [`Costs`]. Run to its end, it finds every item, in time that is cubic in the positions.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::estimates::Costs;
use super::prediction::{Lookaheads, Predictions};
use crate::error::{Error, Limit};
use crate::grammar::{Grammar, Guard, Slot, Traits};
use crate::intersect::earley::{Chart, Item, Pass, Splits, Structure};
use crate::intersect::input::{Lattice, Position};
use crate::intersect::packed::{Items, PackedForest};
use crate::semiring::Viterbi;
use crate::support::{Groups, Index, index_type};

/// What a product counts as towards `chart-steps`, since it costs a hash lookup.
const STEPS_PER_PRODUCT: usize = 10;
/// What an item counts as towards `chart-items`, with its places in the index and on the agenda.
const ENTRIES_PER_ITEM: usize = 5;
/// A guided search ends so soon that a lookahead of more words than this costs more than it saves.
const FEW_NEXT_WORDS: usize = 4;

index_type! {
    struct ItemId;
}

/// How good a derivation is. Of equal costs the smaller comes first, so that a search in which everything
/// ties is breadth first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Score {
    cost: f64,
    size: u32,
}

impl Score {
    /// That of a derivation with one more node, which has this cost and these children.
    fn extend(self, cost: f64, size: u32) -> Self {
        Self { cost: self.cost + cost, size: self.size.saturating_add(size).saturating_add(1) }
    }
}

#[derive(Clone, Copy)]
struct Found {
    item: Item,
    score: Score,
    splits: Splits,
    is_finished: bool,
}

/// An entry of the agenda.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    /// The cost of the whole derivation, as estimated.
    priority: f64,
    size: u32,
    item: ItemId,
    /// For a finished item, its place in [`Search::extensions`] from which it is still to wait.
    extension: Option<u32>,
}

/// A symbol that can follow a slot.
#[derive(Clone, Copy)]
struct Extension {
    symbol: Slot,
    pair: Slot,
    guard: Guard,
    /// The grammar's least cost for the symbol and for all outside the pair.
    estimate: f64,
}

/// What to do with an item once its slot is predicted at its origin.
#[derive(Clone, Copy)]
enum Task {
    Offer(Item, Score),
    /// The item is a pair that has its left half so far, and waits for this symbol.
    Await(Item, Score, Slot),
}

/// The two sides of completion, for one symbol at one position.
#[derive(Default)]
struct Meeting {
    active: Vec<Active>,
    complete: Vec<Complete>,
}

#[derive(Clone, Copy)]
struct Active {
    origin: Position,
    pair: Slot,
    score: Score,
}

#[derive(Clone, Copy)]
struct Complete {
    end: Position,
    score: Score,
}

/// Why a run of the search has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// It has what was asked for.
    Reached,
    /// Every item is finished.
    Exhausted,
    OutOfBudget,
}

pub(crate) struct Search {
    grammar: Grammar,
    lattice: Arc<Lattice>,
    costs: Costs,
    predictions: Predictions<Task>,
    lookaheads: Lookaheads,
    /// The extensions of each slot that has been met, from the most promising down.
    extensions: Vec<Extension>,
    extension_ranges: FxHashMap<Slot, Range<u32>>,
    found: Vec<Found>,
    index: FxHashMap<Item, ItemId>,
    agenda: BinaryHeap<Candidate>,
    meetings: FxHashMap<(Position, Slot), Meeting>,
    /// The cost of the best whole derivation so far.
    best: f64,
    /// What counts towards `chart-items`, beyond the items and the lookaheads.
    held: usize,
    products: usize,
}

impl Search {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &Grammar, lattice: &Arc<Lattice>, costs: Costs) -> Self {
        let positions = lattice.positions();
        let most_words = if costs.are_guides { 0 } else { usize::MAX };
        let mut search = Self {
            grammar: grammar.clone(),
            lattice: lattice.clone(),
            costs,
            predictions: Predictions::new(grammar, positions),
            lookaheads: Lookaheads::new(grammar, positions, most_words),
            extensions: Vec::new(),
            extension_ranges: FxHashMap::default(),
            found: Vec::new(),
            index: FxHashMap::default(),
            agenda: BinaryHeap::new(),
            meetings: FxHashMap::default(),
            best: f64::INFINITY,
            held: 0,
            products: 0,
        };
        for at in Position::all(positions).filter(|&at| lattice.is_start(at)) {
            search.predict(at, grammar.start_slot());
            search.offer_root(at, search.costs.empty_sentence, at);
        }
        search
    }

    /// The work so far. Budgets are bounds on this.
    pub fn products(&self) -> usize {
        self.products
    }

    /// The cost of the best derivation that is known; ∞ if there is none.
    pub fn best_cost(&self) -> f64 {
        self.best
    }

    /// No derivation with an unfinished item costs less than this.
    pub fn frontier(&self) -> f64 {
        self.agenda.peek().map_or(f64::INFINITY, |candidate| candidate.priority)
    }

    /// Runs until it has any derivation.
    #[cfg_attr(on_demand, inline)]
    pub fn find_any(&mut self, budget: usize) -> Result<Progress, Error> {
        self.run(budget, |search| search.best.is_finite())
    }

    /// Runs until [`best_cost`](Self::best_cost) is the least of all.
    #[cfg_attr(on_demand, inline)]
    pub fn find_best(&mut self, budget: usize) -> Result<Progress, Error> {
        self.run(budget, |search| search.best.is_finite() && search.best <= search.frontier())
    }

    pub fn run(&mut self, budget: usize, is_done: impl Fn(&Self) -> bool) -> Result<Progress, Error> {
        let limits = *self.grammar.limits();
        while !is_done(self) {
            if self.products >= budget && !self.agenda.is_empty() {
                return Ok(Progress::OutOfBudget);
            }
            // A lookahead costs a walk of the grammar, so none is made before the search has cost as much.
            if self.products > self.grammar.slots().len() {
                self.lookaheads.most_words = self.lookaheads.most_words.max(FEW_NEXT_WORDS);
            }
            let Some(candidate) = self.agenda.pop() else { return Ok(Progress::Exhausted) };
            match candidate.extension {
                None => self.finish(candidate),
                Some(extension) => self.wait(candidate, extension),
            }
            while let Some(task) = self.predictions.released.pop() {
                self.perform(task);
            }
            let held = self.found.len() * ENTRIES_PER_ITEM + self.agenda.len() + self.lookaheads.words() + self.held;
            // Only one of the two checks is a tick, since a round can be very short.
            if held as u64 > limits.get(Limit::ChartItems) {
                return Err(limits.exceeded(Limit::ChartItems));
            }
            limits.check(Limit::ChartSteps, self.products.saturating_mul(STEPS_PER_PRODUCT))?;
        }
        Ok(Progress::Reached)
    }

    /// The forest of the finished items.
    #[cfg_attr(on_demand, inline)]
    pub fn forest(&self) -> Arc<PackedForest> {
        self.pack(&self.finished())
    }

    /// The same, with their best weights.
    #[cfg_attr(on_demand, inline)]
    pub fn weighed_forest(&self) -> (Arc<PackedForest>, Chart<Viterbi>) {
        let finished = self.finished();
        let weights = finished.iter().map(|found| (found.item, Viterbi::from_ln(-found.score.cost)));
        (self.pack(&finished), Chart::of_sorted(self.lattice.positions(), weights))
    }

    /// In the order of a chart.
    #[cfg_attr(on_demand, inline)]
    fn finished(&self) -> Vec<Found> {
        let finished = ItemId::all(self.found.len()).zip(&self.found).filter(|(_, found)| found.is_finished);
        let finished = finished.map(|(id, found)| (found.item.end, id));
        let mut sorted = Vec::with_capacity(self.found.len());
        for column in Groups::by_key(self.lattice.positions(), finished).iter() {
            // One integer for each item sorts several times as fast as the items do.
            let key = |id: &ItemId| {
                let Item { origin, slot, .. } = self.found[id.index()].item;
                ((!origin.index() as u32 as u128) << 64) | ((slot.index() as u128) << 32) | id.index() as u128
            };
            let mut keys: Vec<u128> = column.iter().map(key).collect();
            keys.sort_unstable();
            sorted.extend(keys.into_iter().map(|key| self.found[key as u32 as usize]));
        }
        sorted
    }

    #[cfg_attr(on_demand, inline)]
    fn pack(&self, finished: &[Found]) -> Arc<PackedForest> {
        let splits =
            Chart::of_sorted(self.lattice.positions(), finished.iter().map(|found| (found.item, found.splits)));
        let start = self.grammar.start_slot();
        let is_root =
            |item: &Item| item.slot == start && self.lattice.is_start(item.origin) && self.lattice.is_final(item.end);
        let spans = finished.iter().map(|found| found.item).filter(is_root).map(|root| (root.origin, root.end));
        PackedForest::new(&self.grammar, self.lattice.clone(), Items::Earley(splits), spans)
    }

    /// Uses an item that has its least cost in every deduction that it can take part in.
    #[cfg_attr(on_demand, inline)]
    fn finish(&mut self, candidate: Candidate) {
        let found = &mut self.found[candidate.item.index()];
        // An item is on the agenda once for each time that it was improved.
        if std::mem::replace(&mut found.is_finished, true) {
            return;
        }
        let Found { item, score, .. } = *found;
        if item.slot == self.grammar.start_slot() {
            self.offer_root(item.origin, score.cost, item.end);
        }
        for step in self.grammar.slots().steps.range(item.slot) {
            let (slot, guard) = self.grammar.slots().guarded_steps.get(step);
            if self.lookaheads.at(&self.grammar, &self.lattice, item.end).follow.contains(slot) {
                self.attempt(guard, Task::Offer(Item { slot, ..item }, score.extend(self.costs.steps[step], 0)));
            }
        }
        if self.grammar.slots().traits(item.slot).has(Traits::AWAITED) {
            let complete = Complete { end: item.end, score };
            let meeting = self.meetings.entry((item.origin, item.slot)).or_default();
            meeting.complete.push(complete);
            self.held += 1;
            if !meeting.active.is_empty() {
                let active = std::mem::take(&mut meeting.active);
                for &active in &active {
                    self.complete(active, item.origin, complete);
                }
                self.meetings.entry((item.origin, item.slot)).or_default().active = active;
            }
        }
        let first = self.extensions_of(item.slot).start;
        self.wait(candidate, first);
    }

    /// Lets a finished item wait for the symbols that can follow it, from one extension on. Most are too
    /// unlikely ever to matter, so it stops at the first that is beyond the frontier, and goes back on the agenda.
    #[cfg_attr(on_demand, inline)]
    fn wait(&mut self, candidate: Candidate, first: u32) {
        let Found { item, score, .. } = self.found[candidate.item.index()];
        let around = score.cost + self.costs.before[item.origin.index()] + self.costs.after[item.end.index()];
        for place in first..self.extensions_of(item.slot).end {
            let Extension { symbol, pair, guard, estimate } = self.extensions[place as usize];
            if !self.lookaheads.at(&self.grammar, &self.lattice, item.end).first.contains(symbol) {
                continue;
            }
            let priority = around + estimate;
            if priority > candidate.priority && priority > self.frontier() {
                return self.agenda.push(Candidate { priority, extension: Some(place), ..candidate });
            }
            self.attempt(guard, Task::Await(Item { slot: pair, ..item }, score, symbol));
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn extensions_of(&mut self, slot: Slot) -> Range<u32> {
        let slots = self.grammar.slots();
        let range = self.extension_ranges.entry(slot).or_insert_with(|| {
            let first = self.extensions.len();
            for ((symbol, pair), guard) in slots.guarded_extensions.slice(slots.extensions.range(slot)) {
                let estimate = self.costs.grammar.inside[symbol.index()] + self.costs.grammar.outside[pair.index()];
                if estimate.is_finite() {
                    self.extensions.push(Extension { symbol, pair, guard, estimate });
                }
            }
            self.extensions[first..].sort_by(|one, other| one.estimate.total_cmp(&other.estimate));
            first as u32..self.extensions.len() as u32
        });
        range.clone()
    }

    #[inline]
    fn attempt(&mut self, guard: Guard, task: Task) {
        let (Task::Offer(item, _) | Task::Await(item, ..)) = task;
        self.products += 1;
        match self.predictions.admit(item.origin, guard, task) {
            Some(task) => self.perform(task),
            None => self.held += 2,
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn perform(&mut self, task: Task) {
        let (item, score, symbol) = match task {
            Task::Offer(item, score) => return self.offer(item, score, Splits::NONE),
            Task::Await(item, score, symbol) => (item, score, symbol),
        };
        self.predict(item.end, symbol);
        let active = Active { origin: item.origin, pair: item.slot, score };
        let meeting = self.meetings.entry((item.end, symbol)).or_default();
        meeting.active.push(active);
        self.held += 1;
        if !meeting.complete.is_empty() {
            let complete = std::mem::take(&mut meeting.complete);
            for &complete in &complete {
                self.complete(active, item.end, complete);
            }
            self.meetings.entry((item.end, symbol)).or_default().complete = complete;
        }
    }

    /// Earley's prediction. The words of a position are scanned once anything is awaited there.
    #[cfg_attr(on_demand, inline)]
    fn predict(&mut self, at: Position, symbol: Slot) {
        if self.predictions.predict(&self.grammar, at, symbol) {
            self.held += self.predictions.words_each();
            for word in self.costs.words.range(at) {
                let word = self.costs.words.items()[word];
                let item = Item { origin: at, slot: word.slot, end: word.end };
                self.offer(item, Score { cost: word.cost, size: 1 }, Splits::NONE);
            }
        }
    }

    /// Earley's completion.
    #[inline]
    fn complete(&mut self, active: Active, split: Position, complete: Complete) {
        self.products += 1;
        if self.lookaheads.at(&self.grammar, &self.lattice, complete.end).follow.contains(active.pair) {
            let item = Item { origin: active.origin, slot: active.pair, end: complete.end };
            self.offer(item, active.score.extend(complete.score.cost, complete.score.size), Splits::at(split));
        }
    }

    /// Records one more way to derive an item.
    #[cfg_attr(on_demand, inline)]
    fn offer(&mut self, item: Item, score: Score, split: Splits) {
        let Costs { grammar, before, after, .. } = &self.costs;
        let outside = grammar.outside[item.slot.index()] + before[item.origin.index()] + after[item.end.index()];
        let priority = score.cost + outside;
        if !priority.is_finite() {
            return;
        }
        let id = match self.index.entry(item) {
            Entry::Vacant(entry) => {
                self.found.push(Found { item, score, splits: split, is_finished: false });
                *entry.insert(ItemId::new(self.found.len() - 1))
            }
            Entry::Occupied(entry) => {
                let found = &mut self.found[entry.get().index()];
                Structure::add(&mut found.splits, split);
                if found.is_finished || score >= found.score {
                    return;
                }
                found.score = score;
                *entry.get()
            }
        };
        self.agenda.push(Candidate { priority, size: score.size, item: id, extension: None });
    }

    fn offer_root(&mut self, start: Position, cost: f64, end: Position) {
        self.best = self.best.min(self.costs.starts[start.index()] + cost + self.costs.finals[end.index()]);
    }
}

impl Candidate {
    /// Its priority, size and item as one number, which the heap can compare without a branch.
    #[inline]
    fn rank(&self) -> i128 {
        let bits = self.priority.to_bits() as i64;
        // The bits of negative numbers run backwards.
        let priority = bits ^ ((bits >> 63) & i64::MAX);
        (i128::from(priority) << 64) | (i128::from(self.size) << 32) | self.item.index() as i128
    }
}

/// The greatest candidate is the most promising.
impl Ord for Candidate {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank().cmp(&self.rank())
    }
}

impl PartialOrd for Candidate {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}
