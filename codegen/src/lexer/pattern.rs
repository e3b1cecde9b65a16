//! One pattern, and what can be wrong with it.

use proc_macro2::Span;
use regex_syntax::hir::{Class, ClassUnicodeRange, Hir, HirKind};
use semigram_model::lex::Outcome;

pub(crate) struct Pattern {
    pub text: String,
    pub span: Span,
    pub outcome: Outcome,
    pub role: Role,
}

#[derive(PartialEq, Eq)]
pub(crate) enum Role {
    /// The text itself, and no regex.
    Literal,
    Token(String),
    Skip,
    DefaultSkip,
}

impl Pattern {
    pub(super) fn read(&self) -> Result<Hir, String> {
        if self.role == Role::Literal {
            let empty = || "a literal cannot be empty; write `()` for ε".to_owned();
            return (!self.text.is_empty()).then(|| Hir::literal(self.text.as_bytes())).ok_or_else(empty);
        }
        let regex = regex_syntax::parse(&self.text).map_err(|error| {
            let (cause, at) = match &error {
                regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span().start.offset),
                regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span().start.offset),
                other => (other.to_string(), 0),
            };
            format!("this is not a regex: {cause}, at `{}`", &self.text[at..])
        })?;
        let fault = if !regex.properties().look_set().is_empty() {
            "a token cannot look at the text around it, so remove `^`, `$` and `\\b`; since the longest match wins, \
             no token ends in the middle of a word that another matches"
        } else if has_lazy_part(&regex) {
            "the longest match wins, so a lazy repetition such as `.*?` would not stop early; say what may not be \
             repeated, as in `\"[^\"]*\"` or `/\\*([^*]|\\*+[^*/])*\\*+/`"
        } else {
            match regex.properties().minimum_len() {
                Some(0) => {
                    "this matches the empty string, which is no token; write `+` for `*`, and put the `?` in the rule"
                }
                None if regex == Hir::fail() => "this matches nothing",
                _ => return Ok(regex),
            }
        };
        Err(fault.to_owned())
    }

    /// Whether it is ASCII but for case folding, by which `(?i)select` also matches `ſelect`.
    pub(super) fn is_folded_ascii(&self, regex: &Hir) -> bool {
        self.text.contains("(?i") && self.text.is_ascii() && folds_to_ascii(regex)
    }

    fn name(&self) -> String {
        match &self.role {
            Role::Literal => format!("the literal {:?}", self.text),
            Role::Token(name) => format!("`{name}`"),
            Role::Skip | Role::DefaultSkip => "`skip`".to_owned(),
        }
    }

    pub(super) fn skipped_by(&self, skip: &Self) -> String {
        let (which, advice) = match skip.role {
            Role::DefaultSkip => ("the default `skip`", "write one that leaves it out, such as `skip r\"[ \\t]+\";`"),
            _ => ("a `skip`", "take it out of what is skipped"),
        };
        format!("{which} also matches {}, and takes it wherever it can match more; {advice}", self.name())
    }

    pub(super) fn never_wins<'a>(&self, winners: impl Iterator<Item = &'a Self> + Clone) -> String {
        let names: Vec<String> = winners.clone().take(5).map(Self::name).collect();
        if names.is_empty() {
            return "this matches nothing".to_owned();
        }
        let advice = if winners.clone().all(|winner| winner.role == Role::Literal) {
            "a literal beats a pattern, so use one or the other"
        } else if self.outcome != Outcome::Skip && { winners }.all(|winner| winner.role == Role::Skip) {
            "take it out of what is skipped"
        } else {
            "an earlier pattern beats a later one, so move this one up"
        };
        format!("{} can never win: all that it matches goes to {}; {advice}", self.name(), names.join(" or "))
    }
}

/// The parser of regexes bounds their depth.
fn has_lazy_part(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Repetition(it) if !it.greedy && it.max != Some(it.min))
        || regex.kind().subs().iter().any(has_lazy_part)
}

fn folds_to_ascii(regex: &Hir) -> bool {
    const LONG_S_AND_KELVIN: [char; 2] = ['\u{17f}', '\u{212a}'];
    let folds = |it: &ClassUnicodeRange| it.end().is_ascii() || it.len() == 1 && LONG_S_AND_KELVIN.contains(&it.end());
    match regex.kind() {
        HirKind::Literal(literal) => literal.0.is_ascii(),
        HirKind::Class(Class::Unicode(class)) => class.iter().all(folds),
        other => other.subs().iter().all(folds_to_ascii),
    }
}
