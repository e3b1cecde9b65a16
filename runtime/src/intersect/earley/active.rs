//! What a sweep remembers of the columns behind it.
//!
//! A *wait* is an item that ends at a position, and becomes a pair if a certain symbol starts there.

use std::ops::Range;

use crate::grammar::Slot;
use crate::intersect::input::Position;
use crate::support::{Groups, Index, Queue};

#[derive(Clone, Debug)]
pub(crate) struct ActiveItem<V> {
    pub origin: Position,
    pub pair: Slot,
    pub value: V,
}

/// The columns before the one in the making.
pub(crate) trait EarleySets<V> {
    /// What waits for a symbol at a position.
    fn get(&self, at: Position, symbol: Slot) -> &[ActiveItem<V>];

    /// The bit row of the guards that hold at a position.
    fn predicted(&self, at: Position) -> &[u64];
}

#[derive(Debug)]
pub(crate) struct ActiveItems<V> {
    /// For each position, the awaited symbols in ascending order, each with its part of `waits`.
    symbols: Groups<(Slot, Range<u32>)>,
    waits: Vec<ActiveItem<V>>,
    /// For each position, a bit row of the guards that hold there.
    predicted: Vec<u64>,
    row_width: usize,
}

impl<V> EarleySets<V> for ActiveItems<V> {
    #[inline]
    fn get(&self, at: Position, symbol: Slot) -> &[ActiveItem<V>] {
        let symbols = self.symbols.get(at);
        symbols.binary_search_by_key(&symbol, |entry| entry.0).map_or(&[], |found| {
            let waits = &symbols[found].1;
            &self.waits[waits.start as usize..waits.end as usize]
        })
    }

    #[inline]
    fn predicted(&self, at: Position) -> &[u64] {
        &self.predicted[at.index() * self.row_width..][..self.row_width]
    }
}

impl<V: Clone> ActiveItems<V> {
    pub fn new(row_width: usize) -> Self {
        Self { symbols: Groups::default(), waits: Vec::new(), predicted: Vec::new(), row_width }
    }

    pub fn clear(&mut self) {
        self.symbols.clear();
        self.waits.clear();
        self.predicted.clear();
    }

    /// The entries that count towards the limit on a chart's size.
    pub fn len(&self) -> usize {
        self.waits.len() + self.predicted.len()
    }

    pub fn symbols(&self, at: Position) -> impl ExactSizeIterator<Item = Slot> {
        self.symbols.get(at).iter().map(|entry| entry.0)
    }

    /// Makes the new waits the next column, each after `adjust` has seen it. Returns the awaited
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
        let (first, mut placed, mut floor) = (self.waits.len() as u32, 0, Slot::default());
        let first_symbol = self.symbols.items().len();
        while let Some(symbol) = new.symbols.pop(floor) {
            let count = std::mem::replace(&mut new.places[symbol.index()], placed);
            self.symbols.push((symbol, first + placed..first + placed + count));
            (placed, floor) = (placed + count, symbol);
        }
        self.symbols.close();
        for offer in &*offers {
            sorted[new.places[offer.symbol.index()] as usize] = *offer;
            new.places[offer.symbol.index()] += 1;
        }
        for &Offer { symbol, pair, item } in &sorted[..offers.len()] {
            new.places[symbol.index()] = 0;
            let (origin, value) = new.items[item as usize].clone();
            let mut wait = ActiveItem { origin, pair, value };
            adjust(self, symbol, &mut wait);
            self.waits.push(wait);
        }
        new.items.clear();
        let row = self.predicted.len();
        self.predicted.resize(row + self.row_width, 0);
        (self.symbols.items()[first_symbol..].iter().map(|entry| entry.0), &mut self.predicted[row..])
    }
}

/// The waits of the column in the making.
#[derive(Debug)]
pub(crate) struct NewActiveItems<V> {
    /// The origin and the value of each item that waits.
    items: Vec<(Position, V)>,
    /// The first `taken` are the waits. At least as many more are room to sort them in.
    offers: Vec<Offer>,
    taken: usize,
    symbols: Queue,
    places: Vec<u32>,
}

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

    /// Adds a wait of one item for each symbol and pair that is marked `true`. Which those are is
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
        let (item, places, mut taken) = (self.items.len() as u32, self.offers.as_mut_slice(), self.taken);
        for (symbol, pair, is_taken) in offers {
            places[taken] = Offer { symbol, pair, item };
            taken += usize::from(is_taken);
        }
        if std::mem::replace(&mut self.taken, taken) < taken {
            self.items.push((origin, value()));
        }
    }

    pub fn len(&self) -> usize {
        self.taken
    }
}
