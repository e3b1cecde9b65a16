//! `token`, `skip`, `fragment` and `tokens`: what the terminals of a grammar match.

use proc_macro2::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use semigram_model::error::Problem;
use semigram_model::grammar::SymbolId;
use semigram_model::lex::{Kind, Outcome};
use syn::spanned::Spanned;
use syn::{Expr, LitStr};

use super::body::TermKind;
use super::lower::Lowering;
use super::outline::Outline;
use super::syntax::{Skip, Statement, TokenRule};
use crate::lexer::{self, Fragments, Pattern, Role};
use crate::report::Report;
use crate::settings::Settings;

const DEFAULT_SKIP: &str = r"[ \t\r\n]+";

/// Numbers the named tokens. It comes before any rule, so that their names are known there.
pub(super) fn declare<'a>(outline: &Outline<'a>, lowering: &mut Lowering<'a, '_>) {
    let mut words = FxHashSet::default();
    let mut names = FxHashSet::default();
    for term in outline.terms() {
        match &term.kind {
            TermKind::Word(word) => _ = words.insert(word),
            TermKind::Name(name, _) => _ = names.insert(&name.text),
            _ => {}
        }
    }
    for token in outline.tokens.iter().filter(|token| token.is_literal) {
        words.insert(&token.name.text);
    }
    let mut declared = FxHashSet::default();
    for token in &outline.tokens {
        let name = &token.name.text;
        let span = token.name.span;
        if !declared.insert((name, token.is_literal)) {
            let message = format!("the token `{name}` is declared twice; join the two patterns with `|`");
            lowering.report.gap(span, &message);
        } else if !token.is_literal {
            if !outline.rules_of(name).is_empty() {
                lowering.report.gap(span, &format!("`{name}` is both a token and the head of a rule; rename one"));
            } else if !names.contains(name) && !lowering.report.has_gaps() && !outline.includes_file() {
                lowering.report.warn(span, Problem::Unreachable, format!("no rule uses the token `{name}`"));
            }
            // The literal of the same spelling comes first, and keeps that as its name.
            if words.contains(name) {
                lowering.builder.terminal(name);
            }
            lowering.record.tokens.insert(name, lowering.builder.token(name));
        }
    }
    check_names(outline, lowering.report);
}

/// Gives the grammar its lexer, if it has one. It comes after all rules, since it needs their literals.
pub(super) fn define<'a>(outline: &Outline<'a>, settings: &Settings, lowering: &mut Lowering<'a, '_>) {
    // A literal that is declared is a terminal, even if no rule has it. That reserves the word.
    for token in outline.tokens.iter().filter(|token| token.is_literal) {
        lowering.builder.terminal(&token.name.text);
    }
    for token in &outline.tokens {
        let Some(label) = &token.label else { continue };
        let name = token.name.text.as_str();
        let symbol = if token.is_literal { lowering.builder.terminal(name) } else { lowering.record.tokens[name] };
        lowering.builder.label(symbol, &label.value());
    }
    if outline.token_type.is_some() {
        return check_own_tokens(outline, settings, lowering);
    }
    check_literals(outline, lowering.report);
    let mut fragments = Fragments::new(&outline.fragments, lowering.report);
    let has_lexer = outline.header.is_some()
        || !outline.tokens.is_empty()
        || !outline.skips.is_empty()
        || settings.contextual.is_some();
    if has_lexer {
        let patterns = patterns(outline, &mut fragments, lowering);
        if let Some(lexer) = lexer::build(patterns, settings.contextual.is_some(), lowering.report) {
            lowering.builder.lexer(lexer);
        }
    } else {
        check_plain_words(outline, lowering.report);
    }
    fragments.finish(lowering.report);
}

fn patterns<'a>(outline: &Outline<'a>, fragments: &mut Fragments<'_>, lowering: &mut Lowering<'a, '_>) -> Vec<Pattern> {
    let places = first_places(outline);
    let mut patterns = Vec::new();
    for (symbol, text) in lowering.builder.literals().filter(|(_, text)| !outline.declares_literal(text)) {
        let span = places.get(text).copied().unwrap_or_else(Span::call_site);
        let outcome = Outcome::plain(kind(symbol));
        patterns.push(Pattern { text: text.to_owned(), span, outcome, role: Role::Literal });
    }
    for statement in outline.statements {
        let Some(Written { regex, mut outcome, role, callback }) = written(statement, lowering) else { continue };
        if let Some(callback) = callback {
            outcome.callback = Some(lowering.record.callbacks.len());
            lowering.record.callbacks.push(callback);
        }
        if let Some(text) = fragments.expand(regex, lowering.report) {
            patterns.push(Pattern { text, span: regex.span(), outcome, role });
        }
    }
    if outline.skips.is_empty() {
        let outcome = Outcome::plain(Kind::SKIP);
        patterns.push(Pattern { text: DEFAULT_SKIP.into(), span: Span::call_site(), outcome, role: Role::DefaultSkip });
    }
    if let Some(none) = outline.skips.iter().find(|skip| skip.regex.is_none()).filter(|_| outline.skips.len() > 1) {
        lowering.report.error(none.span, "`skip none` goes with no other `skip`; remove it, or the others");
    }
    patterns
}

/// A `token` or a `skip` that has a regex.
struct Written<'a> {
    regex: &'a LitStr,
    outcome: Outcome,
    role: Role,
    callback: Option<&'a Expr>,
}

fn written<'a>(statement: &'a Statement, lowering: &mut Lowering<'a, '_>) -> Option<Written<'a>> {
    let token: &TokenRule = match statement {
        Statement::Token(token) => token,
        Statement::Skip(Skip { regex: Some(regex), callback, .. }) => {
            let callback = callback.as_deref();
            return Some(Written { regex, outcome: Outcome::plain(Kind::SKIP), role: Role::Skip, callback });
        }
        _ => return None,
    };
    let name = &token.name.text;
    let Some(regex) = token.regex() else {
        let message = "expected a name and a regex, as in `token NUM = r\"[0-9]+\";`. To match tokens of your own, \
                       name their type first, as in `tokens Token;`";
        lowering.report.error(token.name.span, message);
        return None;
    };
    let (symbol, role) = if token.is_literal {
        (lowering.builder.terminal(name), Role::LiteralPattern(name.clone()))
    } else {
        (lowering.record.tokens[name.as_str()], Role::Token(name.clone()))
    };
    let outcome = Outcome { is_immediate: token.immediate.is_some(), ..Outcome::plain(kind(symbol)) };
    Some(Written { regex, outcome, role, callback: token.callback.as_deref() })
}

fn kind(terminal: SymbolId) -> Kind {
    Kind::of(terminal.terminal_index().expect("tokens and literals are terminals"))
}

/// Where each literal is first written.
fn first_places<'a>(outline: &Outline<'a>) -> FxHashMap<&'a str, Span> {
    let mut places = FxHashMap::default();
    for term in outline.terms() {
        if let TermKind::Word(word) = &term.kind {
            places.entry(word.as_str()).or_insert(term.span);
        }
    }
    places
}

/// Undefined names of which more can be said than that.
fn check_names(outline: &Outline<'_>, report: &mut Report) {
    if report.has_gaps() || outline.includes_file() {
        return;
    }
    let is_defined = |name: &str| {
        !outline.rules_of(name).is_empty()
            || outline.tokens.iter().any(|token| token.name.text == name && !token.is_literal)
            || outline.rules.iter().flat_map(|rule| &rule.parameters).any(|parameter| parameter.text == name)
    };
    for term in outline.terms() {
        let TermKind::Name(name, _) = &term.kind else { continue };
        let text = name.text.as_str();
        let is_fragment = outline.fragments.iter().any(|(fragment, _)| fragment.text == text);
        if is_fragment && !is_defined(text) {
            let advice = format!("use it in one, as in `token NAME = \"(?&{text})\";`");
            report.gap(name.span, &format!("`{text}` is a fragment, and no token; {advice}"));
        } else if ["skip", "start", "include", "tokens"].contains(&text) && !is_defined(text) {
            report.gap(name.span, "expected `;` before this: each statement ends with one");
        }
    }
}

/// A regex in a rule is taken letter for letter.
fn check_literals(outline: &Outline<'_>, report: &mut Report) {
    let raw: FxHashSet<&String> = outline.rules.iter().flat_map(|rule| &rule.raw_strings).collect();
    for term in outline.terms() {
        if let TermKind::Word(word) = &term.kind
            && lexer::looks_like_regex(word, raw.contains(word))
            && !outline.declares_literal(word)
        {
            let message = format!(
                "a string in a rule is a literal, so this matches only the text `{word}`; for a regex, declare \
                 `token NAME = …;` and write `NAME` here"
            );
            report.advise(term.span, Problem::Guessed, message);
        }
    }
}

fn check_plain_words(outline: &Outline<'_>, report: &mut Report) {
    for term in outline.terms() {
        if let TermKind::Word(word) = &term.kind
            && word.contains(char::is_whitespace)
        {
            let message = format!("text is split at white space, so no text has the word {word:?}; quote each word");
            report.warn(term.span, Problem::Guessed, message);
        }
    }
}

fn check_own_tokens(outline: &Outline<'_>, settings: &Settings, lowering: &mut Lowering<'_, '_>) {
    let report = &mut *lowering.report;
    for skip in &outline.skips {
        report.error(skip.span, "under `tokens` there is no lexer, so leave the skipping to yours");
    }
    let mut refuse = |span: Option<Span>, feature: &str| {
        if let Some(span) = span {
            report.error(span, format!("under `tokens` there is no lexer, so there is no `{feature}`"));
        }
    };
    refuse(settings.contextual, "lexer(contextual)");
    for (name, _) in &outline.fragments {
        refuse(Some(name.span), "fragment");
    }
    for token in &outline.tokens {
        refuse(token.immediate, "#[immediate]");
        refuse(token.callback.as_ref().map(Spanned::span), "then");
    }
    let places = first_places(outline);
    for (_, word) in lowering.builder.literals().filter(|(_, word)| !outline.declares_literal(word)) {
        if let Some(&span) = places.get(word).filter(|_| !report.has_gaps()) {
            let message = format!("no token is declared for {word:?}; add `token {word:?} = …;` with its pattern");
            report.error(span, message);
        }
    }
}
