//! A grammar and its weights, laid out for the kernel.
//!
//! A *prefix* is a slot that something can follow, and only those pairs are computed that are prefixes. *Symbols* are
//! numbered as the nonterminals, and one more stands for whichever word is there. For a head `A` and a symbol `X`, the
//! *fold* is the sum, over the rules `A -> α X`, of the weight times the value of `α`. So all those rules take one product.

use std::borrow::Cow;

use super::lanes::{Arithmetic, Block, LANES, LARGEST_COEFFICIENT, Rounding};
use super::program::Program;
use crate::grammar::{Grammar, Shape, Slot, Slots, TerminalId, Traits};
use crate::intersect::method::Reason;
use crate::intersect::weights::{Coefficients, star};
use crate::semiring::{Semiring, add_to};
use crate::support::{Components, Groups, Index, LazyRows, index_type};

/// A symbol is one byte, so that an array of this length needs no check of its bounds.
pub(super) const MOST_SYMBOLS: usize = 256;
/// Every nonterminal is tried on every span. That pays if they are few, or each has many rules.
const FEW_NONTERMINALS: usize = 32;
const MOST_NONTERMINALS: usize = MOST_SYMBOLS - 1;
const PAIRS_EACH: usize = 32;
/// So many sums fit in the registers of any instruction set with vectors.
pub(super) const BLOCKS_AT_ONCE: usize = 4;

/// Whether the grammar has no ε, few nonterminals for its size, and one that is recursive to both
/// sides. That one makes it ambiguous, so no unambiguous grammar ever pays the kernel's cubic time.
#[cfg_attr(on_demand, inline)]
pub(super) fn is_dense(grammar: &Grammar) -> bool {
    struct IsDense(bool);
    let decide = || {
        let slots = grammar.slots();
        let count = grammar.model().nonterminals.len();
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

index_type! {
    /// The left half of some pair that is a prefix.
    pub(super) struct Left;
}

/// The head of a rule, as a symbol, and the rule's weight.
#[derive(Clone, Copy, Debug)]
pub(super) struct WeightedHead {
    pub head: u32,
    pub weight: f64,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub(super) nonterminals: usize,
    /// For each slot, the heads that it is a body of. They are numbered as the steps.
    pub(super) heads_of: Groups<WeightedHead>,
    /// For each nonterminal, what it adds to every nonterminal through unit rules; itself included.
    /// Each row is padded to a multiple of [`BLOCKS_AT_ONCE`].
    pub(super) units: Vec<Block>,
    /// The pairs that are prefixes, in ascending order.
    pub(super) pair_prefixes: Vec<Slot>,
    /// The prefixes that a nonterminal can make a longer prefix of, in ascending order. A [`Left`] is a place here.
    pub(super) lefts: Vec<Slot>,
    /// If some weight was too small, and so was rounded up: the same with those rounded down.
    pub(super) lower: Option<Box<Layout>>,
    programs: LazyRows<Program>,
}

impl Layout {
    /// For a dense grammar. It declines if a unit cycle has no value, or a weight is too large.
    pub(super) fn new<A: Arithmetic, T: Semiring>(
        grammar: &Grammar,
        coefficients: &Coefficients<T>,
        lane: fn(T) -> f64,
    ) -> Result<Self, Reason> {
        let slots = grammar.slots();
        let count = grammar.model().nonterminals.len();
        let steps = |slot| {
            let heads = slots.steps.range(slot).zip(slots.steps.get(slot));
            heads.filter_map(|(step, to)| Some((number(slots, to)?, coefficients.steps[step].clone())))
        };
        let mut units = vec![T::zero(); count * count];
        for (row, slot) in units.chunks_mut(count).zip(slots.of_nonterminal.iter()) {
            for (head, weight) in steps(slot) {
                add_to(&mut row[head as usize], weight);
            }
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
            let is_pair_prefix =
                |&it: &Slot| matches!(slots.shapes.get(it), Shape::Pair(..)) && !slots.extensions.range(it).is_empty();
            let is_left = |&it: &Slot| {
                slots.extensions.get(it).any(|(right, pair)| number(slots, right).is_some() && is_pair_prefix(&pair))
            };
            Self {
                nonterminals: count,
                heads_of: Slot::all(slots.len())
                    .map(|slot| steps(slot).map(|(head, weight)| WeightedHead { head, weight: lane(weight) }))
                    .collect(),
                units: units.chunks(count).flat_map(padded).collect(),
                pair_prefixes: Slot::all(slots.len()).filter(is_pair_prefix).collect(),
                lefts: Slot::all(slots.len()).filter(is_left).collect(),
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

    #[cfg_attr(on_demand, inline)]
    pub(super) fn program(&self, grammar: &Grammar, word: TerminalId) -> Cow<'_, Program> {
        let class = grammar.slots().word_classes.get(word);
        self.programs.get(class, grammar.slots().len() * 40, || Program::new(grammar, self, class))
    }
}

/// The symbol of a nonterminal's slot.
pub(super) fn number(slots: &Slots, slot: Slot) -> Option<u32> {
    if let Shape::Nonterminal(nonterminal) = slots.shapes.get(slot) { Some(nonterminal.index() as u32) } else { None }
}
