//! One column of an incremental parse. It never changes once it is made, so copies share it.

use std::sync::{Arc, OnceLock};

use super::forward::Forward;
use crate::error::{Error, Limit, Pace, Site};
use crate::grammar::{Grammar, Shape, Slot, TerminalId};
use crate::intersect::cky::CkyColumn;
use crate::intersect::earley::{ActiveItems, ActiveSet, ActiveSets, ColumnBuilder, Context, Filters, NoValue, leo};
use crate::intersect::input::{Next, Position};
use crate::intersect::weights::{LARGEST_MATRIX, Valuation};
use crate::semiring::{Extended, One, Zero, add_to};
use crate::support::Index;

/// The one position that a stage's own active items know of.
const HERE: usize = 0;

#[derive(Debug)]
pub(super) struct Stage {
    /// The word that led here.
    pub word: Option<TerminalId>,
    /// The Earley set. While CKY has a column, it is made only if that later declines.
    active: OnceLock<ActiveItems<Extended>>,
    cky: Option<CkyColumn>,
    /// The forward weight of each nonterminal, and what the active items add to that of terminals.
    forward: Vec<Extended>,
    awaited_words: Vec<(TerminalId, Extended)>,
    /// The weight of the words so far, as a sentence.
    pub whole: Extended,
    /// The entries of this stage and all before it.
    held: usize,
}

impl ActiveSets<Extended> for [Arc<Stage>] {
    #[inline]
    fn at(&self, position: Position) -> ActiveSet<'_, Extended> {
        self[position.index()].active().at(Position::new(HERE))
    }
}

impl Stage {
    /// The stage after `past` and a word; or the first, with neither. `None` if the word cannot follow.
    #[cfg_attr(on_demand, inline)]
    pub fn new(
        grammar: &Grammar,
        tables: &Forward,
        past: &[Arc<Self>],
        word: Option<TerminalId>,
    ) -> Result<Option<Self>, Error> {
        grammar.limits().poll()?;
        let NewColumn { active, cky, whole, awaited } = match cky_column(grammar, tables, past, word) {
            Some(column) => column,
            None => earley_column(grammar, tables, past, word)?,
        };
        if awaited.is_empty() && whole.is_zero() {
            return Ok(None);
        }

        let mut forward = vec![Extended::zero(); grammar.model().nonterminals.len()];
        let mut awaited_words = Vec::new();
        let own = active.get().map_or(0, ActiveItems::len) + cky.as_ref().map_or(0, CkyColumn::len) + forward.len();
        let held = past.last().map_or(0, |last| last.held) + own;
        grammar.limits().check(Limit::ChartItems, held)?;
        for (symbol, weight) in awaited {
            match grammar.slots().shapes.get(symbol) {
                Shape::Nonterminal(awaited) => tables.predict(grammar, awaited, weight, &mut forward)?,
                Shape::Terminal(awaited) => awaited_words.push((awaited, weight)),
                Shape::Pair(..) => unreachable!("only a symbol is awaited"),
            }
        }
        let cky = cky.and_then(|column| column.with_forward(&forward));
        Ok(Some(Self { word, active, cky, forward, awaited_words, whole, held }))
    }

    fn active(&self) -> &ActiveItems<Extended> {
        self.active.get().expect("earlier columns are made first")
    }

    /// Each terminal that can come next, with its forward weight, in the grammar's order.
    #[cfg_attr(on_demand, inline)]
    pub fn next_words(&self, grammar: &Grammar, tables: &Forward) -> Vec<(TerminalId, Extended)> {
        let mut sums = vec![Extended::zero(); grammar.model().terminals.len()];
        for &(word, weight) in &self.awaited_words {
            sums[word.index()] = weight;
        }
        for (head, &forward) in self.forward.iter().enumerate().filter(|(_, forward)| !forward.is_zero()) {
            for &(word, rest) in tables.first_terminals.get(head) {
                add_to(&mut sums[word.index()], forward * rest);
            }
        }
        TerminalId::all(sums.len()).zip(sums).filter(|(_, sum)| !sum.is_zero()).collect()
    }
}

/// What either algorithm finds after one more word.
struct NewColumn {
    active: OnceLock<ActiveItems<Extended>>,
    cky: Option<CkyColumn>,
    whole: Extended,
    /// Each symbol that is awaited, with the forward weight that the active items give it.
    awaited: Vec<(Slot, Extended)>,
}

/// `None` if CKY declines. After that, it is not tried again.
#[cfg_attr(on_demand, inline)]
fn cky_column(grammar: &Grammar, tables: &Forward, past: &[Arc<Stage>], word: Option<TerminalId>) -> Option<NewColumn> {
    // From the back, so that an earlier refusal is seen at once.
    let mut columns: Vec<&CkyColumn> = past.iter().rev().map(|stage| stage.cky.as_ref()).collect::<Option<_>>()?;
    columns.reverse();
    let (column, whole, awaited) = tables.stepper.as_ref()?.step(grammar, &columns, word?)?;
    let awaited = awaited.into_iter().map(|(symbol, weight)| (symbol, Extended(Some(weight)))).collect();
    Some(NewColumn { active: OnceLock::new(), cky: Some(column), whole: Extended(Some(whole)), awaited })
}

#[cfg_attr(on_demand, inline)]
fn earley_column(
    grammar: &Grammar,
    tables: &Forward,
    past: &[Arc<Stage>],
    word: Option<TerminalId>,
) -> Result<NewColumn, Error> {
    // The stages that CKY made have no Earley sets yet, and completion needs them.
    let missing = past.iter().rev().take_while(|stage| stage.active.get().is_none()).count();
    for (at, stage) in past.iter().enumerate().skip(past.len() - missing) {
        let (active, _) = earley_set(grammar, &past[..at], stage.word)?;
        // A clone on another thread may have got there first, with the same set.
        _ = stage.active.set(active);
    }
    let (active, whole) = earley_set(grammar, past, word)?;
    let mut awaited: Vec<_> = awaited_by(&active, tables, past).collect();
    let mut cky = None;
    if word.is_none() {
        awaited.push((grammar.start_slot(), Extended::one()));
        if tables.stepper.is_some() {
            cky = Some(CkyColumn::default());
        }
    }
    Ok(NewColumn { active: active.into(), cky, whole, awaited })
}

/// The Earley set after `past` and a word, with the weight of the words as a sentence.
#[cfg_attr(on_demand, inline)]
fn earley_set(
    grammar: &Grammar,
    past: &[Arc<Stage>],
    word: Option<TerminalId>,
) -> Result<(ActiveItems<Extended>, Extended), Error> {
    let slots = grammar.slots();
    let start = grammar.start_slot();
    let end = Position::new(past.len());
    let filters = Filters::of(grammar);
    let valuation = Valuation::<Extended>::of_rules(grammar);
    let pool = grammar.cache().pool();
    let mut column = pool.take().unwrap_or_else(|| ColumnBuilder::<Extended>::new(slots));
    column.products = 0;
    column.begin(end);
    let no_value = |NoValue| {
        if let Err(interruption) = grammar.limits().poll() {
            return interruption;
        }
        let cause = format!(
            "a cycle of unit or ε-rules is too large to parse word by word: it has more than {LARGEST_MATRIX} symbols, \
             or exceeds the limit `solver-steps`"
        );
        Error::malformed(&Site::Unknown, cause)
    };

    // Scan, and then completion.
    let mut whole = Extended::zero();
    let mut pace = Pace::default();
    match word {
        Some(word) => column.scan(Position::new(past.len() - 1), slots.of_terminal.get(word), Extended::one()),
        None => whole = *valuation.coefficients.empty(start).ok_or(NoValue).map_err(no_value)?,
    }
    let root = |origin: Position| (origin.index() == 0).then_some(start);
    let lookahead = filters.lookahead(slots, Next::Anything);
    let context = Context { slots, pass: &valuation, end, lookahead: &lookahead };
    let mut cell = Vec::new();
    while let Some(origin) = column.next_origin() {
        column.fill(&context, origin, &past.at(origin), &mut cell).map_err(no_value)?;
        for (slot, value) in cell.drain(..) {
            if Some(slot) == root(origin) {
                whole = value;
            }
        }
        pace.keep(column.products, grammar.limits())?;
    }
    let mut active = ActiveItems::new(filters.row_width());
    // No forest is made, so Leo's items need no record.
    column.new_active.for_each(|symbol, item| {
        leo::redirect(slots, &valuation, past, root, symbol, item);
    });
    let (awaited, row) = active.close_column(&mut column.new_active);
    // Prediction.
    for symbol in awaited.chain(word.is_none().then_some(start)).rev() {
        filters.predict(slots, symbol, row);
    }
    pool.put(column, active.len());
    Ok((active, whole))
}

/// Each symbol that some active items await, with the forward weight that they give it.
fn awaited_by(
    active: &ActiveItems<Extended>,
    tables: &Forward,
    past: &[Arc<Stage>],
) -> impl Iterator<Item = (Slot, Extended)> {
    let here = active.at(Position::new(HERE));
    here.symbols().map(move |symbol| {
        let mut weight = Extended::zero();
        for item in here.awaiting(symbol) {
            let before = &past[item.origin.index()].forward;
            for &(head, rest) in tables.tails.get(item.pair) {
                add_to(&mut weight, before[head.index()] * item.value * rest);
            }
        }
        (symbol, weight)
    })
}
