//! The inner loops.
//!
//! A *band* is eight adjacent origins. Its items depend only on its own, and on the nonterminals of
//! later origins. So bands are taken from the last to the first, each from left to right, and only one
//! band's prefixes are in use at a time, which keeps them in the cache.

use std::marker::PhantomData;

use super::chart::CkyChart;
use super::folded::Folded;
use super::lanes::{Arithmetic, Block, Extremes, LANES, Rounding};
use super::layout::{BLOCKS_AT_ONCE, Layout, Left, MOST_SYMBOLS, WeightedHead};
use super::prefixes::{Outlet, PrefixList, Prefixes, Row};
use super::program::{Pair, Program};
use crate::error::{Error, Limit};
use crate::grammar::{Grammar, Slot, TerminalId};
use crate::intersect::method::Reason;
use crate::support::{Index, InstructionSet};

/// With fewer than one in this many cells filled, after this many words, Earley's algorithm is the faster.
const SPARSE: usize = 16;
const WORDS_TO_JUDGE: usize = 48;
/// A column gets room for so many cells at once. More would be wasted on a long sentence that is declined.
const CELLS_AT_FIRST: usize = 64;

/// It declines if the sentence turns out sparse, a limit is exceeded, the work is interrupted, or a value is too large for its scale.
pub(super) fn run<A: Arithmetic>(
    simd: InstructionSet,
    grammar: &Grammar,
    layout: &Layout,
    rounding: Rounding,
    words: Vec<TerminalId>,
    keeps_prefixes: bool,
) -> Result<CkyChart, Reason> {
    let length = words.len();
    let limits = grammar.limits();
    let programs: Vec<_> = words.iter().map(|&word| layout.program(grammar, word)).collect();
    let programs: Vec<&Program> = programs.iter().map(|program| &**program).collect();
    let cell_width = (layout.nonterminals + 1).div_ceil(LANES);
    let pool = grammar.cache().pool::<Buffers>();
    let mut kernel = Kernel::<A> {
        grammar,
        layout,
        programs: &programs,
        chart: CkyChart {
            words,
            cell_width,
            cells: vec![Vec::new(); length + 1],
            bands: Vec::new(),
            scales: vec![A::ONE; length],
            twos: 0,
            is_rounded: false,
        },
        buffers: pool.take().unwrap_or_default(),
        keeps_prefixes,
        extremes: Extremes::new(rounding),
        filled: 0,
        products: 0,
        arithmetic: PhantomData,
    };
    for first in (0..length).step_by(LANES).rev() {
        simd.run(
            #[inline(always)]
            || kernel.band(first),
        )
        .or(Err(Reason::LargeChart))?;
        let done = length - first;
        let is_sparse = done >= WORDS_TO_JUDGE && kernel.filled * SPARSE < done * done / 2;
        if is_sparse {
            return Err(Reason::SparseChart);
        }
        if kernel.extremes.has_too_large {
            return Err(Reason::OutOfRange);
        }
        let prefixes = kernel.buffers.prefixes.len();
        limits.check(Limit::ChartItems, kernel.chart.len() + prefixes * LANES).or(Err(Reason::LargeChart))?;
        limits.check(Limit::ChartSteps, kernel.products).or(Err(Reason::LargeChart))?;
        kernel.close_band();
        if A::IS_SCALED && first > 0 {
            kernel.scale_word_before(first);
        }
    }
    let held = kernel.buffers.prefixes.capacity() + kernel.buffers.folded.blocks.capacity();
    pool.put(kernel.buffers, held * LANES);
    kernel.chart.bands.reverse();
    kernel.chart.is_rounded = kernel.extremes.has_too_small || layout.lower.is_some();
    Ok(kernel.chart)
}

#[derive(Default)]
struct Buffers {
    prefixes: Prefixes,
    folded: Folded,
    /// For the end at hand: each nonterminal, each fold, and each symbol by its origin.
    heads: Vec<Block>,
    folds: Vec<Block>,
    column: Vec<f64>,
    /// The left halves that have pairs there, and the prefixes that its word makes.
    lefts: Vec<Left>,
    with_word: PrefixList,
}

struct Kernel<'a, A> {
    grammar: &'a Grammar,
    layout: &'a Layout,
    /// For each word, what to do just before it.
    programs: &'a [&'a Program],
    chart: CkyChart,

    buffers: Buffers,
    keeps_prefixes: bool,
    extremes: Extremes,
    filled: usize,
    products: usize,
    arithmetic: PhantomData<A>,
}

impl<A: Arithmetic> Kernel<'_, A> {
    #[inline(always)]
    fn band(&mut self, first: usize) -> Result<(), Error> {
        let length = self.chart.words.len();
        self.buffers.prefixes.rows.resize_with(self.layout.lefts.len(), Row::default);
        self.buffers.heads.resize(MOST_SYMBOLS, A::EMPTY);
        self.buffers.column.resize((self.layout.nonterminals + 1) * length + LANES, A::ZERO);
        for end in first + 1..=length {
            let cells = &mut self.chart.cells[end];
            let width = self.chart.cell_width;
            if cells.is_empty() {
                cells.reserve(end.min(CELLS_AT_FIRST) * width);
            }
            cells.resize((end - first) * width, A::EMPTY);
            if let Some(program) = self.programs.get(end) {
                let Buffers { prefixes, lefts, .. } = &mut self.buffers;
                program.choose(&prefixes.lefts, lefts, self.programs.get(end + 1).unwrap_or(program));
            }
            self.nonterminals(first, end);
            if end < length {
                self.prefixes(first, end);
            }
            self.grammar.limits().tick()?;
        }
        Ok(())
    }

    /// Finishes the band's cells that end here. Each needs those with later origins first.
    #[inline(always)]
    fn nonterminals(&mut self, first: usize, end: usize) {
        let count = self.layout.nonterminals;
        let width = self.chart.cell_width;
        let length = self.chart.words.len();
        let Buffers { heads, folded, column, .. } = &mut self.buffers;
        let heads = heads.first_chunk_mut::<MOST_SYMBOLS>().expect("the band has made room");
        heads[..count].fill(A::EMPTY);
        let column = column.as_mut_slice();
        let mut values = [A::ZERO; MOST_SYMBOLS];
        let cells = self.chart.cells[end].chunks_exact_mut(width);
        for (at, cell) in (first..end).rev().zip(cells) {
            if at < first + LANES {
                let word = (at + 1 == end)
                    .then(|| (self.grammar.slots().of_terminal.get(self.chart.words[at]), self.chart.scales[at]));
                self.filled += usize::from(finish_cell::<A>(self.layout, cell, &mut heads[..count], at - first, word));
                if A::IS_SCALED {
                    for block in &mut *cell {
                        *block = self.extremes.round(*block);
                    }
                }
            }
            for (values, block) in values.as_chunks_mut().0.iter_mut().zip(&*cell) {
                *values = block.0;
            }
            for (symbol, &value) in values[..=count].iter().enumerate() {
                column[symbol * length + at] = value;
            }
            let folds = folded.range(at - first, end - at);
            self.products += folds.len();
            // A sum that went through memory would make each product wait for the one before.
            let mut head = 0;
            let mut sum = heads[usize::from(head)];
            for (fold, block) in folded.keys[folds.clone()].iter().zip(&folded.blocks[folds]) {
                if fold.head != head {
                    heads[usize::from(head)] = sum;
                    head = fold.head;
                    sum = heads[usize::from(head)];
                }
                A::add_product(&mut sum, block, values[usize::from(fold.symbol)]);
            }
            heads[usize::from(head)] = sum;
        }
    }

    /// Computes the band's prefixes that end here, and folds them.
    #[inline(always)]
    fn prefixes(&mut self, first: usize, end: usize) {
        let slots = self.grammar.slots();
        let length = self.chart.words.len();
        let program = self.programs[end];
        let Buffers { prefixes, folded, folds, column, lefts, with_word, .. } = &mut self.buffers;
        folds.clear();
        folds.resize(program.folds.len(), A::EMPTY);
        let column = column.as_slice();
        with_word.clear();
        std::mem::swap(with_word, &mut prefixes.with_word);
        let mut outlet = Outlet::<A> {
            end: end as u32,
            terms: &program.terms,
            folds,
            prefixes,
            keeps_all: self.keeps_prefixes,
            extremes: self.extremes,
            arithmetic: PhantomData,
        };

        // A prefix and a nonterminal. Backwards, so that no row is read after it has got this end.
        let mut products = 0;
        for &left in lefts.iter().rev() {
            // Two pairs at a time share the loads of their left half.
            let (couples, rest) = program.pairs(left).as_chunks();
            let rights = |pair: &Pair| &column[pair.symbol as usize * length..][..end];
            for [one, other] in couples {
                let row = &outlet.prefixes.rows[left.index()];
                products += 2 * row.ends.len();
                let sums = row.times::<A, 2>([rights(one), rights(other)]);
                outlet.add(one.slot, &one.used, sums[0]);
                outlet.add(other.slot, &other.used, sums[1]);
            }
            if let [last] = rest {
                let row = &outlet.prefixes.rows[left.index()];
                products += row.ends.len();
                let [sum] = row.times::<A, 1>([rights(last)]);
                outlet.add(last.slot, &last.used, sum);
            }
        }
        self.products += products;

        // A prefix and the last word.
        for (&pair, block) in with_word.slots.iter().zip(&with_word.blocks) {
            let used = &program.uses[pair.index()];
            if !used.is_nothing() {
                let mut scaled = A::EMPTY;
                A::add_product(&mut scaled, block, self.chart.scales[end - 1]);
                outlet.add(pair, used, scaled);
            }
        }

        // A symbol alone.
        for symbol in 0..=self.layout.nonterminals {
            let is_word = symbol == self.layout.nonterminals;
            let slot = if is_word {
                slots.of_terminal.get(self.chart.words[end - 1])
            } else {
                slots.of_nonterminal.get(symbol)
            };
            let used = program.symbols.get(symbol).unwrap_or_else(|| &program.uses[slot.index()]);
            if !used.is_nothing() {
                // The lanes from `end` on hold what an earlier band left, or belong to the next symbol.
                let lanes = column[symbol * length + first..].first_chunk::<LANES>().expect("the column is padded");
                let block = Block(std::array::from_fn(|lane| if first + lane < end { lanes[lane] } else { A::ZERO }));
                outlet.add(slot, used, block);
            }
        }
        self.extremes = outlet.extremes;

        folded.push::<A>(program, folds);
    }

    fn close_band(&mut self) {
        let buffers = &mut self.buffers;
        if self.keeps_prefixes {
            let mut band = buffers.prefixes.to_band(self.grammar.slots().len(), A::IS_SCALED);
            if A::IS_SCALED {
                band.folded = buffers.folded.clone();
            }
            self.chart.bands.push(band);
        }
        buffers.prefixes.clear();
        buffers.folded.clear();
    }

    /// Gives the word before a band the scale that brings the band's longest span back to about 1.
    fn scale_word_before(&mut self, first: usize) {
        let cells = &self.chart.cells;
        let width = self.chart.cell_width;
        let mut longest = 0;
        let mut its_value = 1.0_f64;
        for origin in first..first + LANES {
            for (end, column) in cells.iter().enumerate().skip(origin + longest.max(1)).rev() {
                let cell = &column[(end - origin - 1) * width..][..width];
                let greatest = cell.iter().flat_map(|block| block.0).fold(0.0, f64::max);
                if greatest > 0.0 {
                    longest = end - origin;
                    its_value = greatest;
                    break;
                }
            }
        }
        let exponent = (its_value.to_bits() >> 52) as i32 - 1023;
        self.chart.scales[first - 1] = 2_f64.powi(-exponent);
        self.chart.twos += exponent;
    }
}

/// Fills a cell from one lane of the heads' sums, through the unit rules. A cell of one word also
/// gets that word's slot and scale. Returns whether any nonterminal is there.
#[inline(always)]
pub(super) fn finish_cell<A: Arithmetic>(
    layout: &Layout,
    cell: &mut [Block],
    heads: &mut [Block],
    lane: usize,
    word: Option<(Slot, f64)>,
) -> bool {
    let lane = lane % LANES;
    let mut is_filled = false;
    if let Some((word, scale)) = word {
        cell[layout.nonterminals / LANES].0[layout.nonterminals % LANES] = scale;
        for &WeightedHead { head, weight } in layout.heads_of.get(word) {
            let sum = &mut heads[head as usize].0[lane];
            *sum = A::plus(*sum, A::times(weight, scale));
        }
    }
    let width = layout.nonterminals.div_ceil(LANES);
    for (at, sums) in cell.chunks_mut(BLOCKS_AT_ONCE).enumerate() {
        let mut held = [A::EMPTY; BLOCKS_AT_ONCE];
        for (head, units) in heads.iter().zip(layout.units.chunks_exact(width.next_multiple_of(BLOCKS_AT_ONCE))) {
            let Some(units) = units[at * BLOCKS_AT_ONCE..].first_chunk::<BLOCKS_AT_ONCE>() else { break };
            is_filled |= head.0[lane] != A::ZERO;
            for (sum, units) in held.iter_mut().zip(units) {
                A::add_product(sum, units, head.0[lane]);
            }
        }
        for (sum, held) in sums.iter_mut().zip(&held) {
            A::add_product(sum, held, A::ONE);
        }
    }
    is_filled
}
