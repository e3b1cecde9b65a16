//! What error recovery did about an error, as data and in words.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::report::printable;
use super::{Cause, Error, Expected, Location};

/// A message spells out this many edits, and this many characters of a token.
const SHOWN_EDITS: usize = 5;
const SHOWN_LETTERS: usize = 32;

/// One step of a repair: a token is inserted, deleted or replaced. `Display` says it, as in "insert `)`".
///
/// To apply it to a text, write `text` over `span`, with blanks around it where tokens would run together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TokenEdit {
    /// The bytes of what is removed, or its index among tokens that have no text. An insertion has an empty span, at
    /// the end of the token before it.
    pub span: Range<usize>,
    /// The token that is deleted or replaced.
    pub removed: Option<String>,
    /// The token that is put in.
    pub inserted: Option<Expected>,
    /// The shortest text of `inserted`. It is empty in a deletion, and where the grammar does not know one.
    pub text: String,
}

/// A bracket, or a word such as `if`, that a repair had to close.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unclosed {
    /// Where it stands.
    pub location: Location,
    /// The token itself.
    pub text: String,
}

#[derive(Debug)]
pub(super) struct Repair {
    edits: Vec<TokenEdit>,
    unclosed: Option<Unclosed>,
}

impl Error {
    /// The edits after which `parse_recovering` went on, from left to right. Any other error has none.
    pub fn repair(&self) -> &[TokenEdit] {
        if let Cause::Repaired(_, repair) = &*self.0 { &repair.edits } else { &[] }
    }

    /// The innermost bracket that [`repair`](Self::repair) closes.
    pub fn unclosed(&self) -> Option<&Unclosed> {
        if let Cause::Repaired(_, repair) = &*self.0 { repair.unclosed.as_ref() } else { None }
    }

    pub(crate) fn repaired_by(mut self, edits: Vec<TokenEdit>) -> Self {
        if let Cause::Known(kind) = *self.0 {
            *self.0 = Cause::Repaired(kind, Repair { edits, unclosed: None });
        }
        self
    }

    pub(crate) fn set_unclosed(&mut self, unclosed: Unclosed) {
        if let Cause::Repaired(_, repair) = &mut *self.0 {
            repair.unclosed = Some(unclosed);
        }
    }
}

/// What follows an error's own message.
impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, edit) in self.edits.iter().take(SHOWN_EDITS).enumerate() {
            write!(f, "{}{edit}", if at == 0 { "; " } else { ", " })?;
        }
        if self.edits.len() > SHOWN_EDITS {
            write!(f, ", and {} more", self.edits.len() - SHOWN_EDITS)?;
        }
        self.unclosed.as_ref().map_or(Ok(()), |unclosed| write!(f, "; {unclosed}"))
    }
}

impl fmt::Display for TokenEdit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.removed, &self.inserted) {
            (Some(removed), Some(_)) => write!(f, "replace {} with ", Quoted(removed))?,
            (Some(removed), None) => write!(f, "delete {}", Quoted(removed))?,
            (None, _) => f.write_str("insert ")?,
        }
        match &self.inserted {
            Some(Expected::Literal(text)) => Quoted(text).fmt(f),
            Some(other) => other.fmt(f),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Unclosed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} at {} is not closed", Quoted(&self.text), self.location)
    }
}

/// A token in backticks, on one line, and cut if it is long.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = self.0.char_indices().nth(SHOWN_LETTERS).map_or(self.0.len(), |(at, _)| at);
        let shown = printable(&self.0[..end].replace('\n', "\\n").replace('\r', "\\r"));
        write!(f, "`{shown}{}`", if end < self.0.len() { "…" } else { "" })
    }
}
