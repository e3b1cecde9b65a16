//! Compiled tables as Rust: one byte string for each, read in place at run time.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;
use semigram_model::grammar::{CompiledGrammar, GrammarBuilder};
use semigram_model::weight::Weight;
use syn::Expr;

/// An expression for a `Grammar`.
pub(crate) fn grammar(krate: &TokenStream, grammar: &CompiledGrammar, callbacks: &[&Expr]) -> TokenStream {
    let tables = with_callbacks(krate, "GrammarTables", &grammar.blobs(), callbacks);
    quote!(#krate::Grammar::from_static(#tables))
}

/// After an error, this keeps the uses of a grammar compiling.
pub(crate) fn stub_grammar() -> CompiledGrammar {
    CompiledGrammar::new(GrammarBuilder::default().rule("S", [], Weight::ONE).freeze())
}

/// A static reference to an array of grammars. The tables that they share are written once.
pub(crate) fn grammars(krate: &TokenStream, grammars: &[CompiledGrammar], callbacks: &[&Expr]) -> TokenStream {
    let mut names: FxHashMap<&[u8], Ident> = FxHashMap::default();
    let mut constants = Vec::new();
    let mut handles = Vec::new();
    for grammar in grammars {
        let mut blobs = Vec::new();
        for blob in grammar.blobs() {
            let name = names.entry(blob).or_insert_with(|| {
                let name = format_ident!("BLOB{}", constants.len());
                let bytes = Literal::byte_string(blob);
                constants.push(quote!(const #name: &[::core::primitive::u8] = #bytes;));
                name
            });
            blobs.push(name.clone());
        }
        let tables = static_of(krate, "GrammarTables", &quote!(#(#blobs),*), callbacks);
        handles.push(quote!(#krate::Grammar::from_static(#tables)));
    }
    let count = grammars.len();
    quote!({ #(#constants)* static GRAMMARS: [#krate::Grammar; #count] = [#(#handles),*]; &GRAMMARS })
}

/// A static reference to the struct of tables that `plumbing` has under this name.
pub(crate) fn in_static(krate: &TokenStream, name: &str, blobs: &[&[u8]]) -> TokenStream {
    with_callbacks(krate, name, blobs, &[])
}

/// Likewise, for tables that hold a lexer, with the functions after `then`.
pub(crate) fn with_callbacks(krate: &TokenStream, name: &str, blobs: &[&[u8]], callbacks: &[&Expr]) -> TokenStream {
    let literals = blobs.iter().map(|blob| Literal::byte_string(blob));
    static_of(krate, name, &quote!(#(#literals),*), callbacks)
}

fn static_of(krate: &TokenStream, name: &str, blobs: &TokenStream, callbacks: &[&Expr]) -> TokenStream {
    let name = Ident::new(name, Span::call_site());
    let callbacks = (!callbacks.is_empty()).then(|| quote!(.with_callbacks(&[#(#callbacks),*])));
    quote!({
        static TABLES: #krate::plumbing::#name = #krate::plumbing::#name::from_static(&[#blobs]) #callbacks;
        &TABLES
    })
}
