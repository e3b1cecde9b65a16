//! One pattern, and what can be wrong with it.

use proc_macro2::Span;
use regex_syntax::hir::{Class, ClassUnicodeRange, Hir, HirKind};
use semigram_model::lex::{Kind, Outcome};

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
    /// The regex that a literal was given; this holds the literal.
    LiteralPattern(String),
    Token(String),
    Skip,
    DefaultSkip,
}

impl Pattern {
    pub(super) fn read(&self) -> Result<Hir, String> {
        if self.role == Role::Literal {
            if self.text.is_empty() {
                return Err("a literal cannot be empty; write `()` for ε".to_owned());
            }
            return Ok(Hir::literal(self.text.as_bytes()));
        }
        let regex = parse_regex(&self.text)?;
        let fault = if !regex.properties().look_set().is_empty() {
            "a token cannot look at the text around it, so remove `^`, `$` and `\\b`; since the longest match wins, \
             no token ends in the middle of a word that another matches"
        } else if regex.properties().minimum_len() == Some(0) {
            "this matches the empty string, which is no token; write `+` for `*`, and put the `?` in the rule"
        } else if regex == Hir::fail() {
            "this matches nothing"
        } else {
            return Ok(regex);
        };
        Err(fault.to_owned())
    }

    /// The lower wins a tie.
    pub(super) fn rank(&self, regex: &Hir) -> u8 {
        match self.role {
            // It is there to be told from the literal of the same text, and could never win after it.
            Role::Token(_) if self.outcome.is_immediate && matches!(regex.kind(), HirKind::Literal(_)) => 0,
            Role::Literal => 1,
            Role::LiteralPattern(_) => 2,
            Role::Token(_) | Role::Skip | Role::DefaultSkip => 3,
        }
    }

    pub(super) fn is_skip(&self) -> bool {
        self.outcome.kind == Kind::SKIP
    }

    /// Whether it is ASCII but for case folding, by which `(?i)select` also matches `ſelect`.
    pub(super) fn is_folded_ascii(&self, regex: &Hir) -> bool {
        self.text.contains("(?i") && self.text.is_ascii() && folds_to_ascii(regex)
    }

    fn name(&self) -> String {
        match &self.role {
            Role::Literal => format!("the literal {:?}", self.text),
            Role::LiteralPattern(text) => format!("the literal {text:?}"),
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

    pub(super) fn never_wins(&self, winners: &[&Self]) -> String {
        let names: Vec<String> = winners.iter().take(5).map(|winner| winner.name()).collect();
        if names.is_empty() {
            return "this matches nothing".to_owned();
        }
        let advice = if winners.iter().all(|winner| matches!(winner.role, Role::Literal | Role::LiteralPattern(_))) {
            "a literal beats a pattern, so use one or the other"
        } else if !self.is_skip() && winners.iter().all(|winner| winner.role == Role::Skip) {
            "take it out of what is skipped"
        } else {
            "an earlier pattern beats a later one, so move this one up"
        };
        format!("{} can never win: all that it matches goes to {}; {advice}", self.name(), names.join(" or "))
    }
}

pub(super) fn parse_regex(text: &str) -> Result<Hir, String> {
    regex_syntax::parse(text).map_err(|error| {
        let (cause, at) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span().start.offset),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span().start.offset),
            other => (other.to_string(), 0),
        };
        format!("this is not a regex: {cause}, at `{}`", &text[at..])
    })
}

/// Whether a literal was probably meant as a regex. A raw string needs less to suggest that.
pub(crate) fn looks_like_regex(text: &str, is_raw: bool) -> bool {
    let has_any = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
    let has_word = text.contains(char::is_alphanumeric);
    let is_suspect = if is_raw {
        let is_class = matches!(text.as_bytes(), [b'\\', b'd' | b'w' | b's' | b'D' | b'W' | b'S']);
        is_class || has_any(&["[", "\\p{", ".*", ".+"]) || has_word && has_any(&["+", "*", "?", "|", "{"])
    } else {
        has_word && has_any(&["]+", "]*", "\\d+", "\\w+", "\\s+"])
    };
    is_suspect && parse_regex(text).is_ok_and(|regex| !matches!(regex.kind(), HirKind::Literal(_)))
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

#[cfg(test)]
mod tests {
    use super::looks_like_regex;

    #[test]
    fn a_regex_is_told_from_a_literal() {
        for text in ["[0-9]+", "[a-z]", r"\d", r"\w+", "a|b", "(?i)if"] {
            assert!(looks_like_regex(text, true), "{text}");
        }
        for text in ["\\", "+", "[", "[]", "||", "...", r"\section", r"\n", "\""] {
            assert!(!looks_like_regex(text, true), "{text}");
        }
        assert!(looks_like_regex("[0-9]+", false));
        assert!(!looks_like_regex("[x]", false) && !looks_like_regex("c++", false));
    }
}
