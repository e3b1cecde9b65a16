//! Runs the actions of a typed parser from its LR table, and explains a refusal.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::placed::action_error;
use super::source::Source;
use super::values::Cause;
use crate::error::{Error, ErrorKind, Expected, SyntaxError};
use crate::lex::{Kind, Lexicon};
use crate::lr::{Frames, ParseTable, Stack};

/// An action's error, with the positions of its rule.
#[derive(Debug)]
pub struct Failure(Box<(Cause, Range<usize>)>);

impl Failure {
    /// The failure of the rule that has these frames.
    #[cold]
    pub fn new(cause: Cause, frames: Frames<'_>) -> Self {
        Self(Box::new((cause, frames.whole())))
    }

    pub fn locate(self, source: &(impl Source + ?Sized)) -> Error {
        let (cause, rule) = *self.0;
        action_error(cause, source, source.location(rule))
    }
}

/// What to do with an input that has several trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trees {
    /// Take the best.
    Best,
    /// Fail.
    Unique,
}

/// Parses with an LR table, from its start symbol number `entry`.
#[inline]
pub fn run_table<S: Source + ?Sized>(
    table: &ParseTable,
    entry: usize,
    lexicon: &Lexicon,
    source: &S,
    reduce: impl FnMut(usize, Frames<'_>) -> Result<(), Failure>,
) -> Result<(), Error> {
    let mut next_token = source.stream(lexicon);
    let outcome = table.drive(
        entry,
        #[inline(always)]
        |_| next_token(),
        reduce,
    );
    if let Ok(true) = outcome {
        return Ok(());
    }
    // A syntax error anywhere goes before the failure of an action, as it does on a chart.
    match (refusal(table, entry, lexicon, source), outcome) {
        (Some(error), _) => Err(ErrorKind::Syntax(error).into()),
        (None, Err(failure)) => Err(failure.locate(source)),
        (None, Ok(_)) => unreachable!("the same table refuses the same input"),
    }
}

/// Reads the input again with no actions, so that success has to keep nothing for the sake of failure.
#[cold]
fn refusal(
    table: &ParseTable,
    entry: usize,
    lexicon: &Lexicon,
    source: &(impl Source + ?Sized),
) -> Option<SyntaxError> {
    let mut stack = Stack::new(table, entry);
    let mut next_token = source.stream(lexicon);
    let refused = loop {
        let token = next_token();
        if !stack.read(token.kind) {
            break token;
        }
        if token.kind == Kind::END {
            return None;
        }
    };
    let (location, found) = if refused.kind == Kind::END {
        (source.location(refused.start..refused.start), None)
    } else {
        (source.location(refused.start..refused.end), Some(source.spelling(refused).to_owned()))
    };
    Some(SyntaxError { location, found, expected: expected(&stack, lexicon) })
}

/// All that could come next, sorted.
fn expected(stack: &Stack<'_>, lexicon: &Lexicon) -> Vec<Expected> {
    let mut expected = Vec::new();
    for terminal in 0..lexicon.names.len() {
        if stack.admits(Kind::of(terminal)) {
            expected.push(lexicon.expected(terminal));
        }
    }
    if stack.admits(Kind::END) {
        expected.push(Expected::End);
    }
    expected.sort_unstable();
    expected
}
