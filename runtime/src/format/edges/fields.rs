//! One line of an edge list, split into its fields.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::format::document::excerpt;

pub(super) type Fields<'a> = SmallVec<[Cow<'a, str>; 3]>;

/// As a separator, this stands for any run of white space.
pub(super) const SPACE: char = ' ';

/// Each field is trimmed and unquoted. The empty ones that spreadsheets leave at the end are dropped.
#[cfg_attr(on_demand, inline)]
pub(super) fn split(line: &str, separator: char) -> Result<Fields<'_>, String> {
    if separator == SPACE && line.bytes().all(|byte| byte.is_ascii() && !matches!(byte, b'"' | b'\'' | b'\x0b')) {
        return Ok(line.split_ascii_whitespace().map(Cow::Borrowed).collect());
    }
    let separates = |letter: char| letter == separator || (separator == SPACE && letter.is_whitespace());
    let is_padding = |letter: char| letter.is_whitespace() && (letter != separator || separator == SPACE);
    let mut fields = Fields::new();
    let mut rest = line;
    loop {
        rest = rest.trim_start_matches(is_padding);
        let is_whole = |after: &&str| {
            let next = after.trim_start_matches(|letter| is_padding(letter) && !separates(letter));
            next.is_empty() || next.starts_with(separates)
        };
        let (field, after) = match (rest.chars().next(), unquote(rest).filter(|(_, after)| is_whole(after))) {
            (_, Some((field, after))) => (field, after),
            (Some('"'), None) => {
                return Err(format!("{} lacks a closing `\"` at the end of its field, on this line", excerpt(rest)));
            }
            (Some(quote @ ('“' | '”' | '„' | '‘')), None) => {
                return Err(format!("`{quote}` is a typographic quote; write `\"` around a name"));
            }
            _ => {
                let (field, after) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
                (Cow::Borrowed(field.trim_end()), after)
            }
        };
        fields.push(field);
        let Some((_, next)) = after.split_once(separates) else { break };
        rest = next;
    }
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    Ok(fields)
}

/// The field of a line that has just one, if that is a part of the line.
#[cfg_attr(on_demand, inline)]
pub(super) fn only_field(line: &str, separator: char) -> Option<&str> {
    match split(line, separator).ok()?[..] {
        [Cow::Borrowed(field)] => Some(field),
        _ => None,
    }
}

/// What stands in the quotes that a text begins with, where a doubled quote is one; and the rest.
#[cfg_attr(on_demand, inline)]
fn unquote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let (quote, doubled) = [("\"", "\"\""), ("'", "''")].into_iter().find(|(quote, _)| text.starts_with(quote))?;
    let mut end = 1;
    loop {
        end += text[end..].find(quote)?;
        if !text[end..].starts_with(doubled) {
            let inside = &text[1..end];
            let field = if inside.contains(quote) { inside.replace(doubled, quote).into() } else { inside.into() };
            return Some((field, &text[end + 1..]));
        }
        end += 2;
    }
}

/// Whether a field is a number, as most files' nodes are.
pub(super) fn is_number(field: &str) -> bool {
    let digits = field.strip_prefix('-').unwrap_or(field).as_bytes();
    digits.first().is_some_and(u8::is_ascii_digit) && digits.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.')
}
