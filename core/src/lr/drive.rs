//! The driver. It keeps states and spans; values are the business of whoever is told of reductions.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::table::{Action, ParseTable, Row};
use crate::lex::{Kind, Token};
use crate::support::Index;

/// A symbol on the stack.
///
/// An empty one starts where the next token starts, and ends where the last one ended. So the span of
/// a rule has no skipped text at its ends, even if its first or last symbols are empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    row: Row,
    pub start: usize,
    pub end: usize,
}

impl Frame {
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self { row: Row::default(), start, end }
    }
}

/// The symbols of the rule that is being reduced. An ε-rule has one, which is empty.
#[derive(Clone, Copy, Debug)]
pub struct Frames<'a>(pub &'a [Frame]);

impl Frames<'_> {
    /// What one symbol covers.
    #[inline]
    pub fn span(self, at: usize) -> Range<usize> {
        Frames(&self.0[at..=at]).whole()
    }

    /// What the rule covers.
    #[inline]
    pub fn whole(self) -> Range<usize> {
        let start = self.0[0].start;
        start..self.0[self.0.len() - 1].end.max(start)
    }
}

impl ParseTable {
    /// Reads tokens, and calls `reduce` for each rule, children first. Returns whether they are a
    /// sentence. Some rules may be reduced after the first token that does not fit.
    #[inline]
    pub fn drive<E>(
        &self,
        entry: usize,
        mut next: impl FnMut() -> Token,
        mut reduce: impl FnMut(usize, Frames<'_>) -> Result<(), E>,
    ) -> Result<bool, E> {
        let mut row = self.start(entry);
        let mut frames = Vec::with_capacity(32);
        frames.push(Frame { row, start: 0, end: 0 });
        loop {
            let Token { kind, start, end } = next();
            let mut is_read = false;
            while !is_read {
                let mut rule = match self.action(row, kind) {
                    Action::Shift(target) => {
                        row = target;
                        frames.push(Frame { row, start, end });
                        break;
                    }
                    Action::Finish(rule) => {
                        is_read = true;
                        frames.push(Frame { row, start, end });
                        rule
                    }
                    Action::Reduce(rule) => rule,
                    Action::Stop { accepts } => return Ok(accepts),
                };
                row = loop {
                    let ((length, head), end) = (self.shape(rule), frames[frames.len() - 1].end);
                    let first = frames.len() - length;
                    if length == 0 {
                        frames.push(Frame { row, start, end });
                    }
                    reduce(rule.index(), Frames(&frames[first..]))?;
                    frames.truncate(first + 1);
                    frames[first].end = end;
                    match self.after(frames[first - 1].row, head) {
                        Action::Shift(target) => {
                            frames[first].row = target;
                            break target;
                        }
                        Action::Finish(outer) => rule = outer,
                        _ => unreachable!("a predicted head can be shifted"),
                    }
                };
            }
        }
    }
}

/// A parser's states alone, on which a token can be tried without harm. It explains refusals.
#[derive(Debug)]
pub struct Stack<'a> {
    table: &'a ParseTable,
    rows: Vec<Row>,
}

impl<'a> Stack<'a> {
    pub fn new(table: &'a ParseTable, entry: usize) -> Self {
        Self { table, rows: vec![table.start(entry)] }
    }

    pub fn admits(&self, kind: Kind) -> bool {
        self.after(kind).is_some()
    }

    /// Reads a token if it fits, and returns whether it did.
    pub fn read(&mut self, kind: Kind) -> bool {
        self.after(kind).map(|(kept, added)| drop(self.rows.splice(kept.., added))).is_some()
    }

    /// How many states stay after a token, and those that come on top of them.
    fn after(&self, kind: Kind) -> Option<(usize, Vec<Row>)> {
        let (mut kept, mut added) = (self.rows.len(), Vec::new());
        let top = |kept: usize, added: &[Row]| added.last().copied().unwrap_or(self.rows[kept - 1]);
        let (mut action, mut is_of_token, mut is_read) = (self.table.action(top(kept, &added), kind), true, false);
        loop {
            is_read |= is_of_token && matches!(action, Action::Shift(_) | Action::Finish(_));
            let (rule, unstacked) = match action {
                Action::Stop { accepts } => return accepts.then_some((kept, added)),
                Action::Shift(row) => {
                    added.push(row);
                    if is_read {
                        return Some((kept, added));
                    }
                    (action, is_of_token) = (self.table.action(row, kind), true);
                    continue;
                }
                Action::Finish(rule) => (rule, 1),
                Action::Reduce(rule) => (rule, 0),
            };
            let (length, head) = self.table.shape(rule);
            kept -= (length - unstacked).saturating_sub(added.len());
            added.truncate(added.len().saturating_sub(length - unstacked));
            (action, is_of_token) = (self.table.after(top(kept, &added), head), false);
        }
    }
}
