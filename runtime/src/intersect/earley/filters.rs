//! Prediction and lookahead, as bit rows that say which items can be of use.
//!
//! Prediction makes no items: it sets the bits of a nonterminal's left corners, and an item is made only if the
//! bit of its *guard* is set at its origin. The guard stands for the heads of the rules that the item can be part of.
//! The rows of the [`lookahead`](super::lookahead) are kept here too.
//!
//! All rows together can be quadratic in the grammar, so each is made when it is first needed.

use std::borrow::Cow;
use std::sync::Arc;

use super::lookahead::{Corners, Lookahead};
use crate::grammar::{Grammar, Guard, NonterminalId, Shape, Slot, Slots, TerminalId};
use crate::intersect::input::Next;
use crate::support::{Groups, Index, LazyRows, has_bit, reach, union_into};

/// For more next words than this, one walk of the grammar is cheaper than a row for each.
const MANY_WORDS: usize = 1024;
/// So many `u64`s of a row of guards are set at once.
const CHUNK: usize = 2;

#[derive(Debug)]
pub(crate) struct Filters {
    /// For a nonterminal's guard, the others that it makes hold at once: those of the symbols that
    /// can stand first in its bodies, and the sets that it is in.
    implied: Groups<Guard>,
    /// For each nonterminal, all the guards that it makes hold: the chunks of their row that have any.
    predictions: LazyRows<Vec<(usize, [u64; CHUNK])>>,
    corners: Corners,
    before_word: LazyRows<Lookahead>,
    before_end: Lookahead,
    before_anything: Lookahead,
}

impl Filters {
    #[cfg_attr(on_demand, inline)]
    pub fn of(grammar: &Grammar) -> Arc<Self> {
        grammar.cache().get_or_make(|| Self::new(grammar))
    }

    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &Grammar) -> Self {
        let model = grammar.model();
        let slots = grammar.slots();
        let mut implied = Vec::new();
        for guard in Guard::all(slots.guard_heads.len()) {
            for head in slots.guard_heads.get(guard) {
                implied.push((head, guard));
            }
        }
        for head in model.nonterminal_ids() {
            for (rule, _) in slots.rules.get(head) {
                // The left corners: the first symbol, and each that has only nullable ones before it.
                for symbol in model.bodies.get(rule).map_while(|symbol| symbol.nonterminal()) {
                    implied.push((head, Guard::new(symbol.index())));
                    if !slots.is_nullable(slots.of_nonterminal.get(symbol)) {
                        break;
                    }
                }
            }
        }
        implied.sort_unstable();
        implied.dedup();
        let corners = Corners::new(slots);
        Self {
            implied: Groups::by_key(slots.guard_heads.len(), implied),
            predictions: grammar.cache().lazy_rows(model.nonterminals.len()),
            before_word: grammar.cache().lazy_rows(model.terminals.len()),
            before_end: corners.before_end(slots, grammar.start_slot()),
            before_anything: Lookahead::anything(slots),
            corners,
        }
    }

    /// The `u64`s in a row of guards.
    pub fn row_width(&self) -> usize {
        self.implied.len().div_ceil(64 * CHUNK) * CHUNK
    }

    /// Prediction: adds a symbol to a row, with all its left corners. Returns whether it is new.
    #[inline]
    pub fn predict(&self, slots: &Slots, symbol: Slot, row: &mut [u64]) -> bool {
        let Shape::Nonterminal(nonterminal) = slots.shapes.get(symbol) else { return false };
        let is_new = !has_bit(row, nonterminal);
        if is_new {
            self.add_left_corners(nonterminal, row);
        }
        is_new
    }

    #[cfg_attr(on_demand, inline)]
    fn add_left_corners(&self, nonterminal: NonterminalId, row: &mut [u64]) {
        let make = || {
            let guard = Guard::new(nonterminal.index());
            let all = reach(self.row_width() * 64, [guard], |it| self.implied.get(it).iter().copied());
            all.words().as_chunks().0.iter().copied().enumerate().filter(|&(_, chunk)| chunk != [0; CHUNK]).collect()
        };
        let chunks = self.predictions.get(nonterminal, row.len() * 16, make);
        let (row, _) = row.as_chunks_mut::<CHUNK>();
        for &(at, chunk) in chunks.iter() {
            union_into(&mut row[at], &chunk);
        }
    }

    /// What any of the words that may come next allows.
    #[inline(always)]
    pub fn lookahead(&self, slots: &Slots, next: Next<'_>) -> Cow<'_, Lookahead> {
        match next {
            Next::Only { terminals: &[terminal], end: false } => self.before_word(slots, terminal),
            _ => self.before_any_of(slots, next),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn before_any_of(&self, slots: &Slots, next: Next<'_>) -> Cow<'_, Lookahead> {
        let Next::Only { terminals, end } = next else { return Cow::Borrowed(&self.before_anything) };
        let mut union: Option<Cow<'_, Lookahead>> = None;
        if terminals.len() > MANY_WORDS {
            unite(&mut union, Cow::Owned(self.corners.before_words(slots, terminals)));
        } else {
            for &terminal in terminals {
                unite(&mut union, self.before_word(slots, terminal));
            }
        }
        if end {
            unite(&mut union, Cow::Borrowed(&self.before_end));
        }
        union.unwrap_or_else(|| Cow::Owned(Lookahead::nothing(slots)))
    }

    #[inline(always)]
    fn before_word(&self, slots: &Slots, terminal: TerminalId) -> Cow<'_, Lookahead> {
        let class = slots.word_classes.get(terminal);
        self.before_word.get(class, slots.len() * 3 / 8, || self.corners.before_words(slots, &[class]))
    }
}

#[inline]
fn unite<'a>(union: &mut Option<Cow<'a, Lookahead>>, other: Cow<'a, Lookahead>) {
    match union {
        Some(union) => union.to_mut().union(&other),
        None => *union = Some(other),
    }
}
