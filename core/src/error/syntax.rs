//! Why an input was refused.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::write_list;

/// Where in an input something lies.
///
/// ```
/// semigram::grammar! { struct Lines; Lines -> "yes"+; }
///
/// let error = Lines::parse("yes\n ?").unwrap_err();
/// let location = error.location().expect("a syntax error has a place");
/// assert_eq!(location.to_string(), "line 2, column 2");
/// assert_eq!(location.span(), 5..6);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// In a text.
    #[non_exhaustive]
    Text {
        /// Counted from 1.
        line: usize,
        /// In characters, counted from 1.
        column: usize,
        /// In bytes.
        span: Range<usize>,
    },
    /// In a list of words or tokens.
    #[non_exhaustive]
    Words {
        /// Counted from 0.
        span: Range<usize>,
    },
}

impl Location {
    #[doc(hidden)]
    pub fn in_text(text: &str, span: Range<usize>) -> Self {
        let before = &text[..span.start];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.matches('\n').count() + 1;
        let column = before[line_start..].chars().count() + 1;
        Self::Text { line, column, span }
    }

    #[doc(hidden)]
    pub fn in_words(span: Range<usize>) -> Self {
        Self::Words { span }
    }

    /// The bytes of the text, or the indices of the words.
    pub fn span(&self) -> Range<usize> {
        let (Self::Text { span, .. } | Self::Words { span }) = self;
        span.clone()
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text { line, column, .. } => write!(f, "line {line}, column {column}"),
            Self::Words { span } => write!(f, "word {}", span.start + 1),
        }
    }
}

/// Something that could have come next in a refused input.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Expected {
    /// This very text.
    Literal(String),
    /// A token of this name.
    Token(String),
    /// The end of the input.
    End,
    /// What has this `#[label]`. It stands in [`SyntaxError::summary`], and never in `expected`.
    Label(String),
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) => write!(f, "{text:?}"),
            Self::Token(name) | Self::Label(name) => f.write_str(name),
            Self::End => f.write_str("the end of the input"),
        }
    }
}

/// The first place at which an input stops being the beginning of a sentence.
///
/// ```
/// use semigram::{ErrorKind, Expected};
///
/// semigram::grammar! { struct Call; Call -> "f" "(" ")"; }
///
/// let error = Call::parse("f(").unwrap_err();
/// let ErrorKind::Syntax(syntax) = error.kind() else { panic!("{error}") };
/// assert_eq!(syntax.found, None);
/// assert_eq!(syntax.expected, [Expected::Literal(")".into())]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// Where that is.
    pub location: Location,
    /// What stands there; `None` at the end of the input.
    pub found: Option<String>,
    /// Exactly what could stand there, sorted.
    pub expected: Vec<Expected>,
    /// The summary, if some label applies.
    pub(crate) labelled: Option<Vec<Expected>>,
    pub(crate) flaw: Option<Flaw>,
    /// Those of `expected` that an abridged message still shows, since they close something that is open.
    pub(crate) closing: Vec<Expected>,
}

/// What is wrong with a token that has a `then`, wherever it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Unclosed,
    /// Its function asked for so many bytes, which are no slice of the text.
    BadLength(usize),
}

/// A message lists this many of the expected symbols, and those that close something.
const SHOWN: usize = 20;

impl SyntaxError {
    pub(crate) fn new(location: Location, found: Option<String>, mut expected: Vec<Expected>) -> Self {
        expected.sort_unstable();
        Self { location, found, expected, labelled: None, flaw: None, closing: Vec::new() }
    }

    /// What the message says was expected. It is `expected`, but a `#[label]` stands for the tokens that begin
    /// its rule, wherever that rule can begin.
    pub fn summary(&self) -> &[Expected] {
        self.labelled.as_ref().unwrap_or(&self.expected)
    }

    pub(crate) fn is_abridged(&self) -> bool {
        self.summary().len() > SHOWN + 1
    }

    fn write_expected(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self.summary();
        if !self.is_abridged() {
            return write_list(f, all, ", ", " or ");
        }
        // What is missing is most often the end of something, so that comes first.
        let mut shown: Vec<&Expected> = self.closing.iter().take(SHOWN).collect();
        shown.extend(all.last().filter(|last| **last == Expected::End));
        let others: Vec<&Expected> = all.iter().filter(|it| !shown.contains(it)).take(SHOWN).collect();
        shown.extend(others);
        let hidden = all.len() - shown.len();
        for (at, expected) in shown.iter().enumerate() {
            let is_last = hidden == 0 && at + 1 == shown.len();
            let separator = if is_last { " or " } else { ", " };
            write!(f, "{}{expected}", if at == 0 { "" } else { separator })?;
        }
        if hidden > 0 {
            write!(f, " or {hidden} more")?;
        }
        Ok(())
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.found {
            Some(found) => write!(f, "{}: found {found:?}", self.location)?,
            None => write!(f, "{}: found {}", self.location, Expected::End)?,
        }
        match self.flaw {
            Some(Flaw::Unclosed) => f.write_str(", which is never closed"),
            Some(Flaw::BadLength(length)) => write!(
                f,
                ", for which the function after `then` takes {length} more bytes; that is past the end of the text, \
                 or inside a character"
            ),
            None if self.expected.is_empty() => f.write_str(", but the grammar has no sentence"),
            None => {
                f.write_str(", expected ")?;
                self.write_expected(f)
            }
        }
    }
}
