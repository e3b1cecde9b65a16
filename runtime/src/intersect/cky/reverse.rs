//! Expected counts: the kernel's sums, differentiated backwards.
//!
//! A *slope* is the derivative of the logarithm of the sentence's weight by some value. A value times
//! its slope is how often it is expected to be used, and the scales of the words cancel in that.

use super::chart::{Band, CkyChart};
use super::lanes::{Arithmetic, Block, LANES, LARGEST_VALUE, Scaled};
use super::layout::{Layout, WeightedHead};
use super::program::{Fold, FoldTerm, Program};
use crate::grammar::{Grammar, Shape, Slots, Via};
use crate::intersect::earley::Item;
use crate::intersect::input::Position;
use crate::semiring::Inside;
use crate::support::{Index, InstructionSet};

const EMPTY: Block = Scaled::EMPTY;

/// Each rule's expected count, given the steps' unrounded weights; `None` if a slope left the range of an `f64`,
/// or the work is interrupted.
#[cfg_attr(on_demand, inline)]
pub(super) fn run(
    simd: InstructionSet,
    grammar: &Grammar,
    layout: &Layout,
    weights: &[Inside],
    chart: &CkyChart,
    spans: Option<&mut Vec<(Item, Inside, Inside)>>,
) -> Option<Vec<f64>> {
    let slots = grammar.slots();
    let length = chart.words.len();
    let symbols = layout.nonterminals + 1;
    let programs: Vec<_> = chart.words.iter().map(|&word| layout.program(grammar, word)).collect();
    let pool = grammar.cache().pool::<Buffers>();
    let Buffers { mut steps, prefixes, folded } = pool.take().unwrap_or_default();
    refill(&mut steps, slots.step_vias.len());
    let mut reverse = Reverse {
        slots,
        layout,
        chart,
        spans,
        total: Inside::from_parts(chart.whole(grammar), chart.twos),
        may_lose_spans: false,
        cells: (0..length).map(|origin| vec![0.0; (length - origin) * symbols]).collect(),
        steps,
        prefixes,
        folded,
        folds: Vec::new(),
        heads: vec![EMPTY; symbols],
        cell: vec![EMPTY; chart.cell_width],
        column: vec![EMPTY; length * symbols],
    };
    reverse.cells[0][(length - 1) * symbols + grammar.model().start().index()] = 1.0 / chart.whole(grammar);
    for (first, band) in (0..).step_by(LANES).zip(&chart.bands) {
        refill(&mut reverse.prefixes, band.blocks.len());
        refill(&mut reverse.folded, band.folded.blocks.len());
        simd.run(
            #[inline(always)]
            || {
                for end in (first + 1..=length).rev() {
                    if let Some(program) = programs.get(end) {
                        reverse.prefixes(band, program, first, end);
                    }
                    reverse.nonterminals(band, first, end);
                    grammar.limits().tick().ok()?;
                }
                Some(())
            },
        )?;
    }
    let mut counts = vec![0.0; grammar.model().rule_count()];
    for ((via, slope), weight) in slots.step_vias.iter().zip(&reverse.steps).zip(weights) {
        if let Via::Rule(rule) = via {
            counts[rule.index()] = slope.sum() * weight.to_f64();
        }
    }
    let Reverse { steps, prefixes, folded, may_lose_spans, .. } = reverse;
    let held = (steps.capacity() + prefixes.capacity() + folded.capacity()) * LANES;
    pool.put(Buffers { steps, prefixes, folded }, held);
    (!may_lose_spans && counts.iter().all(|count| count.is_finite())).then_some(counts)
}

/// The largest parts of a [`Reverse`], which are kept for the next sentence.
#[derive(Default)]
struct Buffers {
    steps: Vec<Block>,
    prefixes: Vec<Block>,
    folded: Vec<Block>,
}

fn refill(slopes: &mut Vec<Block>, count: usize) {
    slopes.clear();
    slopes.resize(count, EMPTY);
}

/// From `cells` on, all are slopes. Where they are blocks of a value that is one number, the lanes
/// are still to be summed.
struct Reverse<'a> {
    slots: &'a Slots,
    layout: &'a Layout,
    chart: &'a CkyChart,
    spans: Option<&'a mut Vec<(Item, Inside, Inside)>>,
    total: Inside,
    /// Whether a slope was so small that those below it may have underflowed.
    may_lose_spans: bool,
    /// By origin, then end, then symbol.
    cells: Vec<Vec<f64>>,
    steps: Vec<Block>,
    /// For the band at hand.
    prefixes: Vec<Block>,
    folded: Vec<Block>,
    /// For the end at hand; `column` by origin, then symbol.
    folds: Vec<Block>,
    heads: Vec<Block>,
    column: Vec<Block>,
    /// The nonterminals of the cell at hand, side by side.
    cell: Vec<Block>,
}

impl Reverse<'_> {
    #[inline(always)]
    fn prefixes(&mut self, band: &Band, program: &Program, first: usize, end: usize) {
        let symbols = self.layout.nonterminals + 1;
        let mut kept = band.folded.range(end - first, 1).peekable();
        self.folds.resize(program.folds.len(), EMPTY);
        for (slope, key) in self.folds.iter_mut().zip(&program.folds) {
            *slope = kept.next_if(|&at| band.folded.keys[at] == *key).map_or(EMPTY, |at| self.folded[at]);
        }
        // The places are in the order of their ends.
        let low = band.places.partition_point(|place| (place.end as usize) < end);
        let high = band.places.partition_point(|place| place.end as usize <= end);
        for at in low..high {
            program.prefetch_uses(&band.places[at..high], |place| place.slot);
            let slot = band.places[at].slot;
            let block = &band.blocks[at];
            let mut slope = self.prefixes[at];
            let terms = &program.uses[slot.index()].terms;
            let terms = terms.start as usize..terms.end as usize;
            for (&FoldTerm { fold, weight }, &step) in
                program.terms[terms.clone()].iter().zip(&program.term_steps[terms])
            {
                Scaled::add_product(&mut slope, &self.folds[fold as usize], weight);
                self.steps[step as usize].add_lanewise(&self.folds[fold as usize], block);
            }
            if Scaled::is_empty(&slope) {
                continue;
            }
            match self.slots.shapes.get(slot) {
                Shape::Terminal(_) => {}
                Shape::Nonterminal(symbol) => {
                    for (origin, slope) in (first..end).zip(slope.0) {
                        self.cells[origin][(end - origin - 1) * symbols + symbol.index()] += slope;
                    }
                }
                Shape::Pair(left, right) => {
                    let mut lefts = band.prefixes.get(left).iter().map(|it| (it.end as usize, it.block as usize));
                    let Shape::Nonterminal(symbol) = self.slots.shapes.get(right) else {
                        if let Some((at, block)) = lefts.rfind(|&(at, _)| at + 1 == end) {
                            Scaled::add_product(&mut self.prefixes[block], &slope, self.chart.scales[at]);
                        }
                        continue;
                    };
                    let cells = &self.chart.cells[end][..];
                    let width = self.chart.cell_width;
                    let symbol = symbol.index();
                    let prefixes = &mut self.prefixes[..];
                    let column = &mut self.column[..];
                    for (at, block) in lefts.take_while(|&(at, _)| at < end) {
                        let right = cells[(end - at - 1) * width + symbol / LANES].0[symbol % LANES];
                        Scaled::add_product(&mut prefixes[block], &slope, right);
                        column[at * symbols + symbol].add_lanewise(&slope, &band.blocks[block]);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn nonterminals(&mut self, band: &Band, first: usize, end: usize) {
        let count = self.layout.nonterminals;
        let symbols = self.layout.nonterminals + 1;
        self.heads.fill(EMPTY);
        for at in first..end {
            let column = &mut self.column[at * symbols..][..symbols];
            let values = self.chart.cell(at, end);
            let folds = band.folded.range(at - first, end - at);
            let keys = band.folded.keys[folds.clone()].iter().zip(&band.folded.blocks[folds.clone()]);
            for ((&Fold { symbol, head }, block), fold_slope) in keys.zip(&mut self.folded[folds]) {
                let symbol = usize::from(symbol);
                let slope = self.heads[usize::from(head)];
                Scaled::add_product(fold_slope, &slope, values[symbol / LANES].0[symbol % LANES]);
                column[symbol].add_lanewise(&slope, block);
            }
            let cell = &mut self.cells[at][(end - at - 1) * symbols..][..symbols];
            for (slope, block) in cell.iter_mut().zip(column) {
                *slope += std::mem::replace(block, EMPTY).sum();
            }
            if at >= first + LANES {
                continue;
            }
            let lane = (at - first) % LANES;
            for (nonterminal, &slope) in cell[..count].iter().enumerate() {
                self.cell[nonterminal / LANES].0[nonterminal % LANES] = slope;
            }
            for (nonterminal, head) in self.heads[..count].iter_mut().enumerate() {
                let mut slope = EMPTY;
                for (units, slopes) in self.layout.units_of(nonterminal).iter().zip(&self.cell) {
                    slope.add_lanewise(units, slopes);
                }
                let is_there = values[nonterminal / LANES].0[nonterminal % LANES] != 0.0;
                head.0[lane] = if is_there { slope.sum() } else { 0.0 };
            }
            let word = (at + 1 == end).then(|| self.slots.of_terminal.get(self.chart.words[at]));
            for (symbol, slot) in self.slots.of_nonterminal.iter().chain(word).enumerate() {
                let value = values[symbol / LANES].0[symbol % LANES];
                if value == 0.0 {
                    continue;
                }
                for (step, &WeightedHead { head, .. }) in
                    self.layout.heads_of.range(slot).zip(self.layout.heads_of.get(slot))
                {
                    self.steps[step].0[0] += value * self.heads[head as usize].0[lane];
                }
                let slope = self.heads[symbol].0[lane];
                if let Some(spans) = self.spans.as_mut().filter(|_| slope > 0.0) {
                    let twos: i32 = self.chart.scales[at..end].iter().map(|scale| -scale.log2().round() as i32).sum();
                    let item = Item { origin: Position::new(at), slot, end: Position::new(end) };
                    spans.push((item, Inside::from_parts(value, twos), Inside::from_parts(slope, -twos) * self.total));
                    self.may_lose_spans |= slope < 1.0 / LARGEST_VALUE;
                }
            }
        }
    }
}
