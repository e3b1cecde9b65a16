//! Whether an automaton accepts some words, by a walk over its tables.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Machine, StateId};

type States = SmallVec<[StateId; 4]>;

impl Machine {
    /// Whether some path reads these words. It keeps the set of the states that they lead to.
    pub fn accepts<'w>(&self, words: impl IntoIterator<Item = &'w str>) -> bool {
        let mut states = self.closed(self.starts().collect());
        for word in words {
            let Some(word) = self.words.find(word).filter(|_| !states.is_empty()) else { return false };
            states = self.closed(states.iter().flat_map(|&state| self.targets(state, Some(word))).collect());
        }
        states.iter().any(|&state| self.is_final(state))
    }

    /// These states and all that ε-arcs lead to, each once.
    fn closed(&self, mut states: States) -> States {
        if matches!(states[..], [only] if self.targets(only, None).next().is_none()) {
            return states;
        }
        let (mut seen, mut done) = (FxHashSet::default(), 0);
        states.retain(|state| seen.insert(*state));
        while let Some(&state) = states.get(done) {
            states.extend(self.targets(state, None).filter(|&target| seen.insert(target)));
            done += 1;
        }
        states
    }
}
