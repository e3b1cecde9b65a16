//! The driver: Knuth's shift-reduce loop. It takes linear time, and does not recurse.
//!
//! Its stack has a frame for each symbol that is read and not yet reduced, with the state after that symbol. The top
//! state and the next token select an action. A *shift* pushes the token. A *reduction* replaces the frames of a rule's
//! body by one for its head, whose state is the GOTO of the state beneath.
//!
//! The driver keeps only states and spans. Values are the business of whoever is told of the reductions.

use alloc::vec::Vec;

use super::frame::{Frame, Frames, Lookahead, Mark};
use super::stack::Continuations;
use super::table::{Action, ParseTable};
use crate::lex::Token;
use crate::support::Index;

/// A parser between two tokens.
#[derive(Debug)]
pub struct Driver<'a> {
    table: &'a ParseTable,
    frames: Vec<Frame>,
}

/// Why the driver has stopped.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    Accepted,
    /// This token does not fit. The driver can go on with others.
    Refused(Token),
}

impl<'a> Driver<'a> {
    /// Before the first token of the start symbol number `entry`.
    #[inline]
    pub fn new(table: &'a ParseTable, entry: usize) -> Self {
        let mut frames = Vec::with_capacity(32);
        frames.push(Frame { state: table.start(entry), ..Frame::default() });
        Self { table, frames }
    }

    /// The stack, from the bottom.
    #[inline]
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// Reads tokens, and calls `reduce` for each rule, children first. That gives the mark of the rule's head.
    /// `next_token` may ask which tokens can come next.
    ///
    /// A token that does not fit may cause default reductions first, unless the driver is `CAREFUL`.
    #[inline]
    pub fn run<const CAREFUL: bool, E>(
        &mut self,
        mut next_token: impl FnMut(Continuations<'_>) -> Lookahead,
        mut reduce: impl FnMut(usize, Frames<'_>) -> Result<Mark, E>,
    ) -> Result<Halt, E> {
        let table = self.table;
        let mut frames = core::mem::take(&mut self.frames);
        // That of the top frame, kept in a register.
        let mut state = frames[frames.len() - 1].state;
        let halt = 'tokens: loop {
            let Lookahead { kind, frame: token } = next_token(Continuations { table, frames: &frames });
            let refused = Halt::Refused(Token { kind, start: token.start, end: token.end });
            let mut must_check = CAREFUL;
            let mut is_shifted = false;
            while !is_shifted {
                let mut rule = match table.action(state, kind) {
                    Action::Shift(target) => {
                        state = target;
                        frames.push(Frame { state, ..token });
                        break;
                    }
                    Action::ShiftReduce(rule) => {
                        is_shifted = true;
                        // This frame's state is never read: the reduction takes the frame, or sets it.
                        frames.push(token);
                        rule
                    }
                    Action::Reduce(rule) => {
                        if must_check && !(Continuations { table, frames: &frames }).admits_after(rule, kind) {
                            break 'tokens refused;
                        }
                        must_check = false;
                        rule
                    }
                    Action::Stop { accepts: true } => break 'tokens Halt::Accepted,
                    Action::Stop { accepts: false } => break 'tokens refused,
                };
                // Reduce, and go on while the GOTO leads to a state that can only reduce.
                state = loop {
                    let shape = table.shape(rule);
                    let end = frames[frames.len() - 1].end;
                    let first = frames.len() - shape.length as usize;
                    if shape.length == 0 {
                        frames.push(Frame::new(token.start, end));
                    }
                    let mark = reduce(rule.index(), Frames(&frames[first..]))?;
                    // The body's first frame becomes the head's, and keeps its start.
                    frames.truncate(first + 1);
                    frames[first].end = end;
                    frames[first].mark = mark;
                    match table.goto(frames[first - 1].state, shape) {
                        Action::Shift(target) => {
                            frames[first].state = target;
                            break target;
                        }
                        Action::ShiftReduce(outer) => rule = outer,
                        _ => unreachable!("a state has a GOTO for each head that it predicts"),
                    }
                };
            }
        };
        self.frames = frames;
        Ok(halt)
    }
}
