//! The chart of an input whose words lie on no cycle, column by column.

use super::active::{ActiveItem, ActiveItems};
use super::chart::Chart;
use super::column::{Column, NoValue};
use super::filters::Filters;
use super::leo;
use super::pass::{Pass, Splits, Structure};
use crate::error::{Error, Limit};
use crate::grammar::{Grammar, Slot};
use crate::intersect::input::{Lattice, Position};
use crate::intersect::method::{Attempt, Reason, Stop};
use crate::support::Index;

/// In a sentence of up to this many words, looking for shortcuts costs more than they can save.
const FEW_WORDS: usize = 48;
/// After so many products, a sweep gives up if its pace would take it past their limit.
const PRODUCTS_TO_JUDGE: u64 = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    Roots,
    Items,
    /// With no shortcuts, so right recursion is quadratic.
    EveryItem,
}

#[derive(Debug)]
pub(crate) struct Recognition<V> {
    /// Empty under [`Keep::Roots`].
    pub chart: Chart<V>,
    /// The items of the start symbol that lead from a start to a final position.
    pub roots: Vec<(Position, Position, V)>,
    /// The last position that was reached. A sentence stops where nothing can follow.
    pub last: Position,
    /// The symbols that are awaited there.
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
    let (mut column, waits) =
        pool.take().unwrap_or_else(|| (Column::new::<P>(grammar.slots()), ActiveItems::new(filters.row_width())));
    column.reset(lattice.positions());
    // Growing from nothing would take a tenth of the time of a short sentence.
    let room = if keep == Keep::Roots { 0 } else { lattice.positions().min(FEW_WORDS) };
    let recognition = Recognition {
        chart: Chart::with_capacity(room, room * 64),
        roots: Vec::new(),
        last: Position::default(),
        awaited: Vec::new(),
    };
    let start = grammar.start_slot();
    let mut sweep = Parser { grammar, lattice, filters: &filters, pass, keep, start, column, waits, recognition };
    sweep.columns()?;
    let Parser { column, mut waits, recognition, .. } = sweep;
    let held = waits.len();
    waits.clear();
    pool.put((column, waits), held);
    Ok(recognition)
}

/// Finds which items exist.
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
    column: Column<P::Value>,
    waits: ActiveItems<P::Value>,
    recognition: Recognition<P::Value>,
}

impl<P: Pass> Parser<'_, P> {
    fn columns(&mut self) -> Result<(), Stop> {
        let (slots, limits) = (self.grammar.slots(), self.grammar.limits());
        let most = limits.get(Limit::ChartSteps);
        let share = most / self.lattice.positions().max(1) as u64;
        for end in Position::all(self.lattice.positions()) {
            let shares_to_come = share * (self.lattice.positions() - 1 - end.index()) as u64;
            let allowed = (most - shares_to_come).max(PRODUCTS_TO_JUDGE).min(most);
            let ahead = self.filters.lookahead(slots, self.lattice.next(end));
            for scan in self.lattice.scans(end) {
                self.column.scan(scan.from, slots.of_terminal.get(scan.terminal), self.pass.scan(scan).ok_or(NoValue)?);
            }
            while let Some(origin) = self.column.next_origin() {
                let root = (self.lattice.is_final(end) && self.lattice.is_start(origin)).then_some(self.start);
                let (recognition, keeps) = (&mut self.recognition, self.keep != Keep::Roots);
                self.column.fill(slots, self.pass, &self.waits, (origin, end), &ahead, |slot, value| {
                    if Some(slot) == root {
                        recognition.roots.push((origin, end, value.clone()));
                    }
                    if keeps {
                        recognition.chart.push(slot, value);
                    }
                })?;
                if keeps {
                    recognition.chart.close_cell(origin);
                }
                limits.check(
                    Limit::ChartItems,
                    recognition.chart.len() + self.waits.len() + self.column.new_active.len(),
                )?;
                if self.column.products > allowed {
                    return Err(limits.passed(Limit::ChartSteps).into());
                }
            }
            let begins = self.lattice.is_start(end) && ahead.begins.contains(self.start);
            let goes_on = begins || self.column.new_active.len() > 0;
            self.close_column(begins);
            self.recognition.last = end;
            if !goes_on && self.lattice.automaton().is_none() {
                break;
            }
        }
        if self.lattice.positions() > 0 {
            self.recognition.awaited = self.waits.symbols(self.recognition.last).collect();
        }
        Ok(())
    }

    fn close_column(&mut self, begins: bool) {
        let (slots, chart) = (self.grammar.slots(), &mut self.recognition.chart);
        let is_long = self.lattice.automaton().is_some() || self.lattice.positions() > FEW_WORDS + 1;
        let has_shortcuts = is_long && self.keep != Keep::EveryItem;
        let shorten = |past: &ActiveItems<P::Value>, symbol, wait: &mut ActiveItem<P::Value>| {
            let root = |origin| self.lattice.is_start(origin).then_some(self.start);
            if has_shortcuts
                && let Some(shortcut) = leo::shorten(slots, self.pass, past, root, symbol, wait)
                && self.keep == Keep::Items
            {
                chart.shortcuts.push(shortcut);
            }
        };
        let (awaited, row) = self.waits.close_column(&mut self.column.new_active, shorten);
        // Higher slots predict more, and often all that the lower ones would.
        for symbol in awaited.chain(begins.then_some(self.start)).rev() {
            self.filters.predict(slots, symbol, row);
        }
        if self.keep != Keep::Roots {
            chart.shortcuts.close();
            chart.close_column();
        }
    }
}
