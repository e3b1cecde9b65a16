//! The labels of an automaton that may be another tool's way to write no word.

use semigram_model::format::document::excerpt;

use crate::automaton::{State, Wfsa};
use crate::error::{Diagnostic, Problem, Site};
use crate::grammar::Grammar;
use crate::support::reach;

/// So many labels are named.
const MOST_LABELS: usize = 8;
/// What recognisers call silence and noise, beside the names in brackets. Case does not matter.
const SILENCES: [&str; 10] = ["sil", "silence", "sp", "spn", "nsn", "eps", "ε", "sent-start", "sent-end", "null"];

impl Grammar {
    /// A warning about the labels of an automaton that are no words of this grammar, and may be meant as
    /// no word at all: those that look so, as `<sil>`, `#0` and `SENT-START` do, and those that block
    /// every path. They can be read as [silent](crate::Reader::silent). It takes linear time.
    #[cfg_attr(on_demand, inline)]
    pub fn warnings_for(&self, automaton: &Wfsa) -> Vec<Diagnostic> {
        let is_known = |word: &str| self.model().terminal_of(word).is_some();
        let states: Vec<State<'_>> = automaton.states().collect();
        let starts = automaton.starts().map(|(start, _)| start.index());
        let reached = reach(states.len(), starts, |state: usize| {
            states[state].arcs().filter(|arc| arc.word().is_none_or(is_known)).map(|arc| arc.target().index())
        });
        let is_blocked = !automaton.finals().any(|(end, _)| reached.contains(end.index()));

        let marks = automaton.arcs().filter(|arc| arc.word().is_some_and(looks_silent));
        let obstacles = automaton.arcs().filter(|arc| is_blocked && reached.contains(arc.source().index()));
        let mut labels: Vec<&str> = Vec::new();
        for word in marks.chain(obstacles).filter_map(|arc| arc.word()) {
            if labels.len() < MOST_LABELS && !labels.contains(&word) && !is_known(word) {
                labels.push(word);
            }
        }
        let labels: Vec<String> = labels.into_iter().map(excerpt).collect();
        if labels.is_empty() {
            return Vec::new();
        }
        let message = format!(
            "the grammar lacks the labels {}, so no path through them is parsed; \
             the option `--silent` reads a label as no word",
            labels.join(", ")
        );
        vec![Diagnostic::warning(Problem::Guessed, &Site::Unknown, message)]
    }
}

#[cfg_attr(on_demand, inline)]
fn looks_silent(label: &str) -> bool {
    let is_marked = label.len() > 1 && label.starts_with(['<', '[', '{', '#', '!', '@', '+', '%', '$', '*', '_']);
    is_marked || SILENCES.iter().any(|silence| label.eq_ignore_ascii_case(silence))
}
