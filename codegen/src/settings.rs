//! What the inner attributes of a declaration ask for.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use semigram_model::Promise;
use semigram_model::error::Problem;
use semigram_model::weight::Weight;
use syn::spanned::Spanned;
use syn::{Attribute, Ident, Path};

use crate::grammar::yacc::YaccRequest;
use crate::package::Package;
use crate::report::Report;
use crate::syntax::Number;

const PROMISES: [(&str, Promise); 3] =
    [("proper", Promise::Proper), ("acyclic", Promise::Acyclic), ("deterministic", Promise::Deterministic)];

/// The warnings, by the names that `#![allow(…)]` takes.
pub(crate) const WARNINGS: [(&str, Problem); 8] = [
    ("unreachable", Problem::Unreachable),
    ("dead_state", Problem::DeadState),
    ("repeated_rule", Problem::RepeatedRule),
    ("undefined_symbol", Problem::UndefinedSymbol),
    ("never_finishes", Problem::NeverFinishes),
    ("skipped_token", Problem::SkippedToken),
    ("guessed", Problem::Guessed),
    ("general_engine", Problem::GeneralEngine),
];

#[derive(Default)]
pub(crate) struct Settings {
    pub package: Package,
    pub promises: Vec<(Promise, Span)>,
    pub unambiguous: Option<Span>,
    pub regular: Option<Span>,
    pub general_engine: Option<Span>,
    pub yacc: Option<YaccRequest>,
    pub contextual: Option<Span>,
    /// What `limits(…)` holds.
    pub limits: Option<syn::Expr>,
    pub has_costs: bool,
    krate: Option<Path>,
}

impl Settings {
    pub fn new(attributes: &[Attribute], package: Package, report: &mut Report) -> Self {
        let mut settings = Self { package, ..Self::default() };
        for attribute in attributes {
            let outcome = settings.add(attribute, report);
            report.accept(outcome);
        }
        settings
    }

    /// Takes the attributes of a header that are about the grammar, and returns those for the struct.
    pub fn take_from_header<'a>(&mut self, attributes: &'a [Attribute], report: &mut Report) -> Vec<&'a Attribute> {
        let is_own = |attribute: &&Attribute| {
            let names = PROMISES.iter().map(|(name, _)| name).chain(&[
                "unambiguous",
                "regular",
                "engine",
                "lexer",
                "limits",
                "yacc",
                "weights",
                "crate",
            ]);
            { names }.any(|name| attribute.path().is_ident(name))
        };
        let (own, others): (Vec<_>, _) = attributes.iter().partition(is_own);
        for attribute in own {
            let outcome = self.add(attribute, report);
            report.accept(outcome);
        }
        others
    }

    /// The path by which the output names the library.
    pub fn krate(&self) -> TokenStream {
        self.krate.as_ref().map_or_else(|| quote!(::semigram), ToTokens::to_token_stream)
    }

    pub fn refuse_engine(&self, report: &mut Report) {
        if let Some(span) = self.general_engine {
            report.error(span, "only a typed parser has a choice of engines; remove this");
        }
        if let Some(limits) = &self.limits {
            report.error(limits.span(), "only a typed parser takes `limits`; call `with(limits)` on the grammar");
        }
    }

    fn add(&mut self, attribute: &Attribute, report: &mut Report) -> syn::Result<()> {
        let name = attribute.path().get_ident().map(Ident::to_string).unwrap_or_default();
        if let Some(&(_, promise)) = PROMISES.iter().find(|(known, _)| *known == name) {
            self.promises.push((promise, attribute.meta.require_path_only()?.span()));
            return Ok(());
        }
        match name.as_str() {
            "doc" => Ok(()),
            "unambiguous" => attribute.meta.require_path_only().map(|path| self.unambiguous = Some(path.span())),
            "regular" => {
                let span = attribute.meta.require_path_only()?.span();
                self.package.require_toolbox("`regular`").map_err(|lack| syn::Error::new(span, lack))?;
                self.regular = Some(span);
                Ok(())
            }
            "yacc" if self.yacc.is_some() => {
                Err(syn::Error::new_spanned(attribute.path(), "write all of `yacc(…)` once"))
            }
            "yacc" => YaccRequest::new(attribute).map(|request| self.yacc = Some(request)),
            "crate" => attribute.parse_args_with(Path::parse_mod_style).map(|path| self.krate = Some(path)),
            "engine" => attribute.parse_nested_meta(|engine| {
                self.general_engine = engine.path.is_ident("general").then(|| engine.path.span());
                self.general_engine.map(drop).ok_or_else(|| engine.error("expected `engine(general)`"))
            }),
            "lexer" => attribute.parse_nested_meta(|kind| {
                if !kind.path.is_ident("contextual") {
                    return Err(kind.error("expected `lexer(contextual)`"));
                }
                self.contextual = Some(kind.path.span());
                Ok(())
            }),
            "limits" => attribute.parse_args().map(|limits| self.limits = Some(limits)),
            "weights" => attribute.parse_nested_meta(|kind| {
                self.has_costs = kind.path.is_ident("cost");
                if self.has_costs { Ok(()) } else { Err(kind.error("expected `#![weights(cost)]`")) }
            }),
            "allow" => attribute.parse_nested_meta(|warning| {
                let known = WARNINGS.iter().find(|(name, _)| warning.path.is_ident(name));
                let names = || WARNINGS.map(|(name, _)| format!("`{name}`")).join(", ");
                report.allow(known.ok_or_else(|| warning.error(format!("no such warning; there are {}", names())))?.1);
                Ok(())
            }),
            _ => {
                let promises = PROMISES.map(|(name, _)| format!("`{name}`")).join(", ");
                let message = format!(
                    "unknown attribute; there are `weights(cost)`, `allow(…)`, `crate(…)`, `engine(general)`, `yacc(…)`, \
                     `lexer(contextual)`, `limits(…)`, `lcfrs`, `tag`, `unambiguous`, `regular`, {promises}"
                );
                Err(syn::Error::new_spanned(attribute.path(), message))
            }
        }
    }

    /// A bad number is reported, and stands for 1.
    pub fn weight(&self, number: Option<&Number>, report: &mut Report) -> Weight {
        let text = number.map_or(if self.has_costs { "0" } else { "1" }, |number| &number.text);
        let weight = if self.has_costs { Weight::parse_cost(text) } else { text.parse() };
        weight.unwrap_or_else(|error| {
            let advice = if text.starts_with('-') && Weight::parse_cost(text).is_ok() {
                "; for costs, write `#![weights(cost)]` at the top"
            } else if text.contains(|letter: char| letter == '"' || letter.is_uppercase() && letter != 'E') {
                "; square brackets hold a weight, and an optional part is written `(…)?`"
            } else {
                ""
            };
            report.bad_weight(number.map_or_else(Span::call_site, |number| number.span), format!("{error}{advice}"));
            Weight::ONE
        })
    }
}
