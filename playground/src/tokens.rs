//! Text to Rust's tokens. In a build, the compiler does this before the macro runs.

use std::ops::Range;

use proc_macro2::{LexError, TokenStream, TokenTree};

pub struct MacroInput {
    pub tokens: TokenStream,
    /// The bytes between the call's brackets, if the text has the call too.
    pub body: Option<Range<usize>>,
}

pub struct Mistake {
    pub bytes: Range<usize>,
    pub message: String,
}

/// The input of the macro `name`. People paste whole programs, so a call of it at the top level is looked into.
pub fn macro_input(text: &str, name: &str) -> Result<MacroInput, Mistake> {
    let tokens: TokenStream = text.parse().map_err(|error| explain(text, &error))?;
    let trees: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let call = trees.windows(3).find_map(|window| match window {
        [TokenTree::Ident(called), TokenTree::Punct(sign), TokenTree::Group(body)]
            if called == name && sign.as_char() == '!' =>
        {
            Some(body)
        }
        _ => None,
    });
    Ok(match call {
        Some(body) => {
            let bytes = body.span_open().byte_range().end..body.span_close().byte_range().start;
            MacroInput { tokens: body.stream(), body: Some(bytes) }
        }
        None => MacroInput { tokens, body: None },
    })
}

/// The error has a place and no cause, so the cause is told from what stands there.
fn explain(text: &str, error: &LexError) -> Mistake {
    let start = error.span().byte_range().start;
    let rest = &text[start..];
    let Some(letter) = rest.chars().next() else {
        return Mistake { bytes: start..start, message: "the text ends too early".to_owned() };
    };
    let message = match letter {
        '(' | '[' | '{' => format!("this `{letter}` is never closed"),
        ')' | ']' | '}' => format!("this `{letter}` has no opening bracket to match"),
        '"' => "this string is never closed, or has an unknown escape; write a regex as `r\"…\"`".to_owned(),
        'r' if rest.starts_with("r\"") || rest.starts_with("r#") => "this raw string is never closed".to_owned(),
        '/' => "this comment is never closed".to_owned(),
        '\'' => "write a word in double quotes".to_owned(),
        _ => format!("`{letter}` begins no token of Rust here; write a word in plain double quotes"),
    };
    Mistake { bytes: start..start + letter.len_utf8(), message }
}
