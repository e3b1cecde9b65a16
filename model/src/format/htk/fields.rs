//! The `name=value` fields of one line of an HTK lattice.

use std::borrow::Cow;

use crate::format::document::{excerpt, typographic_quote};

/// These name files, and programs write them as they are, spaces and all.
const FILE_NAMES: [&str; 5] = ["UTTERANCE", "U", "lmname", "vocab", "hmms"];

/// The format defines about twenty. Each quote is searched for its end, so they must be few.
const MOST_FIELDS: usize = 100;

pub(super) struct Fields<'a>(Vec<(&'a str, Cow<'a, str>)>);

impl<'a> Fields<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(mut line: &'a str) -> Result<Self, String> {
        let mut fields: Vec<(&str, _)> = Vec::new();
        while !line.is_empty() && !line.starts_with('#') {
            let length = line.find(|letter: char| !letter.is_ascii_alphanumeric()).unwrap_or(line.len());
            let (name, rest) = line.split_at(length);
            if !rest.starts_with('=') && fields.last().is_some_and(|(last, _)| FILE_NAMES.contains(last)) {
                line = line.split_once(char::is_whitespace).map_or("", |(_, after)| after.trim_start());
                continue;
            } else if rest.starts_with('~') {
                return Err(format!("binary fields, such as `{name}~`, are not supported"));
            }
            let Some(rest) = rest.strip_prefix('=').filter(|_| length > 0) else {
                return Err(format!("expected a field, such as `W=word`, found {}", excerpt(line)));
            };
            // An apostrophe may begin a word, as in `’em`.
            if let Some(complaint) = rest.chars().next().filter(|it| "“„‘".contains(*it)).and_then(typographic_quote)
            {
                return Err(complaint);
            }
            if fields.len() == MOST_FIELDS {
                return Err(format!("the line has more than {MOST_FIELDS} fields; were the line ends lost?"));
            }
            let (value, rest) = split_value(rest);
            fields.push((name, unescape(value)));
            line = rest.trim_start();
        }
        Ok(Self(fields))
    }

    /// The value under any of a field's names.
    pub fn text(&self, names: &[&str]) -> Option<&Cow<'a, str>> {
        self.0.iter().rev().find(|(name, _)| names.contains(name)).map(|(_, value)| value)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn whole(&self, names: &[&str]) -> Result<Option<usize>, String> {
        let read = |text: &Cow<'_, str>| text.parse().map_err(|_| mistake(names, text, "a whole number"));
        self.text(names).map(read).transpose()
    }

    #[cfg_attr(on_demand, inline)]
    pub fn number(&self, names: &[&str]) -> Result<Option<f64>, String> {
        let read = |text: &Cow<'_, str>| {
            let wanted = if text.contains(',') { "a number; write a decimal point, not a comma" } else { "a number" };
            text.parse().ok().filter(|number: &f64| !number.is_nan()).ok_or_else(|| mistake(names, text, wanted))
        };
        self.text(names).map(read).transpose()
    }
}

#[cfg_attr(on_demand, inline)]
fn mistake(names: &[&str], text: &str, wanted: &str) -> String {
    format!("the field `{}` is {}, which is not {wanted}", names[0], excerpt(text))
}

/// A value without its quotes, and the rest. A quote that no other closes is a letter, as in `'em`.
#[cfg_attr(on_demand, inline)]
fn split_value(text: &str) -> (&str, &str) {
    let unescaped = |text: &str, is_end: &dyn Fn(char, &str) -> bool| {
        let mut letters = text.char_indices();
        while let Some((at, letter)) = letters.next() {
            if letter == '\\' {
                letters.next();
            } else if is_end(letter, letters.as_str()) {
                return Some(at);
            }
        }
        None
    };
    if let Some(quote @ ('"' | '\'')) = text.chars().next() {
        let closes = |letter, after: &str| letter == quote && after.chars().next().is_none_or(char::is_whitespace);
        if let Some(end) = unescaped(&text[1..], &closes) {
            return (&text[1..=end], &text[end + 2..]);
        }
    }
    text.split_at(unescaped(text, &|letter, _| letter.is_whitespace()).unwrap_or(text.len()))
}

/// A backslash takes the next letter as it is, or three octal digits as a byte.
#[cfg_attr(on_demand, inline)]
fn unescape(value: &str) -> Cow<'_, str> {
    if !value.contains('\\') {
        return value.into();
    }
    let mut bytes = Vec::new();
    let mut rest = value.as_bytes();
    loop {
        let (byte, after) = match rest {
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', after @ ..] => {
                ((high - b'0') * 64 + (middle - b'0') * 8 + (low - b'0'), after)
            }
            [b'\\', byte, after @ ..] | [byte, after @ ..] => (*byte, after),
            [] => break,
        };
        bytes.push(byte);
        rest = after;
    }
    String::from_utf8(bytes).unwrap_or_else(|bad| bad.as_bytes().iter().map(|&byte| char::from(byte)).collect()).into()
}
