//! CKY for words that come one by one.
//!
//! The kernel takes band after band, and knows each next word. Here every band takes one step at a
//! time. A column's prefixes are all kept, and are folded only once the next word is known.

use std::sync::Arc;

use super::kernel::finish_cell;
use super::lanes::{Arithmetic, Block, Extremes, LANES, LARGEST_COEFFICIENT, LARGEST_VALUE, Rounding, Scaled};
use super::layout::Layout;
use super::program::{Extension, Fold, FoldTerm, Program};
use crate::grammar::{Grammar, NonterminalId, Slot, TerminalId};
use crate::intersect::weights::Coefficients;
use crate::semiring::{Extended, Inside, Zero};
use crate::support::{Bits, Groups, Index, InstructionSet};

const EMPTY: Block = Scaled::EMPTY;
/// Each word costs the square of the length, so beyond this Earley's algorithm, which can be linear, takes over.
const MOST_WORDS: usize = 256;

/// What this path needs of a grammar.
#[derive(Debug)]
pub(crate) struct Stepper {
    layout: Arc<Layout>,
    /// The symbols that can be awaited.
    awaited: Vec<Slot>,
    /// For each prefix: one of those symbols, a head, and the weight of all that can follow the two.
    tails: Groups<(u32, u32, f64)>,
}

/// What is known at one position. True values are these times 2^`twos`, over all words so far.
#[derive(Debug, Default)]
pub(crate) struct CkyColumn {
    /// For each band, the prefixes that end here.
    prefixes: Vec<(Vec<Slot>, Vec<Block>)>,
    /// For each band, what the position before waits for, given the word that came.
    before: Vec<Waiting>,
    forward: Vec<f64>,
    twos: i32,
    /// The exponent of what is awaited here, which the next word's scale undoes.
    drift: i32,
}

#[derive(Debug, Default)]
struct Waiting {
    /// What a symbol adds to a head, or to a longer prefix: the symbol, the sum, and the block.
    terms: Vec<(u16, u16, u32)>,
    blocks: Vec<Block>,
    /// The longer prefixes that the band's terms lead to, here or at an earlier position.
    longer: Bits,
}

/// A column, with the weight of the words as a sentence, and that of each awaited symbol.
pub(crate) type Step = (CkyColumn, Inside, Vec<(Slot, Inside)>);

#[derive(Default)]
struct Buffers {
    /// For each head, then each longer prefix.
    sums: Vec<Block>,
    folds: Vec<Block>,
    waiting: Waiting,
    slots: Vec<Slot>,
    blocks: Vec<Block>,
}

fn in_range(value: f64, largest: f64) -> bool {
    value == 0.0 || (1.0 / largest..=largest).contains(&value)
}

impl CkyColumn {
    /// `None` if a forward weight is out of range.
    #[cfg_attr(on_demand, inline)]
    pub fn with_forward(mut self, forward: &[Extended]) -> Option<Self> {
        let unit = Inside::from_parts(1.0, self.twos);
        let scale = |value: &Extended| {
            let (value, scaled) = (value.0?, value.0?.share_of(unit));
            (in_range(scaled, LARGEST_VALUE) && (scaled > 0.0 || value.is_zero())).then_some(scaled)
        };
        self.forward = forward.iter().map(scale).collect::<Option<_>>()?;
        Some(self)
    }

    pub fn len(&self) -> usize {
        self.prefixes
            .iter()
            .map(|band| band.1.len())
            .chain(self.before.iter().map(|band| band.blocks.len()))
            .sum::<usize>()
            * LANES
    }
}

impl Stepper {
    /// `tails` has each pair's heads, with the weight of the rest of their bodies.
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &Grammar, tails: &Groups<(NonterminalId, Extended)>) -> Option<Self> {
        let slots = grammar.slots();
        let coefficients = Coefficients::written(grammar);
        let layout = super::layout_of::<Scaled, Inside>(grammar, &coefficients, Inside::to_f64)
            .ok()
            .filter(|layout| layout.lower.is_none())?;
        u16::try_from(layout.nonterminals + layout.pair_prefixes.len()).ok()?;
        let mut awaited: Vec<Slot> = slots.extensions.items().iter().map(|(symbol, _)| symbol).collect();
        awaited.sort_unstable();
        awaited.dedup();
        let mut rows = Groups::default();
        for prefix in Slot::all(slots.len()) {
            for (symbol, pair) in slots.extensions.get(prefix) {
                for &(head, rest) in tails.get(pair) {
                    let rest =
                        Some(rest.0?.to_f64()).filter(|&rest| rest > 0.0 && in_range(rest, LARGEST_COEFFICIENT))?;
                    rows.push((awaited.partition_point(|&other| other < symbol) as u32, head.index() as u32, rest));
                }
            }
            rows.close();
        }
        Some(Self { layout, awaited, tails: rows })
    }

    /// The column after `past` and a word, without its forward weights; `None` if this path declines.
    #[cfg_attr(on_demand, inline)]
    pub fn step(&self, grammar: &Grammar, past: &[&CkyColumn], word: TerminalId) -> Option<Step> {
        let layout = &*self.layout;
        let end = Some(past.len()).filter(|&end| end <= MOST_WORDS)?;
        let pool = grammar.cache().pool::<Buffers>();
        let program = layout.program(grammar, word);
        let width = (layout.nonterminals + 1).div_ceil(LANES);
        let mut step = Stepping {
            stepper: self,
            grammar,
            layout,
            past,
            word,
            buffers: pool.take().unwrap_or_default(),
            cells: vec![EMPTY; end * width],
            awaited: vec![EMPTY; self.awaited.len()],
            extremes: Extremes::new(Rounding::Up),
            column: CkyColumn { twos: past[end - 1].twos + past[end - 1].drift, ..CkyColumn::default() },
        };
        InstructionSet::widest().run(
            #[inline(always)]
            || {
                for (slots, blocks) in &past[end - 1].prefixes {
                    step.fold(&program, slots, blocks);
                }
                for band in (0..end.div_ceil(LANES)).rev() {
                    step.sum(band, width);
                    step.gather(band, width);
                }
            },
        );
        let Stepping { buffers, cells, awaited, extremes, mut column, .. } = step;
        pool.put(buffers, 0);
        column.prefixes.reverse();

        let start = grammar.model().start().index();
        let sums = awaited.iter().map(Block::sum).collect::<Vec<f64>>();
        // Even the least share must be right, so nothing may be rounded.
        let sums_are_in_range = sums.iter().all(|&sum| in_range(sum, LARGEST_VALUE));
        if extremes.has_too_small || extremes.has_too_large || !sums_are_in_range {
            return None;
        }
        column.drift =
            sums.iter().copied().reduce(f64::max).filter(|&most| most > 0.0).map_or(0, |most| most.log2() as i32);
        let value = |lane: f64| Inside::from_parts(lane, column.twos);
        let awaited =
            self.awaited.iter().zip(sums).filter(|it| it.1 > 0.0).map(|(&symbol, sum)| (symbol, value(sum))).collect();
        let whole = value(cells[start / LANES].0[start % LANES]);
        Some((column, whole, awaited))
    }
}

struct Stepping<'a> {
    stepper: &'a Stepper,
    grammar: &'a Grammar,
    layout: &'a Layout,
    past: &'a [&'a CkyColumn],
    word: TerminalId,
    buffers: Buffers,
    /// For each origin, each symbol from there to the new position.
    cells: Vec<Block>,
    awaited: Vec<Block>,
    extremes: Extremes,
    column: CkyColumn,
}

impl Stepping<'_> {
    /// Finds what one band's prefixes wait for at the last position.
    #[inline(always)]
    fn fold(&mut self, program: &Program, slots: &[Slot], blocks: &[Block]) {
        let Buffers { folds, waiting, .. } = &mut self.buffers;
        folds.clear();
        folds.resize(program.folds.len(), EMPTY);
        let earlier = self.past[self.past.len() - 1].before.get(self.column.before.len());
        let mut all_longer = earlier.map_or_else(|| Bits::new(self.layout.pair_prefixes.len()), |it| it.longer.clone());
        for (at, (slot, block)) in slots.iter().zip(blocks).enumerate() {
            program.prefetch_uses(&slots[at..], |&slot| slot);
            let used = &program.uses[slot.index()];
            for &FoldTerm { fold, weight } in &program.terms[used.terms.start as usize..used.terms.end as usize] {
                Scaled::add_product(&mut folds[fold as usize], block, weight);
            }
            let longer = program.extensions.get(*slot);
            if !longer.is_empty() {
                let at = waiting.blocks.len() as u32;
                for &Extension { symbol, rank } in longer {
                    waiting.terms.push((symbol as u16, (self.layout.nonterminals + rank as usize) as u16, at));
                    all_longer.insert(rank as usize);
                }
                waiting.blocks.push(*block);
            }
        }
        for (&Fold { symbol, head }, block) in
            program.folds.iter().zip(&*folds).filter(|(_, block)| !Scaled::is_empty(block))
        {
            waiting.terms.push((symbol as u16, head as u16, waiting.blocks.len() as u32));
            waiting.blocks.push(*block);
        }
        self.column.before.push(Waiting {
            terms: waiting.terms.clone(),
            blocks: waiting.blocks.clone(),
            longer: all_longer,
        });
        waiting.terms.clear();
        waiting.blocks.clear();
    }

    /// Sums one band's items that end at the new position, from its last origin to its first.
    #[inline(always)]
    fn sum(&mut self, band: usize, width: usize) {
        let first = band * LANES;
        let end = self.past.len();
        let count = self.layout.nonterminals;
        let sums = &mut self.buffers.sums;
        sums.resize(count + self.layout.pair_prefixes.len(), EMPTY);
        for at in (first..end).rev() {
            let cell = &mut self.cells[at * width..][..width];
            if at < first + LANES {
                let word = (at + 1 == end)
                    .then(|| (self.grammar.slots().of_terminal.get(self.word), 2_f64.powi(-self.past[at].drift)));
                finish_cell::<Scaled>(self.layout, cell, &mut sums[..count], at - first, word);
                for block in &*cell {
                    self.extremes.round(*block);
                }
            }
            let next = self.past.get(at + 1).copied().unwrap_or(&self.column);
            if let Some(Waiting { terms, blocks, .. }) = next.before.get(band) {
                for &(symbol, sum, block) in terms {
                    let value = cell[usize::from(symbol) / LANES].0[usize::from(symbol) % LANES];
                    Scaled::add_product(&mut sums[usize::from(sum)], &blocks[block as usize], value);
                }
            }
        }
    }

    /// Keeps one band's prefixes, and adds what they await.
    #[inline(always)]
    fn gather(&mut self, band: usize, width: usize) {
        let first = band * LANES;
        let count = self.layout.nonterminals;
        let all = self.grammar.slots();
        let Buffers { sums, slots, blocks, folds: forward, .. } = &mut self.buffers;
        let origins = &self.past[first..self.past.len().min(first + LANES)];
        let symbols = all.of_nonterminal.iter().chain([all.of_terminal.get(self.word)]);
        slots.resize(sums.len() + 1, Slot::default());
        blocks.resize(sums.len() + 1, EMPTY);
        let mut kept = 0;
        // Which are empty is hard to predict, so all are written, and those overwritten.
        let mut keep = |slot: Slot, block: Block| {
            (slots[kept], blocks[kept]) = (slot, block);
            kept += usize::from(!Scaled::is_empty(&block));
        };
        for (symbol, slot) in symbols.enumerate() {
            let value = |lane: usize| self.cells[(first + lane) * width + symbol / LANES].0[symbol % LANES];
            keep(slot, Block(std::array::from_fn(|lane| if lane < origins.len() { value(lane) } else { 0.0 })));
        }
        if let Some(waiting) = self.column.before.get(band) {
            for rank in waiting.longer.iter::<usize>() {
                keep(self.layout.pair_prefixes[rank], std::mem::replace(&mut sums[count + rank], EMPTY));
            }
        }
        sums[..count].fill(EMPTY);

        forward.clear();
        forward.extend(
            (0..count)
                .map(|head| Block(std::array::from_fn(|lane| origins.get(lane).map_or(0.0, |it| it.forward[head])))),
        );
        for (slot, block) in slots[..kept].iter().zip(&blocks[..kept]) {
            self.extremes.round(*block);
            for &(symbol, head, rest) in self.stepper.tails.get(*slot) {
                let mut before = EMPTY;
                before.add_lanewise(block, &forward[head as usize]);
                Scaled::add_product(&mut self.awaited[symbol as usize], &before, rest);
            }
        }
        self.column.prefixes.push((slots[..kept].to_vec(), blocks[..kept].to_vec()));
    }
}
