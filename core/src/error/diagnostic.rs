//! What the checks and the readers say about a declaration.

use alloc::string::String;
use core::fmt;
#[cfg(feature = "std")]
use std::{path::Path, sync::Arc};

/// Where something was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Site {
    /// In a call to a builder.
    #[default]
    Unknown,
    /// In a macro, which numbers the spans of its input.
    Span(usize),
    /// In a file or a string.
    #[cfg(feature = "std")]
    Text {
        /// `None` in a string.
        file: Option<Arc<Path>>,
        /// Counted from 1.
        line: Option<usize>,
    },
}

/// The kind of a [`Diagnostic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Problem {
    /// The text is not in its format, or the declaration is incomplete.
    Malformed,
    /// The text has two readings, and one was taken.
    Guessed,
    /// A nonterminal is used but heads no rule.
    UndefinedSymbol,
    /// A nonterminal derives no string.
    NeverFinishes,
    /// A symbol or a state cannot be reached from the start.
    Unreachable,
    /// No final state can be reached from a state.
    DeadState,
    /// A rule is written twice, and so counts twice.
    RepeatedRule,
    /// A token is also matched by `skip`, which takes it along with the text beside it.
    SkippedToken,
    /// A promise, such as `#![proper]`, does not hold.
    BrokenPromise,
    /// A typed parser has no LR(1) tables, and runs on the general engine.
    GeneralEngine,
}

/// Whether a [`Diagnostic`] stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The declaration has a meaning, though perhaps not the intended one.
    Warning,
    /// The declaration cannot be built.
    Error,
}

/// A mistake in a grammar or an automaton, with its place.
///
/// ```
/// use semigram::{Document, Problem, Reader, Severity};
///
/// let diagnostics = Reader::new().grammar(&Document::new("S -> 'a'\nUnused -> 'b'"))?.check();
/// assert_eq!(diagnostics[0].problem(), Problem::Unreachable);
/// assert_eq!(diagnostics[0].severity(), Severity::Warning);
/// assert_eq!(diagnostics[0].line(), Some(2));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    problem: Problem,
    severity: Severity,
    message: String,
    site: Site,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn new(severity: Severity, problem: Problem, site: &Site, message: String) -> Self {
        Self { problem, severity, message, site: site.clone() }
    }

    #[doc(hidden)]
    pub fn error(problem: Problem, site: &Site, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, problem, site, message.into())
    }

    #[doc(hidden)]
    pub fn warning(problem: Problem, site: &Site, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, problem, site, message.into())
    }

    /// The kind of mistake.
    pub fn problem(&self) -> Problem {
        self.problem
    }

    /// Whether it stops the build.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file, if the declaration came from one.
    #[cfg(feature = "std")]
    pub fn file(&self) -> Option<&Path> {
        match &self.site {
            Site::Text { file, .. } => file.as_deref(),
            _ => None,
        }
    }

    /// The line, counted from 1, if the mistake lies on one.
    pub fn line(&self) -> Option<usize> {
        match self.site {
            #[cfg(feature = "std")]
            Site::Text { line, .. } => line,
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn site(&self) -> &Site {
        &self.site
    }
}

/// Writes `file:line: message`, with as much of the place as is known.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.site, self.message)
    }
}

/// Writes what comes before a message: `file:line: `, or as much of it as is known.
impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            #[cfg(feature = "std")]
            Self::Text { file: Some(file), line: Some(line) } => write!(f, "{}:{line}: ", file.display()),
            #[cfg(feature = "std")]
            Self::Text { file: Some(file), line: None } => write!(f, "{}: ", file.display()),
            #[cfg(feature = "std")]
            Self::Text { file: None, line: Some(line) } => write!(f, "line {line}: "),
            _ => f.write_str(""),
        }
    }
}
