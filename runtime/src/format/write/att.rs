//! OpenFst's text, and its symbol tables.

use rustc_hash::FxHashSet;

use super::{bare_word, unwritable_word};
use crate::automaton::{State, Wfsa};
use crate::error::Error;
use crate::format::att::{EPSILON, escape};
use crate::semiring::Weight;

const FORMAT: &str = "OpenFst's text";

#[cfg_attr(on_demand, inline)]
pub(super) fn write(automaton: &Wfsa) -> Result<String, Error> {
    let is_transducer = automaton.states().flat_map(State::arcs).any(|arc| arc.word() != arc.output());
    let starts: Vec<(State<'_>, Weight)> = automaton.starts().collect();
    let own_start = match starts[..] {
        [(start, weight)] if weight.is_one() => Some(start),
        _ => None,
    };
    let number = |state: State<'_>| match own_start {
        Some(start) if state.index() == start.index() => 0,
        Some(start) if state.index() > start.index() => state.index(),
        _ => state.index() + 1,
    };
    let arc_line = |source: usize, target: State<'_>, input: &str, output: &str, weight: Weight| {
        // With four columns, an output that is a number would read as a cost.
        let rest = if is_transducer { format!("\t{output}\t{}", cost(weight)) } else { optional_cost(weight) };
        format!("{source}\t{}\t{input}{rest}\n", number(target))
    };

    let mut text = String::new();
    if own_start.is_none() {
        for &(start, weight) in &starts {
            text += &arc_line(0, start, EPSILON, EPSILON, weight);
        }
    }
    // Even for the empty language, the first line must name the start, and some line an end.
    let is_bare = |start: State<'_>| start.arcs().len() == 0 && start.final_weight().is_zero();
    if own_start.map_or(starts.is_empty(), is_bare) || automaton.finals().next().is_none() {
        text.push_str("0\tInfinity\n");
    }
    for state in own_start.into_iter().chain(automaton.states().filter(|&state| number(state) != 0)) {
        for arc in state.arcs() {
            text += &arc_line(number(state), arc.target(), label(arc.word())?, label(arc.output())?, arc.weight());
        }
        if !state.final_weight().is_zero() {
            text += &format!("{}{}\n", number(state), optional_cost(state.final_weight()));
        }
    }
    // k2's files have just one final state, which its arcs with the label -1 enter. A second line says that this is none.
    if automaton.arcs().any(|arc| arc.word() == Some("-1")) {
        text += &format!("{}\tInfinity\n", automaton.states().len() + usize::from(own_start.is_none()));
    }
    Ok(text)
}

#[cfg_attr(on_demand, inline)]
pub(super) fn symbol_table(automaton: &Wfsa) -> Result<String, Error> {
    let words = automaton.states().flat_map(State::arcs).flat_map(|arc| [arc.word(), arc.output()]);
    let mut seen = FxHashSet::default();
    let distinct = std::iter::once(None).chain(words).filter(|&word| seen.insert(word));
    distinct.enumerate().map(|(number, word)| Ok(format!("{}\t{number}\n", label(word)?))).collect()
}

#[cfg_attr(on_demand, inline)]
fn label(word: Option<&str>) -> Result<&str, Error> {
    let Some(word) = word else { return Ok(EPSILON) };
    bare_word(escape(word).map_err(|cause| unwritable_word(FORMAT, word, cause))?, FORMAT)
}

#[cfg_attr(on_demand, inline)]
fn optional_cost(weight: Weight) -> String {
    if weight.is_one() { String::new() } else { format!("\t{}", cost(weight)) }
}

#[cfg_attr(on_demand, inline)]
fn cost(weight: Weight) -> String {
    if weight.is_cost() && weight.exact().denominator == 1 {
        weight.to_string()
    } else {
        (0.0 - weight.ln()).to_string()
    }
}
