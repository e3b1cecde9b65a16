//! What stands to the right of an arrow.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use semigram_model::grammar::Associativity;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Attribute, Ident, Lit, LitInt, Token, braced, parenthesized, token};

use super::choice::{Fold, fold};
use super::features::{Feature, features};
use super::yacc::TerminalName;
use crate::syntax::{Name, Number, word};

/// Groups and suffixes are parsed and expanded by recursion, so their depth is bounded.
const DEEPEST: usize = 64;

const RESTRICTION_IS_LAST: &str = "`!X` ends a body, as in `A B !\"x\"`, or `() !\"x\"` for an empty one; for several terminals, write `!(\"x\" | Y)`";

pub(super) const ONE_ERROR_ALTERNATIVE: &str = "a head has one `#[error]` alternative at most; remove one";

const ASSOCIATIVITIES: [(&str, Associativity); 3] =
    [("left", Associativity::Left), ("right", Associativity::Right), ("nonassoc", Associativity::Neither)];

pub(crate) struct Alternative {
    pub span: Span,
    pub precedence: Option<Precedence>,
    /// `#[prec(…)]`, for yacc's way.
    pub prec: Option<TerminalName>,
    /// `@name`, for the span of it all.
    pub extent: Option<Ident>,
    pub terms: Vec<Term>,
    /// The words and the names in its `!X`.
    pub forbidden: Vec<Term>,
    pub weight: Option<Number>,
    pub action: Option<Action>,
}

/// `#[error] @span { … }`, which is no part of the language.
pub(crate) struct ErrorAlternative {
    pub span: Span,
    pub extent: Option<Ident>,
    pub action: Option<Group>,
}

/// All that stands between a rule's arrow and its semicolon.
#[derive(Default)]
pub(crate) struct Bodies {
    pub alternatives: Vec<Alternative>,
    pub error: Option<ErrorAlternative>,
}

pub(crate) struct Precedence {
    pub span: Span,
    pub associativity: Associativity,
    pub level: u32,
}

pub(crate) struct Action {
    /// Without its `?`.
    pub block: Group,
    pub is_fallible: bool,
}

pub(crate) struct Term {
    pub span: Span,
    pub binding: Option<Binding>,
    pub kind: TermKind,
}

/// `pattern:` or `pattern@extent:`
pub(crate) struct Binding {
    pub pattern: TokenStream,
    pub extent: Option<Ident>,
}

pub(crate) enum TermKind {
    Word(String),
    /// A name, with its arguments if it has parameters.
    Name(Name, Vec<Term>),
    Category(Name, Vec<Feature>),
    Group(Vec<Alternative>),
    Optional(Box<Term>),
    Repeat {
        item: Box<Term>,
        separator: Option<Box<Term>>,
        may_be_empty: bool,
        fold: Option<Box<Fold>>,
    },
}

impl Alternative {
    /// Those of its body, and those of its `!X`.
    pub fn all_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().chain(&self.forbidden)
    }
}

impl Term {
    /// Calls `visit` on this term and on all within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        match &self.kind {
            TermKind::Word(_) | TermKind::Category(..) => {}
            TermKind::Name(_, arguments) => {
                for term in arguments {
                    term.walk(visit);
                }
            }
            TermKind::Group(bodies) => {
                for body in bodies {
                    for term in body.all_terms() {
                        term.walk(visit);
                    }
                }
            }
            TermKind::Optional(item) => item.walk(visit),
            TermKind::Repeat { item, separator, .. } => {
                item.walk(visit);
                if let Some(separator) = separator {
                    separator.walk(visit);
                }
            }
        }
    }
}

pub(super) fn bodies(input: ParseStream<'_>, depth: usize) -> syn::Result<Bodies> {
    let mut bodies = Bodies::default();
    input.parse::<Option<Token![|]>>()?;
    loop {
        let attributes = attributes(input)?;
        match attributes.error {
            None => bodies.alternatives.push(alternative(input, attributes, depth)?),
            Some(span) if depth > 0 => {
                return Err(syn::Error::new(span, "a group has no `#[error]`; make it a rule of its own"));
            }
            Some(span) if bodies.error.is_some() => return Err(syn::Error::new(span, ONE_ERROR_ALTERNATIVE)),
            Some(span) if attributes.precedence.is_some() || attributes.prec.is_some() => {
                return Err(syn::Error::new(span, "an `#[error]` alternative has no precedence"));
            }
            Some(span) => bodies.error = Some(error_alternative(input, span)?),
        }
        if input.parse::<Option<Token![|]>>()?.is_none() {
            return Ok(bodies);
        }
    }
}

fn error_alternative(input: ParseStream<'_>, span: Span) -> syn::Result<ErrorAlternative> {
    let extent = extent(input)?;
    if begins_term(input) {
        return Err(input.error("an `#[error]` alternative has no symbols: it is written `#[error] @span { … }`"));
    }
    match action(input)? {
        Some(Action { block, is_fallible: true }) => {
            Err(syn::Error::new(block.span(), "the action of an `#[error]` alternative cannot fail; leave out the `?`"))
        }
        action => Ok(ErrorAlternative { span, extent, action: action.map(|action| action.block) }),
    }
}

/// `<A, B>`, or nothing.
pub(super) fn angled<T>(
    input: ParseStream<'_>,
    item: impl Fn(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<Vec<T>> {
    if input.parse::<Option<Token![<]>>()?.is_none() {
        return Ok(Vec::new());
    }
    let mut items = vec![item(input)?];
    while input.parse::<Option<Token![,]>>()?.is_some() && !input.peek(Token![>]) {
        items.push(item(input)?);
    }
    input.parse::<Token![>]>().map(|_| items)
}

fn alternative(input: ParseStream<'_>, attributes: Attributes, depth: usize) -> syn::Result<Alternative> {
    let Attributes { precedence, prec, .. } = attributes;
    let span = input.span();
    let extent = extent(input)?;
    if input.peek(Token![!]) {
        return Err(input.error(RESTRICTION_IS_LAST));
    } else if !begins_term(input) {
        return Err(input.error("expected a name, a word in double quotes, or `()` for ε"));
    }
    let mut terms = Vec::new();
    while begins_term(input) {
        if input.peek2(Token![->]) {
            return Err(input.error("expected `;` before this rule"));
        }
        let binding = binding(input)?;
        terms.push(Term { binding, ..term(input, depth)? });
    }
    let forbidden = forbidden(input)?;
    if input.peek(Token![=>]) {
        return Err(input.error("an action is written `{ … }`, with no arrow"));
    } else if input.peek(Token![@]) {
        return Err(input.error("write `@span` before the first symbol; for one symbol, write `name@span:Symbol`"));
    }
    terms.retain(|term| !matches!(&term.kind, TermKind::Group(alternatives) if alternatives.is_empty()));
    let weight = Number::parse_optional(input)?;
    let action = action(input)?;
    if input.peek(Token![!]) {
        return Err(input.error("`!X` comes before the weight and the action"));
    }
    if depth > 0 && (precedence.is_some() || prec.is_some() || extent.is_some() || action.is_some()) {
        let span = precedence.map(|it| it.span).or(action.map(|it| it.block.span())).unwrap_or(span);
        return Err(syn::Error::new(span, "a group has no precedence, span or action; make it a rule of its own"));
    }
    if action.is_some() && begins_term(input) {
        return Err(input.error("expected `|` or `;` after an action"));
    }
    Ok(Alternative { span, precedence, prec, extent, terms, forbidden, weight, action })
}

#[derive(Default)]
struct Attributes {
    precedence: Option<Precedence>,
    prec: Option<TerminalName>,
    /// Where `#[error]` stands.
    error: Option<Span>,
}

fn attributes(input: ParseStream<'_>) -> syn::Result<Attributes> {
    let mut found = Attributes::default();
    for attribute in Attribute::parse_outer(input)? {
        let path = attribute.path();
        if path.is_ident("doc") {
            continue;
        }
        if path.is_ident("error") {
            found.error = Some(attribute.meta.require_path_only()?.span());
            continue;
        }
        if path.is_ident("label") {
            return Err(syn::Error::new(
                path.span(),
                "`#[label]` stands before the head of a rule, or before a `token`",
            ));
        }
        if path.is_ident("prec") && found.prec.is_none() {
            found.prec = Some(attribute.parse_args()?);
            continue;
        }
        let named = ASSOCIATIVITIES.iter().find(|(name, _)| path.is_ident(name));
        let level = attribute.parse_args::<LitInt>().and_then(|level| level.base10_parse()).ok();
        let (Some(&(_, associativity)), Some(level), None) = (named, level, &found.precedence) else {
            let message = "expected one of `#[left(1)]`, `#[right(1)]` and `#[nonassoc(1)]`, with any whole number \
                           from 0; a higher one binds tighter";
            return Err(syn::Error::new_spanned(attribute, message));
        };
        found.precedence = Some(Precedence { span: path.span(), associativity, level });
    }
    Ok(found)
}

/// `!X` or `!(X | Y)`, or nothing.
fn forbidden(input: ParseStream<'_>) -> syn::Result<Vec<Term>> {
    if input.parse::<Option<Token![!]>>()?.is_none() {
        return Ok(Vec::new());
    }
    let mut terminals = Vec::new();
    if input.peek(token::Paren) {
        let inside;
        parenthesized!(inside in input);
        terminals.push(inside.parse::<TerminalName>()?);
        while !inside.is_empty() {
            if inside.parse::<Option<Token![|]>>()?.is_none() {
                return Err(inside.error("expected `|`: `!` looks at one token, so it takes no sequence or sugar"));
            }
            terminals.push(inside.parse()?);
        }
    } else {
        terminals.push(input.parse()?);
    }
    if input.peek2(Token![->]) && begins_term(input) {
        return Err(input.error("expected `;` before this rule"));
    } else if begins_term(input) || input.peek(Token![!]) || input.peek(Token![?]) || input.peek(Token![*]) {
        return Err(input.error(RESTRICTION_IS_LAST));
    }
    let term = |TerminalName { name, is_literal }| {
        let span = name.span;
        let kind = if is_literal { TermKind::Word(name.text) } else { TermKind::Name(name, Vec::new()) };
        Term { span, binding: None, kind }
    };
    Ok(terminals.into_iter().map(term).collect())
}

fn extent(input: ParseStream<'_>) -> syn::Result<Option<Ident>> {
    input.parse::<Option<Token![@]>>()?.map(|_| Ident::parse(input)).transpose()
}

fn binding(input: ParseStream<'_>) -> syn::Result<Option<Binding>> {
    let read = |input: ParseStream<'_>| {
        let mut pattern = TokenStream::new();
        for _ in 0..=usize::from(input.peek(Token![mut]) && input.peek2(Ident)) {
            pattern.extend([input.parse::<TokenTree>()?]);
        }
        let extent = extent(input)?;
        input.parse::<Token![:]>().map(|_| Binding { pattern, extent })
    };
    let may_bind = input.peek(Token![mut]) || input.peek2(Token![:]) || input.peek2(Token![@]);
    (may_bind && read(&input.fork()).is_ok()).then(|| read(input)).transpose()
}

fn action(input: ParseStream<'_>) -> syn::Result<Option<Action>> {
    if !input.peek(token::Brace) {
        return Ok(None);
    }
    let inside;
    let span = braced!(inside in input).span.join();
    let is_fallible = inside.parse::<Option<Token![?]>>()?.is_some();
    let mut block = Group::new(Delimiter::Brace, inside.parse()?);
    block.set_span(span);
    Ok(Some(Action { block, is_fallible }))
}

fn begins_term(input: ParseStream<'_>) -> bool {
    input.peek(Ident::peek_any) || input.peek(Lit) || input.peek(token::Paren)
}

fn term(input: ParseStream<'_>, mut depth: usize) -> syn::Result<Term> {
    if !begins_term(input) {
        return Err(input.error("expected a name, or a word in double quotes"));
    }
    let mut term = atom(input, depth)?;
    loop {
        let span = term.span;
        let may_be_empty = input.peek(Token![*]);
        let kind = if input.parse::<Option<Token![?]>>()?.is_some() {
            TermKind::Optional(Box::new(term))
        } else if may_be_empty || input.peek(Token![+]) {
            let sign = input.parse::<proc_macro2::Punct>()?;
            let is_doubled = input.cursor().punct().is_some_and(|(next, _)| next.as_char() == sign.as_char());
            let separator = is_doubled.then(|| input.parse::<proc_macro2::Punct>().and_then(|_| atom(input, depth)));
            let separator = separator.transpose()?.map(Box::new);
            TermKind::Repeat { item: Box::new(term), separator, may_be_empty, fold: fold(input)? }
        } else {
            return Ok(term);
        };
        (term, depth) = (Term { span, binding: None, kind }, deeper(depth, span)?);
    }
}

fn atom(input: ParseStream<'_>, depth: usize) -> syn::Result<Term> {
    let span = input.span();
    let kind = if input.peek(Ident::peek_any) {
        match (input.parse()?, features(input)?) {
            (name, features) if !features.is_empty() => TermKind::Category(name, features),
            (name, _) => TermKind::Name(name, angled(input, |input| term(input, deeper(depth, span)?))?),
        }
    } else if input.peek(Lit) {
        TermKind::Word(word(input)?.value())
    } else if input.peek(token::Paren) {
        let inside;
        parenthesized!(inside in input);
        TermKind::Group(if inside.is_empty() {
            Vec::new()
        } else {
            bodies(&inside, deeper(depth, span)?)?.alternatives
        })
    } else {
        return Err(input.error("expected a separator, as in `X ** \",\"`"));
    };
    Ok(Term { span, binding: None, kind })
}

pub(crate) fn deeper(depth: usize, span: Span) -> syn::Result<usize> {
    let message = || format!("this is nested more than {DEEPEST} deep; give a part of it a rule of its own");
    if depth < DEEPEST { Ok(depth + 1) } else { Err(syn::Error::new(span, message())) }
}
