//! What the kernel leaves behind, and the items that can be read off it.

use super::folded::Folded;
use super::lanes::{Arithmetic, Block, LANES, MaxPlus};
use crate::grammar::{Grammar, Shape, Slot, Slots, TerminalId};
use crate::intersect::earley::Item;
use crate::intersect::input::Position;
use crate::support::{Groups, Index};

#[derive(Debug)]
pub(crate) struct CkyChart {
    pub(super) words: Vec<TerminalId>,
    /// The blocks that hold one number for each symbol.
    pub(super) cell_width: usize,
    /// For each end, a cell for each origin, the nearest first.
    pub(super) cells: Vec<Vec<Block>>,
    /// For each eight origins, their prefixes; if those were kept.
    pub(super) bands: Vec<Band>,
    /// What each word was multiplied by.
    pub(super) scales: Vec<f64>,
    /// The power of two that undoes the scales of all the words.
    pub(super) twos: i32,
    /// Whether a weight or a value was too small for its range, so that some items are only bounds.
    pub(super) is_rounded: bool,
}

#[derive(Debug, Default)]
pub(super) struct Band {
    pub blocks: Vec<Block>,
    /// For each slot, by ascending ends.
    pub prefixes: Groups<Ending>,
    /// For the reverse pass: the place of each block, and what was folded at each end.
    pub places: Vec<Place>,
    pub folded: Folded,
}

/// An end that a prefix has, and the number of its block there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ending {
    pub end: u32,
    pub block: u32,
}

/// The prefix that a block belongs to, and where it ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub slot: Slot,
    pub end: u32,
}

impl CkyChart {
    pub fn len(&self) -> usize {
        self.cells.iter().chain(self.bands.iter().map(|band| &band.blocks)).map(|blocks| blocks.len() * LANES).sum()
    }

    #[cfg(feature = "toolbox")]
    #[inline]
    pub(super) fn cell(&self, origin: usize, end: usize) -> &[Block] {
        &self.cells[end][(end - origin - 1) * self.cell_width..][..self.cell_width]
    }

    #[inline]
    pub(super) fn symbol(&self, origin: usize, symbol: usize, end: usize) -> f64 {
        self.cells[end][(end - origin - 1) * self.cell_width + symbol / LANES].0[symbol % LANES]
    }

    /// The start symbol over the whole sentence.
    pub(super) fn whole(&self, grammar: &Grammar) -> f64 {
        self.symbol(0, grammar.model().start().index(), self.words.len())
    }

    /// The logarithm of an item's best weight, if it has a derivation.
    #[cfg_attr(on_demand, inline)]
    pub fn best(&self, slots: &Slots, item: Item) -> Option<f64> {
        let origin = item.origin.index();
        let end = item.end.index();
        let best = match slots.shapes.get(item.slot) {
            Shape::Terminal(word) => return (self.words[origin..end] == [word]).then_some(MaxPlus::ONE),
            Shape::Nonterminal(nonterminal) => self.symbol(origin, nonterminal.index(), end),
            Shape::Pair(left, right) => {
                self.splits(slots, item, left, right).fold(MaxPlus::ZERO, |best, (_, ln)| MaxPlus::plus(best, ln))
            }
        };
        (best != MaxPlus::ZERO).then_some(best)
    }

    /// Where the halves of a pair can meet, each with the logarithm of the best weight there.
    pub fn splits(&self, slots: &Slots, item: Item, left: Slot, right: Slot) -> impl Iterator<Item = (Position, f64)> {
        let origin = item.origin.index();
        let end = item.end.index();
        let right = slots.shapes.get(right);
        let band = &self.bands[origin / LANES];
        let ends = band.prefixes.get(left).iter().take_while(move |ending| (ending.end as usize) < end);
        ends.filter_map(move |ending| {
            let at = ending.end as usize;
            let after = match right {
                Shape::Nonterminal(nonterminal) => self.symbol(at, nonterminal.index(), end),
                _ => (at + 1 == end && right == Shape::Terminal(self.words[at])).then_some(MaxPlus::ONE)?,
            };
            let ln = MaxPlus::times(band.blocks[ending.block as usize].0[origin % LANES], after);
            (ln != MaxPlus::ZERO).then(|| (Position::new(at), ln))
        })
    }
}
