//! `wfsa!`

mod syntax;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use semigram_model::automaton::{Machine, WfsaBuilder};
use semigram_model::error::Problem;
use semigram_model::weight::Weight;

use self::syntax::{Arc, Statement};
use crate::emit;
#[cfg(feature = "toolbox")]
use crate::grammar::regular::approximate;
use crate::include::Includes;
use crate::package::Package;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::Declaration;

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut report = Report::default();
    let mut includes = Includes::default();
    let (machine, settings) = check(input, &mut report, &mut includes);
    let krate = settings.krate();
    let tables = emit::in_static(&krate, "Machine", &machine.unwrap_or_else(stub).blobs());
    let automaton = quote!(#krate::Wfsa::from_static(#tables));
    let report = report.into_items();
    let includes = includes.into_items();
    quote!({ #report #includes #automaton })
}

pub(crate) fn check(input: TokenStream, report: &mut Report, includes: &mut Includes) -> (Option<Machine>, Settings) {
    let declaration = Declaration::<Statement>::new(input, report);
    let settings = Settings::new(&declaration.attributes, Package::Full, report);
    if let Some(span) = settings.unambiguous {
        report.error(span, "`unambiguous` is a promise about a grammar; an automaton can be `deterministic`");
    }
    settings.refuse_engine(report);
    (compile(&declaration, &settings, report, includes), settings)
}

/// After an error, this keeps the uses of an automaton compiling.
fn stub() -> Machine {
    WfsaBuilder::default().start("q", Weight::ONE).accept("q", Weight::ONE).freeze()
}

fn compile(
    declaration: &Declaration<Statement>,
    settings: &Settings,
    report: &mut Report,
    includes: &mut Includes,
) -> Option<Machine> {
    #[cfg(feature = "toolbox")]
    if let [Statement::Grammar(rules)] = &declaration.statements[..] {
        if let Some(&(_, span)) = settings.promises.first() {
            report
                .error(span, "here only `regular` can be promised; a promise about the grammar goes inside its braces");
        }
        return approximate(rules.stream(), settings, report, includes);
    }
    if let Some(span) = settings.regular {
        report.error(span, "`regular` is a promise about a grammar; an automaton is always regular");
    }
    let mut builder = WfsaBuilder::default();
    for statement in &declaration.statements {
        match statement {
            Statement::Include(file) => {
                includes.read(file, report, |reader, text| reader.add_automaton(text, &mut builder));
            }
            Statement::Start(ends) | Statement::Final(ends) => {
                let add =
                    if matches!(statement, Statement::Start(_)) { WfsaBuilder::start } else { WfsaBuilder::accept };
                for end in ends {
                    let weight = settings.weight(end.weight.as_ref(), report);
                    add(builder.at(report.site(end.state.span)), &end.state.text, weight);
                }
            }
            Statement::Grammar(rules) => match settings.package.require_toolbox("a grammar as an automaton") {
                Ok(()) => report.gap(rules.span(), "a grammar is the whole automaton; remove the other statements"),
                Err(lack) => report.gap(rules.span(), &lack),
            },
            Statement::Arc(arc) => add_arc(arc, settings, report, &mut builder),
        }
    }
    for &(promise, span) in &settings.promises {
        builder.at(report.site(span)).promise(promise);
    }
    if report.has_gaps() || includes.has_failed {
        return None;
    }
    let site = report.site(Span::call_site());
    report.diagnostics(&builder.at(site).check());
    builder.compile().ok()
}

fn add_arc(arc: &Arc, settings: &Settings, report: &mut Report, builder: &mut WfsaBuilder) {
    for state in [&arc.source, &arc.target] {
        builder.at(report.site(state.span)).mention(&state.text);
    }
    for label in std::iter::once(&arc.input).chain(&arc.output) {
        if let Some(word @ ("" | "<eps>")) = label.word.as_deref() {
            report.warn(label.span, Problem::Guessed, format!("{word:?} is taken for a word; ε is written `()`"));
        }
    }
    let weight = settings.weight(arc.weight.as_ref(), report);
    let [input, output] = [&arc.input, arc.output.as_ref().unwrap_or(&arc.input)].map(|label| label.word.as_deref());
    builder.at(report.site(arc.input.span)).transducer_arc(&arc.source.text, &arc.target.text, input, output, weight);
}
