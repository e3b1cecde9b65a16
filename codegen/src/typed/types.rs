//! The type of each symbol, and where its value waits.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use rustc_hash::FxHashMap;
use semigram_model::grammar::SymbolId;

use super::local;
use crate::grammar::body::Alternative;
use crate::grammar::choice::Choice;
use crate::grammar::lower::{Origin, Record};
use crate::grammar::outline::Outline;
use crate::grammar::syntax::TokenRule;
use crate::report::Report;
use semigram_model::support::IdMap;

#[derive(Clone)]
pub(super) struct Value<'a> {
    pub ty: TokenStream,
    pub home: Home<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Home<'a> {
    /// Nowhere, since it is `()`.
    Unit,
    /// Nowhere, for the reason that a use of it is told.
    Lacking(&'static str),
    /// In the text.
    Text,
    /// Among the user's own tokens.
    Token(&'a TokenRule),
    Stack(usize),
}

const MIXED: &str = "the alternatives of this group differ in type, so it has no value; make it a rule of its own, \
                     with a type and actions";
const UNFOLDED: &str = "under a choice a repetition is folded, not listed; write `X*.fold(first, |value, item| …)`";

/// The values of one type and one choice.
pub(super) struct Stack<'a> {
    pub ty: TokenStream,
    pub choice: Option<&'a Choice>,
    spelling: (String, Option<String>),
}

impl Value<'_> {
    pub fn stack(&self) -> Option<Ident> {
        if let Home::Stack(number) = self.home { Some(stack(number)) } else { None }
    }
}

pub(super) fn stack(number: usize) -> Ident {
    local(&format!("values{number}"))
}

pub(super) struct Types<'a, 'r> {
    krate: &'r TokenStream,
    pub outline: &'r Outline<'a>,
    record: &'r Record<'a>,
    values: IdMap<SymbolId, Value<'a>>,
    pub is_program: bool,
    pub stacks: Vec<Stack<'a>>,
}

impl<'a, 'r> Types<'a, 'r> {
    pub fn new(
        krate: &'r TokenStream,
        outline: &'r Outline<'a>,
        record: &'r Record<'a>,
        own_tokens: &[(SymbolId, &'a TokenRule)],
        report: &mut Report,
    ) -> Self {
        let value = |token: &'a TokenRule| {
            let ty = token.payload.as_ref().map(|payload| &payload.0).or(outline.token_type);
            Value { ty: ty.to_token_stream(), home: Home::Token(token) }
        };
        let mut values = IdMap::default();
        for &(symbol, token) in own_tokens {
            values.insert(symbol, value(token));
        }
        let mut types = Self { krate, outline, record, values, is_program: outline.is_program(), stacks: Vec::new() };
        for production in &record.productions {
            for &symbol in production.body.iter().chain([&production.head]) {
                types.resolve(symbol, report);
            }
        }
        types
    }

    pub fn get(&self, symbol: SymbolId) -> &Value<'a> {
        &self.values[symbol]
    }

    /// The places in a body whose values make up its own, where no action says otherwise: those that
    /// are bound; or else all but literals and `()`; or else a literal that stands alone.
    pub fn kept(&self, body: &[SymbolId], written: Option<&Alternative>) -> Vec<usize> {
        let places = |keeps: &dyn Fn(usize) -> bool| Some((0..body.len()).filter(|&at| keeps(at)).collect::<Vec<_>>());
        let is_literal = |symbol: SymbolId| match self.get(symbol).home {
            Home::Token(token) => token.is_literal && token.payload.is_none(),
            Home::Text => !self.record.tokens.values().any(|&token| token == symbol),
            _ => false,
        };
        let is_some = |kept: &Vec<usize>| !kept.is_empty();
        (places(&|at| written.is_some_and(|written| written.terms[at].binding.is_some())).filter(is_some))
            .or_else(|| {
                places(&|at| !is_literal(body[at]) && !matches!(self.get(body[at]).home, Home::Unit)).filter(is_some)
            })
            .or_else(|| places(&|_| body.len() == 1))
            .unwrap_or_default()
    }

    /// Whether some nonterminal has no value.
    pub fn has_unit(&self) -> bool {
        self.record.productions.iter().any(|production| self.get(production.head).stack().is_none())
    }

    pub fn declarations(&self, krate: &TokenStream) -> TokenStream {
        let names = (0..self.stacks.len()).map(stack);
        let types = self.stacks.iter().map(|stack| &stack.ty);
        quote!(#(let mut #names: #krate::plumbing::Values<#types> = ::core::default::Default::default();)*)
    }

    /// A tuple with an option for each entry, of which that of the one that was parsed is filled.
    pub fn results(&self, entries: &[SymbolId]) -> TokenStream {
        let entry = local("entry");
        let results = entries.iter().enumerate().map(|(number, &symbol)| match self.get(symbol).stack() {
            Some(stack) => quote!(if #entry == #number { #stack.finish() } else { ::core::option::Option::None }),
            None => quote!(::core::option::Option::Some(())),
        });
        quote!((#(#results,)*))
    }

    /// Sugar and arguments nest to a bounded depth, and so does this.
    fn resolve(&mut self, symbol: SymbolId, report: &mut Report) -> Value<'a> {
        if let Some(value) = self.values.get(symbol) {
            return value.clone();
        }
        let value = match self.record.origins.get(symbol) {
            None => Value { ty: quote!(&'input ::core::primitive::str), home: Home::Text },
            Some(Origin::Named(head, arguments)) => {
                let parameters = self.outline.rules_of(head)[0].parameters.iter().map(|name| name.text.as_str());
                let arguments = parameters.zip(arguments.iter().map(|&it| self.resolve(it, report).ty)).collect();
                let ty = self.outline.type_of(head).map(|ty| substitute(ty.to_token_stream(), &arguments));
                self.stacked(ty, self.outline.choice_of(head))
            }
            Some(Origin::Optional(item)) => self.wrapped(&quote!(::core::option::Option), *item, report),
            Some(Origin::List(_)) if self.is_program => Value { ty: quote!(()), home: Home::Lacking(UNFOLDED) },
            Some(Origin::Folded(head, fold)) => {
                let value = self.resolve(*head, report);
                if value.stack().is_none() {
                    report
                        .error(fold.span, "a fold has the type of its rule's head; give that one, as in `Sum: u32 ->`");
                }
                value
            }
            Some(Origin::List(item)) => self.wrapped(&self.list_type(), *item, report),
            Some(Origin::Group(bodies, places)) => self.group(bodies, places, report),
        };
        self.values.insert(symbol, value.clone());
        value
    }

    /// `Vec`, by a path that a crate without `std` has too.
    fn list_type(&self) -> TokenStream {
        let krate = self.krate;
        quote!(#krate::plumbing::Vec)
    }

    /// As a user would spell the types that sugar gives. The compiler checks that they are the same.
    fn short_spelling(&self, ty: &TokenStream) -> String {
        let list = self.list_type().to_string().replace(' ', "");
        let tight = spelling(ty).replace(' ', "");
        tight.replace(&list, "Vec").replace("::std::vec::", "").replace("::core::option::", "")
    }

    fn wrapped(&mut self, wrapper: &TokenStream, item: SymbolId, report: &mut Report) -> Value<'a> {
        match self.resolve(item, report) {
            lacking @ Value { home: Home::Lacking(_), .. } => lacking,
            Value { ty, .. } => self.stacked(Some(quote!(#wrapper<#ty>)), None),
        }
    }

    fn group(&mut self, bodies: &[Vec<SymbolId>], places: &[&[Alternative]], report: &mut Report) -> Value<'a> {
        for &symbol in bodies.iter().flatten() {
            self.resolve(symbol, report);
        }
        let mut types = Vec::new();
        let mut stacks = Vec::new();
        for (at, body) in bodies.iter().enumerate() {
            let kept = self.kept(body, places[0].get(at));
            let mut others = places.iter().filter_map(|place| place.get(at));
            if let Some(other) = others.find(|other| self.kept(body, Some(other)) != kept) {
                let message = "this group is also written elsewhere, where it keeps other symbols; bind the same \
                               ones in both, or make one a rule of its own";
                report.error(other.span, message);
            }
            let values: Vec<&Value<'_>> = kept.iter().map(|&at| self.get(body[at])).collect();
            let parts = values.iter().map(|value| &value.ty);
            let ty = if values.len() == 1 { quote!(#(#parts)*) } else { quote!((#(#parts),*)) };
            if let Some(&lacking) = values.iter().find(|value| matches!(value.home, Home::Lacking(_))) {
                return lacking.clone();
            } else if types
                .first()
                .is_some_and(|first: &TokenStream| self.short_spelling(first) != self.short_spelling(&ty))
            {
                return Value { ty: quote!(()), home: Home::Lacking(MIXED) };
            }
            types.push(ty);
            stacks.push(if let [Value { home: Home::Stack(number), .. }] = *values { Some(*number) } else { None });
        }
        let shared = stacks[0].filter(|_| stacks.iter().all(|&stack| stack == stacks[0]));
        self.stacked(types.pop(), shared.and_then(|number| self.stacks[number].choice))
    }

    fn stacked(&mut self, ty: Option<TokenStream>, choice: Option<&'a Choice>) -> Value<'a> {
        let ty = ty.unwrap_or_else(|| quote!(()));
        let spelling = (spelling(&ty), choice.map(Choice::spelling));
        if spelling.0 == "()" {
            return Value { ty, home: Home::Unit };
        }
        let number = self.stacks.iter().position(|stack| stack.spelling == spelling).unwrap_or_else(|| {
            self.stacks.push(Stack { ty: ty.clone(), choice, spelling });
            self.stacks.len() - 1
        });
        Value { ty, home: Home::Stack(number) }
    }
}

/// Types that are spelled alike are the same, since all are read in one scope.
fn spelling(ty: &TokenStream) -> String {
    ty.to_string().replace(":: core :: primitive :: str", "str")
}

/// Puts types for the names of parameters, except within a path.
fn substitute(ty: TokenStream, arguments: &FxHashMap<&str, TokenStream>) -> TokenStream {
    let mut follows_mark = false;
    let replace = |token: TokenTree| {
        let is_mark = matches!(&token, TokenTree::Punct(mark) if matches!(mark.as_char(), ':' | '\''));
        match (std::mem::replace(&mut follows_mark, is_mark), &token) {
            (false, TokenTree::Ident(name)) => {
                arguments.get(&*name.to_string()).cloned().unwrap_or_else(|| token.into())
            }
            (_, TokenTree::Group(group)) => {
                let mut inner = Group::new(group.delimiter(), substitute(group.stream(), arguments));
                inner.set_span(group.span());
                inner.into_token_stream()
            }
            _ => token.into(),
        }
    };
    ty.into_iter().map(replace).collect()
}
