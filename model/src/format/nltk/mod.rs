//! NLTK's grammars: `NP -> Det N [0.7] | 'it' [0.3]`.
//!
//! This reads all that `CFG.fromstring`, `PCFG.fromstring` and `FeatureGrammar.fromstring` do, and what
//! `print` makes of a grammar. It also takes a weight in any spelling, weights that do not sum to 1, and
//! a comment after a rule.
//!
//! 1. `lines` joins the lines into statements, and `printed` tells whether NLTK printed them.
//! 2. `syntax` and `features` make productions of them.
//! 3. `unbounded` takes out the features that have infinitely many values.
//! 4. `repeats` finds the rules that NLTK counts once.

mod features;
mod lines;
mod printed;
mod repeats;
mod syntax;
mod unbounded;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use self::printed::Printed;
pub(super) use self::printed::start_in_header;
use self::repeats::Repeat;
use self::syntax::Parser;
pub use self::syntax::{begins_name, continues_name};
use super::Document;
use super::document::{excerpt, typographic_quote};
use crate::error::{Diagnostic, Error, Problem, Site};
use crate::grammar::{Constraint, GrammarBuilder, Wanted};
use crate::weight::Weight;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Plain,
    Features,
}

#[derive(Clone, Debug)]
struct Category<'t> {
    name: &'t str,
    constraints: Vec<Constraint>,
}

#[derive(Debug)]
enum Element<'t> {
    Word(Cow<'t, str>),
    Category(Category<'t>),
}

/// One alternative of a rule.
#[derive(Debug)]
struct Production<'t> {
    line: usize,
    head: Category<'t>,
    body: Vec<Element<'t>>,
    weight: Option<Weight>,
    /// The features that were taken out. They still tell this production from others.
    dropped: String,
}

impl<'t> Production<'t> {
    fn children(&self) -> impl Iterator<Item = &Category<'t>> {
        self.body.iter().filter_map(|element| match element {
            Element::Category(category) => Some(category),
            Element::Word(_) => None,
        })
    }

    /// The head, and then the children.
    fn categories_mut(&mut self) -> impl Iterator<Item = &mut Category<'t>> {
        let children = self.body.iter_mut().filter_map(|element| match element {
            Element::Category(category) => Some(category),
            Element::Word(_) => None,
        });
        std::iter::once(&mut self.head).chain(children)
    }
}

/// `start` is the user's choice of a start symbol, in the file's own syntax.
#[cfg_attr(on_demand, inline)]
pub(super) fn read(
    document: &Document,
    dialect: Dialect,
    start: Option<&str>,
    builder: &mut GrammarBuilder,
) -> Result<(), Error> {
    let printed = Printed::recognise(document, dialect);
    let statements = lines::statements(document, printed.as_ref());
    let mut parser = Parser::new(dialect, printed.as_ref());
    let numbered = statements.iter().map(|(line, text)| (*line, (*line, text.as_ref())));
    document.for_each(numbered, |site, (line, text)| parser.statement(site, line, text))?;
    if let Some(start) = start {
        // NLTK cannot spell every name that it prints, and the caller reports one that has no rule.
        let plain = Category { name: start, constraints: Vec::new() };
        parser.start = Some((None, parser.lone_category(&document.site(None), start).unwrap_or(plain)));
    }
    let Parser { mut productions, start: declared, unbounded, .. } = parser;
    let Some(first) = productions.first() else { return Ok(()) };
    let (start_line, mut start) = declared.unwrap_or_else(|| (Some(first.line), first.head.clone()));

    if dialect == Dialect::Features {
        builder.diagnostics.extend(unbounded::drop_features(document, unbounded, &mut productions, &mut start));
        features::deny_slashes(&mut productions, &mut start, &document.site(None));
    }
    builder.diagnostics.extend(zero_missing_weights(document, &mut productions));
    if builder.start.is_none() {
        builder.at(document.site(start_line)).constrained_start(start.name, start.constraints);
    }
    add_productions(document, productions, builder);
    Ok(())
}

#[cfg_attr(on_demand, inline)]
fn add_productions(document: &Document, productions: Vec<Production<'_>>, builder: &mut GrammarBuilder) {
    let repeats = repeats::find(&productions);
    let mut keeps_copies = None;
    for (production, repeat) in productions.into_iter().zip(repeats) {
        let Production { line, head, body, weight, .. } = production;
        builder.at(document.site(Some(line)));
        if repeat == Repeat::Copy {
            let rule = format!("a rule of {} is repeated", excerpt(head.name));
            if !*keeps_copies.get_or_insert_with(|| warn_of_own_layout(document, &rule, builder)) {
                let message = format!("{rule}, and counts once");
                builder.diagnostics.push(Diagnostic::warning(Problem::RepeatedRule, &builder.site, message));
                continue;
            }
        }
        builder.named(head.name);
        let mut symbols = Vec::with_capacity(body.len());
        for element in body {
            symbols.push(match element {
                Element::Word(word) => builder.terminal(&word),
                Element::Category(category) => builder.constrained(category.name, category.constraints),
            });
        }
        builder.rule(head.name, symbols, weight.unwrap_or(Weight::ONE)).constrain_head(head.constraints);
        if let Repeat::Twin(twins) = repeat {
            builder.join_twins(twins);
        }
    }
}

/// Whether semigram wrote the file, and so meant each copy of a rule to count. If so, it says so.
#[cfg_attr(on_demand, inline)]
fn warn_of_own_layout(document: &Document, rule: &str, builder: &mut GrammarBuilder) -> bool {
    let is_own = repeats::has_own_layout(document.text());
    if is_own {
        let message = format!(
            "{rule}, and each copy counts, since the file is laid out as semigram writes it; \
             to count it once, as NLTK does, remove the copy or add a comment line"
        );
        builder.diagnostics.push(Diagnostic::warning(Problem::Guessed, &builder.site, message));
    }
    is_own
}

/// To NLTK a weight that is left out is 0. That reading is taken for a `.pcfg` file that NLTK accepts.
#[cfg_attr(on_demand, inline)]
fn zero_missing_weights(document: &Document, productions: &mut [Production<'_>]) -> Option<Diagnostic> {
    /// How far from 1 NLTK lets the weights of a head sum.
    const TOLERANCE: f64 = 0.01;
    let extension = super::unpacked(document.name()?).extension()?;
    let line = productions.iter().find(|production| production.weight.is_none())?.line;
    let mut totals: FxHashMap<&str, f64> = FxHashMap::default();
    for production in productions.iter() {
        *totals.entry(production.head.name).or_default() += production.weight.map_or(0.0, Weight::to_f64);
    }
    if !extension.eq_ignore_ascii_case("pcfg") || totals.values().any(|total| (total - 1.0).abs() >= TOLERANCE) {
        return None;
    }
    for production in productions {
        production.weight.get_or_insert(Weight::ZERO);
    }
    let message = "an alternative has no weight, and the others sum to 1, so as in NLTK it has the weight 0";
    Some(document.guess(Some(line), message.to_owned()))
}

/// What stands between the first letter of a text, which is ASCII, and `close`; and the rest.
#[cfg_attr(on_demand, inline)]
fn enclosed(text: &str, close: char) -> Result<(&str, &str), String> {
    text[1..].split_once(close).ok_or_else(|| unclosed(text, close))
}

#[cfg_attr(on_demand, inline)]
fn unclosed(text: &str, close: char) -> String {
    let lack = format!("{} lacks its closing `{close}`", excerpt(text));
    match text.chars().find_map(typographic_quote) {
        Some(cause) => format!("{lack}: {cause}"),
        None => lack,
    }
}

fn constraint(feature: &str, value: Wanted, site: &Site) -> Constraint {
    Constraint { feature: feature.to_owned(), value, site: site.clone() }
}
