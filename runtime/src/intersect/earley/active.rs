//! The active items: all that completion needs of the earlier Earley sets.
//!
//! An *active item* `A -> α • X β` ends at a position, and becomes the pair `α X` if the symbol `X` starts there.
//! Those of one position are sorted by that symbol, so completion finds its own by a binary search.

use std::ops::Range;

use crate::grammar::Slot;
use crate::intersect::input::Position;
use crate::support::{Groups, Index, Queue};

#[derive(Clone, Debug)]
pub(crate) struct ActiveItem<V> {
    pub origin: Position,
    /// What it becomes, once the dot has moved over the symbol that it awaits.
    pub pair: Slot,
    pub value: V,
}

/// The columns before the one in the making.
pub(crate) trait EarleySets<V> {
    /// The active items that await a symbol at a position.
    fn get(&self, at: Position, symbol: Slot) -> &[ActiveItem<V>];

    /// What is predicted at a position, as a bit row of guards.
    fn predicted(&self, at: Position) -> &[u64];
}

#[derive(Debug)]
pub(crate) struct ActiveItems<V> {
    /// For each position, the awaited symbols in ascending order, each with its part of `items`.
    symbols: Groups<(Slot, Range<u32>)>,
    items: Vec<ActiveItem<V>>,
    /// For each position, a bit row of the guards that hold there.
    predicted: Vec<u64>,
    row_width: usize,
}

impl<V> EarleySets<V> for ActiveItems<V> {
    #[inline(always)]
    fn get(&self, at: Position, symbol: Slot) -> &[ActiveItem<V>] {
        let symbols = self.symbols.get(at);
        let Ok(found) = symbols.binary_search_by_key(&symbol, |&(awaited, _)| awaited) else { return &[] };
        let (_, places) = &symbols[found];
        &self.items[places.start as usize..places.end as usize]
    }

    #[inline]
    fn predicted(&self, at: Position) -> &[u64] {
        &self.predicted[at.index() * self.row_width..][..self.row_width]
    }
}

impl<V: Clone> ActiveItems<V> {
    pub fn new(row_width: usize) -> Self {
        Self { symbols: Groups::default(), items: Vec::new(), predicted: Vec::new(), row_width }
    }

    pub fn clear(&mut self) {
        self.symbols.clear();
        self.items.clear();
        self.predicted.clear();
    }

    /// Takes back what [`close_column`](Self::close_column) has just added.
    pub fn drop_last_column(&mut self) {
        if let Some((_, places)) = self.symbols.get(self.symbols.len() - 1).first() {
            self.items.truncate(places.start as usize);
        }
        self.symbols.drop_last();
        self.predicted.truncate(self.symbols.len() * self.row_width);
    }

    /// The entries that count towards the limit on a chart's size.
    pub fn len(&self) -> usize {
        self.items.len() + self.predicted.len()
    }

    /// The symbols that are awaited at a position.
    pub fn symbols(&self, at: Position) -> impl ExactSizeIterator<Item = Slot> {
        self.symbols.get(at).iter().map(|entry| entry.0)
    }

    /// Makes the new active items the next column, each after `adjust` has seen it. Returns the awaited
    /// symbols, and the column's empty row of guards.
    #[inline]
    pub fn close_column(
        &mut self,
        new: &mut NewActiveItems<V>,
        mut adjust: impl FnMut(&Self, Slot, &mut ActiveItem<V>),
    ) -> (impl DoubleEndedIterator<Item = Slot>, &mut [u64]) {
        // A counting sort by symbol: `places` holds first the counts, then the next free places.
        let (offers, sorted) = new.offers.split_at_mut(std::mem::take(&mut new.taken));
        for offer in &*offers {
            new.symbols.insert(offer.symbol);
            new.places[offer.symbol.index()] += 1;
        }
        let first = self.items.len() as u32;
        let mut placed = 0;
        let mut floor = Slot::default();
        let first_symbol = self.symbols.items().len();
        while let Some(symbol) = new.symbols.pop(floor) {
            let count = std::mem::replace(&mut new.places[symbol.index()], placed);
            self.symbols.push((symbol, first + placed..first + placed + count));
            placed += count;
            floor = symbol;
        }
        self.symbols.close();
        for offer in &*offers {
            sorted[new.places[offer.symbol.index()] as usize] = *offer;
            new.places[offer.symbol.index()] += 1;
        }
        for &Offer { symbol, pair, item } in &sorted[..offers.len()] {
            new.places[symbol.index()] = 0;
            let (origin, value) = new.items[item as usize].clone();
            let mut active = ActiveItem { origin, pair, value };
            adjust(self, symbol, &mut active);
            self.items.push(active);
        }
        new.items.clear();
        let row = self.predicted.len();
        self.predicted.resize(row + self.row_width, 0);
        (self.symbols.items()[first_symbol..].iter().map(|entry| entry.0), &mut self.predicted[row..])
    }
}

/// The active items of the column in the making.
#[derive(Debug)]
pub(crate) struct NewActiveItems<V> {
    /// The origin and the value of each item that awaits any symbol.
    items: Vec<(Position, V)>,
    /// The first `taken` are the active items. At least as many more are room to sort them in.
    offers: Vec<Offer>,
    taken: usize,
    /// For the counting sort. Both are empty between columns.
    symbols: Queue,
    places: Vec<u32>,
}

/// An active item, without its origin and its value, which those of one item share.
#[derive(Clone, Copy, Debug, Default)]
struct Offer {
    symbol: Slot,
    pair: Slot,
    item: u32,
}

impl<V> NewActiveItems<V> {
    pub fn new(slots: usize) -> Self {
        Self { items: Vec::new(), offers: Vec::new(), taken: 0, symbols: Queue::new(slots), places: vec![0; slots] }
    }

    /// Adds an active item of one item for each symbol and pair that is marked `true`. Which those are is
    /// hard to predict, so all are written, and the others overwritten.
    #[inline]
    pub fn offer(
        &mut self,
        origin: Position,
        value: impl FnOnce() -> V,
        offers: impl ExactSizeIterator<Item = (Slot, Slot, bool)>,
    ) {
        let room = 2 * (self.taken + offers.len());
        if self.offers.len() < room {
            self.offers.resize(room, Offer::default());
        }
        let item = self.items.len() as u32;
        let places = self.offers.as_mut_slice();
        let mut taken = self.taken;
        for (symbol, pair, is_taken) in offers {
            places[taken] = Offer { symbol, pair, item };
            taken += usize::from(is_taken);
        }
        if taken > self.taken {
            self.items.push((origin, value()));
        }
        self.taken = taken;
    }

    pub fn len(&self) -> usize {
        self.taken
    }
}
