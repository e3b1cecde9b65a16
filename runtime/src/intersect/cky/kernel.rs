//! The inner loops.
//!
//! A *band* is eight adjacent origins. Its items depend only on its own, and on the nonterminals of
//! later origins. So bands are taken from the last to the first, each from left to right, and only one
//! band's prefixes are in use at a time, which keeps them in the cache.

use std::marker::PhantomData;

use super::chart::{Band, CkyChart};
use super::lanes::{Arithmetic, Block, Extremes, LANES, Rounding};
use super::layout::{Layout, Program, Use};
use crate::error::{Error, Limit};
use crate::grammar::{Grammar, Slot, TerminalId};
use crate::intersect::method::Reason;
use crate::support::{Groups, Index, InstructionSet};

/// With fewer than one in this many cells filled, after this many words, Earley's algorithm is the faster.
const SPARSE: usize = 16;
const WORDS_TO_JUDGE: usize = 48;

/// It declines if the sentence turns out sparse, a limit is exceeded, the work is interrupted, or a value is too large for its scale.
pub(super) fn run<A: Arithmetic>(
    simd: InstructionSet,
    grammar: &Grammar,
    layout: &Layout,
    rounding: Rounding,
    words: Vec<TerminalId>,
    keeps_prefixes: bool,
) -> Result<CkyChart, Reason> {
    let (length, limits) = (words.len(), grammar.limits());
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
        steps: 0,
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
        if kernel.extremes.has_too_large() {
            return Err(Reason::OutOfRange);
        }
        limits
            .check(Limit::ChartItems, kernel.chart.len() + kernel.buffers.blocks.len() * LANES)
            .or(Err(Reason::LargeChart))?;
        limits.check(Limit::ChartSteps, kernel.steps).or(Err(Reason::LargeChart))?;
        kernel.close_band(first);
    }
    let held = kernel.buffers.blocks.capacity();
    pool.put(kernel.buffers, held * LANES);
    kernel.chart.bands.reverse();
    kernel.chart.is_rounded = kernel.extremes.has_too_small() || layout.lower.is_some();
    Ok(kernel.chart)
}

#[derive(Default)]
struct Buffers {
    /// The prefixes of the band; for each slot, those that can be extended, by their ends; and all.
    blocks: Vec<Block>,
    extended: Vec<Vec<(u32, u32)>>,
    kept: Vec<(Slot, (u32, u32))>,
    /// For each end in the band, what each symbol after it adds to each head.
    folded: Vec<Block>,
    folded_keys: Groups<(u32, u32)>,
    /// For the end at hand: each nonterminal, each fold, and each symbol by its origin.
    heads: Vec<Block>,
    folds: Vec<Block>,
    column: Vec<f64>,
    /// The prefixes that the next word makes.
    with_word: Vec<(Slot, Block)>,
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
    steps: usize,
    arithmetic: PhantomData<A>,
}

/// Where the prefixes of one end go. It is apart from the [`Kernel`], so that its slices stay in registers.
struct Prefixes<'a, A> {
    end: u32,
    exits: &'a [(u32, f64)],
    folds: &'a mut [Block],
    blocks: &'a mut Vec<Block>,
    extended: &'a mut [Vec<(u32, u32)>],
    with_word: &'a mut Vec<(Slot, Block)>,
    kept: Option<&'a mut Vec<(Slot, (u32, u32))>>,
    extremes: Extremes,
    arithmetic: PhantomData<A>,
}

impl<A: Arithmetic> Prefixes<'_, A> {
    #[inline(always)]
    fn add(&mut self, slot: Slot, used: &Use, mut block: Block) {
        if A::is_empty(&block) || used.is_nothing() {
            return;
        }
        if A::IS_SCALED {
            self.extremes.round(&mut block);
        }
        for &(fold, weight) in &self.exits[used.exits.start as usize..used.exits.end as usize] {
            A::add_product(&mut self.folds[fold as usize], &block, weight);
        }
        if let Some(pair) = used.with_word {
            self.with_word.push((pair, block));
        }
        let place = (self.end, self.blocks.len() as u32);
        if used.is_extended {
            self.extended[slot.index()].push(place);
        }
        if let Some(kept) = &mut self.kept {
            kept.push((slot, place));
        }
        if used.is_extended || self.kept.is_some() {
            self.blocks.push(block);
        }
    }
}

impl<A: Arithmetic> Kernel<'_, A> {
    #[inline(always)]
    fn band(&mut self, first: usize) -> Result<(), Error> {
        let length = self.chart.words.len();
        self.buffers.extended.resize_with(self.grammar.slots().len(), Vec::new);
        self.buffers.column.resize((self.layout.nonterminals + 1) * length, A::ZERO);
        for end in first + 1..=length {
            self.chart.cells[end].resize((end - first) * self.chart.cell_width, A::EMPTY);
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
        let (count, width, length) = (self.layout.nonterminals, self.chart.cell_width, self.chart.words.len());
        let Buffers { heads, folded, folded_keys, column, .. } = &mut self.buffers;
        heads.clear();
        heads.resize(count, A::EMPTY);
        let (heads, column) = (heads.as_mut_slice(), column.as_mut_slice());
        let cells = self.chart.cells[end].chunks_exact_mut(width);
        for (at, cell) in (first..end).rev().zip(cells) {
            if at < first + LANES {
                let word = (at + 1 == end)
                    .then(|| (self.grammar.slots().of_terminal.get(self.chart.words[at]), self.chart.scales[at]));
                self.filled += usize::from(self.layout.finish_cell::<A>(cell, heads, at - first, word));
                if A::IS_SCALED {
                    for block in &mut *cell {
                        self.extremes.round(block);
                    }
                }
            }
            let value = |symbol: usize| cell[symbol / LANES].0[symbol % LANES];
            for symbol in 0..=count {
                column[symbol * length + at] = value(symbol);
            }
            let folds = if at > first { folded_keys.range(at - first - 1) } else { 0..0 };
            self.steps += folds.len();
            // A sum that went through memory would make each product wait for the one before.
            let mut current = 0;
            let mut sum = heads[current];
            for (&(symbol, head), block) in folded_keys.items()[folds.clone()].iter().zip(&folded[folds]) {
                if head as usize != current {
                    heads[current] = sum;
                    current = head as usize;
                    sum = heads[current];
                }
                A::add_product(&mut sum, block, value(symbol as usize));
            }
            heads[current] = sum;
        }
    }

    /// Computes the band's prefixes that end here, and folds them.
    #[inline(always)]
    fn prefixes(&mut self, first: usize, end: usize) {
        let (slots, length, program) = (self.grammar.slots(), self.chart.words.len(), self.programs[end]);
        let Buffers { blocks, extended, kept, folded, folded_keys, folds, column, with_word, .. } = &mut self.buffers;
        folds.clear();
        folds.resize(program.folds.len(), A::EMPTY);
        let column = column.as_slice();
        let made_by_word = with_word.len();
        let mut prefixes = Prefixes::<A> {
            end: end as u32,
            exits: &program.exits,
            folds,
            blocks,
            extended,
            with_word,
            kept: self.keeps_prefixes.then_some(kept),
            extremes: self.extremes,
            arithmetic: PhantomData,
        };

        let mut steps = 0;
        for pair in &program.pairs {
            let lefts = &prefixes.extended[pair.left.index()];
            if lefts.is_empty() {
                continue;
            }
            let rights = &column[pair.symbol as usize * length..][..end];
            let mut sum = A::EMPTY;
            for &(at, block) in lefts {
                // The left half may have been made for this very end already.
                let Some(&right) = rights.get(at as usize) else { break };
                A::add_product(&mut sum, &prefixes.blocks[block as usize], right);
            }
            steps += lefts.len();
            prefixes.add(pair.slot, &pair.used, sum);
        }
        self.steps += steps;
        for made in 0..made_by_word {
            let (pair, block) = prefixes.with_word[made];
            let mut scaled = A::EMPTY;
            A::add_product(&mut scaled, &block, self.chart.scales[end - 1]);
            prefixes.add(pair, &program.uses[pair.index()], scaled);
        }
        prefixes.with_word.drain(..made_by_word);
        for symbol in 0..=self.layout.nonterminals {
            let values = &column[symbol * length..][first..end];
            let block = match values.first_chunk() {
                Some(&lanes) => Block(lanes),
                None => Block(std::array::from_fn(|lane| values.get(lane).copied().unwrap_or(A::ZERO))),
            };
            let is_word = symbol == self.layout.nonterminals;
            let slot = if is_word {
                slots.of_terminal.get(self.chart.words[end - 1])
            } else {
                slots.of_nonterminal.get(symbol)
            };
            prefixes.add(slot, &program.uses[slot.index()], block);
        }
        self.extremes = prefixes.extremes;

        for (&key, block) in program.folds.iter().zip(&*folds) {
            if !A::is_empty(block) {
                folded_keys.push(key);
                folded.push(*block);
            }
        }
        folded_keys.close();
    }

    fn close_band(&mut self, first: usize) {
        let buffers = &mut self.buffers;
        if self.keeps_prefixes {
            let prefixes = Groups::by_key(buffers.extended.len(), buffers.kept.iter().copied());
            let mut band = Band { blocks: buffers.blocks.clone(), prefixes, ..Band::default() };
            if A::IS_SCALED {
                band.places = buffers.kept.iter().map(|&(slot, (end, _))| (slot, end)).collect();
                (band.folded, band.folded_keys) = (buffers.folded.clone(), buffers.folded_keys.clone());
            }
            self.chart.bands.push(band);
            buffers.kept.clear();
        }
        buffers.extended.iter_mut().for_each(Vec::clear);
        buffers.blocks.clear();
        buffers.folded.clear();
        buffers.folded_keys.clear();
        buffers.with_word.clear();
        if A::IS_SCALED && first > 0 {
            // The word before the band takes the scale that brings its longest span back to about 1.
            let (cells, width) = (&self.chart.cells, self.chart.cell_width);
            let greatest = |cell: &[Block]| cell.iter().flat_map(|block| block.0).fold(0.0, f64::max);
            let longest = |origin: usize| {
                let ends = cells.iter().skip(origin + 1).enumerate();
                ends.map(|(span, cells)| (span, greatest(&cells[span * width..][..width]))).rfind(|span| span.1 > 0.0)
            };
            let value = (first..first + LANES).filter_map(longest).max_by_key(|span| span.0).map_or(1.0, |span| span.1);
            let twos = (value.to_bits() >> 52) as i32 - 1023;
            self.chart.scales[first - 1] = 2_f64.powi(-twos);
            self.chart.twos += twos;
        }
    }
}
