//! `grammar!` under `#![lcfrs]` or `#![tag]`.
//!
//! [`clauses`] and [`trees`] parse the statements. `semigram-model` checks and compiles them.

mod clauses;
mod trees;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use semigram_model::rewriting::{Compiled, CompiledLcfrs, CompiledTag, Named, compile_lcfrs, compile_tag};
use syn::parse::{Parse, ParseStream};

use self::clauses::WrittenClause;
use self::trees::WrittenTree;
use crate::emit;
use crate::package::Package;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::{Declaration, Name, keyword};

/// `language` is the name in the attribute.
pub(crate) fn expand(language: &Ident, input: TokenStream) -> TokenStream {
    let mut report = Report::default();
    let expression = if language == "tag" {
        let (krate, tag) = compile(language, input, &mut report, WrittenTree::lower, compile_tag);
        emit_tag(&krate, &tag.unwrap_or_else(trees::stub))
    } else {
        let (krate, lcfrs) = compile(language, input, &mut report, WrittenClause::lower, compile_lcfrs);
        emit_lcfrs(&krate, &lcfrs.unwrap_or_else(|| trees::stub().lcfrs))
    };
    let report = report.into_items();
    quote!({ #report #expression })
}

enum Statement<Rule> {
    Start(Name),
    Rule(Rule),
}

impl<Rule: Parse> Parse for Statement<Rule> {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let attributes = syn::Attribute::parse_outer(input)?;
        if let Some(other) = attributes.iter().find(|attribute| !attribute.path().is_ident("doc")) {
            return Err(syn::Error::new_spanned(other, "an attribute of the grammar is written `#![…]`, at its top"));
        }
        let is_start =
            !input.peek2(syn::token::Paren) && !input.peek2(syn::Token![=]) && keyword(input, "start").is_some();
        if is_start { input.parse().map(Self::Start) } else { input.parse().map(Self::Rule) }
    }
}

/// The path of the library, and the grammar unless it has a mistake.
fn compile<Written: Parse, Rule, T>(
    language: &Ident,
    input: TokenStream,
    report: &mut Report,
    lower: fn(&Written, &Settings, &mut Report) -> Rule,
    compile: fn(Option<&Named>, &[Rule]) -> Compiled<T>,
) -> (TokenStream, Option<T>) {
    let Declaration { mut attributes, statements } = Declaration::<Statement<Written>>::new(input, report);
    attributes.retain(|attribute| {
        let is_shared = ["weights", "allow", "crate", "doc"].iter().any(|name| attribute.path().is_ident(name));
        if !is_shared && !attribute.path().is_ident(language) {
            let message = format!("beside `{language}` there are only `weights(cost)`, `allow(…)` and `crate(…)`");
            report.accept::<()>(Err(syn::Error::new_spanned(attribute.path(), message)));
        }
        is_shared
    });
    let settings = Settings::new(&attributes, Package::Full, report);
    let mut start = None;
    let mut rules = Vec::new();
    for statement in &statements {
        match statement {
            Statement::Start(name) if start.is_some() => {
                report.error(name.span, "a grammar has one `start` at most; remove one");
            }
            Statement::Start(name) => start = Some(named(name, report)),
            Statement::Rule(rule) => rules.push(lower(rule, &settings, report)),
        }
    }
    if report.has_gaps() {
        return (settings.krate(), None);
    }
    let (grammar, diagnostics) = compile(start.as_ref(), &rules);
    report.diagnostics(&diagnostics);
    (settings.krate(), grammar)
}

fn named(name: &Name, report: &mut Report) -> Named {
    Named { text: name.text.clone(), site: report.site(name.span) }
}

fn emit_lcfrs(krate: &TokenStream, lcfrs: &CompiledLcfrs) -> TokenStream {
    let grammar = emit::grammar(krate, &lcfrs.grammar, &[]);
    let tables = emit::in_static(krate, "LcfrsTables", &lcfrs.tables.blobs());
    quote!(#krate::Lcfrs::from_static(#grammar, #tables))
}

fn emit_tag(krate: &TokenStream, tag: &CompiledTag) -> TokenStream {
    let lcfrs = emit_lcfrs(krate, &tag.lcfrs);
    let shapes = emit::grammar(krate, &tag.shapes, &[]);
    let tables = emit::in_static(krate, "TagTables", &tag.tables.blobs());
    quote!(#krate::Tag::from_static(#lcfrs, #shapes, #tables))
}
