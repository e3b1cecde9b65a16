//! Patterns to a lexer. This is only in the macros, so that no user's program holds a regex compiler.
//!
//! [`pattern`] reads each pattern, `regex-automata` makes one DFA of them all, and [`states`] cuts
//! that down to the scanner's form.

mod pattern;
mod states;

use proc_macro2::Span;
use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_syntax::hir::Hir;
use semigram_model::error::Problem;
use semigram_model::lex::{Lexer, Outcome};

pub(crate) use self::pattern::{Pattern, Role};
use self::states::States;
use crate::report::Report;

/// The bytes that each stage of the construction may take.
const MOST_BYTES: usize = 16 << 20;

/// Of two patterns that match the same text, the earlier wins.
pub(crate) fn build(patterns: &[Pattern], report: &mut Report) -> Option<Lexer> {
    let read =
        |pattern: &Pattern| pattern.read().map_err(|cause| report.error(pattern.span, cause)).unwrap_or(Hir::fail());
    let regexes: Vec<Hir> = patterns.iter().map(read).collect();
    let Some(states) = determinise(&regexes) else {
        let is_too_large = |(_, regex): &(&Pattern, &Hir)| determinise(std::slice::from_ref(regex)).is_none();
        let regexes = patterns.iter().zip(&regexes).filter(|(pattern, _)| pattern.role != Role::Literal);
        let span = { regexes }.find(is_too_large).map_or_else(Span::call_site, |(pattern, _)| pattern.span);
        let message = "the lexer is too large; write `+` or `*` for a counted repetition, and check the count in an \
                       action, or write ASCII classes such as `[a-z]` for Unicode ones such as `\\w`";
        report.error(span, message);
        return None;
    };
    let (by_ascii, by_any) = (states.reached(0x7f), states.reached(u8::MAX));
    for (number, pattern) in patterns.iter().enumerate().filter(|(at, _)| regexes[*at] != Hir::fail()) {
        let meant = if pattern.is_folded_ascii(&regexes[number]) { &by_ascii } else { &by_any };
        let winners = states.winners_over(number, meant);
        if pattern.role != Role::DefaultSkip && !winners.contains(&number) {
            report.error(pattern.span, pattern.never_wins(winners.iter().map(|&winner| &patterns[winner])));
        }
    }
    for (token, skip) in states.outrun().into_iter().map(|(token, skip)| (&patterns[token], &patterns[skip])) {
        if token.outcome != Outcome::Skip && skip.outcome == Outcome::Skip {
            report.warn(token.span, Problem::SkippedToken, token.skipped_by(skip));
        }
    }
    Some(states.minimised(|winner| winner.map_or(Outcome::Nothing, |winner| patterns[winner].outcome)))
}

fn determinise(regexes: &[Hir]) -> Option<States> {
    let config = thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(MOST_BYTES));
    let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(regexes).ok()?;
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).accelerate(false);
    let config = config.dfa_size_limit(Some(MOST_BYTES)).determinize_size_limit(Some(MOST_BYTES / 4));
    States::new(&dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?)
}
