//! Patterns that are sound alone, but not beside the others.

use regex_syntax::hir::Hir;
use semigram_model::error::Problem;
use semigram_model::lex::LexerOptions;

use super::dfa::{Dfa, START};
use super::pattern::{Pattern, Role};
use crate::report::Report;
use semigram_model::support::Bits;

pub(super) fn check(dfa: &Dfa, patterns: &[Pattern], regexes: &[Hir], options: LexerOptions, report: &mut Report) {
    let by_ascii = dfa.reached(START, 0x7f);
    let by_any = dfa.reached(START, u8::MAX);
    for (number, pattern) in patterns.iter().enumerate() {
        if regexes[number] == Hir::fail() || pattern.role == Role::DefaultSkip {
            continue;
        }
        let meant = if pattern.is_folded_ascii(&regexes[number]) { &by_ascii } else { &by_any };
        let winners = winners_over(number, meant, dfa, patterns, options);
        if !winners.contains(number) {
            let winners: Vec<&Pattern> = winners.iter().map(|winner: usize| &patterns[winner]).collect();
            report.error(pattern.span, pattern.never_wins(&winners));
        } else if let Role::LiteralPattern(text) = &pattern.role {
            let state = text.bytes().fold(START, |state, byte| dfa.step(state, byte));
            if pattern.outcome.callback.is_none() && !dfa.matches[usize::from(state)].contains(&number) {
                let message = format!(
                    "this does not match {text:?} itself, which errors and generated sentences show for it; give the \
                     token a name instead"
                );
                report.advise(pattern.span, Problem::Guessed, message);
            }
        }
    }
    for (token, skip) in overtaken(dfa) {
        let token = &patterns[token];
        if !token.is_skip() && !token.outcome.is_immediate && patterns[skip].is_skip() {
            report.warn(token.span, Problem::SkippedToken, token.skipped_by(&patterns[skip]));
        }
    }
    check_blanks(dfa, patterns, report);
}

/// The patterns that get the texts which this one matches, where it has its best chance. Only the texts that lead
/// to these states count.
fn winners_over(number: usize, states: &Bits, dfa: &Dfa, patterns: &[Pattern], options: LexerOptions) -> Bits {
    let is_immediate = patterns[number].outcome.is_immediate;
    let is_always_tried = |rival: &Pattern| match rival.is_skip() {
        true => !is_immediate,
        false => !options.is_contextual && (is_immediate || !rival.outcome.is_immediate),
    };
    let mut winners = Bits::new(patterns.len());
    for state in states.iter::<usize>() {
        let matches = &dfa.matches[state];
        if matches.contains(&number)
            && let Some(&winner) = matches.iter().find(|&&rival| rival == number || is_always_tried(&patterns[rival]))
        {
            winners.insert(winner);
        }
    }
    winners
}

/// Each pattern that wins a tie with another, and loses to it if one more byte follows; with that other.
fn overtaken(dfa: &Dfa) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for (row, matches) in dfa.rows.iter().zip(&dfa.matches) {
        let [winner, losers @ ..] = &matches[..] else { continue };
        for &next in row {
            if let Some(later) = dfa.matches[usize::from(next)].first().filter(|later| losers.contains(later)) {
                pairs.push((*winner, *later));
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// Whoever writes a `skip` for comments rarely knows that it replaces the one for blanks.
fn check_blanks(dfa: &Dfa, patterns: &[Pattern], report: &mut Report) {
    let Some(skip) = patterns.iter().find(|pattern| pattern.role == Role::Skip) else { return };
    let after_blank = dfa.reached(dfa.step(START, b' '), u8::MAX);
    let mut readers = after_blank.iter().flat_map(|state: usize| &dfa.matches[state]);
    if !report.has_errors() && readers.all(|&reader| patterns[reader].outcome.is_immediate) {
        let message = "a `skip` replaces the default, so blanks are no longer skipped, and no token begins with one; \
                       add `skip r\"\\s+\";`";
        report.advise(skip.span, Problem::Guessed, message.to_owned());
    }
}
