//! A grammar and its weights, laid out for the kernel.
//!
//! A *prefix* is a slot that something can follow. *Symbols* are numbered as the nonterminals, and one
//! more stands for whichever word is there. A pair that ends a rule is never computed: the rules that
//! a symbol finishes for one head are *folded* into one block as soon as their prefixes are known.

use std::borrow::Cow;
use std::ops::Range;

use super::lanes::{Arithmetic, Block, LANES, LARGEST_COEFFICIENT, Rounding};
use crate::grammar::{Grammar, Shape, Slot, Slots, TerminalId, Traits};
use crate::intersect::earley::Filters;
use crate::intersect::input::Next;
use crate::intersect::method::Reason;
use crate::intersect::weights::{Coefficients, star};
use crate::semiring::{Semiring, add_to};
use crate::support::{Components, Groups, Index, LazyRows};

/// Every nonterminal is tried on every span. That pays if they are few, or each has many rules.
const FEW_NONTERMINALS: usize = 32;
const MOST_NONTERMINALS: usize = 256;
const PAIRS_EACH: usize = 32;
/// So many sums fit in the registers of any instruction set with vectors.
const BLOCKS_AT_ONCE: usize = 4;

/// Whether the grammar has no ε, few nonterminals for its size, and one that is recursive to both
/// sides. That one makes it ambiguous, so no unambiguous grammar ever pays the kernel's cubic time.
pub(super) fn is_dense(grammar: &Grammar) -> bool {
    struct IsDense(bool);
    let decide = || {
        let (slots, count) = (grammar.slots(), grammar.model().nonterminals.len());
        let pairs = slots.extensions.items().len();
        if count > MOST_NONTERMINALS.min(FEW_NONTERMINALS.max(pairs / PAIRS_EACH))
            || Slot::all(slots.len()).any(|slot| slots.is_nullable(slot))
        {
            return false;
        }
        let left = Components::new(slots.len(), |slot| slots.left_corners(slot));
        Slot::all(slots.len()).any(|slot| left.on_cycle(slot) && slots.traits(slot).has(Traits::RIGHT_RECURSIVE))
    };
    grammar.cache().get_or_make(|| IsDense(decide())).0
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub(super) nonterminals: usize,
    /// For each slot, the heads that it is a body of, with the weights. They are numbered as the steps.
    pub(super) exits: Groups<(u32, f64)>,
    /// For each nonterminal, what it adds to every nonterminal through unit rules; itself included.
    /// Each row is padded to a multiple of [`BLOCKS_AT_ONCE`].
    units: Vec<Block>,
    /// The pairs that are prefixes, in ascending order.
    pub(super) longer: Vec<Slot>,
    /// If some weight was too small, and so was rounded up: the same with those rounded down.
    pub(super) lower: Option<Box<Layout>>,
    programs: LazyRows<Program>,
}

/// What to do at a position, given the word after it.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    /// The prefixes that end in a nonterminal and can go on, by their left halves. The programs of a sentence
    /// outgrow the cache, so the kernel reads these and their `exits` in one ascending run.
    pub pairs: Vec<Pair>,
    /// For each slot.
    pub uses: Vec<Use>,
    /// For each slot, the symbols that make a longer prefix of it, each with its place in [`Layout::longer`].
    pub longer: Groups<(u32, u32)>,
    /// Each adds a prefix, times a weight, to one of `folds`.
    pub exits: Vec<(u32, f64)>,
    /// The step that each of `exits` stands for.
    pub exit_steps: Vec<u32>,
    /// A symbol, and a head that it can finish. Those of one head are adjacent, so that its sum stays in a register.
    pub folds: Vec<(u32, u32)>,
}

#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub slot: Slot,
    pub left: Slot,
    pub symbol: u32,
    pub used: Use,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Use {
    pub exits: Range<u32>,
    /// Whether a nonterminal can make a longer prefix of it.
    pub is_extended: bool,
    /// The longer prefix that the word makes of it.
    pub with_word: Option<Slot>,
}

impl Layout {
    /// For a dense grammar. It declines if a unit cycle has no value, or a weight is too large.
    pub(super) fn new<A: Arithmetic, T: Semiring>(
        grammar: &Grammar,
        coefficients: &Coefficients<T>,
        lane: fn(T) -> f64,
    ) -> Result<Self, Reason> {
        let (slots, count) = (grammar.slots(), grammar.model().nonterminals.len());
        let steps = |slot| {
            let heads = slots.steps.range(slot).zip(slots.steps.get(slot));
            heads.filter_map(|(step, to)| Some((number(slots, to)?, coefficients.steps[step].clone())))
        };
        let mut units = vec![T::zero(); count * count];
        for (row, slot) in units.chunks_mut(count).zip(slots.of_nonterminal.iter()) {
            steps(slot).for_each(|(head, weight)| add_to(&mut row[head as usize], weight));
        }
        let units = star(units, count).ok_or(Reason::CycleWithoutValue)?;

        let all = || units.iter().chain(&coefficients.steps).filter(|value| !value.is_zero()).cloned().map(lane);
        if !all().all(|value| if A::IS_SCALED { value <= LARGEST_COEFFICIENT } else { value.is_finite() }) {
            return Err(Reason::OutOfRange);
        }
        let least = if A::IS_SCALED { 1.0 / LARGEST_COEFFICIENT } else { f64::NEG_INFINITY };
        let layout = |rounding: Rounding, lower| {
            let lane = |value: T| match value.is_zero() {
                true => A::ZERO,
                false => Some(lane(value)).filter(|&value| value >= least).unwrap_or(rounding.below(least)),
            };
            let block = |values: &[T]| Block(std::array::from_fn(|at| values.get(at).cloned().map_or(A::ZERO, lane)));
            let padded = |row: &[T]| {
                let mut blocks: Vec<Block> = row.chunks(LANES).map(block).collect();
                blocks.resize(blocks.len().next_multiple_of(BLOCKS_AT_ONCE), A::EMPTY);
                blocks
            };
            let is_longer =
                |&it: &Slot| matches!(slots.shapes.get(it), Shape::Pair(..)) && !slots.extensions.range(it).is_empty();
            Self {
                nonterminals: count,
                exits: Slot::all(slots.len())
                    .map(|slot| steps(slot).map(|(head, weight)| (head, lane(weight))))
                    .collect(),
                units: units.chunks(count).flat_map(padded).collect(),
                longer: Slot::all(slots.len()).filter(is_longer).collect(),
                lower,
                programs: grammar.cache().lazy_rows(slots.word_classes.len()),
            }
        };
        Ok(layout(Rounding::Up, all().any(|value| value < least).then(|| Box::new(layout(Rounding::Down, None)))))
    }

    /// What a nonterminal adds to every nonterminal through unit rules.
    #[cfg(feature = "toolbox")]
    #[inline(always)]
    pub(super) fn units_of(&self, nonterminal: usize) -> &[Block] {
        let width = self.nonterminals.div_ceil(LANES);
        &self.units[nonterminal * width.next_multiple_of(BLOCKS_AT_ONCE)..][..width]
    }

    /// Fills a cell from one lane of the heads' sums, through the unit rules. A cell of one word also
    /// gets that word's slot and scale. Returns whether any nonterminal is there.
    #[inline(always)]
    pub(super) fn finish_cell<A: Arithmetic>(
        &self,
        cell: &mut [Block],
        heads: &mut [Block],
        lane: usize,
        word: Option<(Slot, f64)>,
    ) -> bool {
        let (lane, mut is_filled) = (lane % LANES, false);
        if let Some((word, scale)) = word {
            cell[self.nonterminals / LANES].0[self.nonterminals % LANES] = scale;
            for &(head, weight) in self.exits.get(word) {
                let sum = &mut heads[head as usize].0[lane];
                *sum = A::plus(*sum, A::times(weight, scale));
            }
        }
        let width = self.nonterminals.div_ceil(LANES);
        for (at, sums) in cell.chunks_mut(BLOCKS_AT_ONCE).enumerate() {
            let mut held = [A::EMPTY; BLOCKS_AT_ONCE];
            for (head, units) in heads.iter().zip(self.units.chunks_exact(width.next_multiple_of(BLOCKS_AT_ONCE))) {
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

    #[cfg_attr(on_demand, inline)]
    pub(super) fn program(&self, grammar: &Grammar, word: TerminalId) -> Cow<'_, Program> {
        let class = grammar.slots().word_classes.get(word);
        self.programs.get(class, grammar.slots().len() * 40, || self.make_program(grammar, class))
    }

    #[cfg_attr(on_demand, inline)]
    fn make_program(&self, grammar: &Grammar, word: TerminalId) -> Program {
        let (slots, filters) = (grammar.slots(), Filters::of(grammar));
        let ahead = filters.lookahead(slots, Next::Only { terminals: &[word], end: false });
        let mut program = Program { uses: vec![Use::default(); slots.len()], ..Program::default() };
        let extensions = |prefix| slots.extensions.get(prefix).filter(|&(right, _)| ahead.first.contains(right));
        let symbol = |right| number(slots, right).unwrap_or(self.nonterminals as u32);
        let by_head = |&(symbol, head): &(u32, u32)| (head, symbol);
        for prefix in Slot::all(slots.len()) {
            for (right, pair) in extensions(prefix) {
                program.folds.extend(self.exits.get(pair).iter().map(|&(head, _)| (symbol(right), head)));
                if let Ok(rank) = self.longer.binary_search(&pair) {
                    program.longer.push((symbol(right), rank as u32));
                }
            }
            program.longer.close();
        }
        program.folds.sort_unstable_by_key(by_head);
        program.folds.dedup();
        program.folds.shrink_to_fit();

        // The left half and the symbol of a prefix that ends in a nonterminal.
        let halves = |prefix| match slots.shapes.get(prefix) {
            Shape::Pair(left, right) => number(slots, right).map(|symbol| (left, symbol)),
            _ => None,
        };
        let mut prefixes: Vec<Slot> = Slot::all(slots.len()).filter(|&it| extensions(it).next().is_some()).collect();
        prefixes.sort_by_cached_key(|&prefix| halves(prefix));
        for prefix in prefixes {
            let first = program.exits.len() as u32;
            let mut used = Use::default();
            for (right, pair) in extensions(prefix) {
                let goes_on = !slots.extensions.range(pair).is_empty();
                match number(slots, right) {
                    Some(_) => used.is_extended |= goes_on,
                    None => used.with_word = goes_on.then_some(pair),
                }
                for &(head, weight) in self.exits.get(pair) {
                    let fold = program.folds.partition_point(|fold| by_head(fold) < (head, symbol(right)));
                    program.exits.push((fold as u32, weight));
                }
                program.exit_steps.extend(self.exits.range(pair).map(|step| step as u32));
            }
            used.exits = first..program.exits.len() as u32;
            if let Some((left, symbol)) = halves(prefix).filter(|_| !used.is_nothing()) {
                program.pairs.push(Pair { slot: prefix, left, symbol, used: used.clone() });
            }
            program.uses[prefix.index()] = used;
        }
        program
    }
}

impl Use {
    #[inline(always)]
    pub fn is_nothing(&self) -> bool {
        self.exits.is_empty() && !self.is_extended && self.with_word.is_none()
    }
}

/// The symbol of a nonterminal's slot.
fn number(slots: &Slots, slot: Slot) -> Option<u32> {
    if let Shape::Nonterminal(nonterminal) = slots.shapes.get(slot) { Some(nonterminal.index() as u32) } else { None }
}
