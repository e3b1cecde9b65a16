//! The subset construction. It can make exponentially many states.
//!
//! Three things keep it fast on a large vocabulary. Words that no arc tells apart are one letter. A
//! set holds only the states that read a word or are final. And the targets of a move are looked up
//! before ε-arcs are followed from them, since most moves have the targets of an earlier one.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::bare::{Dfa, Letter, Nfa};
use crate::automaton::{StateId, WordId};
use crate::error::{Error, Limit, Limits};
use crate::support::{Bits, Groups, Index, reach};

impl Nfa {
    /// Its states are numbered breadth first.
    pub fn determinise(&self, limits: &Limits) -> Result<Dfa, Error> {
        self.determinise_within(limits, &mut { usize::MAX })
    }

    /// Takes each arc that it follows from `steps`. Running out of them counts as exceeding the limit.
    pub fn determinise_within(&self, limits: &Limits, steps: &mut usize) -> Result<Dfa, Error> {
        let mut subsets = Subsets::new(self, limits);
        subsets.steps_left = *steps;
        let failure = std::iter::from_fn(|| subsets.expand().transpose()).find_map(Result::err);
        *steps = subsets.steps_left;
        failure.map_or(Ok(()), Err)?;
        let is_final = |&state: &StateId| subsets.finals(state).next().is_some();
        let finals = Bits::of(subsets.sets.len(), StateId::all(subsets.sets.len()).filter(is_final));
        Ok(Dfa { letters: subsets.letters, moves: subsets.moves, finals })
    }

    /// The first of the shortest strings for which `is_wanted` holds of the final states that it
    /// leads to. Only strings that begin an accepted one, and ε, are tried.
    pub fn shortest(
        &self,
        limits: &Limits,
        is_wanted: impl Fn(&[StateId]) -> bool,
    ) -> Result<Option<Vec<WordId>>, Error> {
        let (mut subsets, mut came_from) = (Subsets::new(self, limits), vec![None]);
        while let Some(state) = subsets.expand()? {
            if is_wanted(&subsets.finals(state).collect::<Vec<_>>()) {
                let back = std::iter::successors(came_from[state.index()], |(_, from): &(Letter, StateId)| {
                    came_from[from.index()]
                });
                let mut words: Vec<WordId> = back.map(|(letter, _)| subsets.letters.get(letter)[0]).collect();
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

struct Subsets<'a> {
    limits: &'a Limits,
    letters: Groups<WordId>,
    /// Of the automaton that was given, without its dead states.
    reads: Groups<(Letter, StateId)>,
    epsilons: Groups<StateId>,
    finals: Bits,

    sets: Vec<Rc<[StateId]>>,
    moves: Groups<(Letter, StateId)>,
    /// The new state for each set, and for each set of targets whose ε-arcs were followed.
    known: FxHashMap<Rc<[StateId]>, StateId>,
    held: usize,
    steps_left: usize,
    /// For each letter, its targets from the set at hand.
    targets: Vec<Vec<StateId>>,
    /// For each state, the last walk over ε-arcs that met it.
    met_by: Vec<usize>,
    walks: usize,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &Nfa, limits: &'a Limits) -> Self {
        let sources = Groups::by_key(nfa.states, nfa.arcs.iter().map(|&(source, _, target)| (target, source)));
        let live = reach(nfa.states, nfa.finals.iter().copied(), |state| sources.get(state).iter().copied());
        let arcs = || nfa.arcs.iter().copied().filter(|arc| live.contains(arc.2));
        let words = arcs().filter_map(|arc| arc.1).max().map_or(0, |last| last.index() + 1);
        let mut sorted: Vec<_> = arcs().filter_map(|(source, word, target)| Some((word?, (source, target)))).collect();
        sorted.sort_unstable();
        sorted.dedup();
        let by_word = Groups::by_key(words, sorted);

        let (mut classes, mut members, mut reads) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (word, links) in WordId::all(words).zip(by_word.iter()).filter(|(_, links)| !links.is_empty()) {
            let new = Letter::new(classes.len());
            let letter = *classes.entry(links).or_insert(new);
            members.push((letter, word));
            if letter == new {
                reads.extend(links.iter().map(|&(source, target)| (source, (letter, target))));
            }
        }
        let mut subsets = Self {
            limits,
            letters: Groups::by_key(classes.len(), members),
            reads: Groups::by_key(nfa.states, reads),
            epsilons: Groups::by_key(nfa.states, arcs().filter(|arc| arc.1.is_none()).map(|arc| (arc.0, arc.2))),
            finals: Bits::of(nfa.states, nfa.finals.iter().copied()),
            sets: Vec::new(),
            moves: Groups::default(),
            known: FxHashMap::default(),
            held: 0,
            steps_left: usize::MAX,
            targets: vec![Vec::new(); classes.len()],
            met_by: vec![0; nfa.states],
            walks: 0,
        };
        subsets.state(&mut nfa.starts.clone());
        subsets
    }

    fn finals(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.sets[state.index()].iter().copied().filter(|&member| self.finals.contains(member))
    }

    /// Finds the moves of the first state that has none yet.
    fn expand(&mut self) -> Result<Option<StateId>, Error> {
        let Some(set) = self.sets.get(self.moves.len()) else { return Ok(None) };
        let mut letters = Vec::new();
        for &(letter, target) in set.iter().flat_map(|&member| self.reads.get(member)) {
            let targets = &mut self.targets[letter.index()];
            if targets.is_empty() {
                letters.push(letter);
            }
            targets.push(target);
        }
        letters.sort_unstable();
        for letter in letters {
            let mut targets = std::mem::take(&mut self.targets[letter.index()]);
            let target = self.state(&mut targets);
            self.moves.push((letter, target));
            self.limits.check(Limit::AutomatonSize, self.held + self.moves.items().len())?;
            if self.steps_left == 0 {
                return Err(self.limits.passed(Limit::AutomatonSize));
            }
            targets.clear();
            self.targets[letter.index()] = targets;
        }
        self.moves.close();
        Ok(Some(StateId::new(self.moves.len() - 1)))
    }

    /// The state for these targets and all that ε-arcs lead to from them.
    fn state(&mut self, targets: &mut Vec<StateId>) -> StateId {
        self.steps_left = self.steps_left.saturating_sub(targets.len());
        targets.sort_unstable();
        targets.dedup();
        if let Some(&state) = self.known.get(targets.as_slice()) {
            return state;
        }
        self.walks += 1;
        let (mut set, mut pending) = (Vec::new(), targets.clone());
        while let Some(member) = pending.pop() {
            self.steps_left = self.steps_left.saturating_sub(1);
            if std::mem::replace(&mut self.met_by[member.index()], self.walks) != self.walks {
                pending.extend(self.epsilons.get(member));
                set.extend((self.finals.contains(member) || !self.reads.get(member).is_empty()).then_some(member));
            }
        }
        set.sort_unstable();
        let state = self.known.get(set.as_slice()).copied().unwrap_or_else(|| {
            let (set, state) = (Rc::<[StateId]>::from(set.as_slice()), StateId::new(self.sets.len()));
            self.held += 1 + set.len();
            self.known.insert(set.clone(), state);
            self.sets.push(set);
            state
        });
        if *targets != set {
            self.held += targets.len();
            self.known.insert(targets.as_slice().into(), state);
        }
        state
    }
}
