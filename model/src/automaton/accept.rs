//! Whether an automaton accepts some words, by simulating it on a set of states.
//!
//! Each word costs the arcs that leave the set, and the ε-closure of their targets.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Machine, StateId};

type States = SmallVec<[StateId; 4]>;

impl Machine {
    /// Whether some path reads these words.
    pub fn accepts<'w>(&self, words: impl IntoIterator<Item = &'w str>) -> bool {
        let mut states = self.epsilon_closure(self.starts().collect());
        for word in words {
            let Some(word) = self.words.find(word).filter(|_| !states.is_empty()) else { return false };
            states = self.epsilon_closure(states.iter().flat_map(|&state| self.targets(state, Some(word))).collect());
        }
        states.iter().any(|&state| self.is_final(state))
    }

    /// These states and all that ε-arcs lead to, each once.
    #[cfg_attr(on_demand, inline)]
    fn epsilon_closure(&self, mut states: States) -> States {
        // A deterministic automaton stays in this case, and so needs no set.
        if matches!(states[..], [only] if self.targets(only, None).next().is_none()) {
            return states;
        }
        let mut seen = FxHashSet::default();
        let mut done = 0;
        states.retain(|state| seen.insert(*state));
        while let Some(&state) = states.get(done) {
            states.extend(self.targets(state, None).filter(|&target| seen.insert(target)));
            done += 1;
        }
        states
    }
}
