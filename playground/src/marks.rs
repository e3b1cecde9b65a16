//! Diagnostics, put on the text that they are about.

use std::ops::Range;

use proc_macro2::Span;
use semigram::plumbing::Site;
use semigram::{Diagnostic, Error, ErrorKind, Severity};

use crate::protocol::{Level, Mark, Place};

/// A file can have a mistake on each of its lines.
const MOST_MARKS: usize = 100;

/// A text, with the spans that a macro has numbered in it.
pub struct Marker<'a> {
    text: &'a str,
    pub sites: Vec<Span>,
}

impl<'a> Marker<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, sites: Vec::new() }
    }

    pub fn place(&self, bytes: Range<usize>) -> Place {
        let units = |end: usize| self.text[..end].encode_utf16().count();
        Place { from: units(bytes.start), to: units(bytes.end) }
    }

    pub fn at_span(&self, severity: Severity, span: Span, message: String) -> Mark {
        // The call site, which is the whole text, has an empty range.
        let bytes = Some(span.byte_range()).filter(|bytes| !bytes.is_empty());
        self.mark(severity, bytes, message)
    }

    pub fn mark(&self, severity: Severity, bytes: Option<Range<usize>>, message: String) -> Mark {
        let level = if severity == Severity::Error { Level::Error } else { Level::Warning };
        Mark { level, message, place: bytes.map(|bytes| self.place(bytes)) }
    }

    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) -> Vec<Mark> {
        let mut sorted: Vec<&Diagnostic> = diagnostics.iter().collect();
        sorted.sort_by_key(|diagnostic| (diagnostic.severity() != Severity::Error, diagnostic.line()));
        sorted.into_iter().take(MOST_MARKS).map(|diagnostic| self.diagnostic(diagnostic)).collect()
    }

    pub fn error(&self, error: &Error) -> Vec<Mark> {
        match error.kind() {
            ErrorKind::Invalid(diagnostics) => self.diagnostics(diagnostics),
            _ => vec![self.mark(Severity::Error, None, error.to_string())],
        }
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> Mark {
        let message = diagnostic.message().to_owned();
        match diagnostic.site() {
            Site::Span(number) => self.at_span(diagnostic.severity(), self.sites[*number], message),
            _ => self.mark(diagnostic.severity(), diagnostic.line().and_then(|line| self.line(line)), message),
        }
    }

    /// The bytes of a line, which is counted from 1, without the white space around it.
    fn line(&self, number: usize) -> Option<Range<usize>> {
        let line = self.text.split('\n').nth(number.checked_sub(1)?)?.trim();
        let start = line.as_ptr().addr() - self.text.as_ptr().addr();
        Some(start..start + line.len())
    }
}
