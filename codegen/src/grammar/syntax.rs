//! The statements of `grammar!`.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Expr, Ident, LitStr, Pat, Token, Type, Visibility};

use super::body::{Alternative, alternatives, angled};
use super::choice::Choice;
use super::features::{Feature, features};
use crate::syntax::{Name, keyword, word};

pub(crate) enum Statement {
    Header(Header),
    Include(LitStr),
    Start(Name),
    Category(Name, Vec<Feature>),
    Skip(LitStr),
    Token(Box<TokenRule>),
    /// `tokens Type;`
    Tokens(Box<Type>),
    Context(Box<Context>),
    Rule(Box<Rule>),
}

/// `pub struct Name;`
pub(crate) struct Header {
    pub attributes: Vec<Attribute>,
    pub choice: Option<Choice>,
    pub visibility: Visibility,
    pub name: Ident,
}

/// `context name: Type;`
pub(crate) struct Context {
    pub name: Ident,
    pub ty: Type,
}

pub(crate) struct TokenRule {
    pub name: Name,
    /// Whether the name is in quotes.
    pub is_literal: bool,
    /// A regex is a string literal here.
    pub pattern: Pat,
    pub guard: Option<Expr>,
    /// What a user's own token binds as, and how to get that from the pattern.
    pub payload: Option<(Type, Expr)>,
}

pub(crate) struct Rule {
    pub docs: Vec<Attribute>,
    pub choice: Option<Choice>,
    pub visibility: Visibility,
    pub head: Name,
    pub features: Vec<Feature>,
    pub parameters: Vec<Name>,
    pub ty: Option<Type>,
    pub alternatives: Vec<Alternative>,
}

impl Parse for Statement {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut attributes = Attribute::parse_outer(input)?;
        let choice = Choice::take(&mut attributes)?;
        // `pub` and `struct` can be heads too.
        let is_head = || input.peek2(Token![->]) || input.peek2(Token![:]) || input.peek2(Token![<]);
        let visibility = if is_head() { Visibility::Inherited } else { input.parse()? };
        if !is_head() && input.parse::<Option<Token![struct]>>()?.is_some() {
            let name = input.parse()?;
            if !input.peek(Token![;]) {
                return Err(input
                    .error("expected `;`: a header has no parameters or fields, but a parser may have a `context`"));
            }
            return Ok(Self::Header(Header { attributes, choice, visibility, name }));
        }
        if let Some(other) = attributes.iter().find(|attribute| !attribute.path().is_ident("doc")) {
            let message = "an attribute of the grammar is written `#![…]`, at its top, and a precedence after the `->`";
            return Err(syn::Error::new_spanned(other, message));
        }
        let is_keyword = |name| {
            matches!(visibility, Visibility::Inherited)
                && choice.is_none()
                && (name == "tokens" || !(input.peek2(Token![<]) || input.peek2(syn::token::Bracket)))
                && keyword(input, name).is_some()
        };
        if is_keyword("include") {
            return Ok(Self::Include(input.parse()?));
        } else if is_keyword("start") {
            return Ok(Self::Start(input.parse()?));
        } else if is_keyword("category") {
            return Ok(Self::Category(input.parse()?, features(input)?));
        } else if is_keyword("skip") {
            return Ok(Self::Skip(input.parse()?));
        } else if is_keyword("token") {
            return Ok(Self::Token(input.parse()?));
        } else if is_keyword("tokens") {
            return Ok(Self::Tokens(input.parse()?));
        } else if is_keyword("context") {
            let (name, _) = (input.parse()?, input.parse::<Token![:]>()?);
            return Ok(Self::Context(Box::new(Context { name, ty: input.parse()? })));
        }
        let head =
            input.parse().map_err(|error| syn::Error::new(error.span(), "expected a rule, such as `S -> A B;`"))?;
        let (features, parameters) = (features(input)?, angled(input, Name::parse)?);
        let ty = optional_type(input)?;
        input.parse::<Token![->]>()?;
        let alternatives = alternatives(input, 0)?;
        Ok(Self::Rule(Box::new(Rule {
            docs: attributes,
            choice,
            visibility,
            head,
            features,
            parameters,
            ty,
            alternatives,
        })))
    }
}

fn optional_type(input: ParseStream<'_>) -> syn::Result<Option<Type>> {
    input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()
}

impl Parse for TokenRule {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let is_literal = !input.peek(Ident::peek_any);
        let name = match is_literal {
            true => word(input).map(|word| Name { text: word.value(), span: word.span() })?,
            false => input.parse()?,
        };
        let ty = optional_type(input)?;
        input.parse::<Token![=]>()?;
        let pattern = Pat::parse_multi(input)?;
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse::<Expr>()).transpose()?;
        let value = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse::<Expr>()).transpose()?;
        if ty.is_some() != value.is_some() {
            let message = "a type and a value go together, as in `token NUM: f64 = Token::Number(n) => n;`, and \
                           only under `tokens Token;`. A token that a regex matches binds as `&str`";
            return Err(syn::Error::new(name.span, message));
        }
        Ok(Self { name, is_literal, pattern, guard, payload: ty.zip(value) })
    }
}

impl Rule {
    /// Where it is made public, if it is.
    pub fn publicity(&self) -> Option<Span> {
        (!matches!(self.visibility, Visibility::Inherited)).then(|| syn::spanned::Spanned::span(&self.visibility))
    }
}
