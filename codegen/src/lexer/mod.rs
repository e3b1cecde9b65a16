//! Patterns to a lexer. This is only in the macros, so that no user's program holds a regex compiler.
//!
//! 1. [`fragments`] writes out the parts that patterns share, and [`pattern`] reads each pattern.
//! 2. [`nfa`] and [`subsets`] make DFAs of them, which [`dfa`] joins into one.
//! 3. [`check`] finds the patterns that cannot work as they were meant to.
//! 4. [`tables`] minimises the DFA, and brings it into the scanner's form.
//! 5. [`code`] writes a small DFA as Rust too, for a typed parser.

mod check;
mod code;
mod dfa;
mod fragments;
mod nfa;
mod pattern;
mod subsets;
mod tables;

use proc_macro2::Span;
use regex_syntax::hir::Hir;
use semigram_model::lex::{Lexer, LexerOptions};

pub(crate) use self::code::scanner;
use self::dfa::Dfa;
pub(crate) use self::fragments::Fragments;
pub(crate) use self::pattern::{Pattern, Role, looks_like_regex};
use crate::report::Report;

/// The patterns of each [`Role`] come in the order in which they were written.
pub(crate) fn build(patterns: Vec<Pattern>, is_contextual: bool, report: &mut Report) -> Option<Lexer> {
    let options = LexerOptions {
        is_contextual,
        has_immediate_tokens: patterns.iter().any(|pattern| pattern.outcome.is_immediate),
        has_literal_patterns: patterns.iter().any(|pattern| matches!(pattern.role, Role::LiteralPattern(_))),
    };
    let mut read = Vec::new();
    for pattern in patterns {
        let regex = pattern.read().map_err(|cause| report.error(pattern.span, cause)).unwrap_or(Hir::fail());
        read.push((pattern, regex));
    }
    // From here on, the earlier of two patterns wins a tie.
    read.sort_by_key(|(pattern, regex)| pattern.rank(regex));
    let (patterns, regexes): (Vec<Pattern>, Vec<Hir>) = read.into_iter().unzip();

    let Some(dfa) = Dfa::new(&regexes) else {
        let is_too_large = |at: &usize| patterns[*at].role != Role::Literal && Dfa::new(&regexes[*at..=*at]).is_none();
        let span = (0..patterns.len()).find(is_too_large).map_or_else(Span::call_site, |at| patterns[at].span);
        let message = "the lexer is too large; write `+` or `*` for a counted repetition, and check the count in an \
                       action, or write ASCII classes such as `[a-z]` for Unicode ones such as `\\w`";
        report.error(span, message);
        return None;
    };
    check::check(&dfa, &patterns, &regexes, options, report);
    Some(tables::lexer(&dfa, &patterns, options))
}
