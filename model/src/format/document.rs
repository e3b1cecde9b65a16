//! The one way in which text enters the library.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::{Format, decode};
use crate::error::{Diagnostic, Error, Limit, Limits, Problem, Site};
use crate::support::composed;

/// After this many bad lines, the rest of a file is not worth reporting.
const MOST_MISTAKES: usize = 100;

/// Decoded text, and the name that messages give it. A `Reader` makes one from a file.
///
/// Its lines end in `\n`, whatever they ended in before. It has no byte-order mark, and its accents are
/// composed (Unicode's normal form C).
///
/// ```
/// use semigram::{Document, Reader};
///
/// let document = Document::new("S -> 'a' S | 'b'");
/// assert!(Reader::new().grammar(&document)?.build()?.parse("a b").is_ok());
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Document {
    text: String,
    name: Option<Arc<Path>>,
    warnings: Vec<Diagnostic>,
    /// Where it stands in an archive, if it is a part of one.
    part: Option<Part>,
}

#[derive(Clone, Debug)]
struct Part {
    /// That of the archive, since a part may be too short to show it.
    format: Format,
    first_line: usize,
    key: Option<String>,
}

/// A line at which one part of an archive gives way to the next.
#[derive(Clone, Copy, Debug)]
pub(super) enum Boundary<'a> {
    /// The line is the first of the next part.
    At(usize),
    /// The next part begins after the line.
    After(usize),
    /// Likewise, and the line names it.
    Key(usize, &'a str),
    /// No part follows the line.
    End(usize),
}

impl Boundary<'_> {
    pub fn line(self) -> usize {
        let (Self::At(line) | Self::After(line) | Self::Key(line, _) | Self::End(line)) = self;
        line
    }
}

impl Document {
    /// Text that came from no file.
    #[cfg_attr(on_demand, inline)]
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
        Self { text: text.into_owned(), name: None, warnings: Vec::new(), part: None }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file that it came from.
    pub fn name(&self) -> Option<&Path> {
        self.name.as_deref()
    }

    /// The name that an archive gives to this part of it, as Kaldi's do to each utterance.
    pub fn key(&self) -> Option<&str> {
        self.part.as_ref()?.key.as_deref()
    }

    pub(super) fn is_part(&self) -> bool {
        self.part.is_some()
    }

    pub(super) fn format_of_archive(&self) -> Option<Format> {
        self.part.as_ref().map(|part| part.format)
    }

    /// A part of this archive, whose lines keep their numbers.
    pub(super) fn part(&self, format: Format, first_line: usize, key: Option<&str>, text: String) -> Self {
        let part = Part { format, first_line, key: key.map(str::to_owned) };
        Self { text, name: self.name.clone(), warnings: Vec::new(), part: Some(part) }
    }

    #[cfg_attr(on_demand, inline)]
    pub(super) fn inherit_warnings(&mut self, archive: &Self) {
        self.warnings.clone_from(&archive.warnings);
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
            .ok_or_else(|| limits.exceeded(Limit::FileBytes).at(&site))?;
        let (text, is_doubtful) = decode::text(&bytes, encoding).map_err(|cause| Error::malformed(&site, cause))?;
        let mut warnings = Vec::new();
        if is_doubtful {
            warnings.push(Diagnostic::warning(Problem::Guessed, &site, DOUBT));
        }
        Ok(Self { name: Some(name.into()), warnings, ..Self::new(&text) })
    }

    /// The warning that the text has two readings, of which one was taken.
    #[doc(hidden)]
    pub fn guess(&self, line: Option<usize>, message: String) -> Diagnostic {
        Diagnostic::warning(Problem::Guessed, &self.site(line), message)
    }

    #[doc(hidden)]
    pub fn site(&self, line: Option<usize>) -> Site {
        // What is about a whole part points to where that begins.
        Site::Text { file: self.name.clone(), line: line.or(self.part.as_ref().map(|part| part.first_line)) }
    }

    /// Every line as it is, with its number.
    pub(super) fn numbered_lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (self.part.as_ref().map_or(1, |part| part.first_line)..).zip(self.text.lines())
    }

    /// The lines that are not blank, trimmed, with their numbers.
    #[doc(hidden)]
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.numbered_lines().map(|(number, line)| (number, line.trim())).filter(|(_, line)| !line.is_empty())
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
        let mut diagnostics = Vec::new();
        for (line, cause) in mistakes {
            diagnostics.push(Diagnostic::error(Problem::Malformed, &self.site(Some(line)), cause));
            if diagnostics.len() == MOST_MISTAKES {
                break;
            }
        }
        Error::unless_clean(diagnostics)
    }
}

/// The complaint about a letter that a word processor puts for a quote.
pub fn typographic_quote(letter: char) -> Option<String> {
    matches!(letter, '‘' | '’' | '‚' | '“' | '”' | '„' | '«' | '»')
        .then(|| format!("`{letter}` is a typographic quote; write a straight one"))
}

/// Some of a user's text, in a message: quoted, short, and with nothing that a terminal would obey.
#[cfg_attr(on_demand, inline)]
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown = |letter: char| if letter.is_control() { letter.escape_debug().to_string() } else { letter.into() };
    let more = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("`{}{more}`", text.chars().take(LONGEST).map(shown).collect::<String>())
}
