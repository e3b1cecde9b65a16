//! Which engine a typed parser runs on, and what its author is told if that is not the LR tables.

use proc_macro2::Span;
use semigram_model::error::{ErrorKind, Problem};
use semigram_model::grammar::GrammarBuilder;
use semigram_model::lr::LrTables;
use semigram_model::proof::{MOST_REPORTED, NoTable};

use crate::grammar::outline::Outline;
use crate::report::Report;
use crate::settings::Settings;

pub(super) enum Engine {
    Tables(Box<LrTables>),
    General,
}

/// `None` after an error.
pub(super) fn choose(
    builder: &GrammarBuilder,
    outline: &Outline<'_>,
    settings: &Settings,
    report: &mut Report,
) -> Option<Engine> {
    if settings.general_engine.is_some() || outline.is_program() {
        if let Some(span) = settings.general_engine
            && let Err(lack) = settings.package.require_full("the general engine")
        {
            report.error(span, lack);
            return None;
        }
        if let Some(span) = settings.unambiguous {
            builder.prove_unambiguous().map_err(|error| report.failure(span, &error)).ok()?;
        }
        return Some(Engine::General);
    }

    let fallback = settings.package.require_full("a grammar that has no LR(1) table");
    let needs_proof = settings.unambiguous.is_some() || settings.yacc.is_some();
    // A warning shows one conflict, and errors show all.
    let reason = match builder.table(if needs_proof || fallback.is_err() { MOST_REPORTED } else { 1 }) {
        Ok(tables) => return Some(Engine::Tables(Box::new(tables))),
        Err(NoTable::Unproved(error)) if needs_proof => {
            report.failure(settings.unambiguous.unwrap_or_else(Span::call_site), &error);
            return None;
        }
        Err(reason) => reason,
    };
    if let Err(lack) = fallback {
        report.error(Span::call_site(), lack);
        match reason {
            NoTable::Unproved(error) => report.failure(Span::call_site(), &error),
            NoTable::Endless(cause) => report.error(Span::call_site(), cause),
        }
        return None;
    }
    warn_of_fallback(&reason, report);
    Some(Engine::General)
}

fn warn_of_fallback(reason: &NoTable, report: &mut Report) {
    let (span, cause) = match reason {
        NoTable::Endless(cause) => (Span::call_site(), cause.clone()),
        NoTable::Unproved(error) => match error.kind() {
            ErrorKind::Invalid(conflicts) => {
                let messages: Vec<&str> = conflicts.iter().map(|conflict| conflict.message()).collect();
                (report.span_at(conflicts[0].site()), messages.join("\n"))
            }
            _ => (Span::call_site(), error.to_string()),
        },
    };
    let message = format!(
        "this parser has no LR(1) tables, so it runs on the general engine, which is slower, and of several trees takes \
         one:\n{cause}\n`#[unambiguous]` on the header shows all conflicts, and `#[engine(general)]` accepts that engine"
    );
    report.advise(span, Problem::GeneralEngine, message);
}
