//! What CKY does at a position, given the word after it: the part of the grammar that FIRST sets leave.

use std::ops::Range;

use super::layout::{Layout, Left, WeightedHead, number};
use crate::grammar::{Grammar, Shape, Slot, Slots, TerminalId};
use crate::intersect::earley::Filters;
use crate::intersect::input::Next;
use crate::support::{Bits, Groups, Index, prefetch};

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
    /// For each slot.
    pub extensions: Groups<Extension>,
    pub terms: Vec<FoldTerm>,
    /// The step that each of `terms` stands for.
    pub term_steps: Vec<u32>,
    /// Those of the word come last. Those of one head are adjacent, so that its sum stays in a register.
    pub folds: Vec<Fold>,
    pub first_word_fold: usize,
}

/// It adds a prefix, times a weight, to one of a program's folds. A fold is two bytes, so `u16` numbers all.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub(super) struct FoldTerm {
    pub weight: f64,
    pub fold: u16,
}

/// Where the pairs of a left half begin, and where their terms do.
#[derive(Clone, Copy, Debug)]
struct Start {
    pair: u32,
    term: u32,
}

/// A symbol, and a head that it can finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fold {
    pub symbol: u8,
    pub head: u8,
}

impl Fold {
    fn order(self, word: u8) -> (bool, u8, u8) {
        (self.symbol == word, self.head, self.symbol)
    }
}

/// A symbol that makes a longer prefix of a slot.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "toolbox"), expect(dead_code, reason = "only the stepwise parser reads it"))]
pub(super) struct Extension {
    pub symbol: u8,
    /// The place of that prefix in [`Layout::pair_prefixes`].
    pub rank: u32,
}

/// A prefix that ends in a nonterminal.
#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub slot: Slot,
    pub symbol: u32,
    pub used: Use,
}

/// What becomes of a prefix.
#[derive(Clone, Debug, Default)]
pub(super) struct Use {
    pub terms: Range<u32>,
    /// Its place as a left half, if a nonterminal can make a longer prefix of it.
    pub as_left: Option<Left>,
    /// The longer prefix that the word makes of it.
    pub with_word: Option<Slot>,
}

impl Program {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &Grammar, layout: &Layout, word: TerminalId) -> Self {
        let slots = grammar.slots();
        let filters = Filters::of(grammar);
        let lookahead = filters.lookahead(slots, Next::Only { terminals: &[word], end: false });
        let mut builder = Builder { slots, layout, first: &lookahead.first, program: Self::default() };
        builder.collect_folds_and_extensions();
        builder.lay_out_uses();
        builder.group_pairs_by_left();
        builder.program
    }

    #[inline(always)]
    pub fn pairs(&self, left: Left) -> &[Pair] {
        &self.pairs[self.starts[left.index()].pair as usize..self.starts[left.index() + 1].pair as usize]
    }

    /// Puts those of `lefts` that have pairs into `chosen`, in order, and prefetches the pairs and their terms. The
    /// programs of a sentence outgrow the cache, and the processor cannot guess which of their parts come next.
    #[inline(always)]
    pub fn choose(&self, lefts: &[Left], chosen: &mut Vec<Left>, next: &Self) {
        chosen.resize(lefts.len(), Left::default());
        let mut count = 0;
        for &left in lefts {
            chosen[count] = left;
            count += usize::from(self.starts[left.index()].pair != self.starts[left.index() + 1].pair);
            prefetch(&next.starts, left.index());
        }
        chosen.truncate(count);
        for left in chosen.iter().rev() {
            let Start { pair, term } = self.starts[left.index()];
            prefetch(&self.pairs, pair as usize);
            prefetch(&self.pairs, pair as usize + 1);
            prefetch(&self.terms, term as usize);
            prefetch(&self.terms, term as usize + 4);
        }
    }

    /// For a loop over prefixes, of which these are still to come: prefetches the use of a far one, and the terms of a
    /// nearer one, whose use has arrived by now.
    #[cfg(feature = "toolbox")]
    #[inline(always)]
    pub fn prefetch_uses<T>(&self, coming: &[T], slot: impl Fn(&T) -> Slot) {
        if let Some(far) = coming.get(12) {
            prefetch(&self.uses, slot(far).index());
        }
        if let Some(near) = coming.get(4) {
            prefetch(&self.terms, self.uses[slot(near).index()].terms.start as usize);
        }
    }
}

impl Use {
    #[inline(always)]
    pub fn is_nothing(&self) -> bool {
        self.terms.is_empty() && self.as_left.is_none() && self.with_word.is_none()
    }
}

/// A program in the making.
struct Builder<'a> {
    slots: &'a Slots,
    layout: &'a Layout,
    /// The slots that can begin with the word.
    first: &'a Bits,
    program: Program,
}

impl<'a> Builder<'a> {
    /// The symbols that can follow a prefix here, each with the pair that the two make.
    fn extensions(&self, prefix: Slot) -> impl Iterator<Item = (Slot, Slot)> + use<'a> {
        let first = self.first;
        self.slots.extensions.get(prefix).filter(move |&(right, _)| first.contains(right))
    }

    fn symbol(&self, slot: Slot) -> u8 {
        number(self.slots, slot).map_or(self.layout.nonterminals as u8, |symbol| symbol as u8)
    }

    #[cfg_attr(on_demand, inline)]
    fn collect_folds_and_extensions(&mut self) {
        for prefix in Slot::all(self.slots.len()) {
            for (right, pair) in self.extensions(prefix) {
                let symbol = self.symbol(right);
                for &WeightedHead { head, .. } in self.layout.heads_of.get(pair) {
                    self.program.folds.push(Fold { symbol, head: head as u8 });
                }
                if let Ok(rank) = self.layout.pair_prefixes.binary_search(&pair) {
                    self.program.extensions.push(Extension { symbol, rank: rank as u32 });
                }
            }
            self.program.extensions.close();
        }
        let folds = &mut self.program.folds;
        let word = self.layout.nonterminals as u8;
        folds.sort_unstable_by_key(|fold| fold.order(word));
        folds.dedup();
        folds.shrink_to_fit();
        self.program.first_word_fold = folds.partition_point(|fold| fold.symbol != word);
    }

    #[cfg_attr(on_demand, inline)]
    fn lay_out_uses(&mut self) {
        let slots = self.slots;
        // The terms of the pairs of one left half are adjacent, since the kernel reads them together.
        let left_half = |prefix| if let Shape::Pair(left, _) = slots.shapes.get(prefix) { Some(left) } else { None };
        let mut prefixes: Vec<Slot> =
            Slot::all(slots.len()).filter(|&it| self.extensions(it).next().is_some()).collect();
        prefixes.sort_by_cached_key(|&prefix| left_half(prefix));
        self.program.uses = vec![Use::default(); slots.len()];
        for prefix in prefixes {
            self.program.uses[prefix.index()] = self.use_of(prefix);
        }
        self.program.symbols =
            slots.of_nonterminal.iter().map(|slot| self.program.uses[slot.index()].clone()).collect();
    }

    /// It adds the prefix's terms to the program.
    #[cfg_attr(on_demand, inline)]
    fn use_of(&mut self, prefix: Slot) -> Use {
        let layout = self.layout;
        let word = self.layout.nonterminals as u8;
        let first_term = self.program.terms.len() as u32;
        let mut used = Use::default();
        for (right, pair) in self.extensions(prefix) {
            let symbol = self.symbol(right);
            let goes_on = !self.slots.extensions.range(pair).is_empty();
            if goes_on && symbol == word {
                used.with_word = Some(pair);
            } else if goes_on {
                used.as_left = layout.lefts.binary_search(&prefix).ok().map(Left::new);
            }
            for (step, &WeightedHead { head, weight }) in layout.heads_of.range(pair).zip(layout.heads_of.get(pair)) {
                let order = Fold { symbol, head: head as u8 }.order(word);
                let fold = self.program.folds.partition_point(|fold| fold.order(word) < order);
                self.program.terms.push(FoldTerm { weight, fold: fold as u16 });
                self.program.term_steps.push(step as u32);
            }
        }
        used.terms = first_term..self.program.terms.len() as u32;
        used
    }

    #[cfg_attr(on_demand, inline)]
    fn group_pairs_by_left(&mut self) {
        let Program { pairs, starts, uses, .. } = &mut self.program;
        for &left in &self.layout.lefts {
            let first = pairs.len();
            for (right, slot) in self.slots.extensions.get(left) {
                let used = &uses[slot.index()];
                if let Some(symbol) = number(self.slots, right).filter(|_| !used.is_nothing()) {
                    pairs.push(Pair { slot, symbol, used: used.clone() });
                }
            }
            let term = pairs[first..].iter().map(|pair| pair.used.terms.start).min().unwrap_or(0);
            starts.push(Start { pair: first as u32, term });
        }
        starts.push(Start { pair: pairs.len() as u32, term: 0 });
    }
}
