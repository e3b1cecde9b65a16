//! Scanning and completion: the cells of one Earley set, which all end at one position.
//!
//! Completion adds only to cells of earlier origins, so the origins are taken from late to early. An item is made
//! only if one of its heads is predicted at its origin, and the next word can follow it.

use super::active::{ActiveItem, ActiveSet, NewActiveItems};
use super::cell::{CellBuffers, OpenCell};
use super::lookahead::Lookahead;
use super::pass::Pass;
use super::pending::Pending;
use crate::grammar::{Slot, Slots, Traits};
use crate::intersect::input::Position;
use crate::support::{Index, has_bit};

/// The pass has no value for something that the input needs.
#[derive(Debug)]
pub(crate) struct NoValue;

/// A column in the making. It is as large as the grammar, so it is kept between inputs, empty.
pub(crate) struct ColumnBuilder<V> {
    pending: Pending<V>,
    cell: CellBuffers,
    pub new_active: NewActiveItems<V>,
    /// The products that were formed.
    pub products: u64,
}

/// What is the same for all cells of a column.
pub(crate) struct Context<'a, P> {
    pub slots: &'a Slots,
    pub pass: &'a P,
    pub end: Position,
    pub lookahead: &'a Lookahead,
}

impl<V: Clone> ColumnBuilder<V> {
    pub fn new(slots: &Slots) -> Self {
        Self {
            pending: Pending::new(),
            cell: CellBuffers::new(slots),
            new_active: NewActiveItems::new(slots.len()),
            products: 0,
        }
    }

    /// Begins the column that ends at a position.
    #[inline]
    pub fn begin(&mut self, end: Position) {
        self.pending.begin(end);
    }

    /// The scan: a word from `from` to here is an item of its terminal.
    #[inline]
    pub fn scan(&mut self, from: Position, terminal: Slot, value: V) {
        self.pending.push(from, terminal, value);
    }

    /// The origin of the next cell to fill.
    #[inline]
    pub fn next_origin(&mut self) -> Option<Position> {
        self.pending.next_origin()
    }

    /// Fills a cell, and adds its items to `found`.
    // Inlined into the parser, its loops run short of registers.
    #[inline(never)]
    pub fn fill<P: Pass<Value = V>>(
        &mut self,
        context: &Context<'_, P>,
        origin: Position,
        at_origin: &ActiveSet<'_, V>,
        found: &mut Vec<(Slot, V)>,
    ) -> Result<(), NoValue> {
        let Self { pending, cell, new_active, products } = self;
        let &Context { slots, pass, end, lookahead } = context;
        let predicted = at_origin.predicted;
        let follow = lookahead.follow.words();

        // What scanning, and completion in the cells of later origins, have left for this cell.
        let mut cell = OpenCell::<P>::new(found, cell);
        pending.take(origin, |slot, term| cell.add(slot, term));

        // A step to a slot below this is skipped, since the closure of its unit cycle has counted it.
        let mut solved_below = 0;
        while let Some(slot) = cell.next() {
            let traits = slots.traits(slot);
            if !pass.can_leave(slot) {
                return Err(NoValue);
            }
            if P::HAS_VALUES && traits.has(Traits::IN_UNIT_CYCLE) && slot.index() >= solved_below {
                let (cycle, members) = slots.unit_cycle(slot);
                solved_below = members.end;
                *products += members.len() as u64;
                cell.go_round(pass, cycle, members.map(Slot::new));
                continue;
            }
            let value = if P::HAS_VALUES { std::mem::replace(cell.value(slot), P::zero()) } else { P::zero() };

            // Over the same words, a whole body `A -> α •` gives its head `A`, and a dot moves over what derives ε.
            let steps = slots.steps.range(slot);
            for (step, (to, guard)) in (steps.start..).zip(slots.guarded_steps.slice(steps)) {
                if has_bit(predicted, guard) && has_bit(follow, to) && to.index() >= solved_below {
                    cell.add(to, pass.step(step, &value));
                }
            }

            // As `A -> α • X β`, it becomes an active item for each `X` that has the next word in its FIRST set.
            lookahead.extensions.for_each_in(slots.extensions.range(slot), |extension| {
                let ((symbol, pair), guard) = slots.guarded_extensions.get(extension);
                if has_bit(predicted, guard) {
                    new_active.push(symbol, ActiveItem { origin, pair, value: P::activate(&value, end) });
                }
            });

            // Completion: as a symbol `X`, it moves the dot of each active item `A -> α • X β` at its origin.
            if traits.has(Traits::AWAITED) {
                let mut met = 0;
                for active in at_origin.awaiting(slot) {
                    met += 1;
                    let product = || P::complete(&active.value, &value);
                    pending.add_if::<P>(has_bit(follow, active.pair), active.origin, active.pair, product);
                }
                *products += met;
            }
            if P::HAS_VALUES {
                *cell.value(slot) = value;
            }
        }
        Ok(())
    }
}
