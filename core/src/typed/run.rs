//! Runs the actions of a typed parser from its LR table, and explains a refusal.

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
    debug_assert!(!lexicon.lexer.options().is_contextual);
    run::<S, false>(table, entry, lexicon, source, reduce)
}

/// Likewise, with a contextual lexer. Showing it the parser costs JSON 5% more instructions, so others do not.
#[inline]
pub fn run_contextual_table<S: Source + ?Sized>(
    table: &ParseTable,
    entry: usize,
    lexicon: &Lexicon,
    source: &S,
    reduce: impl FnMut(usize, Frames<'_>) -> Result<(), Failure>,
) -> Result<(), Error> {
    run::<S, true>(table, entry, lexicon, source, reduce)
}

#[inline]
fn run<S: Source + ?Sized, const CONTEXTUAL: bool>(
    table: &ParseTable,
    entry: usize,
    lexicon: &Lexicon,
    source: &S,
    reduce: impl FnMut(usize, Frames<'_>) -> Result<(), Failure>,
) -> Result<(), Error> {
    let outcome = table.drive(entry, source.stream::<CONTEXTUAL>(lexicon), reduce);
    if let Ok(true) = outcome {
        return Ok(());
    }
    // A syntax error anywhere goes before the failure of an action, as it does on a chart.
    match (refusal(table, entry, lexicon, source), outcome) {
        (Some(error), _) => Err(source.blame(ErrorKind::Syntax(error).into())),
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
    let mut next_token = source.stream::<true>(lexicon);
    let mut previous_end = 0;
    let refused = loop {
        let token = next_token(stack.continuations());
        if !stack.read(token.kind) {
            break token;
        }
        if token.kind == Kind::END {
            return None;
        }
        previous_end = token.end;
    };
    let (location, found) = if refused.kind == Kind::END {
        (source.location(refused.start..refused.start), None)
    } else {
        (source.location(refused.start..refused.end), Some(source.spelling(refused)))
    };
    let mut error = SyntaxError::new(location, found, expected(&stack, lexicon));
    lexicon.complete(&mut error, source.text(), previous_end);
    Some(error)
}

/// All that could come next.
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
    expected
}
