//! Sphinx's finite-state grammars: `TRANSITION source target probability [word]`.

use smallvec::SmallVec;

use super::Document;
use super::att::state_name;
use super::document::excerpt;
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limit};
use crate::weight::Weight;

pub(super) fn read(document: &Document, builder: &mut WfsaBuilder) -> Result<(), Error> {
    let fail = |cause: &str| Error::malformed(&document.site(None), cause);
    // As in Sphinx, whatever lies outside these two lines is a comment.
    let is = |keyword: &str, line: &str| line.split_whitespace().next() == Some(keyword);
    let mut lines = document.statements();
    lines.find(|(_, line)| is("FSG_BEGIN", line)).ok_or_else(|| fail("there is no `FSG_BEGIN`"))?;
    let length = lines.clone().position(|(_, line)| is("FSG_END", line));
    let length = length.ok_or_else(|| fail("there is no `FSG_END`; is the file cut short?"))?;

    let mut count = None;
    document.for_each(lines.take(length), |site, line| {
        let state = |text| match (state_name(text)?, count) {
            (_, None) => Err("`NUM_STATES` must come first".to_owned()),
            (name, Some(count)) if name.parse().is_ok_and(|number: usize| number < count) => Ok(name),
            (name, Some(count)) => Err(format!("there is no state {} among {count}", excerpt(name))),
        };
        builder.at(site);
        match *line.split_whitespace().take(6).collect::<SmallVec<[&str; 6]>>() {
            ["NUM_STATES" | "N", number] if count.is_none() => {
                count = Some(state_name(number)?.parse().unwrap_or(usize::MAX));
            }
            ["START_STATE" | "S", start] => _ = builder.start(state(start)?, Weight::ONE),
            ["FINAL_STATE" | "F", end] => _ = builder.accept(state(end)?, Weight::ONE),
            ["TRANSITION" | "T", source, target, probability, ref word @ ..] if word.len() <= 1 => {
                builder.arc(state(source)?, state(target)?, word.first().copied(), Weight::read(probability, false)?);
            }
            _ => return Err(format!("expected a line such as `TRANSITION 0 1 0.5 word`, found {}", excerpt(line))),
        }
        Ok(())
    })?;
    builder
        .limits
        .check(Limit::StateNumber, count.unwrap_or(0).saturating_sub(1))
        .map_err(|error| error.at(&document.site(None)))
}
