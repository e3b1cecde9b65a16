//! The CKY table of one sentence.
//!
//! A *row* holds the values of one nonterminal at one length. A *split* gives each symbol of a body a length.
//! One split is applied to a whole row at once, so the inner loop reads rows from left to right.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::hull;
use super::layout::{Body, SizedSymbol, TableLayout};
use crate::algebra::WeightAlgebra;
use crate::algebra::step::{Place, Step};
use crate::algebra::weights::accumulate;
use crate::error::{Error, Limit};
use crate::forest::Words;
use crate::grammar::{Grammar, NonterminalId, SymbolKind, TerminalId};
use crate::support::Index;

/// Values by the start of their span.
#[derive(Clone)]
struct Row<V> {
    /// Where the span of the first cell starts. Spans outside the cells have no value.
    first: usize,
    cells: Vec<Option<V>>,
}

impl<V> Row<V> {
    const EMPTY: Self = Self { first: 0, cells: Vec::new() };

    /// Drops the empty cells at both ends, which would widen every longer row.
    fn trim(&mut self) {
        let end = self.cells.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        self.cells.truncate(end);
        let start = self.cells.iter().position(Option::is_some).unwrap_or(0);
        self.cells.drain(..start);
        self.first += start;
    }
}

/// Gets the borders of a split, and the starts of the spans that it may fit.
type VisitSplit<'a> = dyn FnMut(&[usize], Range<usize>) + 'a;

pub(in crate::algebra) struct CkyTable<'a, A: WeightAlgebra> {
    layout: &'a TableLayout,
    grammar: &'a Grammar,
    words: &'a Words,
    sentence: &'a [TerminalId],
    algebra: &'a A,
    /// Where the rows of each nonterminal begin.
    bases: Vec<usize>,
    rows: Vec<Row<A::Value>>,
    steps: usize,
}

impl<'a, A: WeightAlgebra> CkyTable<'a, A> {
    pub fn new(
        layout: &'a TableLayout,
        grammar: &'a Grammar,
        words: &'a Words,
        sentence: &'a [TerminalId],
        algebra: &'a A,
    ) -> Self {
        let mut bases = Vec::with_capacity(layout.lengths.len());
        let mut count = 0;
        for length in &layout.lengths {
            bases.push(count);
            count += if length.is_some() { 1 } else { layout.rows_per_symbol(sentence.len()) };
        }
        Self { layout, grammar, words, sentence, algebra, bases, rows: vec![Row::EMPTY; count], steps: 0 }
    }

    pub fn value(mut self) -> Result<Option<A::Value>, Error> {
        let layout = self.layout;
        let total = self.sentence.len();
        let start = self.grammar.model().start();
        let all_starts = |length: usize| 0..(total + 1).saturating_sub(length);
        for &(head, length) in &layout.fixed {
            self.fill_row(head, length, all_starts(length))?;
        }
        let predictions = layout.predict(start, total);
        for length in 0..=total {
            for &head in &layout.varying {
                let starts = match &predictions {
                    Some(predictions) => predictions.starts(head, length),
                    None => all_starts(length),
                };
                self.fill_row(head, length, starts)?;
            }
        }
        if layout.lengths[start.index()].is_some_and(|length| length != total) {
            return Ok(None);
        }
        let whole = self.row_number(start, total);
        debug_assert!(self.rows[whole].cells.len() <= 1, "only one span is as long as the sentence");
        Ok(self.rows[whole].cells.pop().flatten())
    }

    fn row_number(&self, symbol: NonterminalId, length: usize) -> usize {
        let offset = match (self.layout.lengths[symbol.index()], self.layout.window) {
            (Some(_), _) => 0,
            // The rows are a ring, in which a length takes the place of one that nothing needs any more.
            (None, Some(window)) => length % window,
            (None, None) => length,
        };
        self.bases[symbol.index()] + offset
    }

    /// Finds the values of a nonterminal over the spans of one length that have these starts.
    fn fill_row(&mut self, head: NonterminalId, length: usize, wanted: Range<usize>) -> Result<(), Error> {
        let bodies = &self.layout.bodies[head.index()];
        let number = self.row_number(head, length);
        let mut row = std::mem::replace(&mut self.rows[number], Row::EMPTY);

        // A first pass over the splits finds how wide the row is and what it costs, before any operation runs.
        let mut extent = 0..0;
        let mut steps = self.steps;
        for body in bodies {
            self.visit_splits(body, length, wanted.clone(), &mut |_, starts| {
                steps += starts.len();
                extent = hull(extent.clone(), starts);
            });
        }
        self.steps = steps;
        self.grammar.limits().check(Limit::ChartSteps, steps)?;

        row.first = extent.start;
        row.cells.clear();
        row.cells.resize(extent.len(), None);
        for body in bodies {
            self.visit_splits(body, length, extent.clone(), &mut |borders, starts| {
                let cells = &mut row.cells[starts.start - extent.start..][..starts.len()];
                self.apply_split(body, borders, starts.start, cells);
            });
        }
        row.trim();
        self.rows[number] = row;
        Ok(())
    }

    /// Visits the splits of `length` words, those in which the last symbols are shortest first. That is the order
    /// in which they win ties.
    fn visit_splits(&self, body: &Body, length: usize, starts: Range<usize>, visit: &mut VisitSplit<'_>) {
        let Some(spare) = length.checked_sub(body.fixed_words) else { return };
        if spare > 0 && body.varying.is_empty() {
            return;
        }
        let mut borders: SmallVec<[usize; 8]> = smallvec![length; body.symbols.len() + 1];
        self.place_symbols(body, body.symbols.len(), spare, starts, &mut borders, visit);
    }

    /// Places the first `count` symbols, from the last of them back. Those of varying length share `spare` words.
    fn place_symbols(
        &self,
        body: &Body,
        count: usize,
        spare: usize,
        starts: Range<usize>,
        borders: &mut [usize],
        visit: &mut VisitSplit<'_>,
    ) {
        if starts.is_empty() {
            return;
        }
        let Some(at) = count.checked_sub(1) else {
            debug_assert_eq!(borders[0], 0);
            return visit(borders, starts);
        };
        let SizedSymbol { symbol, length: fixed_length } = body.symbols[at];
        let shares = match fixed_length {
            Some(_) => 0..1,
            // The first to vary is the last to be placed, so it takes what is left.
            None if body.varying[0] == at => spare..spare + 1,
            None => 0..spare + 1,
        };
        for share in shares {
            let length = fixed_length.unwrap_or(share);
            let before = borders[count] - length;
            // Only those spans are left in which the child's own span lies within its row.
            let fitting = match symbol.nonterminal() {
                Some(child) => {
                    let Row { first, cells } = &self.rows[self.row_number(child, length)];
                    let start = first.saturating_sub(before);
                    let end = (first + cells.len()).saturating_sub(before);
                    start.max(starts.start)..end.min(starts.end)
                }
                None => starts.clone(),
            };
            borders[at] = before;
            self.place_symbols(body, at, spare - share, fitting, borders, visit);
        }
    }

    /// Adds what one split gives to the cells of the spans from `first` on.
    fn apply_split(&self, body: &Body, borders: &[usize], first: usize, cells: &mut [Option<A::Value>]) {
        // For each symbol, a slice that is indexed as the cells are: of the sentence, or of the child's row.
        let mut words = SmallVec::<[_; 4]>::new();
        let mut rows = SmallVec::<[_; 4]>::new();
        for (sized, ends) in body.symbols.iter().zip(borders.windows(2)) {
            match sized.symbol.kind() {
                SymbolKind::Terminal(terminal) => words.push((&self.sentence[first + ends[0]..], terminal)),
                SymbolKind::Nonterminal(child) => {
                    let row = &self.rows[self.row_number(child, ends[1] - ends[0])];
                    rows.push(&row.cells[first + ends[0] - row.first..][..cells.len()]);
                }
            }
        }
        let words = words.as_slice();
        let place = Place { words: self.words, start: first, borders };
        let step = |offset| {
            let place = Some(Place { start: first + offset, ..place });
            Step { grammar: self.grammar, id: body.rule, place }
        };
        let algebra = self.algebra;
        // With the number of arguments known, they stay in registers.
        match *rows {
            [only] => self.add_terms(words, cells, |at| algebra.apply(step(at), &[only[at].as_ref()?])),
            [left, right] => {
                self.add_terms(words, cells, |at| algebra.apply(step(at), &[left[at].as_ref()?, right[at].as_ref()?]));
            }
            _ => self.add_terms(words, cells, |at| {
                let arguments: Option<SmallVec<[_; 4]>> = rows.iter().map(|row| row[at].as_ref()).collect();
                algebra.apply(step(at), &arguments?)
            }),
        }
    }

    /// The inner loop: adds a term to each cell over which the body's terminals match.
    #[inline(always)]
    fn add_terms(
        &self,
        words: &[(&[TerminalId], TerminalId)],
        cells: &mut [Option<A::Value>],
        term: impl Fn(usize) -> Option<A::Value>,
    ) {
        for (at, cell) in cells.iter_mut().enumerate() {
            if words.iter().all(|&(sentence, terminal)| sentence[at] == terminal) {
                accumulate(self.algebra, cell, term(at));
            }
        }
    }
}
