//! Questions about bare token trees, for the passes that run before the parser or after it has failed.

use proc_macro2::{Delimiter, TokenTree};

pub(super) fn is_punct(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

pub(super) fn is_ident(token: &TokenTree, name: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == name)
}

pub(super) fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// What follows the inner attributes at the front.
pub(super) fn skip_inner_attributes(mut tokens: &[TokenTree]) -> &[TokenTree] {
    while let [hash, bang, TokenTree::Group(_), rest @ ..] = tokens
        && is_punct(hash, '#')
        && is_punct(bang, '!')
    {
        tokens = rest;
    }
    tokens
}

/// What follows the outer attributes at the front.
pub(super) fn skip_attributes(mut tokens: &[TokenTree]) -> &[TokenTree] {
    while let [hash, TokenTree::Group(_), rest @ ..] = tokens
        && is_punct(hash, '#')
    {
        tokens = rest;
    }
    tokens
}

/// Each with its semicolon.
pub(super) fn statements(tokens: &[TokenTree]) -> impl Iterator<Item = &[TokenTree]> {
    tokens.split_inclusive(|token| is_punct(token, ';'))
}

/// Whether a statement is `struct Name;`, with its attributes and its visibility.
pub(super) fn is_header(statement: &[TokenTree]) -> bool {
    let is_short = skip_attributes(statement).len() <= "pub (crate) struct Name ;".split(' ').count();
    is_short
        && !statement.iter().any(|token| is_punct(token, '>'))
        && statement.windows(2).any(|pair| is_ident(&pair[0], "struct") && matches!(pair[1], TokenTree::Ident(_)))
}
