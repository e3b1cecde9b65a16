//! `#[choose(…)]` and `.fold(…)`: what makes a typed parser a dynamic program.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, Token, parenthesized};

use super::trees::is_punct;
use crate::syntax::keyword;

/// How the values of a symbol's derivations over the same words become one.
pub(crate) struct Choice {
    pub span: Span,
    pub sum: Sum,
}

pub(crate) enum Sum {
    Min,
    Max,
    Add,
    With(Box<Expr>),
}

/// `.fold(first, step)`
pub(crate) struct Fold {
    pub span: Span,
    pub first: Expr,
    pub step: Step,
}

pub(crate) enum Step {
    Plain(Expr),
    /// `|value, item| {? … }`
    Fallible {
        /// All that stands before the block.
        parameters: TokenStream,
        /// Without its `?`.
        block: Group,
    },
}

impl Choice {
    /// Takes the choice out of some attributes, if there is one.
    pub fn take(attributes: &mut Vec<Attribute>) -> syn::Result<Option<Self>> {
        let mut found = None;
        for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("choose")) {
            let span = attribute.path().span();
            if found.replace(Self { span, sum: attribute.parse_args_with(sum)? }).is_some() {
                return Err(syn::Error::new(span, "there is a choice already; remove one"));
            }
        }
        Ok(found)
    }

    /// Whether the sum is one of its two values.
    pub fn is_selective(&self) -> bool {
        matches!(self.sum, Sum::Min | Sum::Max)
    }

    /// Choices that are spelled alike are the same.
    pub fn spelling(&self) -> String {
        match &self.sum {
            Sum::Min => "min".to_owned(),
            Sum::Max => "max".to_owned(),
            Sum::Add => "sum".to_owned(),
            Sum::With(function) => quote::quote!(with #function).to_string(),
        }
    }
}

fn sum(input: ParseStream<'_>) -> syn::Result<Sum> {
    if keyword(input, "with").is_some() {
        return input.parse::<Token![=]>().and_then(|_| input.parse()).map(Sum::With);
    }
    let mut plain = [("min", Sum::Min), ("max", Sum::Max), ("sum", Sum::Add)].into_iter();
    let found = plain.find(|(name, _)| keyword(input, name).is_some());
    found.map(|(_, sum)| sum).ok_or_else(|| input.error("expected `min`, `max`, `sum` or `with = function`"))
}

pub(super) fn fold(input: ParseStream<'_>) -> syn::Result<Option<Box<Fold>>> {
    if input.parse::<Option<Token![.]>>()?.is_none() {
        return Ok(None);
    }
    let span = keyword(input, "fold").ok_or_else(|| input.error("expected `fold(first, |value, item| …)`"))?;
    let inside;
    parenthesized!(inside in input);
    let first = inside.parse()?;
    inside.parse::<Token![,]>()?;
    let step = step(&inside)?;
    Ok(Some(Box::new(Fold { span, first, step })))
}

fn step(input: ParseStream<'_>) -> syn::Result<Step> {
    let mut tokens: Vec<TokenTree> = input.cursor().token_stream().into_iter().collect();
    tokens.pop_if(|last| is_punct(last, ','));
    if let Some(TokenTree::Group(written)) = tokens.pop()
        && written.delimiter() == Delimiter::Brace
        && written.stream().into_iter().next().is_some_and(|first| is_punct(&first, '?'))
    {
        if !tokens.last().is_some_and(|last| is_punct(last, '|')) {
            return Err(input.error("a step that can fail is written `|value, item| {? … }`"));
        }
        input.parse::<TokenStream>()?;
        let mut block = Group::new(Delimiter::Brace, written.stream().into_iter().skip(1).collect());
        block.set_span(written.span());
        return Ok(Step::Fallible { parameters: tokens.into_iter().collect(), block });
    }
    let step = input.parse()?;
    input.parse::<Option<Token![,]>>()?;
    Ok(Step::Plain(step))
}
