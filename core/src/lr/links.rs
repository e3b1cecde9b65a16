//! The reductions of sugar that the tables have put off.
//!
//! Where `X?`, `X*` or a group would need lookahead, the tables have its rule as a right-linear chain of *links*.
//! `A -> x B? y` becomes `A -> x L` and `L -> B y | y`. The links are all reduced at the end of the rule, from right to
//! left. But the actions know only the written rules, and must make `Some` of `B` before `y` is on their stacks.
//!
//! So each link has a *script*: its symbols, with the written reductions between them. As the links are reduced, the
//! values of their symbols are *set aside*. After the last link the scripts are replayed from left to right, and each
//! value is *restored* in its turn. The actions are told of both as of rules, by numbers that no rule has.
//!
//! Above, the script of `L -> B y` is: `B`; reduce `B? -> B`; `y`; reduce `A -> x B? y`.

use alloc::vec::Vec;

use super::frame::{Frame, Frames, Mark};
use super::table::{ParseTable, RuleId};
use crate::support::{Index, Record};

/// A step of a link's script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The next symbol of the link's body, by its number in the grammar.
    Symbol(u32),
    /// A written rule, over the last `length` symbols.
    Reduce { rule: RuleId, length: u32 },
    /// It opens the script of a chain's first link, which is reduced last.
    Replay,
}

const SYMBOL: u32 = u32::MAX;
const REPLAY: u32 = u32::MAX - 1;

impl Record for Step {
    const BYTES: usize = 8;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        match <(u32, u32)>::read(bytes) {
            (SYMBOL, symbol) => Self::Symbol(symbol),
            (REPLAY, _) => Self::Replay,
            (rule, length) => Self::Reduce { rule: RuleId::new(rule as usize), length },
        }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        match self {
            Self::Symbol(symbol) => (SYMBOL, symbol).write(bytes),
            Self::Replay => (REPLAY, 0_u32).write(bytes),
            Self::Reduce { rule, length } => (rule, length).write(bytes),
        }
    }
}

/// The tables keep a rule's number in 30 bits.
pub(crate) const AFTER_ALL_RULES: usize = 1 << 30;

/// The number by which the actions are told to take a symbol's value off its stack for a while.
#[inline]
pub fn set_aside_number(symbol: usize) -> usize {
    AFTER_ALL_RULES + 2 * symbol
}

/// The number by which they are told to put it back.
#[inline]
pub fn restore_number(symbol: usize) -> usize {
    set_aside_number(symbol) + 1
}

/// Turns the reductions of a table into those of the written rules, with their frames. Without `LINKS` they are the same.
#[inline]
pub fn in_written_order<const LINKS: bool, E>(
    table: &ParseTable,
    mut reduce: impl FnMut(usize, Frames<'_>) -> Result<Mark, E>,
) -> impl FnMut(usize, Frames<'_>) -> Result<Mark, E> {
    debug_assert!(LINKS || !table.has_links());
    let mut chain = Chain::default();
    #[inline(always)]
    move |rule, frames| {
        if LINKS && let Some(script) = table.script(rule) {
            return chain.reduce_link(script, frames.0, &mut reduce);
        }
        reduce(rule, frames)
    }
}

/// The chain that is being reduced. No other rule is reduced between its links.
#[derive(Default)]
struct Chain {
    /// The steps of its links so far, with the next one last. A symbol has its frame, and an ε-rule the next one.
    pending: Vec<(Step, Frame)>,
    /// The stack of the replay.
    frames: Vec<Frame>,
}

impl Chain {
    fn reduce_link<E>(
        &mut self,
        script: impl DoubleEndedIterator<Item = Step> + Clone,
        frames: &[Frame],
        reduce: &mut impl FnMut(usize, Frames<'_>) -> Result<Mark, E>,
    ) -> Result<Mark, E> {
        // The body may have one more symbol than the script: the next link.
        let mut unseen = script.clone().filter(|step| matches!(step, Step::Symbol(_))).count();
        for step in script.rev() {
            match step {
                Step::Symbol(symbol) => {
                    unseen -= 1;
                    reduce(set_aside_number(symbol as usize), Frames(&frames[unseen..=unseen]))?;
                    self.pending.push((step, frames[unseen]));
                }
                // An ε-rule can only stand at the start of a link.
                Step::Reduce { .. } => self.pending.push((step, frames[0])),
                Step::Replay => return self.replay(reduce),
            }
        }
        Ok(Mark::default())
    }

    fn replay<E>(&mut self, reduce: &mut impl FnMut(usize, Frames<'_>) -> Result<Mark, E>) -> Result<Mark, E> {
        self.frames.clear();
        while let Some((step, frame)) = self.pending.pop() {
            match step {
                Step::Symbol(symbol) => {
                    reduce(restore_number(symbol as usize), Frames(&[frame]))?;
                    self.frames.push(frame);
                }
                Step::Reduce { rule, length } => {
                    let first = self.frames.len() - length as usize;
                    let end = self.frames.last().map_or(frame.start, |last| last.end);
                    if length == 0 {
                        self.frames.push(Frame::new(frame.start, end));
                    }
                    self.frames[first].mark = reduce(rule.index(), Frames(&self.frames[first..]))?;
                    self.frames.truncate(first + 1);
                    self.frames[first].end = end;
                }
                Step::Replay => unreachable!("it is never pending"),
            }
        }
        Ok(self.frames[0].mark)
    }
}
