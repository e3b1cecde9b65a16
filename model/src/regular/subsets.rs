//! The subset construction, with ε-closure. It can make exponentially many states.
//!
//! Three things keep it fast on a large vocabulary. Words that no arc tells apart are one letter. A
//! set holds only the states that read a word or are final. And the targets of a move are looked up
//! before their ε-closure is taken, since most moves have the targets of an earlier one.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::bare::{Dfa, Letter, Nfa};
use crate::automaton::{StateId, WordId};
use crate::error::{Error, Limit, Limits};
use crate::support::{Bits, Groups, Index, reach};

impl Nfa {
    /// Its states are numbered breadth first.
    #[cfg_attr(on_demand, inline)]
    pub fn determinise(&self, limits: &Limits) -> Result<Dfa, Error> {
        let mut unbounded = usize::MAX;
        self.determinise_within(limits, &mut unbounded)
    }

    /// Takes each arc that it follows from `steps`. Running out of them counts as exceeding the limit.
    #[cfg_attr(on_demand, inline)]
    pub fn determinise_within(&self, limits: &Limits, steps: &mut usize) -> Result<Dfa, Error> {
        let mut subsets = Subsets::new(self, limits);
        subsets.steps_left = *steps;
        let outcome = subsets.expand_all();
        *steps = subsets.steps_left;
        outcome?;
        let mut finals = Bits::new(subsets.sets.len());
        for state in StateId::all(subsets.sets.len()) {
            if subsets.finals(state).next().is_some() {
                finals.insert(state);
            }
        }
        Ok(Dfa { letters: subsets.nfa.letters, moves: subsets.moves, finals })
    }

    /// The first of the shortest strings for which `is_wanted` holds of the final states that it
    /// leads to. Only strings that begin an accepted one, and ε, are tried.
    #[cfg_attr(on_demand, inline)]
    pub fn shortest(
        &self,
        limits: &Limits,
        is_wanted: &dyn Fn(&[StateId]) -> bool,
    ) -> Result<Option<Vec<WordId>>, Error> {
        let mut subsets = Subsets::new(self, limits);
        // States are found breadth first, so the first move into each ends a shortest path to it.
        let mut came_from: Vec<Option<(Letter, StateId)>> = vec![None];
        while let Some(mut state) = subsets.expand_next()? {
            if is_wanted(&subsets.finals(state).collect::<Vec<_>>()) {
                let mut words = Vec::new();
                while let Some((letter, source)) = came_from[state.index()] {
                    words.push(subsets.nfa.letters.get(letter)[0]);
                    state = source;
                }
                words.reverse();
                return Ok(Some(words));
            }
            for &(letter, target) in subsets.moves.get(state) {
                if target.index() == came_from.len() {
                    came_from.push(Some((letter, state)));
                }
            }
        }
        Ok(None)
    }
}

/// An automaton over letters, without the arcs into its dead states.
struct LetterNfa {
    /// The words of each letter.
    letters: Groups<WordId>,
    moves: Groups<(Letter, StateId)>,
    epsilons: Groups<StateId>,
    finals: Bits,
}

impl LetterNfa {
    #[cfg_attr(on_demand, inline)]
    fn new(nfa: &Nfa) -> Self {
        let sources = Groups::by_key(nfa.states, nfa.arcs.iter().map(|&(source, _, target)| (target, source)));
        let live = reach(nfa.states, nfa.finals.iter().copied(), |state| sources.get(state).iter().copied());
        let mut epsilons = Vec::new();
        let mut word_arcs = Vec::new();
        for &(source, word, target) in &nfa.arcs {
            match word {
                _ if !live.contains(target) => {}
                Some(word) => word_arcs.push((word, (source, target))),
                None => epsilons.push((source, target)),
            }
        }
        word_arcs.sort_unstable();
        word_arcs.dedup();
        let words = word_arcs.last().map_or(0, |(last, _)| last.index() + 1);
        let arcs_of_words = Groups::by_key(words, word_arcs);

        // Words with the same arcs are one letter, and the first of them gives it its moves.
        let mut letter_of_arcs = FxHashMap::default();
        let mut members = Vec::new();
        let mut moves = Vec::new();
        for word in WordId::all(words) {
            let arcs = arcs_of_words.get(word);
            if arcs.is_empty() {
                continue;
            }
            let unused = Letter::new(letter_of_arcs.len());
            let letter = *letter_of_arcs.entry(arcs).or_insert(unused);
            members.push((letter, word));
            if letter == unused {
                for &(source, target) in arcs {
                    moves.push((source, (letter, target)));
                }
            }
        }
        Self {
            letters: Groups::by_key(letter_of_arcs.len(), members),
            moves: Groups::by_key(nfa.states, moves),
            epsilons: Groups::by_key(nfa.states, epsilons),
            finals: Bits::of(nfa.states, nfa.finals.iter().copied()),
        }
    }
}

/// The deterministic automaton so far. Its *members* are the states of the other.
struct Subsets<'a> {
    limits: &'a Limits,
    nfa: LetterNfa,

    /// For each state, its members, sorted.
    sets: Vec<Rc<[StateId]>>,
    /// For each state that was expanded, its moves.
    moves: Groups<(Letter, StateId)>,
    /// The state for each set, and for each set of targets whose ε-closure was taken.
    known: FxHashMap<Rc<[StateId]>, StateId>,
    /// The states, and the members of the keys of `known`.
    held: usize,
    steps_left: usize,

    /// For each letter, its targets from the set at hand.
    targets: Vec<Vec<StateId>>,
    /// For each member, the number of the last ε-closure that met it. So no marks need clearing.
    met_by: Vec<usize>,
    closures: usize,
}

impl<'a> Subsets<'a> {
    #[cfg_attr(on_demand, inline)]
    fn new(given: &Nfa, limits: &'a Limits) -> Self {
        let nfa = LetterNfa::new(given);
        let mut subsets = Self {
            limits,
            sets: Vec::new(),
            moves: Groups::default(),
            known: FxHashMap::default(),
            held: 0,
            steps_left: usize::MAX,
            targets: vec![Vec::new(); nfa.letters.len()],
            met_by: vec![0; given.states],
            closures: 0,
            nfa,
        };
        subsets.state_for(&mut given.starts.clone());
        subsets
    }

    fn finals(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.sets[state.index()].iter().copied().filter(|&member| self.nfa.finals.contains(member))
    }

    #[cfg_attr(on_demand, inline)]
    fn expand_all(&mut self) -> Result<(), Error> {
        while self.expand_next()?.is_some() {}
        Ok(())
    }

    /// Finds the moves of the first state that has none yet, and returns that state.
    #[cfg_attr(on_demand, inline)]
    fn expand_next(&mut self) -> Result<Option<StateId>, Error> {
        let state = StateId::new(self.moves.len());
        let Some(set) = self.sets.get(state.index()) else { return Ok(None) };
        let mut letters = Vec::new();
        for &member in set.iter() {
            for &(letter, target) in self.nfa.moves.get(member) {
                let targets = &mut self.targets[letter.index()];
                if targets.is_empty() {
                    letters.push(letter);
                }
                targets.push(target);
            }
        }
        letters.sort_unstable();
        for letter in letters {
            let mut targets = std::mem::take(&mut self.targets[letter.index()]);
            let target = self.state_for(&mut targets);
            self.moves.push((letter, target));
            self.limits.check(Limit::AutomatonSize, self.held + self.moves.items().len())?;
            if self.steps_left == 0 {
                return Err(self.limits.exceeded(Limit::AutomatonSize));
            }
            targets.clear();
            self.targets[letter.index()] = targets;
        }
        self.moves.close();
        Ok(Some(state))
    }

    /// The state for the ε-closure of these targets.
    #[cfg_attr(on_demand, inline)]
    fn state_for(&mut self, targets: &mut Vec<StateId>) -> StateId {
        self.steps_left = self.steps_left.saturating_sub(targets.len());
        targets.sort_unstable();
        targets.dedup();
        if let Some(&state) = self.known.get(targets.as_slice()) {
            return state;
        }
        let set = self.epsilon_closure(targets);
        let state = self.known.get(set.as_slice()).copied().unwrap_or_else(|| self.add_state(&set));
        if *targets != set {
            self.held += targets.len();
            self.known.insert(targets.as_slice().into(), state);
        }
        state
    }

    /// Sorted, and without the members that neither read a word nor are final.
    #[cfg_attr(on_demand, inline)]
    fn epsilon_closure(&mut self, members: &[StateId]) -> Vec<StateId> {
        self.closures += 1;
        let mut set = Vec::new();
        let mut pending = members.to_vec();
        while let Some(member) = pending.pop() {
            self.steps_left = self.steps_left.saturating_sub(1);
            if self.met_by[member.index()] == self.closures {
                continue;
            }
            self.met_by[member.index()] = self.closures;
            pending.extend_from_slice(self.nfa.epsilons.get(member));
            if self.nfa.finals.contains(member) || !self.nfa.moves.get(member).is_empty() {
                set.push(member);
            }
        }
        set.sort_unstable();
        set
    }

    #[cfg_attr(on_demand, inline)]
    fn add_state(&mut self, set: &[StateId]) -> StateId {
        let state = StateId::new(self.sets.len());
        let set = Rc::<[StateId]>::from(set);
        self.held += 1 + set.len();
        self.known.insert(set.clone(), state);
        self.sets.push(set);
        state
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The strings of the words 0, 1 and 2 in which the third from the end is 0.
    fn third_from_the_end() -> Nfa {
        let arc = |source, word, target| (StateId::new(source), Some(WordId::new(word)), StateId::new(target));
        let mut arcs = vec![arc(0, 0, 1)];
        for word in 0..3 {
            arcs.extend([arc(0, word, 0), arc(1, word, 2), arc(2, word, 3)]);
        }
        Nfa { states: 4, starts: vec![StateId::new(0)], finals: vec![StateId::new(3)], arcs }
    }

    #[test]
    fn the_last_three_words_are_remembered_over_two_letters() {
        let dfa = third_from_the_end().determinise(&Limits::DEFAULT).unwrap();
        assert_eq!(dfa.letters.len(), 2);
        assert_eq!(dfa.minimise().states().count(), 8);
    }

    #[test]
    fn running_out_of_steps_exceeds_the_limit() {
        let mut steps = 5;
        assert!(third_from_the_end().determinise_within(&Limits::DEFAULT, &mut steps).is_err());
        assert_eq!(steps, 0);
    }
}
