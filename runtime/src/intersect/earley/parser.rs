//! The main loop of Earley's algorithm. For each position from the left: scan, complete, and predict.

use super::active::{ActiveItems, ActiveSets};
use super::chart::Chart;
use super::column::{ColumnBuilder, Context, NoValue};
use super::filters::Filters;
use super::leo;
use super::pass::{Pass, Splits, Structure};
use crate::error::{Error, Limit, Pace};
use crate::grammar::{Grammar, Slot};
use crate::intersect::input::{Lattice, Position};
use crate::intersect::method::{Attempt, Reason, Stop};
use crate::support::Index;

/// In a sentence of up to this many words, looking for Leo's items costs more than they can save.
const FEW_WORDS: usize = 48;
/// After so many products, the parser gives up if at its pace it would exceed their limit.
const PRODUCTS_TO_JUDGE: u64 = 100_000_000;

/// What is kept of the chart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    Roots,
    /// All but those that Leo's items skip.
    Items,
    /// With no Leo items, so right recursion is quadratic.
    EveryItem,
}

/// An item of the start symbol that leads from a start to a final position.
#[derive(Debug)]
pub(crate) struct Root<V> {
    pub start: Position,
    pub end: Position,
    pub value: V,
}

#[derive(Debug)]
pub(crate) struct Recognition<V> {
    /// Empty under [`Keep::Roots`].
    pub chart: Chart<V>,
    pub roots: Vec<Root<V>>,
    /// The last position that was reached. A sentence stops where nothing can follow.
    pub last: Position,
    /// Under [`Keep::Roots`], the symbols that are awaited there.
    pub awaited: Vec<Slot>,
}

/// The positions at which the empty sentence is a root.
pub(crate) fn empty_roots(grammar: &Grammar, lattice: &Lattice) -> impl Iterator<Item = Position> {
    let positions = if grammar.slots().is_nullable(grammar.start_slot()) { lattice.positions() } else { 0 };
    Position::all(positions).filter(|&at| lattice.is_start(at) && lattice.is_final(at))
}

/// No word of the input may lie on a cycle. It declines if the pass has no value for something that it meets.
pub(crate) fn run<P: Pass>(
    grammar: &Grammar,
    lattice: &Lattice,
    pass: &P,
    keep: Keep,
) -> Attempt<Recognition<P::Value>> {
    debug_assert!(!lattice.has_word_cycle());
    let filters = Filters::of(grammar);
    let pool = grammar.cache().pool();
    let new = || Box::new((ColumnBuilder::<P::Value>::new(grammar.slots()), ActiveItems::new(filters.row_width())));
    let mut buffers = pool.take().unwrap_or_else(new);
    let (column, active) = &mut *buffers;
    column.products = 0;
    // Growing from nothing would take a tenth of the time of a short sentence.
    let room = if keep == Keep::Roots { 0 } else { lattice.positions().min(FEW_WORDS) };
    let recognition = Recognition {
        chart: Chart::with_capacity(room, room * 64),
        roots: Vec::new(),
        last: Position::default(),
        awaited: Vec::new(),
    };
    let start = grammar.start_slot();
    let mut parser = Parser { grammar, lattice, filters: &filters, pass, keep, start, column, active, recognition };
    parser.columns()?;
    let Parser { active, recognition, .. } = parser;
    let held = active.len();
    active.clear();
    pool.put(buffers, held);
    Ok(recognition)
}

/// Finds which items exist.
#[cfg_attr(on_demand, inline)]
pub(crate) fn recognise(grammar: &Grammar, lattice: &Lattice, keep: Keep) -> Result<Recognition<Splits>, Error> {
    match run(grammar, lattice, &Structure, keep) {
        Ok(recognition) => Ok(recognition),
        Err(Stop::Failed(error)) => Err(error),
        Err(Stop::Declined(_)) => unreachable!("whether an item exists is always known"),
    }
}

impl From<NoValue> for Stop {
    fn from(NoValue: NoValue) -> Self {
        Self::Declined(Reason::CycleWithoutValue)
    }
}

struct Parser<'a, P: Pass> {
    grammar: &'a Grammar,
    lattice: &'a Lattice,
    filters: &'a Filters,
    pass: &'a P,
    keep: Keep,
    start: Slot,
    column: &'a mut ColumnBuilder<P::Value>,
    active: &'a mut ActiveItems<P::Value>,
    recognition: Recognition<P::Value>,
}

impl<P: Pass> Parser<'_, P> {
    fn columns(&mut self) -> Result<(), Stop> {
        let slots = self.grammar.slots();
        let limits = self.grammar.limits();
        let most = limits.get(Limit::ChartSteps);
        let share = most / self.lattice.positions().max(1) as u64;
        let mut pace = Pace::default();
        let mut cells = 0;
        for end in Position::all(self.lattice.positions()) {
            // Each position has an even share of the limit, and may use what those before it left.
            let shares_to_come = share * (self.lattice.positions() - 1 - end.index()) as u64;
            let allowed = (most - shares_to_come).max(PRODUCTS_TO_JUDGE).min(most);
            let lookahead = self.filters.lookahead(slots, self.lattice.next(end));
            // Scan.
            self.column.begin(end);
            for scan in self.lattice.scans(end) {
                self.column.scan(scan.from, slots.of_terminal.get(scan.terminal), self.pass.scan(scan).ok_or(NoValue)?);
            }
            // Completion.
            let context = Context { slots, pass: self.pass, end, lookahead: &lookahead };
            let is_final = self.lattice.is_final(end);
            while let Some(origin) = self.column.next_origin() {
                let recognition = &mut self.recognition;
                let cell = recognition.chart.open_cell();
                self.column.fill(&context, origin, &self.active.at(origin), cell)?;
                if is_final
                    && self.lattice.is_start(origin)
                    && let Some(value) = recognition.chart.find_in_open_cell(self.start)
                {
                    recognition.roots.push(Root { start: origin, end, value: value.clone() });
                }
                match self.keep {
                    Keep::Roots => recognition.chart.drop_open_cell(),
                    Keep::Items | Keep::EveryItem => recognition.chart.close_cell(origin),
                }
                let held = recognition.chart.len() + self.active.len() + self.column.new_active.len();
                if held as u64 > limits.get(Limit::ChartItems) {
                    return Err(limits.exceeded(Limit::ChartItems).into());
                }
                cells += 1;
                pace.keep(self.column.products + cells, limits)?;
                if self.column.products > allowed {
                    return Err(limits.exceeded(Limit::ChartSteps).into());
                }
            }
            // Prediction, from the active items and from the start symbol.
            let predicts_start = self.lattice.is_start(end) && lookahead.first.contains(self.start);
            let goes_on = predicts_start || self.column.new_active.len() > 0;
            self.close_column(predicts_start);
            self.recognition.last = end;
            // In an automaton, other paths may lead past this position.
            if !goes_on && self.lattice.automaton().is_none() {
                break;
            }
        }
        if self.keep == Keep::Roots && self.lattice.positions() > 0 {
            self.recognition.awaited = self.active.at(self.recognition.last).symbols().collect();
        }
        Ok(())
    }

    /// Files the new active items, makes Leo's items of those that allow it, and predicts what they await.
    fn close_column(&mut self, predicts_start: bool) {
        let slots = self.grammar.slots();
        let chart = &mut self.recognition.chart;
        let is_long = self.lattice.automaton().is_some() || self.lattice.positions() > FEW_WORDS + 1;
        if is_long && self.keep != Keep::EveryItem {
            self.column.new_active.for_each(|symbol, item| {
                let root = |origin| self.lattice.is_start(origin).then_some(self.start);
                if let Some(leo_item) = leo::redirect(slots, self.pass, &*self.active, root, symbol, item)
                    && self.keep == Keep::Items
                {
                    chart.leo_items.push(leo_item);
                }
            });
        }
        let (awaited, row) = self.active.close_column(&mut self.column.new_active);
        // Higher slots predict more, and often all that the lower ones would.
        for symbol in awaited.chain(predicts_start.then_some(self.start)).rev() {
            self.filters.predict(slots, symbol, row);
        }
        if self.keep != Keep::Roots {
            chart.leo_items.close();
            chart.close_column();
        }
    }
}
