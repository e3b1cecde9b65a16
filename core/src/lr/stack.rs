//! Which tokens can come next.
//!
//! A state alone cannot say: its lookaheads are merged with those of other contexts, and its default reduces on any
//! token. But neither ever lets a wrong token be *shifted*. So a token is tried: the reductions that it causes are made
//! on an overlay of the stack, until it is shifted or refused. That takes as many steps as the parser would.
//!
//! The answer is exact, with one exception. If `!X` or yacc's way rules out every way to finish some phrase in its
//! context, the tokens that begin that phrase still count, and the refusal comes where the restriction applies.

use alloc::vec;
use alloc::vec::Vec;

use super::drive::Frame;
use super::table::{Action, ParseTable, State};
use crate::lex::Kind;

/// A view of a parser between two tokens.
#[derive(Clone, Copy, Debug)]
pub struct Continuations<'a> {
    pub(super) table: &'a ParseTable,
    pub(super) frames: &'a [Frame],
}

/// The stack after some steps: the first `kept` frames, then `pushed`, and then `top`.
struct Overlay {
    kept: usize,
    /// Only ε-rules fill this, so most tokens are tried without an allocation.
    pushed: Vec<State>,
    top: State,
}

impl Continuations<'_> {
    /// Whether a token of this kind can continue the input so far; for [`Kind::END`], whether that is a sentence.
    #[inline]
    pub fn admits(self, kind: Kind) -> bool {
        match self.table.action(self.state(), kind) {
            Action::Shift(_) | Action::ShiftReduce(_) => true,
            Action::Stop { accepts } => accepts,
            Action::Reduce(_) => self.simulate(kind).is_some(),
        }
    }

    /// The state on top of the stack.
    #[inline]
    fn state(self) -> State {
        self.frames[self.frames.len() - 1].state
    }

    /// The stack after a token, as the driver would leave it; `None` if the token is refused.
    fn simulate(self, kind: Kind) -> Option<Overlay> {
        let mut stack = Overlay { kept: self.frames.len() - 1, pushed: Vec::new(), top: self.state() };
        loop {
            let mut action = self.table.action(stack.top, kind);
            let is_shifted = matches!(action, Action::Shift(_) | Action::ShiftReduce(_));
            // Follow the action, and the GOTOs after it, until a state is pushed.
            loop {
                // The last symbol of a `ShiftReduce` is never pushed.
                let (rule, not_pushed) = match action {
                    Action::Stop { accepts } => return accepts.then_some(stack),
                    Action::Shift(target) => break self.push(&mut stack, target),
                    Action::ShiftReduce(rule) => (self.table.shape(rule), 1),
                    Action::Reduce(rule) => (self.table.shape(rule), 0),
                };
                for _ in not_pushed..rule.length {
                    self.pop(&mut stack);
                }
                action = self.table.goto(stack.top, rule);
            }
            if is_shifted {
                return Some(stack);
            }
        }
    }

    fn push(self, stack: &mut Overlay, state: State) {
        let covered = core::mem::replace(&mut stack.top, state);
        if stack.pushed.is_empty() && self.frames.get(stack.kept).is_some_and(|frame| frame.state == covered) {
            stack.kept += 1;
        } else {
            stack.pushed.push(covered);
        }
    }

    fn pop(self, stack: &mut Overlay) {
        stack.top = stack.pushed.pop().unwrap_or_else(|| {
            stack.kept -= 1;
            self.frames[stack.kept].state
        });
    }
}

/// A parser that runs no actions and keeps no spans. It explains refusals.
#[derive(Clone, Debug)]
pub struct Stack<'a> {
    table: &'a ParseTable,
    frames: Vec<Frame>,
}

impl<'a> Stack<'a> {
    pub fn new(table: &'a ParseTable, entry: usize) -> Self {
        Self { table, frames: vec![Frame::of_state(table.start(entry))] }
    }

    #[inline]
    pub fn continuations(&self) -> Continuations<'_> {
        Continuations { table: self.table, frames: &self.frames }
    }

    /// See [`Continuations::admits`].
    pub fn admits(&self, kind: Kind) -> bool {
        self.continuations().admits(kind)
    }

    /// Reads a token if it fits, and returns whether it did. A token that does not fit changes nothing.
    pub fn read(&mut self, kind: Kind) -> bool {
        let Some(Overlay { kept, pushed, top }) = self.continuations().simulate(kind) else { return false };
        self.frames.truncate(kept);
        self.frames.extend(pushed.into_iter().chain([top]).map(Frame::of_state));
        true
    }
}
