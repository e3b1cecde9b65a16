//! Earley's prediction and lookahead, for a search that visits positions in no order.
//!
//! What is predicted at a position can grow at any time. So work on an item that is not predicted yet is
//! parked under its guard, and released once that guard holds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Guard, Slot, TerminalId};
use crate::intersect::earley::{Filters, Lookahead};
use crate::intersect::input::{Lattice, Next, Position};
use crate::support::{Index, has_bit};

pub(super) struct Predictions<Task> {
    filters: Arc<Filters>,
    /// `None` where nothing has been awaited.
    rows: Vec<Option<Rows>>,
    parked: FxHashMap<(Position, Guard), Vec<Task>>,
    /// The tasks whose guards have come to hold.
    pub released: Vec<Task>,
}

/// Two bit rows of guards.
struct Rows {
    predicted: Box<[u64]>,
    with_parked_tasks: Box<[u64]>,
}

impl<Task> Predictions<Task> {
    pub fn new(grammar: &Grammar, positions: usize) -> Self {
        let rows = std::iter::repeat_with(|| None).take(positions).collect();
        Self { filters: Filters::of(grammar), rows, parked: FxHashMap::default(), released: Vec::new() }
    }

    /// The machine words that a position takes, once something is awaited there.
    pub fn words_each(&self) -> usize {
        2 * self.filters.row_width()
    }

    /// Predicts all that a symbol can begin with. Returns whether it is the first to be awaited there.
    pub fn predict(&mut self, grammar: &Grammar, at: Position, symbol: Slot) -> bool {
        let is_first = self.rows[at.index()].is_none();
        let row = || vec![0; self.filters.row_width()].into_boxed_slice();
        let rows = self.rows[at.index()].get_or_insert_with(|| Rows { predicted: row(), with_parked_tasks: row() });
        if self.filters.predict(grammar.slots(), symbol, &mut rows.predicted) {
            for (word, (predicted, parked)) in rows.predicted.iter().zip(&mut rows.with_parked_tasks).enumerate() {
                let mut ready = *parked & predicted;
                *parked ^= ready;
                while ready != 0 {
                    let guard = Guard::new(word * 64 + ready.trailing_zeros() as usize);
                    self.released.extend(self.parked.remove(&(at, guard)).into_iter().flatten());
                    ready &= ready - 1;
                }
            }
        }
        is_first
    }

    /// Gives the task back if its guard holds at a position where something is awaited, and else parks it.
    #[inline]
    pub fn admit(&mut self, at: Position, guard: Guard, task: Task) -> Option<Task> {
        let rows = self.rows[at.index()].as_mut().expect("items begin only where something is awaited");
        if has_bit(&rows.predicted, guard) {
            return Some(task);
        }
        rows.with_parked_tasks[guard.index() / 64] |= 1 << (guard.index() % 64);
        self.parked.entry((at, guard)).or_default().push(task);
        None
    }
}

/// The lookahead of each position, made when it is first needed. Positions with the same next words share one.
pub(super) struct Lookaheads {
    filters: Arc<Filters>,
    /// Where more words than this can come next, anything is let through.
    pub most_words: usize,
    of_position: Vec<Option<u32>>,
    /// By the classes of the next words and whether the input can end; `None` for anything.
    numbers: FxHashMap<Option<(Vec<TerminalId>, bool)>, u32>,
    distinct: Vec<Lookahead>,
}

impl Lookaheads {
    #[cfg_attr(on_demand, inline)]
    pub fn new(grammar: &Grammar, positions: usize, most_words: usize) -> Self {
        Self {
            filters: Filters::of(grammar),
            most_words,
            of_position: vec![None; positions],
            numbers: FxHashMap::default(),
            distinct: Vec::new(),
        }
    }

    /// The machine words that they take.
    pub fn words(&self) -> usize {
        self.distinct.first().map_or(0, |first| first.size() * self.distinct.len())
    }

    #[inline]
    pub fn at(&mut self, grammar: &Grammar, lattice: &Lattice, at: Position) -> &Lookahead {
        let number = self.of_position[at.index()].unwrap_or_else(|| self.make(grammar, lattice, at));
        &self.distinct[number as usize]
    }

    #[cold]
    #[cfg_attr(on_demand, inline)]
    fn make(&mut self, grammar: &Grammar, lattice: &Lattice, at: Position) -> u32 {
        let key = match lattice.next(at) {
            Next::Only { terminals, end } if terminals.len() <= self.most_words && self.most_words > 0 => {
                let mut classes: Vec<_> =
                    terminals.iter().map(|&word| grammar.slots().word_classes.get(word)).collect();
                classes.sort_unstable();
                classes.dedup();
                Some((classes, end))
            }
            _ => None,
        };
        let number = *self.numbers.entry(key).or_insert_with_key(|key| {
            let next = key.as_ref().map_or(Next::Anything, |(terminals, end)| Next::Only { terminals, end: *end });
            self.distinct.push(self.filters.lookahead(grammar.slots(), next).into_owned());
            self.distinct.len() as u32 - 1
        });
        self.of_position[at.index()] = Some(number);
        number
    }
}
