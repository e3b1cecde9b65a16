//! OpenFst's text: `source target input [output] [cost]` for an arc, and `state [cost]` for an end.
//!
//! HFST, foma, lttoolbox, Kaldi and k2 each write a variety of it. `rows` splits the lines, `layout`
//! works out which variety they are, `labels` says what a label means, and `archive` splits a file that
//! holds several automata.

mod archive;
mod labels;
mod layout;
mod rows;

pub(super) use self::archive::split;
use self::labels::Labels;
pub use self::labels::{EPSILON, escape};
use self::layout::{Layout, Variety};
pub(super) use self::rows::state_name;
use self::rows::{Row, rows};
use super::Document;
use super::document::excerpt;
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limit};
use crate::support::Index;
use crate::weight::Weight;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub is_transducer: Option<bool>,
    pub zero_is_epsilon: Option<bool>,
    pub input_symbols: Option<Document>,
    pub output_symbols: Option<Document>,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn read(
    document: &Document,
    options: &Options,
    silent: &[String],
    builder: &mut WfsaBuilder,
) -> Result<(), Error> {
    let Some((_, first)) = rows(document).next() else { return read_empty(document, builder) };
    let layout = Layout::new(document, options);
    let column = |at: usize| rows(document).filter_map(move |(_, row)| row.get(at).copied());
    let output_symbols = options.output_symbols.as_ref().or(options.input_symbols.as_ref());
    let word_symbols = if layout.input == 3 { output_symbols } else { options.input_symbols.as_ref() };
    let inputs = Labels::new(word_symbols, &layout, silent, column(layout.input))?;
    let outputs = Labels::new(output_symbols, &layout, silent, column(layout.output))?;

    // A bad state is reported with its line, below.
    if let Ok(first) = state_name(first[0]) {
        let has_zero = || rows(document).any(|(_, row)| row[0] == "0");
        let start = if layout.variety.starts_at_zero() && has_zero() { "0" } else { first };
        builder.at(document.site(rows(document).next().map(|(line, _)| line))).start(start, Weight::ONE);
    }
    let mut within_limit = Ok(());
    document.for_each(rows(document), |site, row| {
        let source = state_name(row[0])?;
        let target = if row.len() > 2 { state_name(row[1])? } else { source };
        if within_limit.is_ok() {
            let highest = [source, target].map(|name| name.parse().unwrap_or(usize::MAX)).into_iter().max();
            within_limit = builder.limits.check(Limit::StateNumber, highest.unwrap_or(0)).map_err(|it| it.at(&site));
        }
        builder.at(site);
        if row.len() <= 2 {
            // As in OpenFst, the last line for a state decides.
            let state = builder.state(source);
            builder.final_weights[state.index()] = Some(layout.weight(row.get(1).copied())?);
            return Ok(());
        }
        check_width(&row, &layout)?;
        let input = inputs.word(row[layout.input])?;
        let output = if layout.output == layout.input { input.clone() } else { outputs.word(row[layout.output])? };
        let weight = layout.weight(row.get(layout.output + 1).copied())?;
        builder.transducer_arc(source, target, input.as_deref(), output.as_deref(), weight);
        Ok(())
    })?;
    within_limit?;

    if document.is_part() && builder.final_weights.iter().all(Option::is_none) {
        // The end of the part shows that nothing was cut off.
        builder.accept(state_name(first[0]).unwrap_or_default(), Weight::ZERO);
    }
    builder.diagnostics.extend(layout.guesses(document, options));
    let mut words = column(layout.input).chain(column(layout.output));
    if document.text().contains('@')
        && let Some(word) = words.find(|word| labels::is_wildcard_or_flag(word) && !silent.iter().any(|it| it == word))
    {
        let message = format!("{} is taken for a word; wildcards and flag diacritics are not supported", excerpt(word));
        builder.diagnostics.push(document.guess(None, message));
    }
    Ok(())
}

/// In an archive, the automaton that accepts nothing has no lines. A whole file without any is a mistake.
#[cfg_attr(on_demand, inline)]
fn read_empty(document: &Document, builder: &mut WfsaBuilder) -> Result<(), Error> {
    if !document.is_part() {
        let message = "there is no line; for no string at all, write `0 Infinity`";
        return Err(Error::malformed(&document.site(None), message));
    }
    builder.start("0", Weight::ONE).accept("0", Weight::ZERO);
    Ok(())
}

fn check_width(arc: &Row<'_>, layout: &Layout) -> Result<(), String> {
    if (layout.output + 1..=layout.output + 2).contains(&arc.len()) {
        return Ok(());
    }
    let (kind, columns) = if layout.output == 3 { ("a transducer", "4 or 5") } else { ("an acceptor", "3 or 4") };
    let advice = if layout.variety == Variety::K2 { "; further attributes of k2 are not supported" } else { "" };
    Err(format!("the file is read as {kind}, whose arcs have {columns} columns, but this one has not{advice}"))
}
