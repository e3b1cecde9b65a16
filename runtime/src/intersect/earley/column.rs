//! Scanning and completion: the cells of one Earley set, which all end at one position.
//!
//! Completion adds only to cells of earlier origins, and a step only to higher slots. So the origins are taken
//! from late to early, and within a cell the slots upwards, and every item is summed once, in a dense row, before
//! it is used. An item is made only if one of its heads is predicted at its origin, and the next word can follow it.

use std::collections::BinaryHeap;

use super::active::{EarleySets, NewActiveItems};
use super::filters::Lookahead;
use super::pass::Pass;
use crate::grammar::{Slot, Slots, Traits};
use crate::intersect::input::Position;
use crate::support::{Index, Queue, for_each_where, has_bit};

/// The pass has no value for something that the input needs.
#[derive(Debug)]
pub(crate) struct NoValue;

/// A column in the making. It is as large as the grammar, so it is kept between inputs, empty.
pub(crate) struct Column<V> {
    pending: Pending<V>,
    /// The slots of the cell in the making, and a sum for every slot.
    present: Queue,
    sums: Vec<V>,
    pub new_active: NewActiveItems<V>,
    /// The products that were formed.
    pub products: u64,
}

/// The terms for the cells of the column at hand that are still to come, by origin.
struct Pending<V> {
    origins: BinaryHeap<Position>,
    /// For each origin, the number of its bucket, or [`NO_BUCKET`].
    bucket_of: Vec<u32>,
    buckets: Vec<Vec<(Slot, V)>>,
    /// The numbers of those that are empty.
    spare: Vec<u32>,
}

const NO_BUCKET: u32 = u32::MAX;

impl<V> Pending<V> {
    #[inline(always)]
    fn push(&mut self, origin: Position, slot: Slot, value: V) {
        let bucket = &mut self.bucket_of[origin.index()];
        if *bucket == NO_BUCKET {
            *bucket = self.spare.pop().unwrap_or_else(|| {
                self.buckets.push(Vec::new());
                self.buckets.len() as u32 - 1
            });
            self.origins.push(origin);
        }
        self.buckets[*bucket as usize].push((slot, value));
    }

    /// The terms of an origin that has some.
    #[inline(always)]
    fn take(&mut self, origin: Position) -> impl Iterator<Item = (Slot, V)> {
        let bucket = std::mem::replace(&mut self.bucket_of[origin.index()], NO_BUCKET);
        self.spare.push(bucket);
        self.buckets[bucket as usize].drain(..)
    }
}

impl<V: Clone> Column<V> {
    pub fn new<P: Pass<Value = V>>(slots: &Slots) -> Self {
        Self {
            pending: Pending {
                origins: BinaryHeap::new(),
                bucket_of: Vec::new(),
                buckets: Vec::new(),
                spare: Vec::new(),
            },
            present: Queue::new(slots.len()),
            sums: vec![P::zero(); slots.len()],
            new_active: NewActiveItems::new(slots.len()),
            products: 0,
        }
    }

    /// Makes it ready for an input.
    pub fn reset(&mut self, positions: usize) {
        self.pending.bucket_of.resize(positions, NO_BUCKET);
        self.products = 0;
    }

    /// The scan: a word from `from` to here is an item of its terminal.
    #[inline]
    pub fn scan(&mut self, from: Position, terminal: Slot, value: V) {
        self.pending.push(from, terminal, value);
    }

    /// The origin of the next cell to fill.
    #[inline]
    pub fn next_origin(&mut self) -> Option<Position> {
        self.pending.origins.pop()
    }

    /// Fills a cell, and hands each of its items to `found`.
    // Inlined into the parser, its loops run short of registers.
    #[inline(never)]
    pub fn fill<P: Pass<Value = V>>(
        &mut self,
        slots: &Slots,
        pass: &P,
        past: &(impl EarleySets<V> + ?Sized),
        (origin, end): (Position, Position),
        ahead: &Lookahead,
        mut found: impl FnMut(Slot, V),
    ) -> Result<(), NoValue> {
        let Self { pending, present, sums, new_active, products } = self;
        // What scanning, and completion in the cells of later origins, have left for this cell.
        let mut terms = pending.take(origin);
        let (slot, term) = terms.next().expect("only an origin with terms is filled");
        P::add(&mut sums[slot.index()], term);
        // A lone term needs no queue, and in an unambiguous input most are alone.
        let mut is_alone = true;
        for (other, term) in terms {
            P::add(&mut sums[other.index()], term);
            present.insert(other);
            is_alone = false;
        }
        if !is_alone {
            present.insert(slot);
        }
        let mut lone = is_alone.then_some(slot);

        let predicted = past.predicted(origin);
        let first = ahead.first.words();
        let follow = ahead.follow.words();
        // The slots below `summed` have their whole sums, though some may be still to come.
        let mut floor = Slot::default();
        let mut summed = 0;
        while let Some(slot) = lone.take().or_else(|| present.pop(floor)) {
            floor = slot;
            let traits = slots.traits(slot);
            if !pass.can_leave(slot) {
                return Err(NoValue);
            }
            if traits.has(Traits::IN_UNIT_CYCLE) && slot.index() >= summed {
                // The slots of a unit cycle feed each other, so all get their sums at once, and are taken anew.
                let (cycle, members) = slots.unit_cycle(slot);
                pass.go_round(cycle, &mut sums[members.clone()]);
                floor = Slot::new(members.start);
                summed = members.end;
                *products += members.len() as u64;
                for member in members {
                    present.insert(member);
                }
                continue;
            }
            let value = std::mem::replace(&mut sums[slot.index()], P::zero());

            // Over the same words, a whole body `A -> α •` gives its head `A`, and a dot moves over what derives ε.
            // Of many steps few are predicted, so that test comes first, and without a branch for each.
            let steps = slots.steps.range(slot);
            let targets = slots.guarded_steps.slice(steps.clone());
            for_each_where(steps.start, targets.map(|(_, guard)| has_bit(predicted, guard)), |step| {
                let (to, _) = slots.guarded_steps.get(step);
                if has_bit(follow, to) & (to.index() >= summed) {
                    present.insert(to);
                    P::add(&mut sums[to.index()], pass.step(step, &value));
                }
            });

            // As `A -> α • X β`, it becomes an active item for each `X` that has the next word in its FIRST set.
            if ahead.awaits.contains(slot) {
                let pairs = slots.guarded_extensions.slice(slots.extensions.range(slot));
                let offers = pairs
                    .map(|((symbol, pair), guard)| (symbol, pair, has_bit(first, symbol) & has_bit(predicted, guard)));
                new_active.offer(origin, || P::activate(&value, end), offers);
            }

            // Completion: as a symbol `X`, it moves the dot of each active item `A -> α • X β` at its origin.
            if traits.has(Traits::AWAITED) {
                let active = past.get(origin, slot);
                *products += active.len() as u64;
                for_each_where(0, active.iter().map(|item| has_bit(follow, item.pair)), |at| {
                    pending.push(active[at].origin, active[at].pair, P::complete(&active[at].value, &value));
                });
            }
            found(slot, value);
        }
        Ok(())
    }
}
