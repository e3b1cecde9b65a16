//! Sphinx's finite-state grammars, which have one start, one end, and probabilities on arcs alone.

use rustc_hash::FxHashSet;

use super::numbers::as_decimal;
use super::{bare_word, refusal};
use crate::automaton::{State, Wfsa};
use crate::error::Error;
use crate::format::fsg::OWN_HEADER;
use crate::semiring::Weight;

const FORMAT: &str = "Sphinx's FSG";

#[cfg_attr(on_demand, inline)]
pub(super) fn write(automaton: &Wfsa) -> Result<String, Error> {
    let mut lines = Transitions { state_count: automaton.states().len(), ..Transitions::default() };
    let starts: Vec<_> = automaton.starts().collect();
    let finals: Vec<_> = automaton.finals().collect();
    let start = sole(&starts).unwrap_or_else(|| lines.new_state());
    let end = sole(&finals).unwrap_or_else(|| lines.new_state());

    if sole(&starts).is_none() {
        for &(state, weight) in &starts {
            lines.add(start, state.index(), probability(weight, || format!("starting in `{state}`"))?, None);
        }
    }
    for arc in automaton.states().flat_map(State::arcs) {
        if arc.word() != arc.output() {
            return Err(refusal(format!("{FORMAT} cannot hold a transducer's arc, such as `{arc}`")));
        }
        let probability = probability(arc.weight(), || format!("`{arc}`"))?;
        let word = arc.word().map(|word| bare_word(word, FORMAT)).transpose()?;
        lines.add(arc.source().index(), arc.target().index(), probability, word);
    }
    if sole(&finals).is_none() {
        for &(state, weight) in &finals {
            lines.add(state.index(), end, probability(weight, || format!("ending in `{state}`"))?, None);
        }
    }
    let Transitions { state_count, text, .. } = lines;
    Ok(format!("{OWN_HEADER}\nNUM_STATES {state_count}\nSTART_STATE {start}\nFINAL_STATE {end}\n{text}FSG_END\n"))
}

/// The one start or end, if it can be written as it is.
fn sole(ends: &[(State<'_>, Weight)]) -> Option<usize> {
    match ends {
        [(state, weight)] if weight.is_one() => Some(state.index()),
        _ => None,
    }
}

#[derive(Default)]
struct Transitions<'a> {
    state_count: usize,
    written: FxHashSet<(usize, usize, Option<&'a str>)>,
    text: String,
}

impl<'a> Transitions<'a> {
    fn new_state(&mut self) -> usize {
        self.state_count += 1;
        self.state_count - 1
    }

    /// Sphinx keeps one of two equal transitions, and no loop without a word. So those go by a new state.
    #[cfg_attr(on_demand, inline)]
    fn add(&mut self, source: usize, target: usize, probability: Weight, word: Option<&'a str>) {
        let is_empty_loop = word.is_none() && source == target;
        if is_empty_loop || !self.written.insert((source, target, word)) {
            let detour = self.new_state();
            self.add(source, detour, probability, word);
            self.add(detour, target, Weight::ONE, None);
            return;
        }
        self.text += &match word {
            Some(word) => format!("TRANSITION {source} {target} {probability} {word}\n"),
            None => format!("TRANSITION {source} {target} {probability}\n"),
        };
    }
}

/// Sphinx reads a probability into an `f32`, and refuses the file unless that is in (0, 1].
fn probability(weight: Weight, what: impl Fn() -> String) -> Result<Weight, Error> {
    let rounded = weight.to_f64() as f32;
    as_decimal(weight).filter(|_| rounded > 0.0 && rounded <= 1.0).ok_or_else(|| {
        refusal(format!("{FORMAT} cannot hold the weight of {}: it takes probabilities from 1e-45 to 1", what()))
    })
}
