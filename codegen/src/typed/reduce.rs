//! What each rule does to the stacks of values, or in a program, which value it makes of its arguments.
//!
//! An action becomes a closure whose parameters and result have their types written out, so that the
//! compiler blames the user's tokens, and `return` leaves the action alone.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use rustc_hash::FxHashSet;
use semigram_model::lr::{restore_number, set_aside_number};
use semigram_model::recovery::{discard_number, error_value_number};
use semigram_model::support::{IdMap, Index};
use syn::spanned::Spanned;

use super::recovery::Recovery;
use super::types::{self, Home, Types};
use super::{fallible, local, program};
use crate::grammar::body::{Action, Alternative, ErrorAlternative};
use crate::grammar::choice::{Fold, Step};
use crate::grammar::lower::{Production, Recipe, Record};
use crate::report::Report;

/// The closure that an engine calls for each rule. With links, it also moves values out of the way of sugar.
pub(super) fn closure<'a, 'r>(
    krate: &'r TokenStream,
    types: &'r Types<'a, 'r>,
    record: &'r Record<'a>,
    recovery: &'r Recovery<'r, 'a>,
    written_as: &[usize],
    has_links: bool,
    report: &mut Report,
) -> TokenStream {
    let mut copies = vec![Vec::new(); record.productions.len()];
    for (rule, &written) in written_as.iter().enumerate() {
        copies[written].push(rule);
    }
    let outcome = quote!(::core::result::Result<(), #krate::plumbing::Failure>);
    let arms = record.productions.iter().zip(copies).filter_map(|(production, rules)| {
        let steps = report.accept(Reduction { krate, types, recovery, production }.steps())?;
        // A debug build gives each variable a place of its own, so each rule needs a frame of its own.
        let apart = || quote!((|| -> #outcome { #steps ::core::result::Result::Ok(()) })());
        let arm = if types.is_program { quote!({ #steps }) } else { apart() };
        (!steps.is_empty() && !rules.is_empty()).then(|| quote!(#(#rules)|* => #arm,))
    });
    let [rule, frames, arguments] = ["rule", "frames", "arguments"].map(local);
    if types.is_program {
        let value = program::value_type(types);
        return quote! {
            #[inline(always)]
            |#rule: ::core::primitive::usize, #frames: #krate::plumbing::Extents<'_>, #arguments: &[&#value]| {
                ::core::result::Result::Ok(match #rule { #(#arms)* _ => ::core::unreachable!() })
            }
        };
    }
    let moves = has_links.then(|| moves(types, record));
    let mending = mending(types, recovery);
    quote! {
        |#rule: ::core::primitive::usize, #frames: #krate::plumbing::Frames<'_>| {
            match #rule { #(#arms)* #moves #mending _ => ::core::result::Result::Ok(()) }
        }
    }
}

/// The arms that drop the values of a broken rule, and those that give it its `#[error]` value.
fn mending(types: &Types<'_, '_>, recovery: &Recovery<'_, '_>) -> TokenStream {
    let [input, frames, closure] = ["input", "frames", "action"].map(local);
    let recovers = super::recovers();
    let mut arms = TokenStream::new();
    for stack in 0..types.stacks.len() {
        let number = discard_number(stack);
        let stack = types::stack(stack);
        arms.extend(quote!(#number if #recovers => { let _ = #stack.pop(); ::core::result::Result::Ok(()) }));
    }
    for (number, &(head, ErrorAlternative { extent, action, .. })) in recovery.error_values.iter().enumerate() {
        let Some(block) = action else { continue };
        let number = error_value_number(number);
        let head = types.get(head);
        let ty = &head.ty;
        let parameter = extent.as_ref().map(|name| quote!(#name: ::core::ops::Range<::core::primitive::usize>));
        let argument = extent.as_ref().map(|_| match types.outline.token_type {
            Some(_) => quote!(#input.span(#frames.whole())),
            None => quote!(#frames.whole()),
        });
        let call = quote!(#closure(#argument));
        let keep = head.stack().map_or(quote!(#call;), |stack| quote!(#stack.push(#call);));
        arms.extend(quote! {
            #number if #recovers => {
                #[allow(unused_mut)]
                let mut #closure = |#parameter| -> #ty #block;
                #keep
                ::core::result::Result::Ok(())
            }
        });
    }
    arms
}

/// The arms that set a symbol's value aside, and restore it.
fn moves(types: &Types<'_, '_>, record: &Record<'_>) -> TokenStream {
    let mut by_stack: IdMap<usize, Vec<usize>> = IdMap::default();
    let mut listed = FxHashSet::default();
    for production in &record.productions {
        for &symbol in &production.body {
            if let Home::Stack(stack) = types.get(symbol).home
                && listed.insert(symbol.index())
            {
                by_stack.get_or_insert_with(stack, Vec::new).push(symbol.index());
            }
        }
    }
    let mut arms = TokenStream::new();
    for (stack, symbols) in by_stack.iter() {
        let stack = types::stack(stack);
        let set_aside = symbols.iter().copied().map(set_aside_number);
        let restore = symbols.iter().copied().map(restore_number);
        arms.extend(quote! {
            #(#set_aside)|* => { #stack.set_aside(); ::core::result::Result::Ok(()) }
            #(#restore)|* => { #stack.restore(); ::core::result::Result::Ok(()) }
        });
    }
    arms
}

struct Reduction<'r, 'a> {
    krate: &'r TokenStream,
    types: &'r Types<'a, 'r>,
    recovery: &'r Recovery<'r, 'a>,
    production: &'r Production<'a>,
}

/// The variable for the value at a place in the body.
fn variable(at: usize) -> Ident {
    local(&format!("symbol{at}"))
}

impl Reduction<'_, '_> {
    fn steps(&self) -> syn::Result<TokenStream> {
        let Production { head, body, recipe } = self.production;
        let krate = self.krate;
        let stack = self.types.get(*head).stack();
        let last = body.len().saturating_sub(1);
        let item = variable(last);
        let (used, then) = match (*recipe, stack) {
            (Recipe::Written(written @ Alternative { action: Some(action), .. }), _) => {
                return self.act(written, action);
            }
            (Recipe::Written(written), Some(_)) => return self.by_default(written),
            (Recipe::Written(written), None) => {
                self.refuse_bindings(written).map(|()| (vec![], self.put(&quote!(()))))?
            }
            (_, None) => (vec![], self.put(&quote!(()))),
            (Recipe::SameList, _) => return Ok(self.hand_up(&[0], Span::call_site())),
            (Recipe::Grouped(written), _) => {
                return Ok(self.hand_up(&self.types.kept(body, written), Span::call_site()));
            }
            (Recipe::Present, _) => (vec![last], self.put(&quote!(::core::option::Option::Some(#item)))),
            (Recipe::Absent, _) => (vec![], self.put(&quote!(::core::option::Option::None))),
            (Recipe::EmptyList, _) => (vec![], self.put(&quote!(#krate::plumbing::Vec::new()))),
            (Recipe::BeginList, Some(stack)) => (vec![last], quote!(#stack.begin(#item);)),
            (Recipe::GrowList, Some(stack)) => (vec![last], quote!(#stack.append(#item);)),
            (Recipe::EmptyFold(fold), _) => (vec![], self.put(&fold.first.to_token_stream())),
            (Recipe::BeginFold(fold), _) => (vec![last], self.fold(fold, &fold.first)?),
            (Recipe::GrowFold(fold), _) => (vec![0, last], self.fold(fold, &variable(0))?),
        };
        let take = self.take(usize::from(matches!(recipe, Recipe::GrowList)), &used);
        Ok(quote!(#take #then))
    }

    /// Makes this the value of the head.
    fn put(&self, value: &TokenStream) -> TokenStream {
        let head = self.types.get(self.production.head);
        let is_plain = value.to_string() == "()";
        match head.stack() {
            Some(_) if self.types.is_program => program::wrap(head, value),
            Some(stack) => quote!(#stack.push(#value);),
            None => {
                let effect = (!is_plain).then(|| quote!(#value;));
                let unit = self.types.is_program.then(|| program::wrap(head, value));
                quote!(#effect #unit)
            }
        }
    }

    /// Takes the last symbol into the value so far.
    fn fold(&self, Fold { span, step, .. }: &Fold, so_far: &impl ToTokens) -> syn::Result<TokenStream> {
        let Production { head, body, .. } = self.production;
        let krate = self.krate;
        let ty = &self.types.get(*head).ty;
        let item = self.types.get(body[body.len() - 1]);
        if let Home::Lacking(reason) = item.home {
            return Err(syn::Error::new(*span, reason));
        }
        let item = &item.ty;
        let value = variable(body.len() - 1);
        match step {
            Step::Plain(step) => Ok(self.put(&quote!(#krate::plumbing::fold::<#ty, #item>(#so_far, #value, #step)))),
            Step::Fallible { parameters, block } => {
                let block = fallible::with_conversions(krate, ty, block);
                let result = local("result");
                let keep = self.put_result(&quote!(#result));
                Ok(quote! {
                    #[allow(unused_imports)]
                    use #krate::plumbing::Leave as _;
                    #[allow(unreachable_code)]
                    let #result = #krate::plumbing::try_fold::<#ty, #item, _>(#so_far, #value, #parameters #block);
                    #keep
                })
            }
        }
    }

    /// Makes the value in a `Result` that of the head, or else fails with its error.
    fn put_result(&self, result: &TokenStream) -> TokenStream {
        let krate = self.krate;
        let [frames, cause] = ["frames", "cause"].map(local);
        let place = (!self.types.is_program)
            .then(|| quote!(.map_err(|#cause| #krate::plumbing::Failure::new(#cause, #frames))));
        self.put(&quote!(#krate::plumbing::Exit(#result).__leave::<#krate::plumbing::Cause>() #place?))
    }

    /// Takes the values of the body from place `first` on, and binds those at `used` to their variables.
    fn take(&self, first: usize, used: &[usize]) -> TokenStream {
        let [input, frames, arguments] = ["input", "frames", "arguments"].map(local);
        let is_program = self.types.is_program;
        let take = |at: usize| {
            let symbol = self.production.body[at];
            let value = self.types.get(symbol);
            let name = variable(at);
            if !used.contains(&at) {
                return value.stack().filter(|_| !is_program).map(|stack| quote!(let _ = #stack.pop();));
            }
            let source = match value.home {
                Home::Unit | Home::Lacking(_) => quote!(()),
                Home::Stack(_) if is_program => {
                    let argument = self.production.body[..at].iter().filter(|it| it.terminal_index().is_none()).count();
                    let pattern = program::wrap(value, &quote!(#name));
                    quote! {
                        match #arguments[#argument] { #pattern => ::core::clone::Clone::clone(#name), _ => ::core::unreachable!() }
                    }
                }
                Home::Stack(_) => value.stack().map(|stack| quote!(#stack.pop()))?,
                Home::Text if is_program => quote!(&#input[#frames.span(#at)]),
                Home::Text => {
                    let invented = self.recovery.text(symbol);
                    quote!(#frames.text(#at, #input, #invented))
                }
                Home::Token(token) => {
                    let taken = match is_program {
                        true => quote!(::core::option::Option::Some(#input.copy(#frames.span(#at).start))),
                        false => quote!(#input.take(#frames, #at)),
                    };
                    let ty = &value.ty;
                    let pattern = &token.pattern;
                    let whole = local("token");
                    let bind = match &token.payload {
                        Some((_, payload)) => {
                            quote!(match #whole { #pattern => #payload, _ => ::core::unreachable!() })
                        }
                        None => quote!(#whole),
                    };
                    let invented = self.recovery.own_token(symbol, token);
                    return Some(quote! {
                        #[allow(unreachable_patterns, unused_variables, clippy::manual_unwrap_or, clippy::unnecessary_literal_unwrap)]
                        let #name: #ty = match #taken {
                            ::core::option::Option::Some(#whole) => #bind,
                            ::core::option::Option::None => ::core::option::Option::<#ty>::unwrap_or_else(#invented, || ::core::unreachable!()),
                        };
                    });
                }
            };
            Some(quote!(let #name = #source;))
        };
        (first..self.production.body.len()).rev().filter_map(take).collect()
    }

    /// Makes the value, or the tuple of the values, at `kept` that of the head.
    fn hand_up(&self, kept: &[usize], span: Span) -> TokenStream {
        let stack = self.types.get(self.production.head).stack().filter(|_| !self.types.is_program);
        let stacks = self.production.body.iter().map(|&symbol| self.types.get(symbol).stack());
        let stacked: Vec<(usize, Ident)> = stacks.enumerate().filter_map(|(at, stack)| Some((at, stack?))).collect();
        if matches!((kept, &*stacked), ([kept], [(at, from)]) if kept == at && Some(from) == stack.as_ref()) {
            return quote!();
        }
        // A mismatch is then shown on the alternative.
        let span = Span::mixed_site().located_at(span);
        let values = kept.iter().map(|&at| Ident::new(&variable(at).to_string(), span));
        let value = if kept.len() == 1 { quote!(#(#values)*) } else { quote_spanned!(span=> (#(#values),*)) };
        let take = self.take(0, kept);
        let ty = &self.types.get(self.production.head).ty;
        let result = local("value");
        let put = self.put(&quote!(#result));
        quote!(#take let #result: #ty = #value; #put)
    }

    fn by_default(&self, written: &Alternative) -> syn::Result<TokenStream> {
        let kept = self.types.kept(&self.production.body, Some(written));
        if kept.is_empty() {
            return Err(syn::Error::new(
                written.span,
                "this has no value to hand up; give it an action, as in `{ 0 }`",
            ));
        }
        self.refuse_lacking(written, &kept).map(|()| self.hand_up(&kept, written.span))
    }

    fn refuse_bindings(&self, written: &Alternative) -> syn::Result<()> {
        let message =
            "nothing uses this binding; give the alternative an action, or its head a type, as in `Expr: f64 ->`";
        let binding = written.terms.iter().find_map(|term| term.binding.as_ref());
        binding.map_or(Ok(()), |binding| Err(syn::Error::new(binding.pattern.span(), message)))
    }

    fn refuse_lacking(&self, written: &Alternative, used: &[usize]) -> syn::Result<()> {
        used.iter().try_for_each(|&at| match self.types.get(self.production.body[at]).home {
            Home::Lacking(reason) => Err(syn::Error::new(written.terms[at].span, reason)),
            _ => Ok(()),
        })
    }

    fn act(&self, written: &Alternative, action: &Action) -> syn::Result<TokenStream> {
        let krate = self.krate;
        let [input, frames, closure] = ["input", "frames", "action"].map(local);
        let extent = |name: &Ident, positions: TokenStream| {
            let span =
                if self.types.outline.token_type.is_some() { quote!(#input.span(#positions)) } else { positions };
            (quote!(#name: ::core::ops::Range<::core::primitive::usize>), span)
        };
        let mut used = Vec::new();
        let mut passed = Vec::new();
        passed.extend(written.extent.as_ref().map(|name| extent(name, quote!(#frames.whole()))));
        for (at, binding) in
            written.terms.iter().enumerate().filter_map(|(at, term)| Some((at, term.binding.as_ref()?)))
        {
            let pattern = &binding.pattern;
            let ty = &self.types.get(self.production.body[at]).ty;
            let value = variable(at);
            if pattern.to_string() != "_" {
                used.push(at);
                passed.push((quote!(#pattern: #ty), quote!(#value)));
            }
            passed.extend(binding.extent.as_ref().map(|name| extent(name, quote!(#frames.span(#at)))));
        }
        self.refuse_lacking(written, &used)?;
        let take = self.take(0, &used);
        let head = self.types.get(self.production.head);
        let ((parameters, arguments), ty): ((Vec<_>, Vec<_>), _) = (passed.into_iter().unzip(), &head.ty);
        let block = &action.block;
        let call = quote!(#closure(#(#arguments),*));
        if !action.is_fallible {
            let keep = self.put(&call);
            return Ok(quote!(#take #[allow(unused_mut)] let mut #closure = |#(#parameters),*| -> #ty #block; #keep));
        }
        let keep = self.put_result(&call);
        let block = fallible::with_conversions(krate, ty, block);
        Ok(quote! {
            #[allow(unused_imports)]
            use #krate::plumbing::Leave as _;
            #take
            #[allow(unused_mut, unreachable_code)]
            let mut #closure = |#(#parameters),*| -> ::core::result::Result<#ty, _> #block;
            #keep
        })
    }
}
