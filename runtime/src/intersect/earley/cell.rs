//! The cell in the making: its items, and the agenda of those that have not been used yet.
//!
//! An item's value is whole once every step into it has been taken. Steps lead to higher slots, except within a
//! unit cycle, whose slots are adjacent and are solved together. So a pass that computes values takes the slots
//! upwards, from a priority queue. Mere existence needs no order, and then the list of items is its own agenda.

use std::marker::PhantomData;

use super::pass::Pass;
use crate::grammar::{Slot, Slots};
use crate::support::{Index, Queue};

/// What is as large as the grammar, and so is kept from cell to cell.
pub(super) struct CellBuffers {
    /// For each slot, the number of its latest item. Numbers go on from cell to cell, so nothing need be cleared.
    numbers: Vec<u32>,
    unused_number: u32,
    queue: Queue,
}

impl CellBuffers {
    pub fn new(slots: &Slots) -> Self {
        Self { numbers: vec![0; slots.len()], unused_number: 1, queue: Queue::new(slots.len()) }
    }
}

pub(super) struct OpenCell<'a, P: Pass> {
    /// Its own begin at `first`.
    items: &'a mut Vec<(Slot, P::Value)>,
    first: usize,
    numbers: &'a mut [u32],
    /// That of its first item. Lower ones are of earlier cells.
    first_number: u32,
    unused_number: &'a mut u32,
    /// The agenda: either those from this place on, or those in the queue, of which none lies below the floor.
    unused: usize,
    queue: &'a mut Queue,
    floor: Slot,
    pass: PhantomData<P>,
}

impl<'a, P: Pass> OpenCell<'a, P> {
    #[inline(always)]
    pub fn new(items: &'a mut Vec<(Slot, P::Value)>, buffers: &'a mut CellBuffers) -> Self {
        let CellBuffers { numbers, unused_number, queue } = buffers;
        // A cell has an item for each slot at most.
        let mut first_number = *unused_number;
        if u32::MAX - first_number < numbers.len() as u32 {
            numbers.fill(0);
            first_number = 1;
        }
        let first = items.len();
        Self {
            items,
            first,
            numbers,
            first_number,
            unused_number,
            unused: first,
            queue,
            floor: Slot::default(),
            pass: PhantomData,
        }
    }

    /// Adds a term to the item of a slot, which is made if it is new.
    #[inline(always)]
    pub fn add(&mut self, slot: Slot, term: P::Value) {
        let number = &mut self.numbers[slot.index()];
        if let Some(place) = number.checked_sub(self.first_number) {
            P::add(&mut self.items[self.first + place as usize].1, term);
            return;
        }
        *number = self.first_number + (self.items.len() - self.first) as u32;
        self.items.push((slot, term));
        if P::HAS_VALUES {
            self.queue.insert(slot);
        }
    }

    /// Takes a slot off the agenda.
    #[inline(always)]
    pub fn next(&mut self) -> Option<Slot> {
        if P::HAS_VALUES {
            self.floor = self.queue.pop(self.floor)?;
            return Some(self.floor);
        }
        let (slot, _) = self.items.get(self.unused)?;
        self.unused += 1;
        Some(*slot)
    }

    /// The value of a slot that has an item.
    #[inline(always)]
    pub fn value(&mut self, slot: Slot) -> &mut P::Value {
        &mut self.items[self.first + (self.numbers[slot.index()] - self.first_number) as usize].1
    }

    /// The slots of a unit cycle feed each other, so all get their whole values at once, and are on the agenda after.
    pub fn go_round(&mut self, pass: &P, cycle: usize, members: impl Iterator<Item = Slot> + Clone) {
        let mut values = smallvec::SmallVec::<[P::Value; 16]>::new();
        for member in members.clone() {
            self.add(member, P::zero());
            self.queue.insert(member);
            self.floor = self.floor.min(member);
            values.push(std::mem::replace(self.value(member), P::zero()));
        }
        pass.go_round(cycle, &mut values);
        for (member, value) in members.zip(values) {
            *self.value(member) = value;
        }
    }
}

impl<P: Pass> Drop for OpenCell<'_, P> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.unused_number = self.first_number + (self.items.len() - self.first) as u32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Grammar;
    use crate::intersect::earley::{Splits, Structure};

    #[test]
    fn a_cell_has_each_slot_once_even_where_the_numbers_begin_again() {
        let grammar: Grammar = "S -> 'a' 'b' 'c'".parse().unwrap();
        let mut buffers = CellBuffers::new(grammar.slots());
        buffers.unused_number = u32::MAX - 20;
        let mut items = Vec::new();
        for _ in 0..20 {
            let mut cell = OpenCell::<Structure>::new(&mut items, &mut buffers);
            for slot in [2, 0, 2, 1] {
                cell.add(Slot::new(slot), Splits::NONE);
            }
            assert!(std::iter::from_fn(|| cell.next()).map(Slot::index).eq([2, 0, 1]));
        }
        assert!(buffers.unused_number < 60);
    }
}
