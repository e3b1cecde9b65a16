//! An action's error, and where it lies.

use alloc::boxed::Box;
use core::error::Error;
use core::fmt;
use core::ops::Range;

use super::source::Source;
use super::values::Cause;
use crate::error::{ErrorKind, Location};
use crate::lr::Frames;

/// What a typed parser's action returns to put its error on a span that it has bound, and not on its
/// whole rule.
///
/// A span that is not in the input is ignored.
///
/// ```
/// use semigram::ErrorAt;
///
/// semigram::grammar! {
///     struct Port;
///     token NUM = "[0-9]+";
///     Port: u16 -> "port" digits@span:NUM {? digits.parse().map_err(|cause| ErrorAt::new(span, cause)) };
/// }
///
/// assert_eq!(Port::parse("port 80000").unwrap_err().location().map(|it| it.span()), Some(5..10));
/// ```
#[derive(Debug)]
pub struct ErrorAt {
    span: Range<usize>,
    cause: Cause,
}

impl ErrorAt {
    /// The parser's [`Action`](crate::ErrorKind::Action) error will hold `cause` itself.
    pub fn new(span: Range<usize>, cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self { span, cause: cause.into() }
    }
}

impl fmt::Display for ErrorAt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

/// It stands for its cause, and so has the same source.
impl Error for ErrorAt {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.cause.source()
    }
}

/// The error of an action, where it asks to be, or else on its rule.
pub fn action_error(cause: Cause, input: &(impl Source + ?Sized), rule: Location) -> crate::Error {
    let (source, location) = match cause.downcast::<ErrorAt>() {
        Ok(placed) => (placed.cause, input.place(placed.span).unwrap_or(rule)),
        Err(cause) => (cause, rule),
    };
    ErrorKind::Action { location, source }.into()
}

/// An action's error, with the positions of its rule.
#[derive(Debug)]
pub struct Failure(Box<(Cause, Range<usize>)>);

impl Failure {
    /// The failure of the rule that has these frames.
    #[cold]
    pub fn new(cause: Cause, frames: Frames<'_>) -> Self {
        Self(Box::new((cause, frames.whole())))
    }

    pub fn locate(self, source: &(impl Source + ?Sized)) -> crate::Error {
        let (cause, rule) = *self.0;
        action_error(cause, source, source.location(rule))
    }
}
