//! Bit rows that say which items can be of use: by what came before, and by the next word.
//!
//! All rows together can be quadratic in the grammar, so each is made when it is first needed.

use std::borrow::Cow;
use std::sync::Arc;

use crate::grammar::{Grammar, Guard, Shape, Slot, Slots, TerminalId};
use crate::intersect::input::Next;
use crate::support::{Bits, Groups, Index, LazyRows, has_bit, reach};

/// For more next words than this, one walk of the grammar is cheaper than a row for each.
const MANY_WORDS: usize = 1024;

#[derive(Debug)]
pub(crate) struct Filters {
    /// For a nonterminal's guard, the others that it makes hold at once: those of the symbols that
    /// can stand first in its bodies, and the sets that it is in.
    implied: Groups<Guard>,
    /// For each nonterminal, all the guards that it makes hold: the words of their row that have any.
    predictions: LazyRows<Vec<(usize, u64)>>,
    before_word: LazyRows<Lookahead>,
    before_end: Lookahead,
    before_anything: Lookahead,
}

/// What the next word allows.
#[derive(Clone, Debug)]
pub(crate) struct Lookahead {
    /// The slots that can begin with it.
    pub begins: Bits,
    /// The slots that one of those can extend.
    pub awaits: Bits,
    /// The slots that it can follow.
    pub precedes: Bits,
}

impl Lookahead {
    fn nothing(slots: &Slots) -> Self {
        let none = Bits::new(slots.len());
        Self { begins: none.clone(), awaits: none.clone(), precedes: none }
    }

    fn of_words(slots: &Slots, words: &[TerminalId]) -> Self {
        let larger = |slot| slots.steps.get(slot).chain(slots.extensions.get(slot).map(|(_, pair)| pair));
        let begins = reach(slots.len(), words.iter().map(|&word| slots.of_terminal.get(word)), larger);
        let awaits = |&slot: &Slot| slots.extensions.get(slot).any(|(right, _)| begins.contains(right));
        let awaits = Bits::of(slots.len(), Slot::all(slots.len()).filter(awaits));
        let precedes = reach(slots.len(), awaits.iter(), |slot| slots.right_corners(slot));
        Self { begins, awaits, precedes }
    }
}

impl Filters {
    pub fn of(grammar: &Grammar) -> Arc<Self> {
        grammar.cache().get_or_make(|| Self::new(grammar))
    }

    fn new(grammar: &Grammar) -> Self {
        let (model, slots) = (grammar.model(), grammar.slots());
        let mut implied = Vec::new();
        for (guard, head) in
            Guard::all(slots.guard_heads.len()).flat_map(|it| slots.guard_heads.get(it).map(move |head| (it, head)))
        {
            implied.push((head, guard));
        }
        for (head, (rule, _)) in
            model.nonterminal_ids().flat_map(|head| slots.rules.get(head).map(move |rule| (head, rule)))
        {
            for symbol in model.bodies.get(rule).map_while(|symbol| symbol.nonterminal()) {
                implied.push((head, Guard::new(symbol.index())));
                if !slots.is_nullable(slots.of_nonterminal.get(symbol)) {
                    break;
                }
            }
        }
        implied.sort_unstable();
        implied.dedup();
        let everything = Bits::of(slots.len(), Slot::all(slots.len()));
        let endings = reach(slots.len(), [grammar.start_slot()], |slot| slots.right_corners(slot));
        Self {
            implied: Groups::by_key(slots.guard_heads.len(), implied),
            predictions: grammar.cache().lazy_rows(model.nonterminals.len()),
            before_word: grammar.cache().lazy_rows(model.terminals.len()),
            before_end: Lookahead { precedes: endings, ..Lookahead::nothing(slots) },
            before_anything: Lookahead { begins: everything.clone(), awaits: everything.clone(), precedes: everything },
        }
    }

    /// The words in a row of guards.
    pub fn row_width(&self) -> usize {
        self.implied.len().div_ceil(64)
    }

    /// Adds a symbol to a row, with all that it can begin with. Returns whether it is new.
    #[inline]
    pub fn predict(&self, slots: &Slots, symbol: Slot, row: &mut [u64]) -> bool {
        let Shape::Nonterminal(nonterminal) = slots.shapes.get(symbol) else { return false };
        let is_new = !has_bit(row, nonterminal);
        if is_new {
            let make = || {
                let all = reach(self.implied.len(), [Guard::new(nonterminal.index())], |it| {
                    self.implied.get(it).iter().copied()
                });
                all.words().iter().copied().enumerate().filter(|&(_, word)| word != 0).collect()
            };
            self.predictions.get(nonterminal, row.len() * 16, make).iter().for_each(|&(at, word)| row[at] |= word);
        }
        is_new
    }

    pub fn lookahead(&self, slots: &Slots, next: Next<'_>) -> Cow<'_, Lookahead> {
        let Next::Only { terminals, end } = next else { return Cow::Borrowed(&self.before_anything) };
        let together = (terminals.len() > MANY_WORDS).then(|| Cow::Owned(Lookahead::of_words(slots, terminals)));
        let apart = if together.is_some() { &[] } else { terminals };
        let words = apart.iter().map(|&terminal| self.before_word(slots, terminal)).chain(together);
        let union = words.chain(end.then_some(Cow::Borrowed(&self.before_end))).reduce(|mut union, other| {
            union.to_mut().begins.union(&other.begins);
            union.to_mut().awaits.union(&other.awaits);
            union.to_mut().precedes.union(&other.precedes);
            union
        });
        union.unwrap_or_else(|| Cow::Owned(Lookahead::nothing(slots)))
    }

    fn before_word(&self, slots: &Slots, terminal: TerminalId) -> Cow<'_, Lookahead> {
        let class = slots.word_classes.get(terminal);
        self.before_word.get(class, slots.len() * 3 / 8, || Lookahead::of_words(slots, &[class]))
    }
}
