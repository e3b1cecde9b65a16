//! The struct of a typed parser, and its methods.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Ident, Index, Lifetime, Visibility};

use super::{local, recovers};
use crate::emit;
use crate::grammar::outline::Outline;
use crate::grammar::syntax::Header;
use crate::package::Package;
use crate::report::Report;

/// The private part of a parser.
pub(super) struct Workings {
    /// An expression for an array with one for each entry. `semigram-lite` leaves it out.
    pub grammars: TokenStream,
    /// The body of the method that all others call.
    pub body: TokenStream,
    pub is_deterministic: bool,
}

/// The names of the methods that start from one symbol.
struct Face<'a> {
    entry: usize,
    visibility: &'a Visibility,
    names: [Ident; 3],
    /// A program has none. Nor has a parser in which a public rule has taken the name.
    recovering: Option<Ident>,
}

pub(super) struct Methods<'a> {
    header: &'a Header,
    outline: &'a Outline<'a>,
    krate: &'a TokenStream,
    package: Package,
    faces: Vec<Face<'a>>,
}

impl<'a> Methods<'a> {
    pub fn new(
        header: &'a Header,
        outline: &'a Outline<'a>,
        krate: &'a TokenStream,
        package: Package,
        report: &mut Report,
    ) -> Self {
        let second = if outline.is_program() { "with_tree" } else { "unique" };
        let names = [format_ident!("parse"), format_ident!("parse_{second}"), format_ident!("grammar")];
        let mut faces = vec![Face { entry: 0, visibility: &header.visibility, names, recovering: None }];
        for (entry, head) in outline.entries.iter().enumerate() {
            let Some(rule) = outline.rules_of(&head.text).iter().find(|rule| rule.publicity().is_some()) else {
                continue;
            };
            let stem = snake_case(&head.text);
            let names = [
                format_ident!("parse_{stem}"),
                format_ident!("parse_{stem}_{second}"),
                format_ident!("{stem}_grammar"),
            ];
            match names.iter().find(|name| faces.iter().any(|face| face.names.contains(name))) {
                Some(name) => report.error(head.span, format!("there is a method `{name}` already; rename this rule")),
                None => faces.push(Face { entry, visibility: &rule.visibility, names, recovering: None }),
            }
        }
        for at in (0..faces.len()).filter(|_| !outline.is_program()) {
            let name = format_ident!("{}_recovering", faces[at].names[0]);
            if faces.iter().all(|face| !face.names.contains(&name)) {
                faces[at].recovering = Some(name);
            }
        }
        Self { header, outline, krate, package, faces }
    }

    pub fn items(&self, attributes: &[&Attribute], workings: Option<Workings>) -> TokenStream {
        let Header { visibility, name, .. } = self.header;
        let krate = self.krate;
        let Workings { grammars, body, is_deterministic } = workings.unwrap_or_else(|| Workings {
            grammars: emit::grammars(krate, &[emit::stub_grammar()], &[]),
            body: quote!(::core::unreachable!()),
            is_deterministic: false,
        });
        let named = |names: &'static [&str]| {
            attributes.iter().filter(move |attribute| names.iter().any(|name| attribute.path().is_ident(name)))
        };
        let derive = named(&["derive"]).next().is_none().then(|| quote!(#[derive(Clone, Copy, Debug)]));
        let shared: Vec<_> = named(&["cfg", "allow", "warn", "deny"]).collect();
        let faces = self.faces.iter().map(|face| self.face(face));
        let [entry, trees, input, errors] = ["entry", "trees", "input", "errors"].map(local);
        let recovers = recovers();
        let lifetimes = self.lifetimes();
        let (context, context_name) = self.context();
        let source = match self.outline.token_type {
            Some(ty) => quote!(#krate::LazyTokens<'_, #ty>),
            None => quote!(&'input ::core::primitive::str),
        };
        let wanted = if self.outline.is_program() { quote!(Trail<'_>) } else { quote!(Trees) };
        let grammars = (self.package == Package::Full).then(|| {
            quote! {
                fn __grammar(#entry: ::core::primitive::usize) -> &'static #krate::Grammar {
                    &(#grammars)[#entry]
                }
            }
        });
        let results = (0..self.outline.entries.len().max(1)).map(|entry| self.result(entry));
        quote! {
            #(#attributes)* #derive
            #visibility struct #name;

            #(#shared)*
            #[allow(dead_code, clippy::extra_unused_lifetimes, clippy::type_complexity)]
            const _: () = {
                // This hides any constant of that name, which would turn the parameter into a pattern.
                const fn input() {}

                impl #name {
                    #(#faces)*
                }
            };

            #(#shared)*
            #[allow(dead_code, clippy::extra_unused_lifetimes, clippy::too_many_lines, clippy::type_complexity)]
            impl #name {
                /// Whether it runs on LR(1) tables, in linear time, and not on the general engine.
                #visibility const IS_DETERMINISTIC: ::core::primitive::bool = #is_deterministic;

                #grammars

                fn __parse<#(#lifetimes,)* const #recovers: ::core::primitive::bool>(
                    #entry: ::core::primitive::usize,
                    #trees: #krate::plumbing::#wanted,
                    #input: #source,
                    #errors: &mut #krate::plumbing::Vec<#krate::Error>,
                    #context
                ) -> ::core::result::Result<(#(::core::option::Option<#results>,)*), #krate::Error> {
                    let _ = (&#context_name);
                    #body
                }
            }
        }
    }

    fn face(&self, Face { entry, visibility, names: [parse, second, grammar], recovering }: &Face<'_>) -> TokenStream {
        let krate = self.krate;
        let field = Index::from(*entry);
        let result = self.result(*entry);
        let head = self.outline.entries.get(*entry).map_or("", |head| &head.text);
        let docs: Vec<_> = self.outline.rules_of(head).iter().flat_map(|rule| &rule.docs).collect();
        let lifetimes = self.lifetimes();
        let (context, context_name) = self.context();
        let argument = self.outline.context.map(|_| context_name);
        let [input, results, tree] = [Ident::new("input", Span::mixed_site()), local("results"), local("tree")];
        let (source, given) = match self.outline.token_type {
            Some(ty) => {
                (quote!(impl #krate::IntoTokens<'input, #ty>), quote!(#krate::IntoTokens::into_lazy_tokens(#input)))
            }
            None => (quote!(&'input ::core::primitive::str), quote!(#input)),
        };
        let call = |trees: TokenStream| {
            quote! {{
                let #results = Self::__parse::<false>(#entry, #trees, #given, &mut #krate::plumbing::Vec::new(), #argument)?;
                #results.#field.unwrap_or_else(|| ::core::unreachable!())
            }}
        };
        let method = |name: &Ident, result: &TokenStream, value: TokenStream, summary: &str, failure: &str| {
            let summary = format!("Parses all of `input` as `{head}`{summary}.");
            let errors = format!("If the input is {failure}, or the work exceeds a limit.");
            quote! {
                #(#docs)*
                #[doc = ""]
                #[doc = #summary]
                #[doc = "\n# Errors"]
                #[doc = #errors]
                #visibility fn #name<#(#lifetimes),*>(#input: #source, #context) -> ::core::result::Result<#result, #krate::Error> {
                    let #results = #value;
                    ::core::result::Result::Ok(#results)
                }
            }
        };
        let (first, second) = if self.outline.is_program() {
            let failure = "refused, an action fails in each derivation, a choice is missing, a cycle does not settle";
            let (value, traced) =
                (call(quote!(::core::option::Option::None)), call(quote!(::core::option::Option::Some(&mut #tree))));
            let traced = quote!({
                let mut #tree = ::core::option::Option::None;
                (#traced, #tree.unwrap_or_else(|| ::core::unreachable!()))
            });
            let with_tree = method(
                second,
                &quote!((#result, #krate::Tree)),
                traced,
                ", and gives the best value with a tree that has it",
                failure,
            );
            (
                method(parse, &result, value, ", and gives the value of all its derivations", failure),
                self.outline.is_selective().then_some(with_tree),
            )
        } else {
            let [best, unique] =
                [quote!(Best), quote!(Unique)].map(|trees| call(quote!(#krate::plumbing::Trees::#trees)));
            (
                method(parse, &result, best, ". Of several trees, the best is taken", "refused, an action fails"),
                Some(method(
                    second,
                    &result,
                    unique,
                    ", and insists on exactly one tree",
                    "refused or ambiguous, an action fails",
                )),
            )
        };
        let recovering = recovering.as_ref().map(|name| {
            let summary = format!("Parses all of `input` as `{head}`, and repairs each error in order to go on.");
            let errors = local("errors");
            // `#[inline]` spares those who never call it the build of its code.
            quote! {
                #(#docs)*
                #[doc = ""]
                #[doc = #summary]
                #[inline]
                #visibility fn #name<#(#lifetimes),*>(#input: #source, #context) -> #krate::Recovered<#result> {
                    let mut #errors = #krate::plumbing::Vec::new();
                    let #results = Self::__parse::<true>(#entry, #krate::plumbing::Trees::Best, #given, &mut #errors, #argument);
                    #krate::Recovered::new(#results.map(|#results| #results.#field), #errors)
                }
            }
        });
        if self.package == Package::Lite {
            // No type meets the bound, so a call is an error with the trait's message. The binder keeps the
            // compiler from saying so here already.
            return quote! {
                #first
                #second
                #recovering
                #[doc(hidden)]
                #visibility fn #grammar() -> !
                where
                    for<'any> &'any (): #krate::plumbing::FullLibrary,
                {
                    ::core::unreachable!()
                }
            };
        }
        let summary = format!("The grammar that starts from `{head}`, with its lexer and its precedence.");
        quote! {
            #first
            #second
            #recovering
            #[doc = #summary]
            #[must_use]
            #visibility fn #grammar() -> &'static #krate::Grammar {
                Self::__grammar(#entry)
            }
        }
    }

    fn result(&self, entry: usize) -> TokenStream {
        let ty = self.outline.entries.get(entry).and_then(|head| self.outline.type_of(&head.text));
        ty.map_or_else(|| quote!(()), ToTokens::to_token_stream)
    }

    /// The parameter for the context, and an expression for it.
    fn context(&self) -> (TokenStream, TokenStream) {
        self.outline.context.map_or((quote!(), quote!(())), |context| {
            let name = &context.name;
            let ty = &context.ty;
            (quote!(#name: #ty), quote!(#name))
        })
    }

    /// `'input`, and those that the types of the context and the tokens name.
    fn lifetimes(&self) -> Vec<Lifetime> {
        let mut found = vec![Lifetime::new("'input", Span::call_site())];
        for ty in self.outline.context.map(|context| &context.ty).into_iter().chain(self.outline.token_type) {
            add_free_lifetimes(ty.to_token_stream(), &mut Vec::new(), &mut found);
        }
        found
    }
}

/// Adds the lifetimes that a type names, but for those that a `for<…>` in it declares. Those go to `bound`.
fn add_free_lifetimes(ty: TokenStream, bound: &mut Vec<Lifetime>, free: &mut Vec<Lifetime>) {
    let mut is_in_binder = false;
    let mut apostrophe = None;
    for token in ty {
        match (token, apostrophe.take()) {
            (TokenTree::Group(group), _) => add_free_lifetimes(group.stream(), bound, free),
            (TokenTree::Punct(punct), _) if punct.as_char() == '\'' => apostrophe = Some(punct.span()),
            (TokenTree::Punct(punct), _) if punct.as_char() == '>' => is_in_binder = false,
            (TokenTree::Ident(ident), None) if ident == "for" => is_in_binder = true,
            (TokenTree::Ident(ident), Some(apostrophe)) if ident != "static" && ident != "_" => {
                let lifetime = Lifetime { apostrophe, ident };
                if is_in_binder {
                    bound.push(lifetime);
                } else if !bound.contains(&lifetime) && !free.contains(&lifetime) {
                    free.push(lifetime);
                }
            }
            _ => {}
        }
    }
}

/// `HTTPHeader` gives `http_header`.
fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let begins_word = |before: &char| {
            *before != '_' && (!before.is_uppercase() || letters.get(at + 1).is_some_and(|next| next.is_lowercase()))
        };
        if letter.is_uppercase() && letters[..at].last().is_some_and(begins_word) {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_free_lifetimes_of_a_type_are_found() {
        let ty = quote!((&'a Table<'b, 'static>, &'a dyn for<'c, 'd> Fn(&'c str, &'d str) -> Name<'e, '_>));
        let mut free = Vec::new();
        add_free_lifetimes(ty, &mut Vec::new(), &mut free);
        assert_eq!(quote!(#(#free)*).to_string(), "'a 'b 'e");
    }
}
