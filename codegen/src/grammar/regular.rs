//! A grammar as an automaton: `#![regular]`, and `wfsa! { grammar { … } }`.

use proc_macro2::{Span, TokenStream};
use semigram_model::approximate::{self, Approximated, Caveat};
use semigram_model::automaton::Machine;
use semigram_model::error::Problem;
use semigram_model::grammar::GrammarBuilder;

use super::outline::Outline;
use super::syntax::Statement;
use crate::include::Includes;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::Declaration;

/// Reports each recursion that keeps the grammar from being known to be regular.
pub(super) fn prove(builder: &GrammarBuilder, promised_at: Span, report: &mut Report) {
    let caveats = builder.checked_model().map(|model| approximate::self_embeddings(&model));
    blame(&caveats.unwrap_or_default(), builder, promised_at, report);
}

/// The approximation of the grammar in `rules`. `outer` are the settings of the `wfsa!` around it.
pub(crate) fn approximate(
    rules: TokenStream,
    outer: &Settings,
    report: &mut Report,
    includes: &mut Includes,
) -> Option<Machine> {
    let declaration = Declaration::<Statement>::new(rules, report);
    let mut settings = Settings::new(&declaration.attributes, outer.package, report);
    settings.refuse_engine(report);
    settings.has_costs |= outer.has_costs;
    let promised_at = settings.regular.take().or(outer.regular);
    let outline = Outline::new(&declaration.statements, report);
    if let Some(header) = outline.header {
        report.gap(header.name.span(), "an automaton runs no actions; leave the header out");
    }
    let builder = super::check(&outline, &settings, report, includes)?.builder;
    let approximation = builder.checked_model().and_then(|model| approximate::approximate(&model, &builder.limits));
    let Approximated { machine, is_deterministic, caveats } =
        approximation.map_err(|error| report.failure(Span::call_site(), &error)).ok()?;
    if let Some(span) = promised_at {
        blame(&caveats, &builder, span, report);
    }
    if !is_deterministic {
        let message = "the deterministic automaton would exceed a limit, so this one is nondeterministic".to_owned();
        report.warn(Span::call_site(), Problem::Guessed, message);
    }
    Some(machine)
}

fn blame(caveats: &[Caveat], builder: &GrammarBuilder, promised_at: Span, report: &mut Report) {
    for caveat in caveats.iter().take(20) {
        let span = caveat.rules().first().and_then(|&rule| report.span_of(builder.site_of_rule(rule)));
        report.error(span.unwrap_or(promised_at), format!("not known to be regular: {caveat}"));
    }
}
