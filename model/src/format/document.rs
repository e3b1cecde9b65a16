//! The one way in which text enters the library.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::decode;
use crate::error::{Diagnostic, Error, Limit, Limits, Problem, Site};
use crate::support::composed;

/// After this many bad lines, the rest of a file is not worth reporting.
const MOST_MISTAKES: usize = 100;

/// Decoded text, and the name that messages give it. A `Reader` makes one from a file.
///
/// Its lines end in `\n`, whatever they ended in before. It has no byte-order mark, and its accents are
/// composed (Unicode's normal form C).
#[derive(Clone, Debug)]
pub struct Document {
    text: String,
    name: Option<Arc<Path>>,
    warnings: Vec<Diagnostic>,
}

impl Document {
    /// Text that came from no file.
    pub fn new(text: &str) -> Self {
        // DOS ends a file with this byte.
        let text = text.strip_suffix('\x1a').unwrap_or(text);
        let mut text = composed(text.trim_start_matches('\u{feff}'));
        // The first is a line end that was converted twice, and the last is where two files were joined.
        for line_end in ["\r\r\n", "\r\n", "\r", "\n\u{feff}"] {
            if text.contains(line_end) {
                text = text.replace(line_end, "\n").into();
            }
        }
        Self { text: text.into_owned(), name: None, warnings: Vec::new() }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file that it came from.
    pub fn name(&self) -> Option<&Path> {
        self.name.as_deref()
    }

    /// Any doubt about its encoding. What is read from the document has these among its own warnings.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(super) fn read(name: &Path, input: impl Read, encoding: Option<&str>, limits: &Limits) -> Result<Self, Error> {
        const DOUBT: &str = "the file is not UTF-8, and is read as Windows-1252, but looks like another code page; \
                             name it with the option `encoding`, or save the file as UTF-8";
        let site = Site::Text { file: Some(name.into()), line: None };
        let bytes = decode::bytes(input, limits.get(Limit::FileBytes))
            .map_err(|source| Error::io(name, source))?
            .ok_or_else(|| limits.passed(Limit::FileBytes).at(&site))?;
        let (text, is_doubtful) = decode::text(&bytes, encoding).map_err(|cause| Error::malformed(&site, cause))?;
        let warnings = is_doubtful.then(|| Diagnostic::warning(Problem::Guessed, &site, DOUBT)).into_iter().collect();
        Ok(Self { name: Some(name.into()), warnings, ..Self::new(&text) })
    }

    /// The warning that the text has two readings, of which one was taken.
    #[doc(hidden)]
    pub fn guess(&self, line: Option<usize>, message: String) -> Diagnostic {
        Diagnostic::warning(Problem::Guessed, &self.site(line), message)
    }

    #[doc(hidden)]
    pub fn site(&self, line: Option<usize>) -> Site {
        Site::Text { file: self.name.clone(), line }
    }

    /// The lines that are not blank, trimmed, with their numbers.
    #[doc(hidden)]
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(self.text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
    }

    /// The [`lines`](Self::lines) that do not begin with `#`.
    #[doc(hidden)]
    pub fn statements(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.lines().filter(|(_, line)| !line.starts_with('#'))
    }

    /// Hands each line to `read`, and fails with all the causes that it gives.
    #[doc(hidden)]
    pub fn for_each<L>(
        &self,
        lines: impl IntoIterator<Item = (usize, L)>,
        mut read: impl FnMut(Site, L) -> Result<(), String>,
    ) -> Result<(), Error> {
        self.report(lines.into_iter().filter_map(|(at, line)| Some((at, read(self.site(Some(at)), line).err()?))))
    }

    /// Fails with these causes, each on its line, if there are any.
    #[doc(hidden)]
    pub fn report(&self, mistakes: impl IntoIterator<Item = (usize, String)>) -> Result<(), Error> {
        let placed = |(line, cause)| Diagnostic::error(Problem::Malformed, &self.site(Some(line)), cause);
        Error::unless_clean(mistakes.into_iter().take(MOST_MISTAKES).map(placed).collect())
    }
}

/// The complaint about a letter that a word processor puts for a quote.
pub fn typographic_quote(letter: char) -> Option<String> {
    "‘’‚“”„«»".contains(letter).then(|| format!("`{letter}` is a typographic quote; write a straight one"))
}

/// Some of a user's text, in a message: quoted, short, and with nothing that a terminal would obey.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown = |letter: char| if letter.is_control() { letter.escape_debug().to_string() } else { letter.into() };
    let more = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("`{}{more}`", text.chars().take(LONGEST).map(shown).collect::<String>())
}
