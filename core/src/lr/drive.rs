//! The driver: Knuth's shift-reduce loop. It takes linear time, and does not recurse.
//!
//! Its stack has a frame for each symbol that is read and not yet reduced, with the state after that symbol. The top
//! state and the next token select an action. A *shift* pushes the token. A *reduction* replaces the frames of a rule's
//! body by one for its head, whose state is the GOTO of the state beneath.
//!
//! The driver keeps only states and spans. Values are the business of whoever is told of the reductions.

use alloc::vec::Vec;
use core::ops::Range;

use super::stack::Continuations;
use super::table::{Action, ParseTable, State};
use crate::lex::Token;
use crate::support::Index;

/// A symbol on the stack.
///
/// An empty one starts where the next token starts, and ends where the last one ended. So the span of
/// a rule has no skipped text at its ends, even if its first or last symbols are empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub(super) state: State,
    pub start: usize,
    pub end: usize,
}

impl Frame {
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self { state: State::default(), start, end }
    }

    #[inline]
    pub(super) fn of_state(state: State) -> Self {
        Self { state, start: 0, end: 0 }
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
    /// sentence. Default reductions may be made on the first token that does not fit.
    ///
    /// `next_token` may ask which tokens can come next.
    #[inline]
    pub fn drive<E>(
        &self,
        entry: usize,
        mut next_token: impl FnMut(Continuations<'_>) -> Token,
        mut reduce: impl FnMut(usize, Frames<'_>) -> Result<(), E>,
    ) -> Result<bool, E> {
        // That of the top frame, kept in a register.
        let mut state = self.start(entry);
        let mut frames = Vec::with_capacity(32);
        frames.push(Frame::of_state(state));
        loop {
            let Token { kind, start, end } = next_token(Continuations { table: self, frames: &frames });
            let mut is_shifted = false;
            while !is_shifted {
                let mut rule = match self.action(state, kind) {
                    Action::Shift(target) => {
                        state = target;
                        frames.push(Frame { state, start, end });
                        break;
                    }
                    Action::ShiftReduce(rule) => {
                        is_shifted = true;
                        // This frame's state is never read: the reduction takes the frame, or sets it.
                        frames.push(Frame { state, start, end });
                        rule
                    }
                    Action::Reduce(rule) => rule,
                    Action::Stop { accepts } => return Ok(accepts),
                };
                // Reduce, and go on while the GOTO leads to a state that can only reduce.
                state = loop {
                    let shape = self.shape(rule);
                    let end = frames[frames.len() - 1].end;
                    let first = frames.len() - shape.length as usize;
                    if shape.length == 0 {
                        frames.push(Frame { state, start, end });
                    }
                    reduce(rule.index(), Frames(&frames[first..]))?;
                    // The body's first frame becomes the head's, and keeps its start.
                    frames.truncate(first + 1);
                    frames[first].end = end;
                    match self.goto(frames[first - 1].state, shape) {
                        Action::Shift(target) => {
                            frames[first].state = target;
                            break target;
                        }
                        Action::ShiftReduce(outer) => rule = outer,
                        _ => unreachable!("a state has a GOTO for each head that it predicts"),
                    }
                };
            }
        }
    }
}
