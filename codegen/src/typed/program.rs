//! A typed parser with a choice, whose actions are the operations of a weight algebra.
//!
//! Its values are the variants of one enum: one for each pair of a type and a choice, where another parser has
//! a stack.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use semigram_model::grammar::SymbolId;

use super::local;
use super::types::{Home, Types, Value};
use crate::grammar::choice::Sum;

fn name(variant: usize) -> Ident {
    Ident::new(&format!("Of{variant}"), Span::call_site())
}

/// The type that has all values, with its parameters left out.
fn values() -> Ident {
    Ident::new("__Value", Span::call_site())
}

/// The type that has all values.
pub(super) fn value_type(types: &Types<'_, '_>) -> TokenStream {
    let values = values();
    let parameters = types.stacks.iter().map(|stack| &stack.ty);
    quote!(#values<#(#parameters),*>)
}

/// The pattern or the expression for a nonterminal's value.
pub(super) fn wrap(symbol: &Value<'_>, inner: &TokenStream) -> TokenStream {
    let values = values();
    match symbol.home {
        Home::Stack(number) => {
            let variant = name(number);
            quote!(#values::#variant(#inner))
        }
        _ => quote!(#values::Unit),
    }
}

/// Statements that run the program, and then the tuple with an option for each entry.
pub(super) fn body(
    krate: &TokenStream,
    types: &Types<'_, '_>,
    entries: &[SymbolId],
    source: &TokenStream,
    operations: &TokenStream,
) -> TokenStream {
    let [entry, trees, grammar, value, one, other] = ["entry", "trees", "grammar", "value", "one", "other"].map(local);
    let values = values();
    let ty = value_type(types);
    let is_selective = types.outline.is_selective();
    let variants: Vec<Ident> = (0..types.stacks.len()).map(name).collect();
    // With no variant to spare, a lone one costs no test.
    let unit = types.has_unit().then(|| quote!(Unit,));
    let mut sums = Vec::new();
    let mut orders = Vec::new();
    for (stack, variant) in types.stacks.iter().zip(&variants) {
        let Some(choice) = stack.choice else { continue };
        let span = Span::call_site().located_at(choice.span);
        let ty = &stack.ty;
        let both = quote!((#values::#variant(#one), #values::#variant(#other)));
        let function = match &choice.sum {
            Sum::Add => quote_spanned!(span=> ::core::ops::Add::add),
            Sum::With(function) => quote!(#function),
            Sum::Min | Sum::Max => {
                let better = if matches!(choice.sum, Sum::Min) { quote!(Less) } else { quote!(Greater) };
                let better = quote!(::core::cmp::Ordering::#better);
                let order = quote_spanned!(span=> <#ty as ::core::cmp::PartialOrd>::partial_cmp);
                sums.push(quote!(#both => #krate::plumbing::keep_best(#one, #other, #order, #better),));
                orders.push(quote!(#both => #order(#one, #other) == ::core::option::Option::Some(#better),));
                continue;
            }
        };
        sums.push(quote! {
            #both => {
                *#one = #krate::plumbing::fold::<#ty, #ty>(::core::clone::Clone::clone(#one), #other, #function);
                true
            }
        });
    }
    let beats = match is_selective {
        true => quote!(::core::option::Option::Some(|#one, #other| match (#one, #other) { #(#orders)* _ => false })),
        false => quote!(::core::option::Option::None),
    };
    // Where equal values are summed, two derivations must not pass for one.
    let tie = if is_selective { quote!(*#one == #other) } else { quote!(false) };
    let results = entries.iter().enumerate().map(|(number, &symbol)| {
        let symbol = types.get(symbol);
        let pattern = wrap(symbol, &quote!(#one));
        let inner = symbol.stack().map_or(quote!(()), |_| quote!(#one));
        quote! {
            match #value.take_if(|_| #entry == #number) {
                ::core::option::Option::Some(#pattern) => ::core::option::Option::Some(#inner),
                _ => ::core::option::Option::None,
            }
        }
    });
    quote! {
        #[allow(clippy::items_after_statements, clippy::enum_variant_names)]
        #[derive(::core::clone::Clone, ::core::cmp::PartialEq)]
        enum #values<#(#variants),*> { #unit #(#variants(#variants)),* }

        #[allow(unreachable_patterns, irrefutable_let_patterns, clippy::match_single_binding)]
        let mut #value = ::core::option::Option::Some(#krate::plumbing::run_program::<_, #ty>(
            #grammar,
            #source,
            #trees,
            #beats,
            |#one, #other| match (#one, #other) { #(#sums)* (#one, #other) => #tie },
            #operations,
        )?);
        ::core::result::Result::Ok((#(#results,)*))
    }
}
