//! `grammar!`
//!
//! 0. [`conditions`] settles each `#[cfg]`, and [`parts`] fetches the statements in other files.
//! 1. [`syntax`] and [`body`] parse the statements, with advice from [`habits`], and [`outline`] sorts them.
//! 2. [`lower`] fills the model's builder, and [`terminals`] gives it a lexer.
//! 3. The builder checks the rules as they were written, expands the features, rewrites the operators, and is asked for
//!    the proof of unambiguity.
//! 4. Without a header the tables are the result. With one, [`typed`] writes the parser.
//!
//! Grammars beyond context-free have statements of their own, and go to `rewriting`.

pub(crate) mod body;
pub(crate) mod choice;
mod conditions;
mod features;
pub(crate) mod habits;
pub(crate) mod lower;
pub(crate) mod outline;
mod parts;
#[cfg(feature = "toolbox")]
pub(crate) mod regular;
pub(crate) mod syntax;
mod terminals;
mod trees;
pub(crate) mod yacc;

use std::borrow::Cow;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use semigram_model::grammar::GrammarBuilder;
use syn::Attribute;
use syn::parse::{ParseStream, Parser};

use self::lower::{Lowering, Record};
use self::outline::Outline;
use self::syntax::Statement;
use crate::include::Includes;
use crate::package::Package;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::Declaration;
use crate::{emit, typed};

/// A declaration that passed its checks.
pub(crate) struct Checked<'a> {
    pub builder: GrammarBuilder,
    pub record: Record<'a>,
    /// For each rule of the builder, the number of the one that it was written as.
    pub written_as: Vec<usize>,
}

/// The name in `#![lcfrs]` or `#![tag]`, if one of them is among the attributes at the top.
pub(crate) fn language(input: &TokenStream) -> Option<Ident> {
    let tokens =
        input.clone().into_iter().take_while(|token| matches!(token, TokenTree::Punct(_) | TokenTree::Group(_)));
    let mut names = tokens.filter_map(|token| match token {
        TokenTree::Group(attribute) => syn::parse2::<Ident>(attribute.stream()).ok(),
        _ => None,
    });
    names.find(|name| name == "lcfrs" || name == "tag")
}

pub(crate) fn expand(input: TokenStream, package: Package) -> TokenStream {
    let language = language(&input);
    if let Some(language) = &language
        && let Err(lack) = package.require_toolbox(&format!("`{language}`"))
    {
        let mut report = Report::default();
        report.error(language.span(), lack);
        return report.into_one_call();
    }
    #[cfg(feature = "toolbox")]
    if let Some(language) = &language {
        return crate::rewriting::expand(language, input);
    }
    let tokens = parts::splice(input);
    if let Some(output) = assemble(&tokens, package) {
        return output;
    }
    let mut report = Report::default();
    let mut includes = Includes::default();
    let declaration = Declaration::<Statement>::with_advice(tokens.into_iter().collect(), &mut report, habits::explain);
    let is_partly_read = report.has_gaps();
    let mut settings = Settings::new(&declaration.attributes, package, &mut report);
    let outline = Outline::new(&declaration.statements, &mut report);
    let attributes = outline.header.map(|header| settings.take_from_header(&header.attributes, &mut report));
    if let Some(choice) = outline.choices().next()
        && let Err(lack) = package.require_toolbox("a choice")
    {
        report.error(choice.span, lack);
        return report.into_one_call();
    }
    if outline.header.is_none()
        && let Err(lack) = package.require_full("a grammar without a header, such as `pub struct Parser;`,")
    {
        // The header may be among the statements that could not be read.
        if !is_partly_read {
            report.error(Span::call_site(), lack);
        }
        return report.into_one_call();
    }
    let checked = check(&outline, &settings, &mut report, &mut includes);
    if let Some((header, attributes)) = outline.header.zip(attributes) {
        let parser = typed::parser(header, &attributes, &outline, checked, &settings, &mut report);
        let report = report.into_items();
        return quote!(#report #parser);
    }
    settings.refuse_engine(&mut report);
    let callbacks = checked.as_ref().map(|checked| checked.record.callbacks.clone()).unwrap_or_default();
    // Whoever has forgotten or mistyped the header has probably written an item.
    if is_partly_read || outline.rules.iter().any(|rule| rule.ty.is_some()) {
        return report.into_one_call();
    }
    // A failed proof has said all that there is to say of the conflicts.
    let compiled = checked
        .filter(|_| !report.has_errors())
        .and_then(|checked| checked.builder.compile().map_err(|error| report.failure(Span::call_site(), &error)).ok());
    let grammar = emit::grammar(&settings.krate(), &compiled.unwrap_or_else(emit::stub_grammar), &callbacks);
    let report = report.into_items();
    let includes = includes.into_items();
    quote!({ #report #includes #grammar })
}

/// The expansion of a part, or of a declaration that needs another call to be whole.
pub(crate) fn assemble(tokens: &[TokenTree], package: Package) -> Option<TokenStream> {
    let statements = trees::skip_inner_attributes(tokens);
    let attributes = &tokens[..tokens.len() - statements.len()];
    if let Some(part) = parts::declare(attributes, statements) {
        return Some(part.unwrap_or_else(syn::Error::into_compile_error));
    }
    let header = trees::statements(statements).find(|statement| trees::is_header(statement));
    // Mistakes in the attributes are reported by the last call.
    let mut unheard = Report::default();
    let read = |parser: fn(ParseStream<'_>) -> syn::Result<Vec<Attribute>>, tokens: &[TokenTree]| {
        parser.parse2(tokens.iter().cloned().collect()).unwrap_or_default()
    };
    let mut settings = Settings::new(&read(Attribute::parse_inner, attributes), package, &mut unheard);
    if let Some(header) = header {
        let own = &header[..header.len() - trees::skip_attributes(header).len()];
        settings.take_from_header(&read(Attribute::parse_outer, own), &mut unheard);
    }
    let krate = settings.krate();
    let grammar = quote!(#krate::grammar);

    let Some(condition) = conditions::first(statements) else { return parts::fetch(&grammar, attributes, statements) };
    let [with, without] = [true, false].map(|holds| {
        let statements = conditions::settle(statements, &condition, holds);
        quote!(#grammar! { #(#attributes)* #statements })
    });
    Some(if header.is_some() {
        quote!(#[cfg(#condition)] #with #[cfg(not(#condition))] #without)
    } else {
        quote!({ #[cfg(#condition)] { #with } #[cfg(not(#condition))] { #without } })
    })
}

pub(crate) fn check<'a>(
    outline: &Outline<'a>,
    settings: &Settings,
    report: &mut Report,
    includes: &mut Includes,
) -> Option<Checked<'a>> {
    let mut lowering = Lowering::new(outline, settings, report);
    terminals::declare(outline, &mut lowering);
    for statement in outline.statements {
        match statement {
            Statement::Include(file) if outline.header.is_some() => {
                let message = "a file has no actions, so a typed parser cannot include one; leave the header out, or include a `part`";
                lowering.report.gap(file.span(), message);
            }
            #[cfg(feature = "full")]
            Statement::Include(file) => {
                includes.read(file, lowering.report, |reader, text| reader.add_grammar(text, &mut lowering.builder));
            }
            Statement::Category(name, _) if outline.header.is_some() => {
                lowering.report.gap(name.span, "a typed parser has no features; check agreement in an action");
            }
            Statement::Category(name, written) => {
                let declared = features::declared(written, lowering.report);
                lowering.at(name.span).declare_category(&name.text, declared);
            }
            Statement::Start(name) => _ = lowering.at(name.span).start(&name.text),
            Statement::Rule(rule) if rule.parameters.is_empty() => lowering.rule(rule),
            _ => {}
        }
    }
    lowering.instantiate();
    terminals::define(outline, settings, &mut lowering);
    for entry in outline.entries.iter().skip(1) {
        lowering.builder.entry(&entry.text);
    }
    if let Some(request) = &settings.yacc {
        request.declare(outline, &mut lowering);
    }
    for &(promise, span) in &settings.promises {
        lowering.at(span).promise(promise);
    }
    if lowering.report.has_gaps() || includes.has_failed {
        return None;
    }
    let diagnostics = lowering.at(Span::call_site()).check();
    let Lowering { mut builder, record, report, .. } = lowering;
    report.diagnostics(&diagnostics);
    if report.has_errors() {
        return None;
    }
    if let Cow::Owned(plain) =
        builder.without_features().map_err(|error| report.failure(Span::call_site(), &error)).ok()?
    {
        let mut alternatives = outline.rules.iter().flat_map(|rule| &rule.alternatives);
        if let Some(precedence) = alternatives.find_map(|alternative| alternative.precedence.as_ref()) {
            report.error(precedence.span, "a grammar with features has no precedence; give each level a category");
        }
        if builder.has_restrictions() {
            report.error(Span::call_site(), "a grammar with features has no `!X`, and cannot ask for yacc's way");
        }
        plain.checked_model().map_err(|error| report.failure(Span::call_site(), &error)).ok()?;
        builder = plain;
    }
    let written_as = builder.resolve_precedence().map_err(|error| report.failure(Span::call_site(), &error)).ok()?;
    #[cfg(feature = "toolbox")]
    if let Some(span) = settings.regular {
        regular::prove(&builder, span, report);
    }
    // A typed parser has its proof if it gets its table.
    if let Some(span) = settings.unambiguous.filter(|_| outline.header.is_none()) {
        builder.prove_unambiguous().unwrap_or_else(|error| report.failure(span, &error));
    }
    Some(Checked { builder, record, written_as })
}
