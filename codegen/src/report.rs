//! Collects all errors and warnings of a declaration, and puts each on the user's tokens.

use std::path::Path;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use semigram_model::error::{Diagnostic, Error, ErrorKind, Problem, Severity, Site};

use crate::settings::WARNINGS;

/// An included file may have thousands of one kind of mistake, and they all land on one token.
const MOST_FROM_FILES: usize = 5;

struct Warning {
    span: Span,
    problem: Problem,
    message: String,
    /// Whether it stays a warning under `deny(warnings)`.
    is_advice: bool,
}

#[derive(Default)]
pub(crate) struct Report {
    errors: Vec<syn::Error>,
    warnings: Vec<Warning>,
    allowed: Vec<Problem>,
    /// By the number in a [`Site::Span`].
    spans: Vec<Span>,
    /// Each included file as it was written, with the span of that.
    includes: Vec<(String, Span)>,
    has_bad_weight: bool,
    has_gaps: bool,
}

impl Report {
    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub fn error(&mut self, span: Span, message: impl std::fmt::Display) {
        self.errors.push(syn::Error::new(span, message));
    }

    /// Whether a part of the declaration is missing, so that the checks would blame the others.
    pub fn has_gaps(&self) -> bool {
        self.has_gaps
    }

    pub fn note_gap(&mut self) {
        self.has_gaps = true;
    }

    /// An error that leaves a gap.
    pub fn gap(&mut self, span: Span, message: &str) {
        self.note_gap();
        self.error(span, message);
    }

    pub fn warn(&mut self, span: Span, problem: Problem, message: String) {
        if !self.allowed.contains(&problem) {
            self.warnings.push(Warning { span, problem, message, is_advice: false });
        }
    }

    /// A warning that no lint level turns into an error, for what has always compiled without one.
    pub fn advise(&mut self, span: Span, problem: Problem, message: String) {
        if !self.allowed.contains(&problem) {
            self.warnings.push(Warning { span, problem, message, is_advice: true });
        }
    }

    /// The span of a diagnostic's place.
    pub fn span_at(&self, site: &Site) -> Span {
        if let Site::Span(number) = site { self.spans[*number] } else { Span::call_site() }
    }

    pub fn accept<T>(&mut self, outcome: syn::Result<T>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }

    pub fn allow(&mut self, problem: Problem) {
        self.allowed.push(problem);
    }

    pub fn bad_weight(&mut self, span: Span, message: String) {
        self.has_bad_weight = true;
        self.error(span, message);
    }

    /// The site under which a builder knows a span.
    pub fn site(&mut self, span: Span) -> Site {
        self.spans.push(span);
        Site::Span(self.spans.len() - 1)
    }

    #[cfg(feature = "toolbox")]
    pub fn span_of(&self, site: &Site) -> Option<Span> {
        if let Site::Span(number) = site { Some(self.spans[*number]) } else { None }
    }

    #[cfg(feature = "full")]
    pub fn note_include(&mut self, written: String, span: Span) {
        self.includes.push((written, span));
    }

    /// Reports a failure of the model, on `span` where it has no place of its own.
    pub fn failure(&mut self, span: Span, error: &Error) {
        match error.kind() {
            ErrorKind::Invalid(diagnostics) => self.diagnostics(diagnostics),
            _ => self.error(span, error),
        }
    }

    pub fn diagnostics(&mut self, diagnostics: &[Diagnostic]) {
        for (at, diagnostic) in diagnostics.iter().enumerate() {
            let problem = diagnostic.problem();
            // A promise about weights cannot be judged while one of them is wrong.
            if self.has_bad_weight && problem == Problem::BrokenPromise {
                continue;
            }
            let Some((span, message)) = self.place(diagnostics, at) else { continue };
            match diagnostic.severity() {
                Severity::Error => self.error(span, message),
                Severity::Warning => self.warn(span, problem, message),
            }
        }
    }

    /// The span and the text of one diagnostic among many; `None` if enough like it were shown.
    fn place(&self, all: &[Diagnostic], at: usize) -> Option<(Span, String)> {
        let diagnostic = &all[at];
        let file = match diagnostic.site() {
            Site::Span(number) => return Some((self.spans[*number], diagnostic.message().to_owned())),
            Site::Unknown => return Some((Span::call_site(), diagnostic.message().to_owned())),
            Site::Text { file, .. } => file.as_deref(),
        };
        let is_alike = |other: &&Diagnostic| (other.problem(), other.file()) == (diagnostic.problem(), file);
        let before = all[..at].iter().rev().filter(is_alike).take(MOST_FROM_FILES + 1).count();
        let include = self.includes.iter().find(|(written, _)| file == Some(Path::new(written)));
        let span = include.or(self.includes.last()).map_or_else(Span::call_site, |include| include.1);
        match before {
            ..MOST_FROM_FILES => Some((span, diagnostic.to_string())),
            MOST_FROM_FILES => Some((
                span,
                format!("{diagnostic} (and {} more like it)", all[at + 1..].iter().filter(is_alike).count()),
            )),
            _ => None,
        }
    }

    /// The errors and then the warnings, as data, with the span of each [`Site::Span`].
    #[cfg(feature = "read")]
    pub fn into_reading<T>(self, value: Option<T>) -> crate::read::Reading<T> {
        use crate::read::{Message, Reading};

        let value = value.filter(|_| !self.has_errors());
        let error = |it: syn::Error| Message { severity: Severity::Error, span: it.span(), text: it.to_string() };
        let warning = |it: Warning| Message { severity: Severity::Warning, span: it.span, text: it.message };
        let errors = self.errors.into_iter().flatten().map(error);
        Reading { value, messages: errors.chain(self.warnings.into_iter().map(warning)).collect(), sites: self.spans }
    }

    /// The errors in one macro call, which can stand both for an item and for an expression.
    pub fn into_one_call(self) -> TokenStream {
        let errors = self.errors.into_iter().flatten().map(syn::Error::into_compile_error);
        quote!(::core::compile_error! { ::core::concat!(#(#errors),*) })
    }

    /// Items that make the compiler say it all. Stable Rust lets a macro warn only by using something
    /// deprecated.
    pub fn into_items(self) -> TokenStream {
        let errors = self.errors.into_iter().map(syn::Error::into_compile_error);
        let warnings = self.warnings.into_iter().map(|Warning { span, problem, message, is_advice }| {
            let name = WARNINGS.iter().find(|(_, known)| *known == problem).map_or("warning", |(name, _)| name);
            let note = format!("{message}; `#![allow({name})]` in the macro silences this");
            let declared = format_ident!("{name}");
            let used = format_ident!("{name}", span = span);
            let used = quote_spanned!(span=> #used);
            let level = is_advice.then(|| quote!(#[warn(warnings, deprecated)]));
            quote! {
                #level
                const _: () = {
                    #[deprecated(note = #note)]
                    const fn #declared() {}
                    #used();
                };
            }
        });
        quote!(#(#errors)* #(#warnings)*)
    }
}
