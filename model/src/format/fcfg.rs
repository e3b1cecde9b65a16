//! The categories of NLTK's feature grammars: `NP[NUM=?n, +def]/PP`. The rest is as in [`nltk`](super::nltk).

use super::document::{excerpt, typographic_quote};
use super::nltk::{Category, enclosed};
use crate::error::Site;
use crate::grammar::{Constraint, HAS_SLASH, SLASH, Wanted};

/// The name and the constraints that a text begins with, and the rest. The name may be empty.
///
/// In a file that `has_slashes`, a category without one is said to have none, as NLTK takes it.
pub(super) fn category<'t>(text: &'t str, site: &Site, has_slashes: bool) -> Result<Category<'t>, String> {
    if text.starts_with('?') {
        return Err(unsupported("a variable in place of a category", text));
    }
    let ((name, mut rest), mut constraints) = (split_atom(text), Vec::new());
    let mut add =
        |feature: &str, value| constraints.push(Constraint { feature: feature.to_owned(), value, site: site.clone() });
    // A weight has a space before it.
    if let Some(inside) = rest.strip_prefix('[').filter(|_| !name.is_empty()) {
        rest = inside.trim_start();
        while !rest.starts_with(']') {
            let (feature, value, after) = constraint(rest)?;
            add(feature, value);
            let after = after.trim_start();
            let Some(after) = after.strip_prefix(',').or(after.starts_with(']').then_some(after)) else {
                return Err(format!("expected `,` or `]` after the feature `{feature}`, found {}", excerpt(after)));
            };
            rest = after.trim_start();
        }
        rest = &rest[1..];
    }
    if let Some(after) = rest.trim_start().strip_prefix('/') {
        let (value, after) = value(after.trim_start())?;
        add(SLASH.0, value);
        add(HAS_SLASH, one("True"));
        rest = after;
    } else if has_slashes {
        add(SLASH.0, one(SLASH.1));
        add(HAS_SLASH, one("False"));
    }
    Ok((name, constraints, rest.trim_start()))
}

/// Whether a line has a slash outside its words and its comment.
pub(super) fn has_slash(line: &str) -> bool {
    let mut rest = line;
    while let Some(at) = rest.find(['/', '#', '\'', '"']) {
        match char::from(rest.as_bytes()[at]) {
            quote @ ('\'' | '"') => rest = enclosed(&rest[at..], quote).map_or("", |(_, after)| after),
            other => return other == '/',
        }
    }
    false
}

fn constraint(text: &str) -> Result<(&str, Wanted, &str), String> {
    let sign = [('+', "True"), ('-', "False")].into_iter().find(|sign| text.starts_with(sign.0));
    let unsigned = &text[usize::from(sign.is_some())..];
    let ends = |&(at, letter): &(usize, char)| {
        letter.is_whitespace() || "()<>\"'=[],".contains(letter) || unsigned[at..].starts_with("->")
    };
    let (feature, rest) = unsigned.split_at(unsigned.char_indices().find(ends).map_or(unsigned.len(), |end| end.0));
    match (sign, rest.trim_start().strip_prefix('=')) {
        _ if feature.starts_with(['*', '/']) => Err(unsupported("a special feature", text)),
        _ if rest.trim_start().starts_with("->") => {
            Err(unsupported("a nested feature that is shared by reference", text))
        }
        (Some((_, truth)), _) if !feature.is_empty() => Ok((feature, one(truth), rest)),
        (None, Some(rest)) if !feature.is_empty() => {
            value(rest.trim_start()).map(|(value, rest)| (feature, value, rest))
        }
        _ => Err(format!("expected a feature, such as `NUM=sg`, or `]`, found {}", excerpt(text))),
    }
}

fn value(text: &str) -> Result<(Wanted, &str), String> {
    if let Some(complaint) = text.chars().next().and_then(typographic_quote) {
        return Err(complaint);
    }
    match text.chars().next() {
        Some(quote @ ('\'' | '"')) => match enclosed(text, quote)? {
            (value, _) if value.contains('\\') => Err(unsupported("a string with an escape", text)),
            // To NLTK, `'3'` is not `3`, but `'sg'` is `sg`.
            (value, rest) if is_constant(value) => Ok((one(&format!("'{value}'")), rest)),
            (value, rest) => Ok((one(value), rest)),
        },
        Some('<') => Err(unsupported("a logical expression, which is unbounded", text)),
        Some('(' | '{') => Err(unsupported("a tuple, a set or a tag, which is nested or unbounded", text)),
        _ => match split_atom(text.strip_prefix('?').unwrap_or(text)) {
            (_, rest) if rest.starts_with('[') => Err(unsupported("a nested feature structure", text)),
            ("", _) => Err(format!("expected the value of a feature, found {}", excerpt(text))),
            (name, rest) if text.starts_with('?') => Ok((Wanted::Variable(name.to_owned()), rest)),
            (atom, rest) => Ok((one(&atom.parse().map_or(atom.to_owned(), |number: i64| number.to_string())), rest)),
        },
    }
}

fn one(value: &str) -> Wanted {
    Wanted::OneOf(vec![value.to_owned()])
}

fn is_constant(value: &str) -> bool {
    value.parse::<i64>().is_ok() || ["True", "False", "None"].contains(&value)
}

/// The name or the bare value that a text begins with, and the rest.
fn split_atom(text: &str) -> (&str, &str) {
    let ends = |&(at, letter): &(usize, char)| {
        !(letter.is_alphanumeric() || "_-".contains(letter)) || text[at..].starts_with("->")
    };
    text.split_at(text.char_indices().find(ends).map_or(text.len(), |end| end.0))
}

fn unsupported(what: &str, text: &str) -> String {
    format!("{} is {what}; only features with finitely many plain values are supported", excerpt(text))
}
