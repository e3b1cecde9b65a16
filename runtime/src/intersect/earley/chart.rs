//! The Earley chart: the items that an input has, with a value for each.
//!
//! An *item* says that a slot derives the words between two positions; there is at least one word.
//! Items with the same two positions form a *cell*, and cells with the same end a *column*, or Earley set.

use std::ops::Range;

use super::leo::LeoItems;
use crate::grammar::Slot;
use crate::intersect::input::Position;
use crate::support::{Groups, Index};

/// Among so few cells, a linear search is faster than a binary one.
const FEW_CELLS: usize = 6;
/// A cell with no more items than this is not worth sorting.
const FEW_ITEMS: usize = 32;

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
    /// Within a cell that has more than a few, by ascending slots.
    items: Vec<(Slot, V)>,
    /// Where the cell in the making begins.
    closed: u32,
    pub leo_items: LeoItems,
}

impl<V> Chart<V> {
    pub fn with_capacity(columns: usize, items: usize) -> Self {
        Self {
            columns: Groups::with_capacity(columns, columns * 4),
            items: Vec::with_capacity(items),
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
                chart.items.push((item.slot, value));
                if items.peek().is_none_or(|(next, _)| (next.origin, next.end) != (item.origin, end)) {
                    chart.close_cell(item.origin);
                }
            }
            chart.leo_items.close();
            chart.close_column();
        }
        chart
    }

    /// Where the items of the cell in the making go.
    #[inline]
    pub fn open_cell(&mut self) -> &mut Vec<(Slot, V)> {
        &mut self.items
    }

    /// The value of a slot in the cell in the making.
    pub fn find_in_open_cell(&self, slot: Slot) -> Option<&V> {
        self.items[self.closed as usize..].iter().find(|&&(it, _)| it == slot).map(|(_, value)| value)
    }

    #[inline]
    pub fn drop_open_cell(&mut self) {
        self.items.truncate(self.closed as usize);
    }

    #[inline]
    pub fn close_cell(&mut self, origin: Position) {
        let first = std::mem::replace(&mut self.closed, self.items.len() as u32);
        if (self.closed - first) as usize > FEW_ITEMS {
            self.items[first as usize..].sort_unstable_by_key(|&(slot, _)| slot);
        }
        self.columns.push(Cell { origin, items: first..self.closed });
    }

    pub fn close_column(&mut self) {
        self.columns.close();
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn column(&self, end: Position) -> &[Cell] {
        self.columns.get(end)
    }

    #[inline]
    pub fn cell(&self, origin: Position, end: Position) -> Option<&Cell> {
        let cells = self.column(end);
        if cells.len() <= FEW_CELLS {
            return cells.iter().find(|cell| cell.origin == origin);
        }
        Some(&cells[cells.binary_search_by(|cell| origin.cmp(&cell.origin)).ok()?])
    }

    #[inline]
    pub fn items(&self, cell: &Cell) -> &[(Slot, V)] {
        &self.items[cell.items.start as usize..cell.items.end as usize]
    }

    #[inline]
    pub fn find(&self, cell: &Cell, slot: Slot) -> Option<&V> {
        let items = self.items(cell);
        let place = if items.len() <= FEW_ITEMS {
            items.iter().position(|&(it, _)| it == slot)
        } else {
            items.binary_search_by_key(&slot, |&(it, _)| it).ok()
        };
        Some(&items[place?].1)
    }

    #[inline]
    pub fn get(&self, item: Item) -> Option<&V> {
        self.find(self.cell(item.origin, item.end)?, item.slot)
    }
}
