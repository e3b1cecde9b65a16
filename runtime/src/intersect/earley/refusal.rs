//! Why a sentence was refused. This is worked out only after a failure, so success stays cheap.

use super::parser::{self, Keep, Recognition};
use crate::error::{Error, ErrorKind, Expected, Limit, Limits, SyntaxError};
use crate::forest::Source;
use crate::grammar::{Grammar, Shape, Slot};
use crate::intersect::input::Lattice;
use crate::support::{Index, reach};

const ROOM_FOR_ONE_COLUMN: u64 = 1 << 20;

#[cfg_attr(on_demand, inline)]
pub(crate) fn explain(grammar: &Grammar, sentence: &Lattice) -> Error {
    syntax_error(grammar, sentence).map_or_else(|error| error, |error| ErrorKind::Syntax(error).into())
}

#[cfg_attr(on_demand, inline)]
fn syntax_error(grammar: &Grammar, sentence: &Lattice) -> Result<SyntaxError, Error> {
    let Source::Sentence(words) = &sentence.source else { unreachable!("only a sentence is refused") };
    let good = parser::recognise(grammar, sentence, Keep::Roots)?.last.index();
    let prefix = sentence.prefix(good);
    // With no next word to filter by, the last column is larger. A small limit that the parse kept to should
    // not turn its refusal into another error.
    let with_room = |limits: Limits, limit| limits.set(limit, limits.get(limit).saturating_add(ROOM_FOR_ONE_COLUMN));
    let limits = [Limit::ChartItems, Limit::ChartSteps].into_iter().fold(*grammar.limits(), with_room);
    let Recognition { roots, mut awaited, .. } = parser::recognise(&grammar.with(limits), &prefix, Keep::Roots)?;
    if good == 0 {
        awaited.push(grammar.start_slot());
    }
    let slots = grammar.slots();
    let first = reach(slots.len(), awaited, |slot| slots.left_corners(slot));
    let terminal = |slot: Slot| match slots.shapes.get(slot) {
        Shape::Terminal(terminal) => Some(grammar.model().expected(terminal)),
        _ => None,
    };
    let can_end = !roots.is_empty() || parser::empty_roots(grammar, &prefix).next().is_some();
    Ok(words.refusal(
        good,
        first.iter().filter_map(terminal).chain(can_end.then_some(Expected::End)).collect(),
        &grammar.model().lexicon(),
        &mut |nonterminal, _| first.contains(slots.of_nonterminal.get(nonterminal)),
    ))
}
