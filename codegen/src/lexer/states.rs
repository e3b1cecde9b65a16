//! The states of a DFA, in the scanner's form.

use std::collections::{BTreeSet, HashMap};

use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, dense};
use regex_automata::util::start;
use semigram_model::lex::{Lexer, Outcome};
use semigram_model::support::{Transition, equivalent_states};

/// State 0 is dead, and 1 the start.
pub(super) struct States {
    columns: Vec<u8>,
    rows: Vec<Vec<u16>>,
    /// For each state, the patterns that match the text that leads to it; sorted.
    matches: Vec<Vec<usize>>,
}

impl States {
    /// `None` if there are too many.
    pub fn new(dfa: &dense::DFA<Vec<u32>>) -> Option<Self> {
        let columns: Vec<u8> = (0..=u8::MAX).map(|byte| dfa.byte_classes().get(byte)).collect();
        let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
        bytes.dedup_by_key(|byte| columns[usize::from(*byte)]);
        // The DFA reports a match one byte late, so it is asked what it would say at the end.
        let matches = |state| {
            let end = dfa.next_eoi_state(state);
            let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
            let mut patterns: Vec<usize> = (0..count).map(|at| dfa.match_pattern(end, at).as_usize()).collect();
            patterns.sort_unstable();
            patterns
        };
        // For the same reason, it has states that do nothing but report.
        let is_dead = |state| {
            !dfa.is_match_state(dfa.next_eoi_state(state))
                && bytes.iter().all(|&byte| dfa.is_dead_state(dfa.next_state(state, byte)))
        };
        let first = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
        let (mut found, mut numbers) = (vec![first], HashMap::from([(first, 1)]));
        let mut states = Self { rows: vec![vec![0; bytes.len()]], matches: vec![Vec::new()], columns };
        while let Some(&state) = found.get(states.rows.len() - 1) {
            let mut number = |next| {
                *numbers.entry(next).or_insert_with(|| {
                    if is_dead(next) {
                        return 0;
                    }
                    found.push(next);
                    found.len()
                })
            };
            let targets = bytes.iter().map(|&byte| dfa.next_state(state, byte));
            let row = targets.map(|next| if dfa.is_dead_state(next) { Some(0) } else { number(next).try_into().ok() });
            states.rows.push(row.collect::<Option<_>>()?);
            states.matches.push(matches(state));
        }
        Some(states)
    }

    /// The states that texts lead to whose bytes are `last` at most.
    pub fn reached(&self, last: u8) -> BTreeSet<usize> {
        let columns = usize::from(self.columns[usize::from(last)]) + 1;
        let (mut reached, mut open) = (BTreeSet::from([1]), vec![1]);
        while let Some(state) = open.pop() {
            open.extend(
                self.rows[state][..columns].iter().map(|&next| next.into()).filter(|&next| reached.insert(next)),
            );
        }
        reached
    }

    /// The patterns that get the texts which this one matches, of those that lead to these states.
    pub fn winners_over(&self, pattern: usize, states: &BTreeSet<usize>) -> Vec<usize> {
        let matches = states.iter().map(|&state| &self.matches[state]);
        let mut winners: Vec<usize> = matches.filter(|all| all.contains(&pattern)).map(|all| all[0]).collect();
        winners.sort_unstable();
        winners.dedup();
        winners
    }

    /// Each pattern that wins a tie with another, and loses to it if one more byte follows; with that other.
    pub fn outrun(&self) -> BTreeSet<(usize, usize)> {
        let mut pairs = BTreeSet::new();
        for (row, matches) in self.rows.iter().zip(&self.matches) {
            if let [winner, losers @ ..] = &matches[..] {
                let later = row.iter().filter_map(|&next| self.matches[usize::from(next)].first());
                pairs.extend(later.filter(|later| losers.contains(later)).map(|&later| (*winner, later)));
            }
        }
        pairs
    }

    /// Merges the states that no text tells apart. Besides saving space, this makes loops of one state,
    /// which the scanner runs fastest.
    pub fn minimised(&self, outcome: impl Fn(Option<usize>) -> Outcome) -> Lexer {
        let outcomes: Vec<Outcome> = self.matches.iter().map(|all| outcome(all.first().copied())).collect();
        let block_of = self.blocks(&outcomes);
        // Blocks are numbered by their first states, so the dead state and the start keep their numbers.
        let mut numbers = vec![None; self.rows.len()];
        let mut representatives = Vec::new();
        let mut renamed = Vec::new();
        for (state, &block) in block_of.iter().enumerate() {
            renamed.push(*numbers[block].get_or_insert_with(|| {
                representatives.push(state);
                (representatives.len() - 1) as u16
            }));
        }
        let row = |state: usize| self.rows[state].iter().map(|&next| renamed[usize::from(next)]).collect();
        let kept: Vec<_> = representatives.into_iter().map(|state| (outcomes[state], row(state))).collect();
        Lexer::new(&self.columns, &kept)
    }

    /// For each state, its block of equivalent states. The dead state and the start stay alone.
    fn blocks(&self, outcomes: &[Outcome]) -> Vec<usize> {
        let mut classes = vec![vec![0], vec![1]];
        let mut class_of_outcome = HashMap::new();
        for (state, outcome) in outcomes.iter().enumerate().skip(2) {
            let class = *class_of_outcome.entry(outcome).or_insert_with(|| {
                classes.push(Vec::new());
                classes.len() - 1
            });
            classes[class].push(state);
        }
        let mut transitions = Vec::new();
        for (source, row) in (0..).zip(&self.rows) {
            for (letter, &target) in (0..).zip(row) {
                if target != 0 {
                    transitions.push(Transition { source, letter, target: target.into() });
                }
            }
        }
        equivalent_states(self.rows.len(), self.rows[0].len(), &classes, transitions)
    }
}
