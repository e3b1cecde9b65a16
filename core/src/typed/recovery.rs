//! What `parse_recovering` is given by the macro, and what it gives to its caller.

use alloc::vec::Vec;
use core::fmt;

use crate::error::{Error, Limits};
use crate::support::{Record, Rows, Table, tables};

/// What a typed parser's `parse_recovering` gives: all errors, and a value all the same.
///
/// ```
/// semigram::grammar! {
///     struct Sum;
///     token NUM = "[0-9]+";
///     Sum: u32 -> a:Sum "+" b:Term { a + b } | Term;
///     Term: u32 -> n:NUM {? n.parse::<u32>() } | "(" Sum ")";
/// }
///
/// let recovered = Sum::parse_recovering("(1 + 2");
/// assert_eq!(recovered.value, Some(3));
/// assert_eq!(recovered.errors[0].repair()[0].to_string(), "insert `)`");
/// ```
#[derive(Debug)]
#[must_use = "it holds the errors"]
#[non_exhaustive]
pub struct Recovered<T> {
    /// That of the repaired input. There is none if an action failed and no `#[error]` value stands in, or if the
    /// input could not be repaired.
    pub value: Option<T>,
    /// The syntax errors from left to right, and then those of actions. The first is the one that `parse` gives.
    /// It is empty just if `parse` succeeds.
    pub errors: Vec<Error>,
}

impl<T> Recovered<T> {
    /// A parse that gives no value returns its last error.
    #[doc(hidden)]
    pub fn new(outcome: Result<Option<T>, Error>, mut errors: Vec<Error>) -> Self {
        let value = outcome.unwrap_or_else(|last| {
            errors.push(last);
            None
        });
        Self { value, errors }
    }
}

/// A symbol in the body of a written rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Part {
    /// The number of the stack on which its value waits.
    pub stack: Option<usize>,
    /// Whether it is a token that closes something.
    pub is_closing: bool,
    /// Whether it closes or separates. To insert such a token changes nothing that an action could object to.
    pub is_punctuation: bool,
    /// The place in the body of what it closes. For a nonterminal, that is what its last token may close.
    pub opening: Option<usize>,
}

impl Record for Part {
    const BYTES: usize = <((Option<usize>, bool), (bool, Option<usize>))>::BYTES;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let ((stack, is_punctuation), (is_closing, opening)) = Record::read(bytes);
        Self { stack, is_closing, is_punctuation, opening }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        ((self.stack, self.is_punctuation), (self.is_closing, self.opening)).write(bytes);
    }
}

tables! {
    /// What recovery needs of a typed parser, on either engine.
    pub struct RecoveryTables {
        /// For each terminal, its shortest text, and the penalty of inserting it.
        pub texts: Rows<u8>,
        pub penalties: Table<u8>,
        /// For each rule that an engine reduces, the written one.
        pub written_as: Table<u32>,
        /// For each written rule.
        pub bodies: Rows<Part>,
        /// For each written rule, the number of its head's `#[error]` alternative.
        pub error_values: Table<Option<usize>>,
    }
}

/// The numbers of the rules, and those that move values out of the way of sugar, lie below this.
const FIRST_NUMBER: usize = 3 << 30;

/// The number by which the actions are told to drop the last value of a stack.
#[inline]
pub fn discard_number(stack: usize) -> usize {
    FIRST_NUMBER + 2 * stack
}

/// The number by which they are told to run an `#[error]` alternative.
#[inline]
pub fn error_value_number(alternative: usize) -> usize {
    FIRST_NUMBER + 2 * alternative + 1
}

/// One call of `parse_recovering`.
pub struct Recovery<'a> {
    pub tables: &'a RecoveryTables,
    /// Whether the actions can do with an inserted token of this terminal.
    pub can_invent: fn(usize) -> bool,
    pub limits: Limits,
    pub errors: &'a mut Vec<Error>,
}

impl fmt::Debug for Recovery<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recovery").finish_non_exhaustive()
    }
}
