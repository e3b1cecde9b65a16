//! The one error type, and the data that it carries.

mod diagnostic;
mod limits;
mod repair;
mod report;
mod syntax;
#[cfg(feature = "std")]
mod watch;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;
#[cfg(feature = "std")]
use std::{io, path::PathBuf, sync::LazyLock};

pub use diagnostic::{Diagnostic, Problem, Severity, Site};
pub use limits::{Limit, Limits, Pace};
use repair::Repair;
pub use repair::{TokenEdit, Unclosed};
pub use report::Ambiguity;
pub(crate) use syntax::Flaw;
pub use syntax::{Expected, Location, SyntaxError};
#[cfg(feature = "std")]
pub use watch::Cancellation;

/// What every fallible call returns. `Display` gives the cause, and [`kind`](Self::kind) the data.
///
/// ```
/// semigram::grammar! { struct Greeting; Greeting -> "good" ("day" | "night"); }
///
/// let error = Greeting::parse("good good").unwrap_err();
/// assert!(error.is_refusal());
/// assert_eq!(error.to_string(), r#"line 1, column 6: found "good", expected "day" or "night""#);
/// ```
pub struct Error(Box<Cause>);

enum Cause {
    Known(ErrorKind),
    /// A limit that was exceeded at this place in a file.
    Placed(ErrorKind, Site),
    /// An error that a parser has recovered from.
    Repaired(ErrorKind, Repair),
    /// Finding what was expected costs more than a parse, so it waits until someone looks.
    #[cfg(feature = "std")]
    Refusal(LazyLock<Error, Box<dyn FnOnce() -> Error + Send>>),
}

/// The cause of an [`Error`].
///
/// ```
/// use semigram::ErrorKind;
///
/// semigram::grammar! { struct Byte; token NUM = "[0-9]+"; Byte: u8 -> digits:NUM {? digits.parse() }; }
///
/// assert!(matches!(Byte::parse("x").unwrap_err().kind(), ErrorKind::Syntax(_)));
/// assert!(matches!(Byte::parse("256").unwrap_err().kind(), ErrorKind::Action { .. }));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A grammar, an automaton or a weight has these mistakes.
    Invalid(Vec<Diagnostic>),
    /// The input is not in the grammar's language.
    Syntax(SyntaxError),
    /// The input has several trees, where just one was asked for.
    Ambiguous(Ambiguity),
    /// An action of a typed parser failed.
    #[non_exhaustive]
    Action {
        /// What its rule covers, or what an [`ErrorAt`](crate::ErrorAt) names.
        location: Location,
        /// What it returned.
        source: Box<dyn core::error::Error + Send + Sync>,
    },
    /// A lexer that was given to [`Tokens::lazy`](crate::Tokens::lazy) failed.
    #[non_exhaustive]
    Lexer {
        /// The bytes that it gave with its error.
        location: Location,
        /// Its error.
        source: Box<dyn core::error::Error + Send + Sync>,
    },
    /// An infinite sum has no value, or there is no best derivation.
    #[non_exhaustive]
    Diverges {
        /// The symbols or states on a cycle that causes it.
        cycle: Vec<String>,
    },
    /// The semiring has no way to solve a cycle that the answer depends on.
    #[non_exhaustive]
    Unsolved {
        /// The symbols or states on that cycle.
        cycle: Vec<String>,
        /// Why not, for people to read.
        cause: &'static str,
    },
    /// The values of a weight algebra still change on a cycle when a limit is reached.
    #[non_exhaustive]
    Unsettled {
        /// The symbols or states on that cycle.
        cycle: Vec<String>,
        /// The limit.
        limit: Limit,
        /// Its bound.
        bound: u64,
    },
    /// The work would exceed a limit.
    #[non_exhaustive]
    Limit {
        /// Which one.
        limit: Limit,
        /// Its bound.
        bound: u64,
    },
    /// The deadline of `Limits::timeout` has passed.
    #[non_exhaustive]
    Timeout {
        /// The time that was granted.
        timeout: Duration,
    },
    /// The `Cancellation` of the limits was cancelled.
    Cancelled,
    /// The value is finite, but too large for its type.
    #[non_exhaustive]
    Overflow {
        /// What the type can hold.
        range: &'static str,
    },
}

impl Error {
    /// The cause, as data.
    pub fn kind(&self) -> &ErrorKind {
        match &*self.0 {
            Cause::Known(kind) | Cause::Placed(kind, _) | Cause::Repaired(kind, _) => kind,
            #[cfg(feature = "std")]
            Cause::Refusal(explained) => explained.kind(),
        }
    }

    /// Whether an input is not in the grammar's language. Unlike [`kind`](Self::kind), this does not
    /// work out where it went wrong.
    pub fn is_refusal(&self) -> bool {
        match *self.0 {
            #[cfg(feature = "std")]
            Cause::Refusal(_) => true,
            Cause::Known(ErrorKind::Syntax(_)) | Cause::Repaired(ErrorKind::Syntax(_), _) => true,
            _ => false,
        }
    }

    #[doc(hidden)]
    #[cfg(feature = "std")]
    pub fn refusal(explain: impl FnOnce() -> Self + Send + 'static) -> Self {
        Self(Box::new(Cause::Refusal(LazyLock::new(Box::new(explain)))))
    }

    /// Says where in a file a limit was exceeded. Any other error has its own place.
    #[doc(hidden)]
    pub fn at(self, site: &Site) -> Self {
        Self(Box::new(match *self.0 {
            Cause::Known(kind @ ErrorKind::Limit { .. }) => Cause::Placed(kind, site.clone()),
            other => other,
        }))
    }

    #[doc(hidden)]
    pub fn malformed(site: &Site, message: impl Into<String>) -> Self {
        ErrorKind::Invalid(vec![Diagnostic::error(Problem::Malformed, site, message)]).into()
    }

    /// Fails with the errors among `diagnostics`, if there are any.
    #[doc(hidden)]
    pub fn unless_clean(mut diagnostics: Vec<Diagnostic>) -> Result<(), Self> {
        diagnostics.retain(|diagnostic| diagnostic.severity() == Severity::Error);
        if diagnostics.is_empty() { Ok(()) } else { Err(ErrorKind::Invalid(diagnostics).into()) }
    }
}

/// The other crates of semigram cannot write these variants, which are not exhaustive.
#[doc(hidden)]
impl Error {
    #[cfg(feature = "std")]
    pub fn io(path: &std::path::Path, source: io::Error) -> Self {
        ErrorKind::Io { path: path.to_path_buf(), source }.into()
    }

    pub fn diverges(cycle: Vec<String>) -> Self {
        ErrorKind::Diverges { cycle }.into()
    }

    pub fn unsolved(cycle: Vec<String>, cause: &'static str) -> Self {
        ErrorKind::Unsolved { cycle, cause }.into()
    }

    pub fn unsettled(cycle: Vec<String>, limit: Limit, limits: &Limits) -> Self {
        ErrorKind::Unsettled { cycle, limit, bound: limits.get(limit) }.into()
    }

    pub fn overflow(range: &'static str) -> Self {
        ErrorKind::Overflow { range }.into()
    }

    pub fn syntax(location: Location, found: Option<String>, expected: Vec<Expected>) -> Self {
        ErrorKind::Syntax(SyntaxError::new(location, found, expected)).into()
    }

    pub fn ambiguous(location: Location, rules: Vec<String>) -> Self {
        ErrorKind::Ambiguous(Ambiguity { location, rules }).into()
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Cause::Known(kind)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Cause::Placed(_, site) = &*self.0 {
            site.fmt(f)?;
        }
        match self.kind() {
            #[cfg(feature = "std")]
            ErrorKind::Io { path, source } => write!(f, "{}: {source}", path.display()),
            ErrorKind::Invalid(diagnostics) => write_list(f, diagnostics, "\n", "\n"),
            ErrorKind::Syntax(error) => error.fmt(f),
            ErrorKind::Ambiguous(ambiguity) => ambiguity.fmt(f),
            ErrorKind::Action { location, source } | ErrorKind::Lexer { location, source } => {
                write!(f, "{location}: {source}")
            }
            ErrorKind::Diverges { cycle } => {
                write!(f, "the value diverges on the cycle {}", Round(cycle))
            }
            ErrorKind::Unsolved { cycle, cause } => {
                write!(f, "this semiring cannot solve the cycle {}: {cause}", Round(cycle))
            }
            ErrorKind::Unsettled { cycle, limit, bound } => {
                write!(f, "the cycle {} does not settle within the limit `{limit}`, which is {bound}", Round(cycle))
            }
            ErrorKind::Limit { limit, bound } => {
                write!(f, "the work exceeds the limit `{limit}`, which is {bound}")
            }
            ErrorKind::Timeout { timeout } => {
                write!(f, "the work exceeds the limit `timeout`, which is {} s", timeout.as_secs_f64())
            }
            ErrorKind::Cancelled => f.write_str("the work was cancelled"),
            ErrorKind::Overflow { range } => write!(f, "the value is out of range: {range}"),
        }?;
        if let Cause::Repaired(_, repair) = &*self.0 {
            repair.fmt(f)?;
        }
        Ok(())
    }
}

/// Shows the message, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The source is the system's error for a file, or what an action or a lexer returned. `Display` shows it too,
/// since most programs print only that.
impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match &*self.0 {
            #[cfg(feature = "std")]
            Cause::Known(ErrorKind::Io { source, .. }) => Some(source),
            Cause::Known(ErrorKind::Action { source, .. } | ErrorKind::Lexer { source, .. })
            | Cause::Repaired(ErrorKind::Lexer { source, .. }, _) => Some(&**source),
            _ => None,
        }
    }
}

/// Shows a cycle as `A -> B -> A`.
#[derive(Debug)]
pub struct Round<'a>(pub &'a [String]);

impl fmt::Display for Round<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_list(f, self.0, " -> ", " -> ")?;
        self.0.first().map_or(Ok(()), |first| write!(f, " -> {first}"))
    }
}

/// Writes a list, cut short where it would drown the message.
fn write_list(
    f: &mut fmt::Formatter<'_>,
    items: &[impl fmt::Display],
    separator: &str,
    last_separator: &str,
) -> fmt::Result {
    const SHOWN: usize = 20;
    for (at, item) in items.iter().enumerate() {
        match at {
            0 => write!(f, "{item}")?,
            _ if at + 1 == items.len() => write!(f, "{last_separator}{item}")?,
            SHOWN => return write!(f, "{last_separator}{} more", items.len() - SHOWN),
            _ => write!(f, "{separator}{item}")?,
        }
    }
    Ok(())
}
