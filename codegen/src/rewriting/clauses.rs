//! `A("a" x, y) -> B(x, y) [0.5]`

use semigram_model::rewriting::{Clause, Element};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Ident, Lit, Token, parenthesized, token};

use super::named;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::{Name, Number, word};

pub(super) struct WrittenClause {
    head: Name,
    strings: Vec<Vec<Piece>>,
    body: Vec<(Name, Vec<Name>)>,
    weight: Option<Number>,
}

enum Piece {
    Word(String),
    Variable(Name),
}

impl Parse for WrittenClause {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if !input.peek(Ident::peek_any) || !input.peek2(token::Paren) {
            return Err(input.error("expected a rule, such as `A(\"a\" x, y) -> B(x, y);`"));
        }
        let (head, strings) = applied(input, string)?;
        let mut body = Vec::new();
        if input.parse::<Option<Token![->]>>()?.is_some() && !epsilon(input)? {
            while body.is_empty() || input.peek(Ident::peek_any) || input.peek(Lit) {
                if !input.peek(Ident::peek_any) || !input.peek2(token::Paren) {
                    return Err(input
                        .error("expected a nonterminal with its variables, as in `B(x, y)`; words stand in the head"));
                }
                body.push(applied(input, variable)?);
            }
        }
        Ok(Self { head, strings, body, weight: Number::parse_optional(input)? })
    }
}

/// `Name(item, item)`
fn applied<T>(input: ParseStream<'_>, item: fn(ParseStream<'_>) -> syn::Result<T>) -> syn::Result<(Name, Vec<T>)> {
    let name = input.parse()?;
    let inside;
    parenthesized!(inside in input);
    Ok((name, Punctuated::<T, Token![,]>::parse_separated_nonempty_with(&inside, item)?.into_iter().collect()))
}

/// Takes `()`, if it comes next.
pub(super) fn epsilon(input: ParseStream<'_>) -> syn::Result<bool> {
    let is_next = input.cursor().group(proc_macro2::Delimiter::Parenthesis).is_some_and(|(inside, ..)| inside.eof());
    if is_next {
        input.parse::<proc_macro2::Group>()?;
    }
    Ok(is_next)
}

fn string(input: ParseStream<'_>) -> syn::Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    loop {
        if input.peek(Lit) {
            pieces.push(Piece::Word(word(input)?.value()));
        } else if input.peek(Ident::peek_any) {
            pieces.push(Piece::Variable(input.parse()?));
        } else if !epsilon(input)? {
            return Err(input.error("expected a variable, a word in double quotes, or `()` for ε"));
        }
        if input.is_empty() || input.peek(Token![,]) {
            return Ok(pieces);
        }
    }
}

fn variable(input: ParseStream<'_>) -> syn::Result<Name> {
    let message = "a body has one variable for each string; words and longer strings stand in the head";
    let name = input.parse().map_err(|error| syn::Error::new(error.span(), message))?;
    if input.is_empty() || input.peek(Token![,]) { Ok(name) } else { Err(input.error(message)) }
}

impl WrittenClause {
    pub fn lower(&self, settings: &Settings, report: &mut Report) -> Clause {
        let mut element = |piece: &Piece| match piece {
            Piece::Word(word) => Element::Word(word.clone()),
            Piece::Variable(name) => Element::Variable(named(name, report)),
        };
        let strings = self.strings.iter().map(|string| string.iter().map(&mut element).collect()).collect();
        let body = self.body.iter().map(|(name, variables)| {
            (named(name, report), variables.iter().map(|variable| named(variable, report)).collect())
        });
        let body = body.collect();
        Clause { head: named(&self.head, report), strings, body, weight: settings.weight(self.weight.as_ref(), report) }
    }
}
