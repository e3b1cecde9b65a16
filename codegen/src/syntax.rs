//! The pieces of syntax that both macros have.

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Ident, Lit, LitStr, Token, bracketed};

use crate::report::Report;

/// The inner attributes of a declaration, and its statements.
pub(crate) struct Declaration<S> {
    pub attributes: Vec<Attribute>,
    pub statements: Vec<S>,
}

impl<S: Parse> Declaration<S> {
    /// Parses each statement alone, so that a mistake in one does not hide those in the others.
    #[cfg(feature = "full")]
    pub fn new(input: TokenStream, report: &mut Report) -> Self {
        Self::with_advice(input, report, |_, error| error)
    }

    /// `advise` may put a better error in the place of that for a statement.
    pub fn with_advice(
        input: TokenStream,
        report: &mut Report,
        advise: fn(&[TokenTree], syn::Error) -> syn::Error,
    ) -> Self {
        let head = |input: ParseStream<'_>| Ok((Attribute::parse_inner(input)?, input.parse::<TokenStream>()?));
        let (attributes, rest) = report.accept(head.parse2(input)).unwrap_or_default();
        let mut tokens: Vec<TokenTree> = rest.into_iter().collect();
        // The last statement may lack its semicolon.
        if let Some(last) = tokens.last().filter(|last| !is_semicolon(last)) {
            tokens.extend(quote::quote_spanned!(last.span()=> ;));
        }
        let statement = |input: ParseStream<'_>| {
            let statement = input.parse::<S>()?;
            input.parse::<Token![;]>()?;
            Ok(statement)
        };
        let mut statements = Vec::new();
        for written in tokens.split_inclusive(is_semicolon) {
            let outcome = statement.parse2(written.iter().cloned().collect());
            statements.extend(report.accept(outcome.map_err(|error| advise(written, error))));
        }
        if report.has_errors() {
            report.note_gap();
        }
        Self { attributes, statements }
    }
}

fn is_semicolon(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';')
}

/// The name of a symbol or a state. Rust's keywords are names too.
#[derive(Clone)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

impl Parse for Name {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let name = Ident::parse_any(input)?;
        Ok(Self { text: name.unraw().to_string(), span: name.span() })
    }
}

/// A word in double quotes.
pub(crate) fn word(input: ParseStream<'_>) -> syn::Result<LitStr> {
    match input.parse()? {
        Lit::Str(word) => Ok(word),
        other => Err(syn::Error::new(other.span(), "write a word in double quotes")),
    }
}

/// Takes `keyword`, unless it stands as a name before `->` or `:`.
pub(crate) fn keyword(input: ParseStream<'_>, keyword: &str) -> Option<Span> {
    let (name, _) = input.cursor().ident()?;
    let is_keyword = name == keyword && !input.peek2(Token![->]) && !input.peek2(Token![:]);
    is_keyword.then(|| Ident::parse_any(input).map_or(name.span(), |name| name.span()))
}

/// A number in square brackets, as it was written.
#[derive(Clone)]
pub(crate) struct Number {
    pub text: String,
    pub span: Span,
}

impl Number {
    pub fn parse_optional(input: ParseStream<'_>) -> syn::Result<Option<Self>> {
        if !input.peek(syn::token::Bracket) {
            return Ok(None);
        }
        let inside;
        let span = bracketed!(inside in input).span.join();
        let text = inside.parse::<TokenStream>()?.to_string();
        // `1 2` must not become `12`, but tokens print with spaces around their signs.
        let tight = ["-", "+", "/", ".", ","]
            .iter()
            .fold(text, |text, sign| text.replace(&format!(" {sign}"), sign).replace(&format!("{sign} "), sign));
        Ok(Some(Self { text: tight.replace('_', ""), span }))
    }
}
