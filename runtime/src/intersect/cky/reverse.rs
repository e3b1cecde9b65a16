//! Expected counts: the kernel's sums, differentiated backwards.
//!
//! A *slope* is the derivative of the logarithm of the sentence's weight by some value. A value times
//! its slope is how often it is expected to be used, and the scales of the words cancel in that.

use super::chart::{Band, CkyChart};
use super::lanes::{Arithmetic, Block, LANES, LARGEST_VALUE, Scaled};
use super::layout::{Layout, Program};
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
    let (slots, length, symbols) = (grammar.slots(), chart.words.len(), layout.nonterminals + 1);
    let programs: Vec<_> = chart.words.iter().map(|&word| layout.program(grammar, word)).collect();
    let mut reverse = Reverse {
        slots,
        layout,
        chart,
        spans,
        total: Inside::from_parts(chart.whole(grammar), chart.twos),
        may_lose_spans: false,
        cells: (0..length).map(|origin| vec![0.0; (length - origin) * symbols]).collect(),
        steps: vec![EMPTY; slots.step_vias.len()],
        prefixes: Vec::new(),
        folded: Vec::new(),
        folds: Vec::new(),
        heads: vec![EMPTY; symbols],
        column: vec![EMPTY; length * symbols],
    };
    reverse.cells[0][(length - 1) * symbols + grammar.model().start().index()] = 1.0 / chart.whole(grammar);
    for (first, band) in (0..).step_by(LANES).zip(&chart.bands) {
        reverse.prefixes = vec![EMPTY; band.blocks.len()];
        reverse.folded = vec![EMPTY; band.folded.len()];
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
    (!reverse.may_lose_spans && counts.iter().all(|count| count.is_finite())).then_some(counts)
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
}

impl Reverse<'_> {
    #[inline(always)]
    fn prefixes(&mut self, band: &Band, program: &Program, first: usize, end: usize) {
        let symbols = self.layout.nonterminals + 1;
        let mut kept = band.folded_keys.range(end - first - 1).peekable();
        self.folds.clear();
        self.folds.extend(
            program.folds.iter().map(|key| {
                kept.next_if(|&at| band.folded_keys.items()[at] == *key).map_or(EMPTY, |at| self.folded[at])
            }),
        );
        let [low, high] = [end, end + 1].map(|end| band.places.partition_point(|place| (place.1 as usize) < end));
        for at in low..high {
            let (slot, block, mut slope) = (band.places[at].0, &band.blocks[at], self.prefixes[at]);
            let exits = &program.uses[slot.index()].exits;
            let exits = exits.start as usize..exits.end as usize;
            for (&(fold, weight), &step) in program.exits[exits.clone()].iter().zip(&program.exit_steps[exits]) {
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
                    let mut lefts = band.prefixes.get(left).iter().map(|&(at, block)| (at as usize, block as usize));
                    let Shape::Nonterminal(symbol) = self.slots.shapes.get(right) else {
                        if let Some((at, block)) = lefts.rfind(|&(at, _)| at + 1 == end) {
                            Scaled::add_product(&mut self.prefixes[block], &slope, self.chart.scales[at]);
                        }
                        continue;
                    };
                    for (at, block) in lefts.take_while(|&(at, _)| at < end) {
                        Scaled::add_product(
                            &mut self.prefixes[block],
                            &slope,
                            self.chart.symbol(at, symbol.index(), end),
                        );
                        self.column[at * symbols + symbol.index()].add_lanewise(&slope, &band.blocks[block]);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn nonterminals(&mut self, band: &Band, first: usize, end: usize) {
        let (count, symbols) = (self.layout.nonterminals, self.layout.nonterminals + 1);
        self.heads.fill(EMPTY);
        for at in first..end {
            let column = &mut self.column[at * symbols..][..symbols];
            for fold in if at > first { band.folded_keys.range(at - first - 1) } else { 0..0 } {
                let (symbol, head) = band.folded_keys.items()[fold];
                let slope = &self.heads[head as usize];
                Scaled::add_product(&mut self.folded[fold], slope, self.chart.symbol(at, symbol as usize, end));
                column[symbol as usize].add_lanewise(slope, &band.folded[fold]);
            }
            let cell = &mut self.cells[at][(end - at - 1) * symbols..][..symbols];
            cell.iter_mut().zip(column).for_each(|(slope, block)| *slope += std::mem::replace(block, EMPTY).sum());
            if at >= first + LANES {
                continue;
            }
            let lane = (at - first) % LANES;
            for (nonterminal, head) in self.heads[..count].iter_mut().enumerate() {
                let units = self.layout.units_of(nonterminal).iter().flat_map(|block| block.0);
                let is_there = self.chart.symbol(at, nonterminal, end) != 0.0;
                head.0[lane] =
                    if is_there { units.zip(&cell[..count]).map(|(unit, slope)| unit * slope).sum() } else { 0.0 };
            }
            let word = (at + 1 == end).then(|| self.slots.of_terminal.get(self.chart.words[at]));
            for (symbol, slot) in self.slots.of_nonterminal.iter().chain(word).enumerate() {
                let value = self.chart.symbol(at, symbol, end);
                for (step, &(head, _)) in self.layout.exits.range(slot).zip(self.layout.exits.get(slot)) {
                    self.steps[step].0[0] += value * self.heads[head as usize].0[lane];
                }
                let slope = self.heads[symbol].0[lane];
                if let Some(spans) = self.spans.as_mut().filter(|_| value > 0.0 && slope > 0.0) {
                    let twos: i32 = self.chart.scales[at..end].iter().map(|scale| -scale.log2().round() as i32).sum();
                    let item = Item { origin: Position::new(at), slot, end: Position::new(end) };
                    spans.push((item, Inside::from_parts(value, twos), Inside::from_parts(slope, -twos) * self.total));
                    self.may_lose_spans |= slope < 1.0 / LARGEST_VALUE;
                }
            }
        }
    }
}
