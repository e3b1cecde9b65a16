//! The statements of `wfsa!`.

use proc_macro2::{Group, Span};
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{LitInt, LitStr, Token, parenthesized};

use crate::syntax::{Name, Number, keyword, word};

pub(super) enum Statement {
    Include(LitStr),
    /// `grammar { … }`
    Grammar(Group),
    Start(Vec<End>),
    Final(Vec<End>),
    Arc(Arc),
}

/// A start or a final state.
pub(super) struct End {
    pub state: Name,
    pub weight: Option<Number>,
}

pub(super) struct Arc {
    pub source: Name,
    pub target: Name,
    pub input: Label,
    pub output: Option<Label>,
    pub weight: Option<Number>,
}

pub(super) struct Label {
    /// `None` is ε.
    pub word: Option<String>,
    pub span: Span,
}

impl Parse for Statement {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if keyword(input, "include").is_some() {
            Ok(Self::Include(input.parse()?))
        } else if input.peek2(syn::token::Brace) && keyword(input, "grammar").is_some() {
            Ok(Self::Grammar(input.parse()?))
        } else if keyword(input, "start").is_some() {
            Ok(Self::Start(ends(input)?))
        } else if keyword(input, "final").is_some() {
            Ok(Self::Final(ends(input)?))
        } else {
            Ok(Self::Arc(input.parse()?))
        }
    }
}

fn ends(input: ParseStream<'_>) -> syn::Result<Vec<End>> {
    Ok(Punctuated::<End, Token![,]>::parse_separated_nonempty(input)?.into_iter().collect())
}

impl Parse for End {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        Ok(Self { state: state(input)?, weight: Number::parse_optional(input)? })
    }
}

impl Parse for Arc {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let source = state(input)?;
        input.parse::<Token![->]>()?;
        let target = state(input)?;
        input.parse::<Token![:]>()?;
        let label = input.parse()?;
        let output = input.parse::<Option<Token![/]>>()?.map(|_| input.parse()).transpose()?;
        let weight = Number::parse_optional(input)?;
        if input.peek(syn::LitFloat) || input.peek(LitInt) && !input.peek2(Token![->]) {
            return Err(input.error("a weight stands in square brackets, as in `[0.5]`"));
        } else if input.peek(Token![|]) || input.peek(LitStr) {
            return Err(input.error("an arc has one word; write an arc for each"));
        }
        Ok(Self { source, target, input: label, output, weight })
    }
}

impl Parse for Label {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(syn::Lit) {
            return word(input).map(|word| Self { word: Some(word.value()), span: word.span() });
        }
        if !input.peek(syn::token::Paren) {
            return Err(input.error("expected a word in double quotes, or `()` for ε"));
        }
        let inside;
        let span = parenthesized!(inside in input).span.join();
        if inside.is_empty() { Ok(Self { word: None, span }) } else { Err(inside.error("expected `()`, which is ε")) }
    }
}

/// A name or a number.
fn state(input: ParseStream<'_>) -> syn::Result<Name> {
    match input.parse::<Option<LitInt>>()? {
        Some(number) => {
            Ok(Name { text: format!("{}{}", number.base10_digits(), number.suffix()), span: number.span() })
        }
        None => {
            input.parse().map_err(|error| syn::Error::new(error.span(), "expected the name or the number of a state"))
        }
    }
}
