//! Errors that lie at a place in the input, other than refusals, and how any is shown under its line.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Error, ErrorKind, Location, write_list};

/// The smallest part of an input that has more than one tree.
///
/// ```
/// semigram::grammar! { #[engine(general)] struct Sum; Sum -> Sum "+" Sum | "1"; }
///
/// let error = Sum::parse_unique("1+1+1").unwrap_err();
/// let semigram::ErrorKind::Ambiguous(ambiguity) = error.kind() else { panic!("{error}") };
/// assert_eq!(ambiguity.location.span(), 0..5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ambiguity {
    /// Where it lies.
    pub location: Location,
    /// The rules that compete for it, as they are written. If there is just one, its body can be laid
    /// over that part in several ways.
    pub rules: Vec<String>,
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ambiguous: this matches ", self.location)?;
        write_list(f, &self.rules.iter().map(|rule| format!("`{rule}`")).collect::<Vec<_>>(), ", ", " and ")?;
        f.write_str(if self.rules.len() == 1 { " in more than one way" } else { "" })
    }
}

/// Of a long line, this many characters are shown before the place, and as many from it on.
const CONTEXT: usize = 60;

impl Error {
    /// Where in the input it lies: for a refusal, an ambiguity, and the failure of an action or a lexer.
    pub fn location(&self) -> Option<&Location> {
        match self.kind() {
            ErrorKind::Syntax(error) => Some(&error.location),
            ErrorKind::Ambiguous(ambiguity) => Some(&ambiguity.location),
            ErrorKind::Action { location, .. } | ErrorKind::Lexer { location, .. } => Some(location),
            _ => None,
        }
    }

    /// The message, and below it the line of `text` in which the error lies, with its place marked.
    ///
    /// `text` is what was parsed. An error that has no place in it gives its message alone. A long
    /// line is cut, and control characters are replaced.
    ///
    /// ```
    /// let grammar: semigram::Grammar = "S -> 'good' 'day'".parse()?;
    /// let shown = grammar.parse("good night").unwrap_err().render("good night");
    /// assert_eq!(shown.lines().skip(1).collect::<Vec<_>>(), ["1 | good night", "  |      ^^^^^"]);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    pub fn render(&self, text: &str) -> String {
        let mut shown = self.to_string();
        if let Some(Location::Text { line, span, .. }) = self.location()
            && text.get(span.clone()).is_some()
        {
            let (source, marks) = excerpt(text, span.clone());
            let margin = " ".repeat(line.to_string().len());
            write!(shown, "\n{line} | {source}\n{margin} | {marks}").expect("a string takes any text");
        }
        shown
    }
}

/// The line in which a span starts, and the marks to go under it.
fn excerpt(text: &str, span: Range<usize>) -> (String, String) {
    let before = text[..span.start].rsplit('\n').next().unwrap_or_default();
    let after = text[span.start..].lines().next().unwrap_or_default();
    let from = before.char_indices().nth_back(CONTEXT - 1).map_or(0, |(at, _)| at);
    let to = after.char_indices().nth(CONTEXT).map_or(after.len(), |(at, _)| at);
    let dots = |is_cut: bool| if is_cut { "…" } else { "" };
    let before = printable(&format!("{}{}", dots(from > 0), &before[from..]));
    let marked = printable(&after[..to.min(span.len())]).width().max(1);
    let marks = " ".repeat(before.width()) + &"^".repeat(marked);
    (format!("{before}{}{}", printable(&after[..to]), dots(to < after.len())), marks)
}

pub(super) fn printable(text: &str) -> String {
    let is_command =
        |letter: char| letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace('\t', "    ").replace(is_command, "\u{fffd}")
}
