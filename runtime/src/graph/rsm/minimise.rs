//! The minimal DFA of a box, whose letters are its actions. The kernel's work grows with the states of a box.

use super::{Action, ENTRY, EXIT, RsmBox};
use crate::automaton::{StateId, WordId};
use crate::error::{Limit, Limits};
use crate::regular::Nfa;
use crate::support::Index;

/// How many times as large as the box the subset construction may grow.
const MOST_SUBSETS: usize = 64;
/// How many times as large as the box the result may be. Being deterministic is worth that much.
const MOST_GROWTH: usize = 4;

/// `None` if the DFA would be much larger than the box.
#[cfg_attr(on_demand, inline)]
pub(super) fn minimise(original: &RsmBox) -> Option<RsmBox> {
    let mut alphabet: Vec<Action> = original.transitions.iter().map(|transition| transition.action).collect();
    alphabet.retain(|&action| action != Action::Epsilon);
    alphabet.sort_unstable();
    alphabet.dedup();
    let letter = |action: Action| alphabet.binary_search(&action).ok().map(WordId::new);
    let arcs =
        original.transitions.iter().map(|it| (StateId::new(it.source), letter(it.action), StateId::new(it.target)));
    let nfa = Nfa {
        states: original.states,
        starts: vec![StateId::new(ENTRY)],
        finals: vec![StateId::new(EXIT)],
        arcs: arcs.collect(),
    };
    let size = original.states + original.transitions.len();
    let limits = Limits::DEFAULT.set(Limit::AutomatonSize, (MOST_SUBSETS * size) as u64);
    let dfa = nfa.determinise(&limits).ok()?.minimise();
    if dfa.size() > MOST_GROWTH * size {
        return None;
    }

    // A state that nothing leaves is final, since the DFA is trim, and can serve as the exit.
    let mut minimal = RsmBox::new();
    let mut renumbered = Vec::new();
    for state in dfa.states() {
        renumbered.push(if state.index() == 0 {
            ENTRY
        } else if dfa.arcs(state).next().is_none() {
            EXIT
        } else {
            minimal.add_state()
        });
    }
    for (state, &source) in dfa.states().zip(&renumbered) {
        if dfa.is_final(state) && source != EXIT {
            minimal.add_transition(source, Action::Epsilon, EXIT);
        }
        for (letter, target) in dfa.arcs(state) {
            minimal.add_transition(source, alphabet[letter.index()], renumbered[target.index()]);
        }
    }
    Some(minimal)
}
