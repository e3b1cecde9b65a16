//! The statements of `grammar!`.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Attribute, Expr, Ident, Lit, LitStr, Pat, Token, Type, Visibility};

use super::body::{Alternative, Bodies, ErrorAlternative, angled, bodies};
use super::choice::Choice;
use super::features::{Feature, features};
use crate::syntax::{Name, keyword, word};

pub(crate) enum Statement {
    Header(Header),
    Include(LitStr),
    Start(Name),
    Category(Name, Vec<Feature>),
    Skip(Skip),
    Fragment(Name, LitStr),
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

/// `skip "regex" then callback;` or `skip none;`
pub(crate) struct Skip {
    pub span: Span,
    pub regex: Option<LitStr>,
    pub callback: Option<Box<Expr>>,
}

pub(crate) struct TokenRule {
    /// Where `#[immediate]` stands.
    pub immediate: Option<Span>,
    pub label: Option<LitStr>,
    pub name: Name,
    /// Whether the name is in quotes.
    pub is_literal: bool,
    /// A regex is a string literal here.
    pub pattern: Pat,
    /// The function after `then`.
    pub callback: Option<Box<Expr>>,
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
    pub label: Option<LitStr>,
    pub alternatives: Vec<Alternative>,
    pub error: Option<ErrorAlternative>,
    /// The literals that it writes as `r"…"`.
    pub raw_strings: Vec<String>,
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
        let immediate = take_immediate(&mut attributes)?;
        let label = take_label(&mut attributes)?;
        if let Some(other) = attributes.iter().find(|attribute| !attribute.path().is_ident("doc")) {
            let message = "an attribute of the grammar is written `#![…]`, at its top, and a precedence after the `->`";
            return Err(syn::Error::new_spanned(other, message));
        }
        let may_declare = matches!(visibility, Visibility::Inherited) && choice.is_none();
        let declaration = if may_declare { declaration(input)? } else { None };
        let mut statement = match declaration {
            Some(declaration) => declaration,
            None => Self::Rule(Box::new(rule(input, attributes, choice, visibility)?)),
        };
        match (&mut statement, immediate) {
            (Self::Token(token), _) => token.immediate = immediate,
            (_, Some(span)) => return Err(syn::Error::new(span, "only a `token` can be `#[immediate]`")),
            (_, None) => {}
        }
        match (&mut statement, label) {
            (Self::Token(token), label) => token.label = label,
            (Self::Rule(rule), label) => rule.label = label,
            (_, Some(label)) => return Err(syn::Error::new(label.span(), "only a rule or a `token` has a `#[label]`")),
            (_, None) => {}
        }
        Ok(statement)
    }
}

fn take_label(attributes: &mut Vec<Attribute>) -> syn::Result<Option<LitStr>> {
    let mut found = None;
    for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("label")) {
        let Some(label) = attribute.parse_args::<LitStr>().ok().filter(|label| !label.value().trim().is_empty()) else {
            let message = "expected what errors are to call it, as in `#[label(\"a statement\")]`";
            return Err(syn::Error::new_spanned(attribute, message));
        };
        if found.replace(label).is_some() {
            return Err(syn::Error::new_spanned(attribute, "there is a label already; remove one"));
        }
    }
    Ok(found)
}

fn take_immediate(attributes: &mut Vec<Attribute>) -> syn::Result<Option<Span>> {
    let mut found = None;
    for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("immediate")) {
        found = Some(attribute.meta.require_path_only()?.span());
    }
    Ok(found)
}

/// A statement that begins with a keyword, if one stands here.
fn declaration(input: ParseStream<'_>) -> syn::Result<Option<Statement>> {
    // A keyword can be a head too, with parameters or features. But the type after `tokens` can begin like those.
    let is_head = input.peek2(Token![<]) || input.peek2(syn::token::Bracket);
    let is_keyword = |name| (name == "tokens" || !is_head) && keyword(input, name).is_some();
    let statement = if is_keyword("include") {
        Statement::Include(input.parse()?)
    } else if is_keyword("start") {
        Statement::Start(input.parse()?)
    } else if is_keyword("category") {
        Statement::Category(input.parse()?, features(input)?)
    } else if is_keyword("skip") {
        Statement::Skip(input.parse()?)
    } else if is_keyword("fragment") {
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        Statement::Fragment(name, regex(input)?)
    } else if is_keyword("token") {
        Statement::Token(input.parse()?)
    } else if is_keyword("tokens") {
        Statement::Tokens(input.parse()?)
    } else if is_keyword("context") {
        let name = input.parse()?;
        input.parse::<Token![:]>()?;
        Statement::Context(Box::new(Context { name, ty: input.parse()? }))
    } else if input.peek2(Ident) && is_keyword("part") {
        return Err(input.error("`part Name;` is the first statement of a `grammar!` of its own"));
    } else {
        return Ok(None);
    };
    Ok(Some(statement))
}

fn rule(
    input: ParseStream<'_>,
    docs: Vec<Attribute>,
    choice: Option<Choice>,
    visibility: Visibility,
) -> syn::Result<Rule> {
    let head = input.parse().map_err(|error| syn::Error::new(error.span(), "expected a rule, such as `S -> A B;`"))?;
    let features = features(input)?;
    let parameters = angled(input, Name::parse)?;
    let ty = optional_type(input)?;
    if !input.peek(Token![->]) {
        return Err(input.error("expected `->`: a rule is written `Head -> A B;`, or `Head: Type -> A B;`"));
    }
    input.parse::<Token![->]>()?;
    let mut raw_strings = Vec::new();
    find_raw_strings(input.cursor().token_stream(), &mut raw_strings);
    let Bodies { alternatives, error } = bodies(input, 0)?;
    Ok(Rule { docs, choice, visibility, head, features, parameters, ty, label: None, alternatives, error, raw_strings })
}

fn find_raw_strings(body: TokenStream, found: &mut Vec<String>) {
    let mut open = vec![body];
    while let Some(tokens) = open.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => open.push(group.stream()),
                TokenTree::Literal(literal) if literal.to_string().starts_with('r') => {
                    if let Lit::Str(string) = Lit::new(literal) {
                        found.push(string.value());
                    }
                }
                _ => {}
            }
        }
    }
}

fn regex(input: ParseStream<'_>) -> syn::Result<LitStr> {
    input.parse().map_err(|error| syn::Error::new(error.span(), "expected a regex in quotes, such as `r\"[0-9]+\"`"))
}

/// `then function`, or nothing.
fn callback(input: ParseStream<'_>) -> syn::Result<Option<Box<Expr>>> {
    if input.cursor().ident().is_none_or(|(name, _)| name != "then") {
        return Ok(None);
    }
    input.parse::<Ident>()?;
    let message = "expected a function after `then`, of the type `fn(opening: &str, rest: &str) -> Option<usize>`";
    input.parse().map(Some).map_err(|error| syn::Error::new(error.span(), message))
}

impl Parse for Skip {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if let Some(span) = keyword(input, "none") {
            return Ok(Self { span, regex: None, callback: None });
        }
        let regex = regex(input)?;
        Ok(Self { span: regex.span(), regex: Some(regex), callback: callback(input)? })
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
        let callback = callback(input)?;
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse::<Expr>()).transpose()?;
        let value = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse::<Expr>()).transpose()?;
        if ty.is_some() != value.is_some() {
            let message = "a type and a value go together, as in `token NUM: f64 = Token::Number(n) => n;`, and \
                           only under `tokens Token;`. A token that a regex matches binds as `&str`";
            return Err(syn::Error::new(name.span, message));
        }
        Ok(Self { immediate: None, label: None, name, is_literal, pattern, callback, guard, payload: ty.zip(value) })
    }
}

impl TokenRule {
    /// Its pattern, if that can be for the grammar's own lexer.
    pub fn regex(&self) -> Option<&LitStr> {
        let Pat::Lit(syn::PatLit { lit: Lit::Str(regex), .. }) = &self.pattern else { return None };
        (self.payload.is_none() && self.guard.is_none()).then_some(regex)
    }
}

impl Rule {
    /// Where it is made public, if it is.
    pub fn publicity(&self) -> Option<Span> {
        (!matches!(self.visibility, Visibility::Inherited)).then(|| self.visibility.span())
    }
}
