//! `#[cfg(…)]` on a statement or an alternative.
//!
//! A macro cannot evaluate a condition, but the compiler can choose between two calls of it. So the first
//! condition is settled both ways, and each result is a new call:
//!
//! ```text
//! grammar! { S -> "a" | #[cfg(p)] "b"; }     #[cfg(p)]      grammar! { S -> "a" | "b"; }
//!                                            #[cfg(not(p))] grammar! { S -> "a"; }
//! ```
//!
//! Only one of the two is expanded, so the work is linear in the number of different conditions.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::trees::{is_header, is_ident, is_punct, skip_attributes, statements};

/// The first condition, but for those of the header, which go to the struct.
pub(super) fn first(tokens: &[TokenTree]) -> Option<TokenStream> {
    statements(tokens).filter(|statement| !is_header(statement)).find_map(first_within)
}

fn first_within(tokens: &[TokenTree]) -> Option<TokenStream> {
    (0..tokens.len()).find_map(|at| match group_of_bodies(tokens, at) {
        Some(group) => first_within(&Vec::from_iter(group.stream())),
        None => condition(&tokens[at..]),
    })
}

/// The statements that remain if a condition holds, or if it does not.
pub(super) fn settle(tokens: &[TokenTree], condition: &TokenStream, holds: bool) -> TokenStream {
    let case = Case { condition: condition.to_string(), holds };
    let mut settled = Vec::new();
    for statement in statements(tokens) {
        if is_header(statement) {
            settled.extend_from_slice(statement);
        } else {
            settled.extend(case.statement(statement).unwrap_or_default());
        }
    }
    settled.into_iter().collect()
}

/// What stands in the brackets of a `#[cfg(…)]` at the front.
fn condition(tokens: &[TokenTree]) -> Option<TokenStream> {
    let [hash, TokenTree::Group(attribute), ..] = tokens else { return None };
    match &Vec::from_iter(attribute.stream())[..] {
        [name, TokenTree::Group(condition)] if is_punct(hash, '#') && is_ident(name, "cfg") => Some(condition.stream()),
        _ => None,
    }
}

/// The group at this place, unless it holds Rust.
fn group_of_bodies(tokens: &[TokenTree], at: usize) -> Option<&Group> {
    let TokenTree::Group(group) = &tokens[at] else { return None };
    let is_fold = matches!(&tokens[..at], [.., dot, name] if is_punct(dot, '.') && is_ident(name, "fold"));
    (group.delimiter() == Delimiter::Parenthesis && !is_fold).then_some(group)
}

struct Case {
    condition: String,
    holds: bool,
}

/// Each method gives `None` for what is left out.
impl Case {
    fn statement(&self, statement: &[TokenTree]) -> Option<Vec<TokenTree>> {
        let (mut settled, rest) = self.attributes(statement)?;
        // The type of a head may have an arrow too, but a body has none.
        let arrow = rest.windows(2).rposition(|pair| is_punct(&pair[0], '-') && is_punct(&pair[1], '>'));
        let (head, body) = rest.split_at(arrow.map_or(rest.len(), |arrow| arrow + 2));
        let has_end = body.last().is_some_and(|last| is_punct(last, ';'));
        let (body, end) = body.split_at(body.len() - usize::from(has_end));
        settled.extend_from_slice(head);
        settled.extend(self.alternatives(body)?);
        settled.extend_from_slice(end);
        Some(settled)
    }

    /// The attributes at the front without this condition, and what follows them.
    fn attributes<'a>(&self, tokens: &'a [TokenTree]) -> Option<(Vec<TokenTree>, &'a [TokenTree])> {
        let rest = skip_attributes(tokens);
        let mut kept = Vec::new();
        for attribute in tokens[..tokens.len() - rest.len()].chunks(2) {
            if condition(attribute).is_none_or(|condition| condition.to_string() != self.condition) {
                kept.extend_from_slice(attribute);
            } else if !self.holds {
                return None;
            }
        }
        Some((kept, rest))
    }

    fn alternatives(&self, tokens: &[TokenTree]) -> Option<Vec<TokenTree>> {
        let mut settled = Vec::new();
        // Each alternative keeps the bar before it, since the first may have one too.
        for written in tokens.chunk_by(|_, next| !is_punct(next, '|')) {
            let (bar, written) = written.split_at(usize::from(is_punct(&written[0], '|')));
            if let Some(alternative) = self.alternative(written) {
                settled.extend_from_slice(bar);
                settled.extend(alternative);
            }
        }
        (tokens.is_empty() || !settled.is_empty()).then_some(settled)
    }

    fn alternative(&self, tokens: &[TokenTree]) -> Option<Vec<TokenTree>> {
        let (mut settled, terms) = self.attributes(tokens)?;
        for (at, token) in terms.iter().enumerate() {
            let Some(group) = group_of_bodies(terms, at) else {
                settled.push(token.clone());
                continue;
            };
            // A group that has lost all its alternatives keeps a lone bar, which is an error and not ε.
            let inside = self.alternatives(&Vec::from_iter(group.stream()));
            let inside = inside.map_or_else(|| quote::quote_spanned!(group.span()=> |), TokenStream::from_iter);
            let mut rebuilt = Group::new(Delimiter::Parenthesis, inside);
            rebuilt.set_span(group.span());
            settled.push(rebuilt.into());
        }
        Some(settled)
    }
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    #[test]
    fn one_condition_is_settled_everywhere_but_in_the_header_and_in_actions() {
        let tokens = Vec::from_iter(quote! {
            #[cfg(q)] struct P;
            S -> #[cfg(p)] A | (B | #[cfg(p)] C) { #[cfg(p)] f() } | #[cfg(q)] D;
            A -> #[cfg(p)] "a";
            #[cfg(p)] token C = "c";
        });
        let condition = first(&tokens).unwrap();
        let with = quote! {
            #[cfg(q)] struct P;
            S -> A | (B | C) { #[cfg(p)] f() } | #[cfg(q)] D;
            A -> "a";
            token C = "c";
        };
        let without = quote!(#[cfg(q)] struct P; S -> | (B) { #[cfg(p)] f() } | #[cfg(q)] D;);
        assert_eq!(settle(&tokens, &condition, true).to_string(), with.to_string());
        assert_eq!(settle(&tokens, &condition, false).to_string(), without.to_string());
    }
}
