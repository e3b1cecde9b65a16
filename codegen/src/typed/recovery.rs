//! What `parse_recovering` needs beyond `parse`: its tables, and the value of each token that a repair may insert.

use std::cell::RefCell;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use semigram_model::grammar::{GrammarBuilder, Symbol, SymbolId};
use semigram_model::lex::Lexicon;
use semigram_model::recovery::{Part, RecoveryTables, penalty};
use semigram_model::support::IdMap;
use syn::{Pat, Type};

use super::brackets::{self, Element};
use super::local;
use super::types::{Home, Types};
use crate::emit;
use crate::grammar::body::ErrorAlternative;
use crate::grammar::lower::{Origin, Recipe, Record};
use crate::grammar::syntax::TokenRule;

pub(super) struct Recovery<'r, 'a> {
    krate: &'r TokenStream,
    types: &'r Types<'a, 'r>,
    record: &'r Record<'a>,
    /// For each terminal, its shortest text, if that is known.
    texts: Vec<Option<String>>,
    /// The terminals whose values some action takes, as far as the actions are written. With repeats.
    bound: RefCell<Vec<SymbolId>>,
    /// The heads that have an `#[error]` alternative, with that.
    pub error_values: Vec<(SymbolId, &'a ErrorAlternative)>,
}

impl<'r, 'a> Recovery<'r, 'a> {
    pub fn new(krate: &'r TokenStream, types: &'r Types<'a, 'r>, record: &'r Record<'a>, lexicon: &Lexicon) -> Self {
        let mut texts = lexicon.lexer.shortest_texts(lexicon.names.len());
        if lexicon.lexer.is_absent() {
            for (terminal, text) in texts.iter_mut().enumerate().filter(|&(at, _)| !lexicon.is_token.get(at)) {
                *text = Some(lexicon.name(terminal).to_owned());
            }
        }
        let mut error_values = Vec::new();
        for (head, origin) in record.origins.iter() {
            if let Origin::Named(name, _) = origin
                && let Some(alternative) = types.outline.error_of(name)
                && record.productions.iter().any(|production| production.head == head)
            {
                error_values.push((head, alternative));
            }
        }
        Self { krate, types, record, texts, bound: RefCell::default(), error_values }
    }

    /// The text that an action is given for an inserted token.
    pub fn text(&self, terminal: SymbolId) -> &str {
        self.bound.borrow_mut().push(terminal);
        self.texts[number(terminal)].as_deref().unwrap_or_default()
    }

    /// An expression for the `Option` that an action is given for an inserted token of the user's own.
    pub fn own_token(&self, terminal: SymbolId, token: &TokenRule) -> TokenStream {
        self.bound.borrow_mut().push(terminal);
        self.invention(token)
    }

    fn invention(&self, token: &TokenRule) -> TokenStream {
        let krate = self.krate;
        let ty = self.types.outline.token_type;
        let is_constant = match &token.pattern {
            Pat::Lit(_) => true,
            Pat::Path(_) => !matches!(ty, Some(Type::Reference(_))),
            _ => false,
        };
        let probe = match &token.payload {
            // With a `_` in the type, the compiler would not know what to look at.
            Some((ty, _)) if !format!(" {}", ty.to_token_stream()).contains(" _") => {
                quote!(#krate::plumbing::Blank::<#ty>::NEW)
            }
            None if is_constant => {
                let pattern = &token.pattern;
                quote!(#krate::plumbing::Spelled::<#ty, _>::new(#pattern))
            }
            _ => {
                return quote!(::core::option::Option::None::<::core::convert::Infallible>.map(|never| match never {}));
            }
        };
        quote!({
            #[allow(unused_imports)]
            use #krate::plumbing::Invent as _;
            #probe.__invent()
        })
    }

    /// An expression for the plumbing's `Recovery`. It comes after the actions, which show what is bound.
    pub fn call(&self, builder: &GrammarBuilder, written_as: &[usize], limits: &TokenStream) -> TokenStream {
        let krate = self.krate;
        let [errors, terminal] = ["errors", "terminal"].map(local);
        let mut arms = TokenStream::new();
        let mut bound = self.bound.borrow().clone();
        bound.sort_unstable();
        bound.dedup();
        for symbol in bound {
            let number = number(symbol);
            let value = self.types.get(symbol);
            match value.home {
                Home::Token(token) => {
                    let ty = &value.ty;
                    let invention = self.invention(token);
                    arms.extend(quote!(#number => ::core::option::Option::<#ty>::is_some(&#invention),));
                }
                _ if self.texts[number].is_none() => arms.extend(quote!(#number => false,)),
                _ => {}
            }
        }
        let tables = emit::in_static(krate, "RecoveryTables", &self.tables(builder, written_as).blobs());
        quote! {
            #krate::plumbing::Recovery {
                tables: #tables,
                #[allow(clippy::match_like_matches_macro, clippy::match_single_binding, clippy::match_same_arms)]
                can_invent: |#terminal| match #terminal { #arms _ => true },
                limits: #limits,
                errors: #errors,
            }
        }
    }

    fn tables(&self, builder: &GrammarBuilder, written_as: &[usize]) -> RecoveryTables {
        let element = |&symbol: &SymbolId| match builder.symbol(symbol) {
            Symbol::Terminal(text) => Element::Literal(text),
            Symbol::Token(_) => Element::Token,
            _ => Element::Nonterminal,
        };
        let mut penalties = vec![penalty::TOKEN; self.texts.len()];
        for (literal, text) in builder.literals() {
            penalties[number(literal)] =
                if matches!(text, "," | ";") { penalty::PUNCTUATION } else { penalty::OTHER_LITERAL };
        }
        let mut bodies = Vec::new();
        for production in &self.record.productions {
            let body = &production.body;
            if let (Recipe::GrowList | Recipe::GrowFold(_), &[_, separator, _]) = (production.recipe, &body[..])
                && let Some(separator) = separator.terminal_index()
            {
                penalties[separator] = penalty::PUNCTUATION;
            }
            let mut parts = Vec::new();
            for (&symbol, role) in body.iter().zip(brackets::roles(&body.iter().map(element).collect::<Vec<_>>())) {
                if role.is_closing {
                    penalties[number(symbol)] = penalty::PUNCTUATION;
                    if let Some(opening) = role.opening.filter(|&opening| body[opening] != symbol) {
                        penalties[number(body[opening])] = penalty::OPENING;
                    }
                }
                let stack = if let Home::Stack(stack) = self.types.get(symbol).home { Some(stack) } else { None };
                let is_punctuation = role.is_closing || matches!(element(&symbol), Element::Literal("," | ";"));
                parts.push(Part { stack, is_closing: role.is_closing, is_punctuation, opening: role.opening });
            }
            bodies.push(parts);
        }
        let mut error_values = IdMap::default();
        for (number, &(head, _)) in self.error_values.iter().enumerate() {
            error_values.insert(head, number);
        }
        RecoveryTables {
            texts: self.texts.iter().map(|text| text.as_deref().unwrap_or_default().bytes()).collect(),
            penalties: penalties.into_iter().collect(),
            written_as: written_as.iter().map(|&written| written as u32).collect(),
            bodies: bodies.into_iter().collect(),
            error_values: self.record.productions.iter().map(|it| error_values.get(it.head).copied()).collect(),
        }
    }
}

fn number(terminal: SymbolId) -> usize {
    terminal.terminal_index().expect("tokens and literals are terminals")
}
