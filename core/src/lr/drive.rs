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
use super::table::{Action, Goto, ParseTable};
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
    /// A token that does not fit may cause default reductions first, unless the driver is `CAREFUL`. Recovery
    /// needs that, since it goes on from the stack as the token found it.
    #[inline]
    pub fn run<const CAREFUL: bool, E>(
        &mut self,
        mut next_token: impl FnMut(Continuations<'_>) -> Lookahead,
        mut reduce: impl FnMut(usize, Frames<'_>) -> Result<Mark, E>,
    ) -> Result<Halt, E> {
        let table = self.table;
        let mut stack = Stack { top: self.frames.len() - 1, room: core::mem::take(&mut self.frames) };
        // That of the top frame, kept in a register.
        let mut state = stack.room[stack.top].state;
        let halt = 'tokens: loop {
            let Lookahead { kind, frame: token } = next_token(stack.continuations(table));
            let refused = Halt::Refused(Token { kind, start: token.start, end: token.end });
            let mut must_check = CAREFUL;
            let mut is_shifted = false;
            while !is_shifted {
                let mut rule = match table.action(state, kind) {
                    Action::Shift(target) => {
                        state = target;
                        stack.push(Frame { state, ..token });
                        break;
                    }
                    Action::ShiftReduce(rule) => {
                        is_shifted = true;
                        // This frame's state is never read: the reduction takes the frame, or sets it.
                        stack.push(token);
                        rule
                    }
                    Action::Reduce(rule) => {
                        if must_check && !stack.continuations(table).admits_after(rule, kind) {
                            break 'tokens refused;
                        }
                        must_check = false;
                        rule
                    }
                    Action::Stop { accepts: true } => break 'tokens Halt::Accepted,
                    Action::Stop { accepts: false } => break 'tokens refused,
                };
                // No reduction changes where the top frame ends.
                let end = stack.room[stack.top].end;
                // Reduce, and go on while the GOTO leads to a state that can only reduce.
                state = loop {
                    let shape = table.shape(rule);
                    let beneath = stack.top - shape.length as usize;
                    if shape.length == 0 {
                        stack.push(Frame::new(token.start, end));
                    }
                    let [uncovered, body @ ..] = &mut stack.room[beneath..stack.top + 1] else { unreachable!() };
                    let goto = table.goto(uncovered.state, shape);
                    let mark = reduce(rule.index(), Frames(body))?;
                    // The body's first frame becomes the head's, and keeps its start.
                    let head = &mut body[0];
                    head.end = end;
                    head.mark = mark;
                    stack.top = beneath + 1;
                    match goto {
                        Goto::State(target) => {
                            head.state = target;
                            break target;
                        }
                        Goto::Reduce(outer) => rule = outer,
                    }
                };
            }
        };
        self.frames = stack.room;
        self.frames.truncate(stack.top + 1);
        Ok(halt)
    }
}

/// A vector that never shrinks, and whose address is never taken, so that it can stay in registers.
struct Stack {
    room: Vec<Frame>,
    top: usize,
}

impl Stack {
    #[inline(always)]
    fn push(&mut self, frame: Frame) {
        self.top += 1;
        if self.top >= self.room.len() {
            self.room = with_more_room(core::mem::take(&mut self.room));
        }
        self.room[self.top] = frame;
    }

    #[inline(always)]
    fn continuations<'a>(&'a self, table: &'a ParseTable) -> Continuations<'a> {
        Continuations { table, frames: &self.room, top: self.top }
    }
}

#[cold]
fn with_more_room(mut frames: Vec<Frame>) -> Vec<Frame> {
    frames.reserve(1);
    frames.resize(frames.capacity().min(frames.len() + 4096), Frame::default());
    frames
}
