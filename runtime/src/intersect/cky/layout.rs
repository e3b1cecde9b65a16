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
use crate::support::{Components, Groups, Index, LazyRows, index_type, prefetch};

/// A symbol is one byte, so that an array of this length needs no check of its bounds.
pub(super) const MOST_SYMBOLS: usize = 256;
/// Every nonterminal is tried on every span. That pays if they are few, or each has many rules.
const FEW_NONTERMINALS: usize = 32;
const MOST_NONTERMINALS: usize = MOST_SYMBOLS - 1;
const PAIRS_EACH: usize = 32;
/// So many sums fit in the registers of any instruction set with vectors.
const BLOCKS_AT_ONCE: usize = 4;

/// Whether the grammar has no ε, few nonterminals for its size, and one that is recursive to both
/// sides. That one makes it ambiguous, so no unambiguous grammar ever pays the kernel's cubic time.
#[cfg_attr(on_demand, inline)]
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

index_type! {
    /// The left half of some pair that is a prefix.
    pub(super) struct Left;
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
    /// The prefixes that a nonterminal can make a longer prefix of, in ascending order. A [`Left`] is a place here.
    pub(super) lefts: Vec<Slot>,
    /// If some weight was too small, and so was rounded up: the same with those rounded down.
    pub(super) lower: Option<Box<Layout>>,
    programs: LazyRows<Program>,
}

/// What to do at a position, given the word after it.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    /// The prefixes that a nonterminal makes of a [`Left`], and that can go on.
    pairs: Vec<Pair>,
    /// For each `Left`, and one more.
    starts: Vec<Start>,
    /// For each slot.
    pub uses: Vec<Use>,
    /// Those of the nonterminals again, side by side.
    pub symbols: Vec<Use>,
    /// For each slot, the symbols that make a longer prefix of it, each with its place in [`Layout::longer`].
    pub longer: Groups<(u32, u32)>,
    pub exits: Vec<Exit>,
    /// The step that each of `exits` stands for.
    pub exit_steps: Vec<u32>,
    /// Those of the word come last. Those of one head are adjacent, so that its sum stays in a register.
    pub folds: Vec<Fold>,
    pub first_word_fold: usize,
}

/// It adds a prefix, times a weight, to one of a program's folds. There are fewer than [`MOST_SYMBOLS`] squared.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub(super) struct Exit {
    pub weight: f64,
    pub fold: u16,
}

/// Where the pairs of a left half begin, and where their exits do.
#[derive(Clone, Copy, Debug)]
struct Start {
    pair: u32,
    exit: u32,
}

/// A symbol, and a head that it can finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fold {
    pub symbol: u8,
    pub head: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub slot: Slot,
    pub symbol: u32,
    pub used: Use,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Use {
    pub exits: Range<u32>,
    /// Its place as a left half, if a nonterminal can make a longer prefix of it.
    pub as_left: Option<Left>,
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
            let is_left = |&it: &Slot| {
                slots.extensions.get(it).any(|(right, pair)| number(slots, right).is_some() && is_longer(&pair))
            };
            Self {
                nonterminals: count,
                exits: Slot::all(slots.len())
                    .map(|slot| steps(slot).map(|(head, weight)| (head, lane(weight))))
                    .collect(),
                units: units.chunks(count).flat_map(padded).collect(),
                longer: Slot::all(slots.len()).filter(is_longer).collect(),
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
        let fold = |right, head: u32| Fold { symbol: symbol(right) as u8, head: head as u8 };
        let order = |it: &Fold| (usize::from(it.symbol) == self.nonterminals, it.head, it.symbol);
        for prefix in Slot::all(slots.len()) {
            for (right, pair) in extensions(prefix) {
                program.folds.extend(self.exits.get(pair).iter().map(|&(head, _)| fold(right, head)));
                if let Ok(rank) = self.longer.binary_search(&pair) {
                    program.longer.push((symbol(right), rank as u32));
                }
            }
            program.longer.close();
        }
        program.folds.sort_unstable_by_key(order);
        program.folds.dedup();
        program.folds.shrink_to_fit();
        program.first_word_fold = program.folds.partition_point(|it| usize::from(it.symbol) < self.nonterminals);

        let left = |slot: Slot| self.lefts.binary_search(&slot).ok().map(Left::new);
        // The exits of the pairs of one left half are adjacent, since the kernel reads them together.
        let left_half = |prefix| match slots.shapes.get(prefix) {
            Shape::Pair(left, _) => Some(left),
            _ => None,
        };
        let mut prefixes: Vec<Slot> = Slot::all(slots.len()).filter(|&it| extensions(it).next().is_some()).collect();
        prefixes.sort_by_cached_key(|&prefix| left_half(prefix));
        for prefix in prefixes {
            let first = program.exits.len() as u32;
            let mut used = Use::default();
            for (right, pair) in extensions(prefix) {
                let goes_on = !slots.extensions.range(pair).is_empty();
                match number(slots, right) {
                    Some(_) if goes_on => used.as_left = left(prefix),
                    Some(_) => {}
                    None => used.with_word = goes_on.then_some(pair),
                }
                for &(head, weight) in self.exits.get(pair) {
                    let place = program.folds.partition_point(|it| order(it) < order(&fold(right, head)));
                    program.exits.push(Exit { weight, fold: place as u16 });
                }
                program.exit_steps.extend(self.exits.range(pair).map(|step| step as u32));
            }
            used.exits = first..program.exits.len() as u32;
            program.uses[prefix.index()] = used;
        }

        for &left in &self.lefts {
            let first = program.pairs.len();
            for (right, slot) in slots.extensions.get(left) {
                let used = &program.uses[slot.index()];
                if let Some(symbol) = number(slots, right).filter(|_| !used.is_nothing()) {
                    program.pairs.push(Pair { slot, symbol, used: used.clone() });
                }
            }
            let exit = program.pairs[first..].iter().map(|pair| pair.used.exits.start).min().unwrap_or(0);
            program.starts.push(Start { pair: first as u32, exit });
        }
        program.starts.push(Start { pair: program.pairs.len() as u32, exit: 0 });
        program.symbols = slots.of_nonterminal.iter().map(|slot| program.uses[slot.index()].clone()).collect();
        program
    }
}

impl Program {
    #[inline(always)]
    pub fn pairs(&self, left: Left) -> &[Pair] {
        &self.pairs[self.starts[left.index()].pair as usize..self.starts[left.index() + 1].pair as usize]
    }

    /// Prefetches what the kernel will read for these prefixes, and what this will read of the next program. The
    /// programs of a sentence outgrow the cache, and the processor cannot guess which of their parts come next.
    #[inline(always)]
    pub fn prefetch(&self, lefts: &[Left], with_word: impl Iterator<Item = Slot>, word: Slot, next: &Self) {
        /// The exits in a line of the cache.
        const LINE: usize = 64 / size_of::<Exit>();
        for left in lefts {
            let Start { pair, exit } = self.starts[left.index()];
            prefetch(&self.pairs, pair as usize);
            prefetch(&self.pairs, pair as usize + 2);
            prefetch(&self.exits, exit as usize);
            prefetch(&self.exits, exit as usize + LINE);
            prefetch(&next.starts, left.index());
        }
        for slot in with_word {
            prefetch(&self.uses, slot.index());
        }
        prefetch(&self.uses, word.index());
    }

    /// For a slot whose use was prefetched some time ago.
    #[inline(always)]
    pub fn prefetch_exits(&self, slot: Slot) {
        prefetch(&self.exits, self.uses[slot.index()].exits.start as usize);
    }

    /// The same for a loop over prefixes, of which these are still to come: the use of a far one, and the exits of
    /// a nearer one.
    #[cfg(feature = "toolbox")]
    #[inline(always)]
    pub fn prefetch_uses<T>(&self, coming: &[T], slot: impl Fn(&T) -> Slot) {
        if let Some(far) = coming.get(12) {
            prefetch(&self.uses, slot(far).index());
        }
        if let Some(near) = coming.get(4) {
            self.prefetch_exits(slot(near));
        }
    }
}

impl Use {
    #[inline(always)]
    pub fn is_nothing(&self) -> bool {
        self.exits.is_empty() && self.as_left.is_none() && self.with_word.is_none()
    }
}

/// The symbol of a nonterminal's slot.
fn number(slots: &Slots, slot: Slot) -> Option<u32> {
    if let Shape::Nonterminal(nonterminal) = slots.shapes.get(slot) { Some(nonterminal.index() as u32) } else { None }
}
