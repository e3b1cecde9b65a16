//! The prefixes of the band at hand, and where each goes once it is computed.

use std::marker::PhantomData;

use super::chart::{Band, Ending, Place};
use super::lanes::{Arithmetic, Block, Extremes};
use super::layout::Left;
use super::program::{FoldTerm, Use};
use crate::grammar::Slot;
use crate::support::{Groups, Index};

/// One prefix at all of its ends, in ascending order.
#[derive(Default)]
pub(super) struct Row {
    pub ends: Vec<u32>,
    pub blocks: Vec<Block>,
}

impl Row {
    /// For each of some symbols, given by their origins: the sum of its products with this prefix.
    #[inline(always)]
    pub fn times<A: Arithmetic, const N: usize>(&self, symbols: [&[f64]; N]) -> [Block; N] {
        let mut sums = [A::EMPTY; N];
        for (&middle, block) in self.ends.iter().zip(&self.blocks) {
            for (sum, symbol) in sums.iter_mut().zip(&symbols) {
                A::add_product(sum, block, symbol[middle as usize]);
            }
        }
        sums
    }
}

/// Prefixes with one end. A slot beside its block would be padded to the size of another.
#[derive(Default)]
pub(super) struct PrefixList {
    pub slots: Vec<Slot>,
    pub blocks: Vec<Block>,
}

impl PrefixList {
    pub fn clear(&mut self) {
        self.slots.clear();
        self.blocks.clear();
    }
}

#[derive(Default)]
pub(super) struct Prefixes {
    /// For each [`Left`].
    pub rows: Vec<Row>,
    /// Those whose rows are not empty, as they were begun. So each comes after the one that it was made of.
    pub lefts: Vec<Left>,
    /// The prefixes that the next word makes.
    pub with_word: PrefixList,
    /// If the chart is to keep them: all prefixes, and the place of each.
    kept: Vec<Block>,
    places: Vec<Place>,
}

impl Prefixes {
    /// The blocks that it holds.
    pub fn len(&self) -> usize {
        self.kept.len() + self.lefts.iter().map(|left| self.rows[left.index()].blocks.len()).sum::<usize>()
    }

    /// The blocks that it has room for.
    pub fn capacity(&self) -> usize {
        self.kept.capacity() + self.rows.iter().map(|row| row.blocks.capacity()).sum::<usize>()
    }

    /// A copy of what was kept. Only the reverse pass needs the places.
    #[cfg_attr(on_demand, inline)]
    pub fn to_band(&self, slots: usize, with_places: bool) -> Band {
        let by_slot = self.places.iter().zip(0..).map(|(&Place { slot, end }, block)| (slot, Ending { end, block }));
        let mut band = Band { blocks: self.kept.clone(), prefixes: Groups::by_key(slots, by_slot), ..Band::default() };
        if with_places {
            band.places.clone_from(&self.places);
        }
        band
    }

    #[cfg_attr(on_demand, inline)]
    pub fn clear(&mut self) {
        for left in self.lefts.drain(..) {
            let row = &mut self.rows[left.index()];
            row.ends.clear();
            row.blocks.clear();
        }
        self.with_word.clear();
        self.kept.clear();
        self.places.clear();
    }
}

/// Takes the prefixes of one end. It is apart from the kernel, so that its slices stay in registers.
pub(super) struct Outlet<'a, A> {
    pub end: u32,
    pub terms: &'a [FoldTerm],
    pub folds: &'a mut [Block],
    pub prefixes: &'a mut Prefixes,
    pub keeps_all: bool,
    pub extremes: Extremes,
    pub arithmetic: PhantomData<A>,
}

impl<A: Arithmetic> Outlet<'_, A> {
    #[inline(always)]
    pub fn add(&mut self, slot: Slot, used: &Use, mut block: Block) {
        if A::is_empty(&block) {
            return;
        }
        if A::IS_SCALED {
            block = self.extremes.round(block);
        }
        for &FoldTerm { fold, weight } in &self.terms[used.terms.start as usize..used.terms.end as usize] {
            A::add_product_in_place(&mut self.folds[fold as usize], &block, weight);
        }
        let prefixes = &mut *self.prefixes;
        if let Some(pair) = used.with_word {
            push(&mut prefixes.with_word.blocks, block);
            push(&mut prefixes.with_word.slots, pair);
        }
        if let Some(left) = used.as_left {
            let row = &mut prefixes.rows[left.index()];
            if row.ends.is_empty() {
                push(&mut prefixes.lefts, left);
            }
            push(&mut row.blocks, block);
            push(&mut row.ends, self.end);
        }
        if self.keeps_all {
            push(&mut prefixes.kept, block);
            push(&mut prefixes.places, Place { slot, end: self.end });
        }
    }
}

/// As [`Vec::push`], but growing is marked as rare. Else the sums are saved from their registers before each push,
/// which makes the kernel a tenth slower.
#[inline(always)]
fn push<T>(list: &mut Vec<T>, item: T) {
    #[cold]
    #[inline(never)]
    fn grow_and_push<T>(list: &mut Vec<T>, item: T) {
        list.push(item);
    }
    if list.len() == list.capacity() { grow_and_push(list, item) } else { list.push(item) }
}
