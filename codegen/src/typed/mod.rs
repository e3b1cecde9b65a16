//! The parser that a header asks for.
//!
//! [`engine`] chooses between LR tables and the general engine.
//! [`types`] gives each symbol its type and its stack. [`reduce`] writes what each rule does to those
//! stacks, with [`fallible`] for actions that can fail. Under a choice, [`program`] runs the rules on all
//! derivations. [`recovery`] adds what `parse_recovering` needs, with [`brackets`] for its messages.
//! [`methods`] writes the public face, which calls the one private method that is put together here.

mod brackets;
mod engine;
mod fallible;
mod methods;
mod program;
mod recovery;
mod reduce;
mod types;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use semigram_model::grammar::SymbolId;
use syn::{Attribute, Type};

use self::engine::Engine;
use self::methods::{Methods, Workings};
use self::recovery::Recovery;
use self::types::Types;
use crate::grammar::Checked;
use crate::grammar::outline::Outline;
use crate::grammar::syntax::{Header, TokenRule};
use crate::package::Package;
use crate::report::Report;
use crate::settings::Settings;
use crate::{emit, lexer};

/// A variable that the user's code cannot see.
fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// The constant parameter that tells `parse_recovering` from `parse`, so that neither has the other's code.
fn recovers() -> Ident {
    Ident::new("__RECOVERS", Span::call_site())
}

/// The struct and its methods. After an error they do nothing, and keep their uses compiling.
pub(crate) fn parser(
    header: &Header,
    attributes: &[&Attribute],
    outline: &Outline<'_>,
    checked: Option<Checked<'_>>,
    settings: &Settings,
    report: &mut Report,
) -> TokenStream {
    let krate = settings.krate();
    let methods = Methods::new(header, outline, &krate, settings.package, report);
    let workings = checked.and_then(|checked| workings(outline, checked, settings, report));
    methods.items(attributes, workings)
}

fn workings(outline: &Outline<'_>, checked: Checked<'_>, settings: &Settings, report: &mut Report) -> Option<Workings> {
    let Checked { mut builder, record, mut written_as } = checked;
    let krate = settings.krate();
    let table = match engine::choose(&builder, outline, settings, report)? {
        Engine::Tables(table) => Some(table),
        Engine::General => None,
    };
    // The tables have the restrictions in their lookaheads. The grammar has them in copies of its rules.
    let lexicon_of_table = table.as_ref().map(|_| builder.freeze().lexicon());
    if settings.package == Package::Full {
        let copied = builder.resolve_restrictions().map_err(|error| report.failure(Span::call_site(), &error)).ok()?;
        if table.is_none() {
            written_as = copied.into_iter().map(|rule| written_as[rule]).collect();
        }
    }

    let own_tokens = outline.tokens.iter().filter(|_| outline.token_type.is_some());
    let own_tokens = own_tokens.map(|&token| match token.is_literal {
        true => (builder.terminal(&token.name.text), token),
        false => (record.tokens[&*token.name.text], token),
    });
    let own_tokens: Vec<_> = own_tokens.collect();
    let entries: Vec<SymbolId> = outline.entries.iter().map(|entry| builder.nonterminal(&entry.text)).collect();
    let types = Types::new(&krate, outline, &record, &own_tokens, report);
    let has_links = table.as_ref().is_some_and(|tables| tables.table.has_links());
    let known = lexicon_of_table.unwrap_or_else(|| builder.freeze().lexicon());
    let recovery = Recovery::new(&krate, &types, &record, &known);
    let reduce = reduce::closure(&krate, &types, &record, &recovery, &written_as, has_links, report);
    let lexicon_tables = emit::with_callbacks(&krate, "Lexicon", &known.blobs(), &record.callbacks);
    let mut grammars = Vec::new();
    if settings.package == Package::Full {
        for entry in &outline.entries {
            let compiled = builder.start(&entry.text).compile();
            grammars.push(compiled.map_err(|error| report.failure(Span::call_site(), &error)).ok()?);
        }
    }

    let [entry, trees, input, grammar, lexicon, limits, actions] =
        ["entry", "trees", "input", "grammar", "lexicon", "limits", "actions"].map(local);
    let (read, source) = match outline.token_type {
        None => (quote!(), quote!(#input)),
        Some(ty) => (feed(&krate, ty, outline, &own_tokens, table.is_some()), quote!(&#input)),
    };
    let run = if types.is_program {
        program::body(&krate, &types, &entries, &source, &reduce)
    } else {
        let recovery = recovery.call(&builder, &written_as, &quote!(#limits));
        let (bind, [run, recover]) = match &table {
            Some(tables) => {
                let table = emit::in_static(&krate, "ParseTable", &tables.table.blobs());
                let kernels = emit::in_static(&krate, "Kernels", &tables.kernels.blobs());
                let is_contextual = settings.contextual.is_some();
                let [parser, fast] = ["parser", "fast"].map(local);
                let scanner = lexer::scanner(&krate, &known.lexer).unwrap_or_else(|| quote!(&#lexicon.lexer));
                let bind = quote! {
                    let #fast = #scanner;
                    let #parser = #krate::plumbing::TableParser::<#is_contextual, #has_links> {
                        table: #table,
                        lexicon: #lexicon,
                        entry: #entry,
                    };
                };
                (
                    bind,
                    [
                        quote!(#parser.run(#source, #fast, #actions)),
                        quote!(#parser.recover(#source, #fast, #kernels, #recovery, #actions)),
                    ],
                )
            }
            None => (
                quote!(),
                [
                    quote!(#krate::plumbing::run_chart(#trees, #grammar, #source, &mut { #actions })),
                    quote!(#krate::plumbing::recover_chart(#grammar, #lexicon, #source, #recovery, &mut { #actions })),
                ],
            ),
        };
        let recovers = recovers();
        let stacks = types.declarations(&krate);
        let results = types.results(&entries);
        quote! {
            #stacks
            #bind
            let #actions = #reduce;
            (if #recovers { #recover } else { #run })?;
            ::core::result::Result::Ok(#results)
        }
    };
    let bind_lexicon =
        (!types.is_program || outline.token_type.is_some()).then(|| quote!(let #lexicon = #lexicon_tables;));
    let chosen_limits = settings.limits.as_ref().map_or(quote!(#krate::Limits::DEFAULT), ToTokens::to_token_stream);
    let bind_limits = quote!(let #limits: #krate::Limits = #chosen_limits;);
    let bind_grammar = match (&table, &settings.limits) {
        (None, None) => quote!(let #grammar = Self::__grammar(#entry);),
        (None, Some(_)) => quote!(let #grammar = &Self::__grammar(#entry).with(#limits);),
        (Some(_), _) => quote!(),
    };
    Some(Workings {
        grammars: emit::grammars(&krate, &grammars, &record.callbacks),
        body: quote!(#bind_lexicon #bind_limits #bind_grammar #read #run),
        is_deterministic: table.is_some(),
    })
}

/// Statements that turn the input into a feed of the user's own tokens, of the type `ty`.
fn feed(
    krate: &TokenStream,
    ty: &Type,
    outline: &Outline<'_>,
    own_tokens: &[(SymbolId, &TokenRule)],
    has_table: bool,
) -> TokenStream {
    let [input, lexicon, token] = ["input", "lexicon", "token"].map(local);
    let mut arms = TokenStream::new();
    let mut guards_use_context = false;
    for (symbol, TokenRule { pattern, guard, .. }) in own_tokens {
        let number = symbol.terminal_index();
        let guard = guard.as_ref().map(|guard| quote!(if #guard)).unwrap_or_default();
        guards_use_context |= outline.context.is_some_and(|context| mentions(guard.clone(), &context.name));
        arms.extend(quote!(#pattern #guard => ::core::option::Option::Some(#number),));
    }
    // A string literal is a pattern for `&str`, and not for `&&str`.
    let star = matches!(ty, Type::Reference(it) if it.mutability.is_none()).then(|| quote!(*));
    // The guards must let go of the context before an action may change it.
    let read_all = (!has_table || guards_use_context).then(|| quote!(.read_all()));
    let recovers = recovers();
    // Only the compiler can tell that a token never wins.
    quote! {
        #[allow(unused_variables, clippy::match_same_arms)]
        #[deny(unreachable_patterns)]
        let #token = |#token: &#ty| match #star #token {
            #arms
            #[allow(unreachable_patterns)]
            _ => ::core::option::Option::None,
        };
        let #input = #krate::plumbing::Feed::new(#input, #lexicon, #recovers, #token) #read_all;
    }
}

fn mentions(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(group.stream(), name),
        TokenTree::Ident(ident) => ident == *name,
        _ => false,
    })
}
