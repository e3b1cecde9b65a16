//! Why an input was refused.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::write_list;

/// Where in an input something lies.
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
        let (line, column) = (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1);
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
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) => write!(f, "{text:?}"),
            Self::Token(name) => f.write_str(name),
            Self::End => f.write_str("the end of the input"),
        }
    }
}

/// The first place at which an input stops being the beginning of a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// Where that is.
    pub location: Location,
    /// What stands there; `None` at the end of the input.
    pub found: Option<String>,
    /// Exactly what could stand there, sorted.
    pub expected: Vec<Expected>,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.found {
            Some(found) => write!(f, "{}: found {found:?}", self.location)?,
            None => write!(f, "{}: found {}", self.location, Expected::End)?,
        }
        if self.expected.is_empty() {
            return f.write_str(", but the grammar has no sentence");
        }
        f.write_str(", expected ")?;
        write_list(f, &self.expected, ", ", " or ")
    }
}
