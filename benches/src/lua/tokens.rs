//! Lua's tokens, by logos.

use std::ops::Range;

use logos::{Lexer, Logos};

use super::lexical::long_bracket;

/// One of each kind.
pub const SAMPLES: &[&str] = &[
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in", "local", "nil",
    "not", "or", "repeat", "return", "then", "true", "until", "while", "+", "-", "*", "/", "//", "%", "^", "#", "&",
    "~", "|", "<<", ">>", "==", "~=", "<=", ">=", "<", ">", "=", "(", ")", "{", "}", "[", "]", "::", ";", ":", ",",
    ".", "..", "...", "x", "1", "'s'",
];

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip r"[ \t\n\v\f\r]+")]
pub enum Token {
    #[token("--", comment)]
    Comment,
    /// A name or a keyword.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"0[xX]([pP][+-]?|[0-9a-fA-F.])*|\.?[0-9]([eE][+-]?|[0-9.])*")]
    Numeral,
    #[regex(r#""([^"\\\r\n]|\\z[ \t\r\n]*|\\\r\n|\\(.|\n))*"|'([^'\\\r\n]|\\z[ \t\r\n]*|\\\r\n|\\(.|\n))*'"#)]
    ShortString,
    #[regex(r"\[=*\[", long_string)]
    LongString,
    #[regex(r"[-+*/%^#&~|<>=(){}\[\];:,.]|//|<<|>>|[=~<>]=|::|\.\.\.?")]
    Sign,
}

fn long_string(lexer: &mut Lexer<'_, Token>) -> Option<()> {
    long_bracket(lexer.slice(), lexer.remainder()).map(|length| lexer.bump(length))
}

fn comment(lexer: &mut Lexer<'_, Token>) -> Option<()> {
    let rest = lexer.remainder();
    let length = match rest.strip_prefix('[').and_then(|inner| inner.trim_start_matches('=').strip_prefix('[')) {
        Some(body) => rest.len() - body.len() + long_bracket(&rest[..rest.len() - body.len()], body)?,
        None => rest.find(['\r', '\n']).unwrap_or(rest.len()),
    };
    lexer.bump(length);
    Some(())
}

/// Without the comments. `None` if some text is no token.
pub fn of(text: &str) -> Option<Vec<(Token, Range<usize>)>> {
    let tokens = Token::lexer(text).spanned().filter(|(token, _)| *token != Ok(Token::Comment));
    tokens.map(|(token, span)| Some((token.ok()?, span))).collect()
}
