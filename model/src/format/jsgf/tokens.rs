//! The tokens of JSGF, grouped into the statements that `;` ends.

use std::borrow::Cow;

use crate::format::document::{excerpt, typographic_quote};

#[derive(Debug, PartialEq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Quoted(Cow<'a, str>),
    /// What stands between `<` and `>`.
    Name(&'a str),
    /// What stands between two slashes.
    Weight(&'a str),
    Tag,
    Mark(char),
}

/// Something, and the number of its line.
pub(super) type Placed<T> = (usize, T);
pub(super) type Mistake = Placed<String>;

const MARKS: &str = ";=|*+()[]";

/// Whether a word must be in quotes to have this letter.
#[cfg_attr(on_demand, inline)]
pub fn ends_word(letter: char) -> bool {
    letter.is_whitespace() || MARKS.contains(letter) || "<>{}\"".contains(letter)
}

/// Each statement's tokens without its `;`, or its first mistake. No statement is empty.
pub(super) fn statements(text: &str) -> impl Iterator<Item = Result<Vec<Placed<Token<'_>>>, Mistake>> {
    let mut tokens = Tokens { rest: text, line: 1, is_between_statements: true };
    std::iter::from_fn(move || {
        let mut statement = Vec::new();
        let mut mistake = None;
        tokens.is_between_statements = true;
        for (line, token) in tokens.by_ref() {
            match token {
                Ok(Token::Mark(';')) if statement.is_empty() && mistake.is_none() => {}
                Ok(Token::Mark(';')) => return Some(mistake.map_or(Ok(statement), Err)),
                Ok(token) => statement.push((line, token)),
                Err(cause) => _ = mistake.get_or_insert((line, cause)),
            }
        }
        mistake.or_else(|| Some((statement.last()?.0, "the last statement lacks its `;`".to_owned()))).map(Err)
    })
}

struct Tokens<'a> {
    rest: &'a str,
    line: usize,
    is_between_statements: bool,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Placed<Result<Token<'a>, String>>;

    #[cfg_attr(on_demand, inline)]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.skip(self.rest.len() - self.rest.trim_start().len());
            // Sphinx skips what begins no statement, and people use that for comments.
            let is_header = self.rest.get(.."#JSGF".len()).is_some_and(|it| it.eq_ignore_ascii_case("#JSGF"));
            let is_remark = self.is_between_statements && self.rest.starts_with('#') && !is_header;
            if is_remark || self.rest.starts_with("//") {
                self.skip(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(length) = self.rest.strip_prefix("/*").and_then(|comment| comment.find("*/")) {
                self.skip(length + 4);
            } else {
                let first = self.rest.chars().next()?;
                self.is_between_statements &= first == ';';
                return Some((self.line, self.token(first)));
            }
        }
    }
}

impl<'a> Tokens<'a> {
    fn skip(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    #[cfg_attr(on_demand, inline)]
    fn token(&mut self, first: char) -> Result<Token<'a>, String> {
        match first {
            '/' if self.rest.starts_with("/*") => {
                self.skip(self.rest.len());
                Err("a comment lacks its closing `*/`".to_owned())
            }
            '/' => self.enclosed('/', |letter| matches!(letter, '\n' | ';')).map(Token::Weight),
            '<' => self.enclosed('>', |letter| matches!(letter, '\n' | '<')).map(|name| Token::Name(name.trim())),
            '"' => self.enclosed('"', |letter| letter == '\n').map(|text| Token::Quoted(unescape(text))),
            '{' => self.enclosed('}', |_| false).map(|_| Token::Tag),
            '>' | '}' => Err(format!("`{}` closes nothing", self.skip(1))),
            _ if MARKS.contains(first) => {
                self.skip(1);
                Ok(Token::Mark(first))
            }
            _ => {
                let is_end = |&(at, letter): &(usize, char)| {
                    ends_word(letter) || (letter == '/' && self.rest[at + 1..].starts_with(['/', '*']))
                };
                let word = self.skip(self.rest.char_indices().find(is_end).map_or(self.rest.len(), |(at, _)| at));
                // An apostrophe may begin a word, as in `’em`.
                typographic_quote(first).filter(|_| first != '’').map_or(Ok(Token::Word(word)), Err)
            }
        }
    }

    /// What stands between the next letter and `close`. In a quoted token or a tag, `\` escapes.
    #[cfg_attr(on_demand, inline)]
    fn enclosed(&mut self, close: char, gives_up: fn(char) -> bool) -> Result<&'a str, String> {
        let mut letters = self.rest.char_indices().skip(1);
        let mut length = self.rest.len();
        while let Some((at, letter)) = letters.next() {
            if letter == close {
                return Ok(&self.skip(at + 1)[1..at]);
            } else if gives_up(letter) {
                length = at;
                break;
            } else if letter == '\\' && matches!(close, '"' | '}') {
                letters.next();
            }
        }
        Err(format!("{} lacks its closing `{close}`", excerpt(self.skip(length).trim_end())))
    }
}

/// Only a quote and a backslash are escaped; before any other letter, a backslash is itself.
#[cfg_attr(on_demand, inline)]
fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    text.split("\\\\").map(|piece| piece.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\").into()
}

impl Token<'_> {
    /// For a message.
    #[cfg_attr(on_demand, inline)]
    pub fn shown(&self) -> String {
        match self {
            Self::Word(word) => excerpt(word),
            Self::Quoted(text) => excerpt(&format!("\"{text}\"")),
            Self::Name(name) => excerpt(&format!("<{name}>")),
            Self::Weight(number) => excerpt(&format!("/{number}/")),
            Self::Tag => "a tag".to_owned(),
            Self::Mark(mark) => format!("`{mark}`"),
        }
    }
}
