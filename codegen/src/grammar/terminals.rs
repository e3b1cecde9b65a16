//! `token`, `skip` and `tokens`: what the terminals of a grammar match.

use std::collections::{HashMap, HashSet};

use proc_macro2::Span;
use semigram_model::error::Problem;
use semigram_model::grammar::SymbolId;
use semigram_model::lex::Outcome;
use syn::{Lit, Pat};

use super::body::{Term, TermKind};
use super::lower::Lowering;
use super::outline::Outline;
use super::syntax::Statement;
use crate::lexer::{self, Pattern, Role};

const DEFAULT_SKIP: &str = r"[ \t\r\n]+";

/// Numbers the named tokens. It comes before any rule, so that their names are known there.
pub(super) fn declare<'a>(outline: &Outline<'a>, lowering: &mut Lowering<'a, '_>) {
    if outline.tokens.is_empty() {
        return;
    }
    let (mut words, mut names, mut declared) = (HashSet::new(), HashSet::new(), HashSet::new());
    for term in outline.terms() {
        match &term.kind {
            TermKind::Word(word) => words.insert(word),
            TermKind::Name(name, _) => names.insert(&name.text),
            _ => false,
        };
    }
    words.extend(outline.tokens.iter().filter(|token| token.is_literal).map(|token| &token.name.text));
    for token in &outline.tokens {
        let (name, span) = (&token.name.text, token.name.span);
        if !declared.insert((name, token.is_literal)) {
            let message = format!("the token `{name}` is declared twice; join the two patterns with `|`");
            lowering.report.gap(span, &message);
        } else if !token.is_literal {
            if !outline.rules_of(name).is_empty() {
                lowering.report.gap(span, &format!("`{name}` is both a token and the head of a rule; rename one"));
            } else if !names.contains(name) && !lowering.report.has_gaps() {
                lowering.report.warn(span, Problem::Unreachable, format!("no rule uses the token `{name}`"));
            }
            if words.contains(name) {
                lowering.builder.terminal(name);
            }
            lowering.record.tokens.insert(name, lowering.builder.token(name));
        }
    }
}

/// Gives the grammar its lexer, if it has one. It comes after all rules, since it needs their literals.
pub(super) fn define(outline: &Outline<'_>, lowering: &mut Lowering<'_, '_>) {
    let is_skip = |statement: &Statement| matches!(statement, Statement::Skip(_));
    let has_skip = outline.statements.iter().any(is_skip);
    if outline.token_type.is_some() {
        return check_own_tokens(outline, lowering);
    } else if outline.header.is_none() && outline.tokens.is_empty() && !has_skip {
        return check_plain_words(outline, lowering);
    }
    let places = first_places(outline);
    let literal = |(symbol, text): (SymbolId, &str)| {
        let span = places.get(text).copied().unwrap_or_else(Span::call_site);
        Pattern { text: text.to_owned(), span, outcome: outcome(symbol), role: Role::Literal }
    };
    let mut patterns: Vec<Pattern> = lowering.builder.literals().map(literal).collect();
    for statement in outline.statements {
        let (regex, outcome, role) = match statement {
            Statement::Skip(regex) => (regex, Outcome::Skip, Role::Skip),
            Statement::Token(token) => match (&token.pattern, lowering.record.tokens.get(&*token.name.text)) {
                (Pat::Lit(syn::PatLit { lit: Lit::Str(regex), .. }), Some(&symbol))
                    if !token.is_literal && token.payload.is_none() && token.guard.is_none() =>
                {
                    (regex, outcome(symbol), Role::Token(token.name.text.clone()))
                }
                _ => {
                    let message = "expected a name and a regex, as in `token NUM = r\"[0-9]+\";`. To match tokens \
                                   of your own, name their type first, as in `tokens Token;`";
                    lowering.report.error(token.name.span, message);
                    continue;
                }
            },
            _ => continue,
        };
        patterns.push(Pattern { text: regex.value(), span: regex.span(), outcome, role });
    }
    if !has_skip {
        let (text, span) = (DEFAULT_SKIP.to_owned(), Span::call_site());
        patterns.push(Pattern { text, span, outcome: Outcome::Skip, role: Role::DefaultSkip });
    }
    if let Some(lexer) = lexer::build(&patterns, lowering.report) {
        lowering.builder.lexer(lexer);
    }
}

/// A lexer has fewer states than the greatest number, so it is refused before that is used.
fn outcome(terminal: SymbolId) -> Outcome {
    Outcome::Terminal(terminal.terminal_index().and_then(|index| index.try_into().ok()).unwrap_or(u16::MAX))
}

/// Where each literal is first written.
fn first_places<'a>(outline: &Outline<'a>) -> HashMap<&'a str, Span> {
    let place = |term: &'a Term| match &term.kind {
        TermKind::Word(word) => Some((word.as_str(), term.span)),
        _ => None,
    };
    outline.terms().into_iter().rev().filter_map(place).collect()
}

fn check_plain_words(outline: &Outline<'_>, lowering: &mut Lowering<'_, '_>) {
    for term in outline.terms() {
        if let TermKind::Word(word) = &term.kind
            && word.contains(char::is_whitespace)
        {
            let message = format!("text is split at white space, so no text has the word {word:?}; quote each word");
            lowering.report.warn(term.span, Problem::Guessed, message);
        }
    }
}

fn check_own_tokens(outline: &Outline<'_>, lowering: &mut Lowering<'_, '_>) {
    for statement in outline.statements {
        if let Statement::Skip(regex) = statement {
            lowering.report.error(regex.span(), "under `tokens` there is no lexer, so leave the skipping to yours");
        }
    }
    let places = first_places(outline);
    let is_declared = |word: &str| outline.tokens.iter().any(|token| token.is_literal && token.name.text == word);
    for (_, word) in lowering.builder.literals().filter(|(_, word)| !is_declared(word)) {
        if let Some(&span) = places.get(word).filter(|_| !lowering.report.has_gaps()) {
            let message = format!("no token is declared for {word:?}; add `token {word:?} = …;` with its pattern");
            lowering.report.error(span, message);
        }
    }
    for token in outline.tokens.iter().filter(|token| token.is_literal) {
        lowering.builder.terminal(&token.name.text);
    }
}
