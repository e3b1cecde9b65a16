//! A grammar in several files: `part Name;` and `include path::Name;`.
//!
//! A part becomes a `macro_rules!` that puts its statements between two lists of tokens, and calls `grammar!` on
//! the whole. So the compiler reads each file itself, and every message lands in the file that it is about.
//!
//! ```text
//! grammar! { A; include Rest; B; }  →  Rest! { {grammar} {A; @include} {B;} }  →  grammar! { A; @include {…} B; }
//! ```

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::parse::Parser;

use super::trees::{is_ident, is_punct, skip_attributes, statements};

/// The items for a declaration that begins with `part Name;`.
pub(super) fn declare(attributes: &[TokenTree], tokens: &[TokenTree]) -> Option<syn::Result<TokenStream>> {
    let first = statements(tokens).next()?;
    let [keyword, TokenTree::Ident(name), end] = skip_attributes(first) else { return None };
    if !is_ident(keyword, "part") || !is_punct(end, ';') {
        return None;
    }
    let own_attributes = &first[..first.len() - 3];
    let rules = &tokens[first.len()..];
    Some(check(attributes, rules).map(|()| {
        let hidden = format_ident!("__grammar_part_{}", name);
        let has_end = rules.last().is_none_or(|last| is_punct(last, ';'));
        let end = (!has_end).then(|| quote!(;));
        quote! {
            #(#own_attributes)*
            macro_rules! #hidden {
                ({$($grammar:tt)*} {$($before:tt)*} {$($after:tt)*}) => {
                    $($grammar)*! { $($before)* { #(#rules)* #end } $($after)* }
                };
            }
            #(#own_attributes)*
            pub(crate) use #hidden as #name;
        }
    }))
}

fn check(attributes: &[TokenTree], rules: &[TokenTree]) -> syn::Result<()> {
    if let Some(attribute) = attributes.first() {
        return Err(syn::Error::new(
            attribute.span(),
            "a part has no `#![…]`; write it in the grammar that includes it",
        ));
    }
    if let Some((keyword, _)) = statements(rules).find_map(|statement| included(skip_attributes(statement))) {
        return Err(syn::Error::new(keyword.span(), "a part cannot include another; include both in the grammar"));
    }
    match dollar_sign(rules.iter().cloned().collect()) {
        Some(span) => Err(syn::Error::new(span, "a part cannot hold a `$`; define this macro outside it")),
        None => Ok(()),
    }
}

fn dollar_sign(tokens: TokenStream) -> Option<Span> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Group(group) => dollar_sign(group.stream()),
        _ => is_punct(&token, '$').then(|| token.span()),
    })
}

/// The keyword and the path of `include path::Name;`.
fn included(statement: &[TokenTree]) -> Option<(&Ident, &[TokenTree])> {
    let [TokenTree::Ident(keyword), path @ ..] = statement else { return None };
    let path = if path.last().is_some_and(|last| is_punct(last, ';')) { &path[..path.len() - 1] } else { path };
    let is_path = || syn::Path::parse_mod_style.parse2(path.iter().cloned().collect()).is_ok();
    (keyword == "include" && is_path()).then_some((keyword, path))
}

/// The call of the first part that is still to be included.
pub(super) fn fetch(grammar: &TokenStream, attributes: &[TokenTree], tokens: &[TokenTree]) -> Option<TokenStream> {
    let mut at = 0;
    for statement in statements(tokens) {
        if let Some((keyword, path)) = included(statement) {
            let before = &tokens[..at];
            let after = &tokens[at + statement.len()..];
            return Some(quote! {
                #(#path)*! { {#grammar} {#(#attributes)* #(#before)* @#keyword} {#(#after)*} }
            });
        }
        at += statement.len();
    }
    None
}

/// Replaces each `@include { … }` by its statements.
pub(super) fn splice(input: TokenStream) -> Vec<TokenTree> {
    let mut tokens: Vec<TokenTree> = Vec::new();
    for token in input {
        if let (TokenTree::Group(part), [before @ .., mark, keyword]) = (&token, &tokens[..])
            && is_punct(mark, '@')
            && is_ident(keyword, "include")
        {
            let statements = resolve_at(part.stream(), keyword.span());
            tokens.truncate(before.len());
            tokens.extend(statements);
        } else {
            tokens.push(token);
        }
    }
    tokens
}

/// `macro_rules!` would hide the grammar's `context` from a part's actions. This undoes that, and keeps the places.
fn resolve_at(tokens: TokenStream, scope: Span) -> TokenStream {
    let resolve = |mut token: TokenTree| {
        let span = token.span().resolved_at(scope);
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), resolve_at(group.stream(), scope)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(resolve).collect()
}
