//! Which tokens can come next.
//!
//! A state alone cannot say: its lookaheads are merged with those of other contexts, and its default reduces on any
//! token. But neither ever lets a wrong token be *shifted*. So a token is tried: the reductions that it causes are made
//! on an overlay of the stack, until it is shifted or refused. That takes as many steps as the parser would.
//!
//! The answer is exact, with one exception. If `!X` or yacc's way rules out every way to finish some phrase in its
//! context, the tokens that begin that phrase still count, and the refusal comes where the restriction applies.

use alloc::vec::Vec;

use super::frame::Frame;
use super::table::{Action, Goto, ParseTable, RuleId, State};
use crate::lex::Kind;

/// A view of a parser between two tokens.
#[derive(Clone, Copy, Debug)]
pub struct Continuations<'a> {
    pub(super) table: &'a ParseTable,
    /// Those after the `top` one mean nothing.
    pub(super) frames: &'a [Frame],
    pub(super) top: usize,
}

impl Continuations<'_> {
    /// Whether a token of this kind can continue the input so far; for [`Kind::END`], whether that is a sentence.
    #[inline]
    pub fn admits(self, kind: Kind) -> bool {
        match self.table.action(self.frames[self.top].state, kind) {
            Action::Shift(_) | Action::ShiftReduce(_) => true,
            Action::Stop { accepts } => accepts,
            Action::Reduce(rule) => self.admits_after(rule, kind),
        }
    }

    /// Likewise, for a token that is known to cause the reduction of `rule` first.
    #[inline]
    pub(super) fn admits_after(self, mut rule: RuleId, kind: Kind) -> bool {
        // The stack is the first `kept` frames, then `pushed`, and then `top`. Only ε-rules fill `pushed`, so most tokens are tried
        // without an allocation.
        let mut kept = self.top;
        let mut pushed: Vec<State> = Vec::new();
        let mut top = self.frames[kept].state;
        loop {
            let shape = self.table.shape(rule);
            if let Some(popped) = (shape.length as usize).checked_sub(1) {
                let own = popped.min(pushed.len());
                pushed.truncate(pushed.len() - own);
                kept -= popped - own;
            } else if pushed.is_empty() && self.frames.get(kept).is_some_and(|frame| frame.state == top) {
                // An ε-rule pops nothing, so `top` stays. Here the real stack still has it, and no copy is needed.
                kept += 1;
            } else {
                pushed.push(top);
            }
            let uncovered = pushed.last().copied().unwrap_or_else(|| self.frames[kept - 1].state);
            rule = match self.table.goto(uncovered, shape) {
                Goto::State(target) => {
                    top = target;
                    match self.table.action(top, kind) {
                        Action::Shift(_) | Action::ShiftReduce(_) => return true,
                        Action::Stop { accepts } => return accepts,
                        Action::Reduce(rule) => rule,
                    }
                }
                Goto::Reduce(outer) => outer,
            };
        }
    }
}
