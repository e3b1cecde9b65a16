//! `category NP[n = (s, p)];`, and the constraints in `NP[n = ?x, c = s, p = !]`.

use semigram_model::grammar::{Constraint, Wanted};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Ident, LitInt, LitStr, Token, bracketed, parenthesized, token};

use crate::report::Report;
use crate::syntax::Name;

pub(crate) struct Feature {
    pub name: Name,
    value: Wanted,
}

/// The features in square brackets, if there are any. A weight has no `=` in its brackets.
pub(super) fn features(input: ParseStream<'_>) -> syn::Result<Vec<Feature>> {
    let inside = input.cursor().group(proc_macro2::Delimiter::Bracket).and_then(|(inside, ..)| inside.ident());
    if inside.and_then(|(_, rest)| rest.punct()).is_none_or(|(sign, _)| sign.as_char() != '=') {
        return Ok(Vec::new());
    }
    let inside;
    bracketed!(inside in input);
    Ok(Punctuated::<Feature, Token![,]>::parse_terminated(&inside)?.into_iter().collect())
}

impl Parse for Feature {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let name = input.parse()?;
        let _ = input.parse::<Token![=]>()?;
        let value = if input.parse::<Option<Token![!]>>()?.is_some() {
            Wanted::AsHead
        } else if input.parse::<Option<Token![?]>>()?.is_some() {
            Wanted::Variable(input.parse::<Name>()?.text)
        } else if input.peek(token::Paren) {
            let inside;
            parenthesized!(inside in input);
            Wanted::OneOf(
                Punctuated::<_, Token![,]>::parse_separated_nonempty_with(&inside, value)?.into_iter().collect(),
            )
        } else {
            Wanted::OneOf(vec![value(input)?])
        };
        Ok(Self { name, value })
    }
}

fn value(input: ParseStream<'_>) -> syn::Result<String> {
    if input.peek(Ident::peek_any) {
        input.parse().map(|name: Name| name.text)
    } else if input.peek(LitStr) {
        input.parse().map(|text: LitStr| text.value())
    } else if input.peek(LitInt) {
        input.parse().map(|number: LitInt| number.to_string())
    } else {
        Err(input.error("expected a value, several in `(…)`, a variable such as `?x`, or `!` for the head's value"))
    }
}

pub(super) fn constraints(features: &[Feature], report: &mut Report) -> Vec<Constraint> {
    let constraint = |it: &Feature| Constraint {
        feature: it.name.text.clone(),
        value: it.value.clone(),
        site: report.site(it.name.span),
    };
    features.iter().map(constraint).collect()
}

/// The features of a `category` statement, each with its values.
pub(super) fn declared(features: &[Feature], report: &mut Report) -> Vec<(String, Vec<String>)> {
    let declare = |feature: &Feature| match &feature.value {
        Wanted::OneOf(values) => Some((feature.name.text.clone(), values.clone())),
        _ => {
            report.gap(feature.name.span, &format!("list the values, as in `{} = (a, b)`", feature.name.text));
            None
        }
    };
    features.iter().filter_map(declare).collect()
}
