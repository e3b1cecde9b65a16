//! Sphinx's finite-state grammars: `TRANSITION source target probability [word]`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Document;
use super::att::state_name;
use super::document::excerpt;
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limit};
use crate::weight::Weight;

/// The first line of the files that semigram writes.
pub const OWN_HEADER: &str = "FSG_BEGIN semigram";

struct Transition<'a> {
    line: usize,
    source: &'a str,
    target: &'a str,
    word: Option<&'a str>,
    weight: Weight,
}

#[cfg_attr(on_demand, inline)]
pub(super) fn read(document: &Document, silent: &[String], builder: &mut WfsaBuilder) -> Result<(), Error> {
    let fail = |cause: &str| Error::malformed(&document.site(None), cause);
    // As in Sphinx, whatever lies outside these two lines is a comment.
    let is = |keyword: &str, line: &str| line.split_whitespace().next() == Some(keyword);
    let mut lines = document.statements();
    let (_, header) = lines.find(|(_, line)| is("FSG_BEGIN", line)).ok_or_else(|| fail("there is no `FSG_BEGIN`"))?;
    let length = lines.clone().position(|(_, line)| is("FSG_END", line));
    let length = length.ok_or_else(|| fail("there is no `FSG_END`; is the file cut short?"))?;

    let mut count = None;
    let mut transitions = Vec::new();
    document.for_each(lines.take(length).map(|(line, text)| (line, (line, text))), |site, (line, text)| {
        let state = |text| match (state_name(text)?, count) {
            (_, None) => Err("`NUM_STATES` must come first".to_owned()),
            (name, Some(count)) if name.parse().is_ok_and(|number: usize| number < count) => Ok(name),
            (name, Some(count)) => Err(format!("there is no state {} among {count}", excerpt(name))),
        };
        builder.at(site);
        match *text.split_whitespace().take(6).collect::<SmallVec<[&str; 6]>>() {
            ["NUM_STATES" | "N", number] if count.is_none() => {
                count = Some(state_name(number)?.parse().unwrap_or(usize::MAX));
            }
            ["START_STATE" | "S", start] => _ = builder.start(state(start)?, Weight::ONE),
            ["FINAL_STATE" | "F", end] => _ = builder.accept(state(end)?, Weight::ONE),
            ["TRANSITION" | "T", source, target, probability, ref word @ ..] if word.len() <= 1 => {
                transitions.push(Transition {
                    line,
                    source: state(source)?,
                    target: state(target)?,
                    word: word.first().copied(),
                    weight: Weight::read(probability, false)?,
                });
            }
            _ => return Err(format!("expected a line such as `TRANSITION 0 1 0.5 word`, found {}", excerpt(text))),
        }
        Ok(())
    })?;

    // Earlier versions of semigram wrote arcs that Sphinx ignores, and meant them.
    if !header.split_whitespace().eq(OWN_HEADER.split(' '))
        && let Some(line) = drop_redundant(&mut transitions)
    {
        let message =
            "as in Sphinx, only the likeliest of equal transitions counts, and a loop without a word does not";
        builder.diagnostics.push(document.guess(Some(line), message.to_owned()));
    }
    for Transition { line, source, target, word, weight } in transitions {
        let word = word.filter(|word| !silent.iter().any(|it| it == word));
        builder.at(document.site(Some(line))).arc(source, target, word, weight);
    }
    let highest = count.unwrap_or(0).saturating_sub(1);
    builder.limits.check(Limit::StateNumber, highest).map_err(|error| error.at(&document.site(None)))
}

/// Drops what Sphinx does, and returns the first line on which that happened.
#[cfg_attr(on_demand, inline)]
fn drop_redundant(transitions: &mut Vec<Transition<'_>>) -> Option<usize> {
    let mut first_dropped = None;
    let mut places = FxHashMap::default();
    for next in std::mem::take(transitions) {
        if next.word.is_none() && next.source == next.target {
            first_dropped.get_or_insert(next.line);
            continue;
        }
        let place = *places.entry((next.source, next.target, next.word)).or_insert(transitions.len());
        let Some(earlier) = transitions.get_mut(place) else {
            transitions.push(next);
            continue;
        };
        first_dropped.get_or_insert(next.line);
        if next.weight.ln() > earlier.weight.ln() {
            *earlier = next;
        }
    }
    first_dropped
}
