//! One column of an incremental parse. It never changes once it is made, so copies share it.

use std::sync::{Arc, OnceLock};

use super::forward::Forward;
use crate::error::{Error, Limit, Site};
use crate::grammar::{Grammar, Shape, Slot, TerminalId};
use crate::intersect::cky::CkyColumn;
use crate::intersect::earley::Filters;
use crate::intersect::earley::leo;
use crate::intersect::earley::{ActiveItem, ActiveItems, EarleySets};
use crate::intersect::earley::{Column, NoValue};
use crate::intersect::input::{Next, Position};
use crate::intersect::weights::LARGEST_MATRIX;
use crate::intersect::weights::Valuation;
use crate::semiring::{Extended, One, Zero, add_to};
use crate::support::Index;

/// The one position that a stage's own waits know of.
const HERE: usize = 0;

#[derive(Debug)]
pub(super) struct Stage {
    /// The word that led here.
    pub word: Option<TerminalId>,
    /// The general path's column. While the vector path has one, it is made only if that later declines.
    waits: OnceLock<ActiveItems<Extended>>,
    dense: Option<CkyColumn>,
    /// The forward weight of each nonterminal, and what the waits add to that of terminals.
    forward: Vec<Extended>,
    awaited_words: Vec<(TerminalId, Extended)>,
    /// The weight of the words so far, as a sentence.
    pub whole: Extended,
    /// The entries of this stage and all before it.
    held: usize,
}

impl EarleySets<Extended> for [Arc<Stage>] {
    #[inline]
    fn get(&self, at: Position, symbol: Slot) -> &[ActiveItem<Extended>] {
        self[at.index()].waits().get(Position::new(HERE), symbol)
    }

    #[inline]
    fn predicted(&self, at: Position) -> &[u64] {
        self[at.index()].waits().predicted(Position::new(HERE))
    }
}

impl Stage {
    /// The stage after `past` and a word; or the first, with neither. `None` if the word cannot follow.
    pub fn new(
        grammar: &Grammar,
        tables: &Forward,
        past: &[Arc<Self>],
        word: Option<TerminalId>,
    ) -> Result<Option<Self>, Error> {
        let dense_step = || {
            // Once the vector path has declined, it is not tried again.
            let columns = past.iter().rev().map(|stage| stage.dense.as_ref());
            let mut columns: Vec<&CkyColumn> = columns.collect::<Option<_>>()?;
            columns.reverse();
            tables.stepper.as_ref()?.step(grammar, &columns, word?)
        };
        let (waits, dense, whole, awaited): (_, _, _, Vec<(Slot, Extended)>) = match dense_step() {
            Some((column, whole, awaited)) => {
                let awaited = awaited.into_iter().map(|(symbol, weight)| (symbol, Extended(Some(weight))));
                (OnceLock::new(), Some(column), Extended(Some(whole)), awaited.collect())
            }
            None => {
                let missing = past.iter().rev().take_while(|stage| stage.waits.get().is_none()).count();
                for (at, stage) in past.iter().enumerate().skip(past.len() - missing) {
                    _ = stage.waits.set(general_column(grammar, &past[..at], stage.word)?.0);
                }
                let (waits, whole) = general_column(grammar, past, word)?;
                let first = word.is_none().then(|| (grammar.start_slot(), Extended::one()));
                let awaited = awaited_by(&waits, tables, past).chain(first).collect();
                (waits.into(), first.and(tables.stepper.as_ref()).map(|_| CkyColumn::default()), whole, awaited)
            }
        };
        if awaited.is_empty() && whole.is_zero() {
            return Ok(None);
        }

        let (mut forward, mut awaited_words) = (vec![Extended::zero(); grammar.model().nonterminals.len()], Vec::new());
        let own = waits.get().map_or(0, ActiveItems::len) + dense.as_ref().map_or(0, CkyColumn::len) + forward.len();
        let held = past.last().map_or(0, |last| last.held) + own;
        grammar.limits().check(Limit::ChartItems, held)?;
        for (symbol, weight) in awaited {
            match grammar.slots().shapes.get(symbol) {
                Shape::Nonterminal(awaited) => tables.predict(grammar, awaited, weight, &mut forward)?,
                Shape::Terminal(awaited) => awaited_words.push((awaited, weight)),
                Shape::Pair(..) => unreachable!("only a symbol is awaited"),
            }
        }
        let dense = dense.and_then(|column| column.with_forward(&forward));
        Ok(Some(Self { word, waits, dense, forward, awaited_words, whole, held }))
    }

    fn waits(&self) -> &ActiveItems<Extended> {
        self.waits.get().expect("earlier columns are made first")
    }

    /// Each terminal that can come next, with its forward weight, in the grammar's order.
    pub fn next_words(&self, grammar: &Grammar, tables: &Forward) -> Vec<(TerminalId, Extended)> {
        let mut sums = vec![Extended::zero(); grammar.model().terminals.len()];
        self.awaited_words.iter().for_each(|&(word, weight)| sums[word.index()] = weight);
        for (head, &forward) in self.forward.iter().enumerate().filter(|(_, forward)| !forward.is_zero()) {
            tables
                .first_terminals
                .get(head)
                .iter()
                .for_each(|&(word, rest)| add_to(&mut sums[word.index()], forward * rest));
        }
        TerminalId::all(sums.len()).zip(sums).filter(|(_, sum)| !sum.is_zero()).collect()
    }
}

/// The sweep's column after `past` and a word, with the weight of the words as a sentence.
fn general_column(
    grammar: &Grammar,
    past: &[Arc<Stage>],
    word: Option<TerminalId>,
) -> Result<(ActiveItems<Extended>, Extended), Error> {
    let (slots, start, end) = (grammar.slots(), grammar.start_slot(), Position::new(past.len()));
    let (filters, valuation) = (Filters::of(grammar), Valuation::<Extended>::of_rules(grammar));
    let pool = grammar.cache().pool();
    let mut column = pool.take().unwrap_or_else(|| Column::new::<Valuation<Extended>>(slots));
    column.reset(past.len());
    let no_value = |NoValue| {
        let cause = format!(
            "a cycle of unit or ε-rules is too large to parse word by word: it has more than {LARGEST_MATRIX} symbols, \
             or passes the limit `solver-steps`"
        );
        Error::malformed(&Site::Unknown, cause)
    };

    let mut whole = Extended::zero();
    match word {
        Some(word) => column.scan(Position::new(past.len() - 1), slots.of_terminal.get(word), Extended::one()),
        None => whole = *valuation.coefficients.empty(start).ok_or(NoValue).map_err(no_value)?,
    }
    let (root, ahead) =
        (|origin: Position| (origin.index() == 0).then_some(start), filters.lookahead(slots, Next::Anything));
    while let Some(origin) = column.next_origin() {
        let found = |slot, value| whole = if Some(slot) == root(origin) { value } else { whole };
        column.fill(slots, &valuation, past, (origin, end), &ahead, found).map_err(no_value)?;
    }
    let mut waits = ActiveItems::new(filters.row_width());
    let shorten = |_: &_, symbol, wait: &mut _| _ = leo::shorten(slots, &valuation, past, root, symbol, wait);
    let (awaited, row) = waits.close_column(&mut column.new_active, shorten);
    awaited.chain(word.is_none().then_some(start)).rev().for_each(|symbol| _ = filters.predict(slots, symbol, row));
    pool.put(column, waits.len());
    Ok((waits, whole))
}

/// Each symbol that some waits are for, with the forward weight that they give it.
fn awaited_by(
    waits: &ActiveItems<Extended>,
    tables: &Forward,
    past: &[Arc<Stage>],
) -> impl Iterator<Item = (Slot, Extended)> {
    waits.symbols(Position::new(HERE)).map(|symbol| {
        let mut weight = Extended::zero();
        for wait in waits.get(Position::new(HERE), symbol) {
            let before = &past[wait.origin.index()].forward;
            for &(head, rest) in tables.tails.get(wait.pair) {
                add_to(&mut weight, before[head.index()] * wait.value * rest);
            }
        }
        (symbol, weight)
    })
}
