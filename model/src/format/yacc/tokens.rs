//! The tokens of Bison's files. Code is skipped, with the strings and comments in it.

use crate::format::document::{excerpt, typographic_quote};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Name<'t> {
    Identifier(&'t str),
    /// `'+'`, with its escape resolved.
    Character(String),
    /// `"<="`, likewise.
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    Name(Name<'t>),
    Number(&'t str),
    /// `%token`, without its `%`.
    Directive(&'t str),
    /// `{ … }` or `%?{ … }`
    Code,
    /// `%%`
    Divider,
    Colon,
    Bar,
    Semicolon,
}

/// A mistake, after its line.
pub(super) type Mistake = (usize, String);

/// The tokens before the second `%%`, each after its line. What only serves the code is left out: `%{ … %}`, `<type>` and
/// `[name]`.
#[cfg_attr(on_demand, inline)]
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, Mistake> {
    let mut found = Vec::new();
    let mut rest = text;
    let mut line = 1;
    let mut has_divider = false;
    while !rest.is_empty() {
        let (token, length) = next(rest).map_err(|cause| (line, cause))?;
        if token == Some(Token::Divider) && std::mem::replace(&mut has_divider, true) {
            break;
        }
        found.extend(token.map(|token| (line, token)));
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    Ok(found)
}

/// What the text begins with, if that is a token, and its bytes.
#[cfg_attr(on_demand, inline)]
fn next(text: &str) -> Result<(Option<Token<'_>>, usize), String> {
    let first = text.chars().next().expect("the text is not empty");
    let unclosed = |opening: &str| format!("this `{opening}` is never closed");
    let word_from = |start: usize| text[start..].find(|it| !continues_name(it)).map_or(text.len(), |end| start + end);
    let through = |closing: &str| text.find(closing).map(|at| at + closing.len());
    if let Some(length) = comment(text) {
        return Ok((None, length.ok_or_else(|| unclosed("/*"))?));
    }
    Ok(match first {
        // Old files have commas between names, and `=` before values and actions.
        _ if first.is_whitespace() || matches!(first, ',' | '=') => (None, first.len_utf8()),
        '#' if text.starts_with("#line") => (None, through("\n").unwrap_or(text.len())),
        ':' => (Some(Token::Colon), 1),
        '|' => (Some(Token::Bar), 1),
        ';' => (Some(Token::Semicolon), 1),
        '{' => (Some(Token::Code), code(text, false).ok_or_else(|| unclosed("{"))?),
        '<' => (None, type_tag(text).ok_or_else(|| unclosed("<"))?),
        '[' => (None, through("]").ok_or_else(|| unclosed("["))?),
        '%' if text.starts_with("%%") => (Some(Token::Divider), 2),
        '%' if text.starts_with("%{") => (None, code(text, true).ok_or_else(|| unclosed("%{"))?),
        '%' if text.starts_with("%?") => (None, 2),
        '%' if word_from(1) > 1 => (Some(Token::Directive(&text[1..word_from(1)])), word_from(1)),
        // `_("text")` is an alias that is to be translated.
        '_' if text.starts_with("_(\"") => {
            let length = quoted(&text[2..]).filter(|length| text[2 + length..].starts_with(')'));
            let length = length.ok_or_else(|| unclosed("_(\""))?;
            (Some(Token::Name(Name::Text(unescape(&text[3..=length])?))), length + 3)
        }
        '\'' | '"' => {
            let length = quoted(text).ok_or_else(|| unclosed(&text[..1]))?;
            let letters = unescape(&text[1..length - 1])?;
            if first == '\'' && letters.chars().count() != 1 {
                return Err(format!("{} is not one character; a string has double quotes", excerpt(&text[..length])));
            }
            (Some(Token::Name(if first == '"' { Name::Text(letters) } else { Name::Character(letters) })), length)
        }
        '0'..='9' => (Some(Token::Number(&text[..word_from(0)])), word_from(0)),
        _ if first != '-' && continues_name(first) => {
            (Some(Token::Name(Name::Identifier(&text[..word_from(0)]))), word_from(0))
        }
        _ => {
            let stray = || format!("{} cannot stand outside quotes or code", excerpt(&text[..first.len_utf8()]));
            return Err(typographic_quote(first).unwrap_or_else(stray));
        }
    })
}

fn continues_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '.' | '-')
}

/// If the text begins with a comment: its bytes, unless it is never closed.
#[cfg_attr(on_demand, inline)]
fn comment(text: &str) -> Option<Option<usize>> {
    if text.starts_with("//") {
        Some(Some(text.find('\n').unwrap_or(text.len())))
    } else {
        text.strip_prefix("/*").map(|rest| rest.find("*/").map(|end| end + 4))
    }
}

/// The bytes of the string or character that the text begins with, if it is closed on its line.
fn quoted(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The bytes of `{ … }`, whose braces nest, or of `%{ … %}`.
#[cfg_attr(on_demand, inline)]
fn code(text: &str, is_prologue: bool) -> Option<usize> {
    let mut depth = 0_usize;
    let mut at = 0;
    loop {
        let rest = &text[at..];
        let letter = rest.chars().next()?;
        // A lone `'` is a lifetime or a digit separator, so only a short character counts as one.
        let is_character = || rest[1..].starts_with('\\') || rest.chars().nth(2) == Some('\'');
        at += match letter {
            '/' => comment(rest).unwrap_or(Some(1))?,
            '"' => quoted(rest).unwrap_or_else(|| rest.find('\n').unwrap_or(rest.len())),
            '\'' if is_character() => quoted(rest).unwrap_or_else(|| rest.find('\n').unwrap_or(rest.len())),
            '%' if is_prologue && rest.starts_with("%}") => return Some(at + 2),
            '}' if !is_prologue && depth == 1 => return Some(at + 1),
            '{' | '}' if !is_prologue => {
                depth = if letter == '{' { depth + 1 } else { depth - 1 };
                1
            }
            _ => letter.len_utf8(),
        };
    }
}

/// The bytes of `<std::vector<int>>`.
fn type_tag(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, letter) in text.char_indices() {
        match letter {
            '<' => depth += 1,
            '>' if text[..at].ends_with('-') => {}
            '>' if depth == 1 => return Some(at + 1),
            '>' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Resolves the escapes of C.
#[cfg_attr(on_demand, inline)]
fn unescape(text: &str) -> Result<String, String> {
    let mut letters = String::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        letters.push_str(plain);
        let number = |start: usize, most: usize, radix: u32| {
            let end = start + escape[start..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
            Some((char::from_u32(u32::from_str_radix(&escape[start..end], radix).ok()?)?, end))
        };
        let resolved = match escape.chars().next() {
            Some('0'..='7') => number(0, 3, 8),
            Some('x' | 'U') => number(1, 8, 16),
            Some('u') => number(1, 4, 16),
            Some(letter @ ('\\' | '\'' | '"' | '?')) => Some((letter, 1)),
            Some(letter) => "abtnvfr".find(letter).map(|at| (char::from(7 + at as u8), 1)),
            None => None,
        };
        let (letter, length) = resolved.ok_or_else(|| format!("{} has an unknown escape", excerpt(text)))?;
        letters.push(letter);
        rest = &escape[length..];
    }
    Ok(letters + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_in_strings_characters_and_comments_do_not_end_code() {
        let action = "{ f('}', \"\\\"}\"); /* } */ { &'a x } // }\n }";
        assert_eq!(code(&format!("{action} rest }}"), false), Some(action.len()));
        assert_eq!(code("{ {", false), None);
    }

    #[test]
    fn escapes_are_those_of_c() {
        assert_eq!(unescape(r"\n\t\101\x42\u00e9\\\'").as_deref(), Ok("\n\tABé\\'"));
        assert!(unescape(r"\q").is_err() && unescape(r"\x").is_err());
    }
}
