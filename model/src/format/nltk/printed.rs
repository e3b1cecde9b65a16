//! A grammar as NLTK prints it, which NLTK itself cannot read.
//!
//! ```text
//! Grammar with 2 productions (start state = S)
//!     S -> PRP$ , S|<VP-.> [1.0]
//!     , -> ',' [1.0]
//! ```
//!
//! Names are a treebank's, with spaces between them, and words are Python's string literals.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::syntax::is_name;
use super::{Dialect, unclosed};
use crate::format::Document;
use crate::format::document::{excerpt, typographic_quote};

pub(super) struct Printed<'d> {
    has_header: bool,
    /// The heads that NLTK's reader does not take for names.
    tags: FxHashSet<&'d str>,
}

impl<'d> Printed<'d> {
    /// `None` unless the text has the header, or some head that only a printed grammar can have.
    #[cfg_attr(on_demand, inline)]
    pub fn recognise(document: &'d Document, dialect: Dialect) -> Option<Self> {
        let has_header = document.statements().next().is_some_and(|(_, line)| start_in_header(line).is_some());
        let mut tags = FxHashSet::default();
        let mut is_continued = false;
        for (_, line) in document.lines() {
            if let Some(head) = head(line).filter(|head| dialect == Dialect::Plain && !is_continued && is_tag(head)) {
                tags.insert(head);
            }
            is_continued = line.ends_with('\\');
        }
        // `# -> '#'` alone may be a comment.
        (has_header || tags.iter().any(|&tag| tag != "#")).then_some(Self { has_header, tags })
    }

    #[cfg_attr(on_demand, inline)]
    pub fn has_head(&self, line: &str) -> bool {
        head(line).is_some_and(|head| self.tags.contains(head))
    }

    /// The tag that a text begins with, and the rest. Under the header, it need not head a rule.
    #[cfg_attr(on_demand, inline)]
    pub fn split_tag<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let (token, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
        let is_other = || is_tag(token) && !token.contains(['|', '\'', '"', '#']) && !token.contains("->");
        (self.tags.contains(token) || (self.has_header && is_other())).then(|| (token, rest.trim_start()))
    }
}

/// The start symbol of `Grammar with 6 productions (start state = S)`.
#[cfg_attr(on_demand, inline)]
pub(in crate::format) fn start_in_header(line: &str) -> Option<&str> {
    let mut rest = line.strip_prefix("Grammar")?.strip_prefix(char::is_whitespace)?.trim_start();
    for word in ["with", "", "productions", "(start", "state", "="] {
        let (found, after) = rest.split_once(char::is_whitespace)?;
        let is_count = word.is_empty() && found.bytes().all(|byte| byte.is_ascii_digit());
        if found != word && !is_count {
            return None;
        }
        rest = after.trim_start();
    }
    rest.strip_suffix(')').map(str::trim_end)
}

#[cfg_attr(on_demand, inline)]
fn head(line: &str) -> Option<&str> {
    let mut tokens = line.split_whitespace();
    let head = tokens.next()?;
    (tokens.next()? == "->").then_some(head)
}

/// Whether a token can be a name in a treebank, though not in NLTK's syntax.
#[cfg_attr(on_demand, inline)]
fn is_tag(token: &str) -> bool {
    if is_name(token) {
        return false;
    }
    let is_word = token.starts_with(['\'', '"']) && !token.starts_with("''");
    let is_comment = token.starts_with('#') && token != "#" && !token.starts_with("#^<");
    let has_slip = token.contains('[') || token.chars().any(|letter| typographic_quote(letter).is_some());
    !(is_word || is_comment || has_slip || token.starts_with('%') || ["", "|", "->"].contains(&token))
}

/// The value of the Python string literal that a text begins with, and the rest.
#[cfg_attr(on_demand, inline)]
pub(super) fn python_string(text: &str) -> Option<Result<(Cow<'_, str>, &str), String>> {
    let unprefixed = text.strip_prefix(['u', 'U']).unwrap_or(text);
    let raw = unprefixed.strip_prefix(['r', 'R']);
    let literal = raw.unwrap_or(unprefixed);
    let quote = literal.chars().next().filter(|quote| matches!(quote, '\'' | '"'))?;
    let mut letters = literal.char_indices().skip(1);
    while let Some((at, letter)) = letters.next() {
        if letter == '\\' {
            letters.next();
        } else if letter == quote {
            let inside = &literal[1..at];
            let value = if raw.is_some() || !inside.contains('\\') { Ok(inside.into()) } else { unescape(inside) };
            return Some(value.map(|value| (value, &literal[at + 1..])));
        }
    }
    Some(Err(unclosed(literal, quote)))
}

#[cfg_attr(on_demand, inline)]
fn unescape(text: &str) -> Result<Cow<'_, str>, String> {
    let mut value = String::new();
    let mut rest = text;
    while let Some((before, escape)) = rest.split_once('\\') {
        value.push_str(before);
        let code = |digits: usize| {
            let code = escape.get(1..=digits).and_then(|code| u32::from_str_radix(code, 16).ok());
            match code.and_then(char::from_u32) {
                Some(letter) => Ok((letter, 1 + digits)),
                None => Err(format!("{} has an escape that names no letter", excerpt(text))),
            }
        };
        let (letter, length) = match escape.chars().next() {
            Some(same @ ('\\' | '\'' | '"')) => (same, 1),
            Some('n') => ('\n', 1),
            Some('r') => ('\r', 1),
            Some('t') => ('\t', 1),
            Some('x') => code(2)?,
            Some('u') => code(4)?,
            Some('U') => code(8)?,
            _ => ('\\', 0),
        };
        value.push(letter);
        rest = &escape[length..];
    }
    Ok((value + rest).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_has_python_s_escapes_and_prefixes() {
        let value = |text| python_string(text).unwrap().unwrap().0.into_owned();
        assert_eq!([r"'1\\/2' x", r#"u'\'"\xe9'"#, r"r'\n'", r"'\d'"].map(value), [r"1\/2", "'\"é", r"\n", r"\d"]);
        assert!(python_string("user").is_none());
        assert!(python_string(r"'\xzz'").unwrap().is_err());
    }
}
