//! What an item can become, by its slot. All that the inner loop asks first lies in one line of the cache.

use std::ops::Range;

use crate::grammar::{Guard, Slot, Slots, Traits};
use crate::support::Index;

#[derive(Debug)]
#[repr(align(32))]
pub(crate) struct Moves {
    /// Most slots have one step at most. Those with none have a guard here that never holds.
    pub first_target: Slot,
    pub first_guard: Guard,
    pub steps: Range<u32>,
    pub extensions: Range<u32>,
    pub traits: Traits,
}

impl Moves {
    pub fn of_each_slot(slots: &Slots, never: Guard) -> Vec<Self> {
        let narrow = |range: Range<usize>| range.start as u32..range.end as u32;
        let mut all = Vec::with_capacity(slots.len());
        for slot in Slot::all(slots.len()) {
            let steps = slots.steps.range(slot);
            let (first_target, first_guard) = slots.guarded_steps.slice(steps.clone()).next().unwrap_or((slot, never));
            all.push(Self {
                first_target,
                first_guard,
                steps: narrow(steps),
                extensions: narrow(slots.extensions.range(slot)),
                traits: slots.traits(slot),
            });
        }
        all
    }
}
