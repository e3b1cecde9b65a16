//! The active items: all that completion needs of the earlier Earley sets.
//!
//! An *active item* `A -> α • X β` ends at a position, and becomes the pair `α X` if the symbol `X` starts there.
//! Those of one position that await one symbol are a linked list, so they stay in the order in which they were made.
//! Only the symbols are sorted, and completion finds its own by a binary search.

use crate::grammar::Slot;
use crate::intersect::input::Position;
use crate::support::{Groups, Index};

/// The end of a list. It lies beyond any column.
const NO_ITEM: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct ActiveItem<V> {
    pub origin: Position,
    /// What it becomes, once the dot has moved over the symbol that it awaits.
    pub pair: Slot,
    pub value: V,
}

#[derive(Debug)]
struct Link<V> {
    item: ActiveItem<V>,
    /// The place in the column of the one before it that awaits the same symbol.
    before: u32,
}

/// The active items that await one symbol at one position, the newest first.
pub(crate) struct Awaiting<'a, V> {
    column: &'a [Link<V>],
    next: u32,
}

impl<'a, V> Iterator for Awaiting<'a, V> {
    type Item = &'a ActiveItem<V>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let link = self.column.get(self.next as usize)?;
        self.next = link.before;
        Some(&link.item)
    }
}

/// What is left of an earlier Earley set.
pub(crate) struct ActiveSet<'a, V> {
    /// In ascending order, each with the place of the last item that awaits it.
    symbols: &'a [(Slot, u32)],
    items: &'a [Link<V>],
    /// What is predicted here, as a bit row of guards.
    pub predicted: &'a [u64],
}

impl<'a, V> ActiveSet<'a, V> {
    #[inline(always)]
    pub fn awaiting(&self, symbol: Slot) -> Awaiting<'a, V> {
        let found = self.symbols.binary_search_by_key(&symbol, |&(awaited, _)| awaited);
        Awaiting { column: self.items, next: found.map_or(NO_ITEM, |at| self.symbols[at].1) }
    }

    /// The symbols that are awaited, in ascending order.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Slot> + use<'a, V> {
        self.symbols.iter().map(|&(symbol, _)| symbol)
    }
}

/// The columns before the one in the making.
pub(crate) trait ActiveSets<V> {
    fn at(&self, position: Position) -> ActiveSet<'_, V>;
}

#[derive(Debug)]
pub(crate) struct ActiveItems<V> {
    /// These three have the parts of an [`ActiveSet`] for each position.
    symbols: Groups<(Slot, u32)>,
    items: Groups<Link<V>>,
    predicted: Vec<u64>,
    row_width: usize,
}

impl<V> ActiveSets<V> for ActiveItems<V> {
    #[inline(always)]
    fn at(&self, position: Position) -> ActiveSet<'_, V> {
        ActiveSet {
            symbols: self.symbols.get(position),
            items: self.items.get(position),
            predicted: &self.predicted[position.index() * self.row_width..][..self.row_width],
        }
    }
}

impl<V> ActiveItems<V> {
    pub fn new(row_width: usize) -> Self {
        Self { symbols: Groups::default(), items: Groups::default(), predicted: Vec::new(), row_width }
    }

    pub fn clear(&mut self) {
        self.symbols.clear();
        self.items.clear();
        self.predicted.clear();
    }

    /// Takes back what [`close_column`](Self::close_column) has just added.
    pub fn drop_last_column(&mut self) {
        self.items.drop_last();
        self.symbols.drop_last();
        self.predicted.truncate(self.symbols.len() * self.row_width);
    }

    /// The entries that count towards the limit on a chart's size. Two `u64`s of guards are as large as an item.
    pub fn len(&self) -> usize {
        self.items.items().len() + self.predicted.len() / 2
    }

    /// Makes the new active items the next column. Returns the awaited symbols, and the column's empty row of guards.
    #[inline]
    pub fn close_column(
        &mut self,
        new: &mut NewActiveItems<V>,
    ) -> (impl DoubleEndedIterator<Item = Slot> + use<'_, V>, &mut [u64]) {
        let first_symbol = self.symbols.items().len();
        new.symbols.sort_unstable();
        let with_last = |symbol: Slot| (symbol, std::mem::replace(&mut new.lasts[symbol.index()], NO_ITEM));
        self.symbols.push_group(new.symbols.iter().copied().map(with_last));
        new.symbols.clear();
        self.items.append_group(&mut new.items);
        let row = self.predicted.len();
        self.predicted.resize(row + self.row_width, 0);
        (self.symbols.items()[first_symbol..].iter().map(|&(symbol, _)| symbol), &mut self.predicted[row..])
    }
}

/// The active items of the column in the making.
#[derive(Debug)]
pub(crate) struct NewActiveItems<V> {
    items: Vec<Link<V>>,
    /// Those that are awaited, each once.
    symbols: Vec<Slot>,
    /// For each symbol, the place of the last item that awaits it.
    lasts: Vec<u32>,
}

impl<V> NewActiveItems<V> {
    pub fn new(slots: usize) -> Self {
        Self { items: Vec::new(), symbols: Vec::new(), lasts: vec![NO_ITEM; slots] }
    }

    #[inline(always)]
    pub fn push(&mut self, symbol: Slot, item: ActiveItem<V>) {
        let before = std::mem::replace(&mut self.lasts[symbol.index()], self.items.len() as u32);
        if before == NO_ITEM {
            self.symbols.push(symbol);
        }
        self.items.push(Link { item, before });
    }

    /// Hands each item to `adjust`, with the symbol that it awaits.
    #[inline]
    pub fn for_each(&mut self, mut adjust: impl FnMut(Slot, &mut ActiveItem<V>)) {
        for &symbol in &self.symbols {
            let mut next = self.lasts[symbol.index()];
            while let Some(link) = self.items.get_mut(next as usize) {
                adjust(symbol, &mut link.item);
                next = link.before;
            }
        }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }
}
