//! The Earley chart: the items that an input has, with a value for each.
//!
//! An *item* says that a slot derives the words between two positions; there is at least one word.
//! Items with the same two positions form a *cell*, and cells with the same end a *column*, or Earley set.

use std::ops::Range;

use super::leo::LeoItems;
use crate::grammar::Slot;
use crate::intersect::input::Position;
use crate::support::{Groups, Index};

/// Among so few, a linear search is faster than a binary one.
const FEW: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub origin: Position,
    pub slot: Slot,
    pub end: Position,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub origin: Position,
    items: Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Chart<V> {
    /// The cells of each column, from late origins to early ones.
    columns: Groups<Cell>,
    /// Ascending within each cell.
    slots: Vec<Slot>,
    values: Vec<V>,
    /// Where the cell in the making begins.
    closed: u32,
    pub leo_items: LeoItems,
}

impl<V> Chart<V> {
    pub fn with_capacity(columns: usize, items: usize) -> Self {
        let slots = Vec::with_capacity(items);
        let values = Vec::with_capacity(items);
        Self {
            columns: Groups::with_capacity(columns, columns * 4),
            slots,
            values,
            closed: 0,
            leo_items: LeoItems::with_capacity(columns, 0),
        }
    }

    /// A chart with no Leo items. `items` are sorted by end, then from late origins to early ones, then by slot.
    pub fn of_sorted(positions: usize, items: impl ExactSizeIterator<Item = (Item, V)>) -> Self {
        let mut chart = Self::with_capacity(positions, items.len());
        let mut items = items.peekable();
        for end in Position::all(positions) {
            while let Some((item, value)) = items.next_if(|(item, _)| item.end == end) {
                chart.push(item.slot, value);
                if items.peek().is_none_or(|(next, _)| (next.origin, next.end) != (item.origin, end)) {
                    chart.close_cell(item.origin);
                }
            }
            chart.leo_items.close();
            chart.close_column();
        }
        chart
    }

    #[inline]
    pub fn push(&mut self, slot: Slot, value: V) {
        self.slots.push(slot);
        self.values.push(value);
    }

    #[inline]
    pub fn close_cell(&mut self, origin: Position) {
        let first = std::mem::replace(&mut self.closed, self.slots.len() as u32);
        self.columns.push(Cell { origin, items: first..self.closed });
    }

    pub fn close_column(&mut self) {
        self.columns.close();
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn column(&self, end: Position) -> &[Cell] {
        self.columns.get(end)
    }

    #[inline]
    pub fn cell(&self, origin: Position, end: Position) -> Option<&Cell> {
        let cells = self.column(end);
        if cells.len() <= FEW {
            return cells.iter().find(|cell| cell.origin == origin);
        }
        Some(&cells[cells.binary_search_by(|cell| origin.cmp(&cell.origin)).ok()?])
    }

    #[inline]
    pub fn slots(&self, cell: &Cell) -> &[Slot] {
        &self.slots[cell.items.start as usize..cell.items.end as usize]
    }

    #[inline]
    pub fn find(&self, cell: &Cell, slot: Slot) -> Option<&V> {
        let slots = self.slots(cell);
        let place =
            if slots.len() <= FEW { slots.iter().position(|&it| it == slot) } else { slots.binary_search(&slot).ok() };
        Some(&self.values[cell.items.start as usize + place?])
    }

    #[inline]
    pub fn get(&self, item: Item) -> Option<&V> {
        self.find(self.cell(item.origin, item.end)?, item.slot)
    }
}
