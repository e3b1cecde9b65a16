//! One DFA for all patterns, whose states list every pattern that matches.
//!
//! A pattern with a lazy repetition needs the priorities of Perl's matching, which the others must not have. So
//! each such pattern is determinised alone, and joined to the rest by the product construction.

use std::collections::{BTreeSet, HashMap};

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, HirKind};

/// The bytes that each stage of the construction may take.
const MOST_BYTES: usize = 16 << 20;

pub(super) const DEAD: u16 = 0;
pub(super) const START: u16 = 1;

pub(super) struct Dfa {
    /// For each byte, its column. Each column is a range of bytes, and they ascend.
    pub columns: Vec<u8>,
    /// For each state and column, the next state.
    pub rows: Vec<Vec<u16>>,
    /// For each state, the patterns that match the text that leads to it; sorted.
    pub matches: Vec<Vec<usize>>,
}

impl Dfa {
    /// `None` if it is too large.
    pub fn new(regexes: &[Hir]) -> Option<Self> {
        let (lazy, greedy): (Vec<usize>, Vec<usize>) = (0..regexes.len()).partition(|&at| is_lazy(&regexes[at]));
        let mut dfa = Self::determinise(regexes, &greedy, MatchKind::All)?;
        for pattern in lazy {
            dfa = dfa.union(&Self::determinise(regexes, &[pattern], MatchKind::LeftmostFirst)?)?;
        }
        Some(dfa)
    }

    pub fn step(&self, state: u16, byte: u8) -> u16 {
        self.rows[usize::from(state)][usize::from(self.columns[usize::from(byte)])]
    }

    /// The states that `from` leads to, itself included, by bytes that are `last` at most.
    pub fn reached(&self, from: u16, last: u8) -> BTreeSet<usize> {
        let columns = usize::from(self.columns[usize::from(last)]) + 1;
        let mut open = vec![usize::from(from)];
        let mut reached = BTreeSet::from_iter(open.clone());
        while let Some(state) = open.pop() {
            for &next in &self.rows[state][..columns] {
                if next != DEAD && reached.insert(next.into()) {
                    open.push(next.into());
                }
            }
        }
        reached
    }

    /// The DFA of the regexes that have these numbers.
    fn determinise(regexes: &[Hir], numbers: &[usize], kind: MatchKind) -> Option<Self> {
        let chosen: Vec<&Hir> = numbers.iter().map(|&number| &regexes[number]).collect();
        let config = thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(MOST_BYTES));
        let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(&chosen).ok()?;
        let config = dense::Config::new().match_kind(kind).start_kind(StartKind::Anchored).accelerate(false);
        let config = config.dfa_size_limit(Some(MOST_BYTES)).determinize_size_limit(Some(MOST_BYTES / 4));
        let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;

        let columns: Vec<u8> = (0..=u8::MAX).map(|byte| dfa.byte_classes().get(byte)).collect();
        let bytes = first_bytes(&columns);
        // That DFA reports a match one byte late, so it is asked what it would say at the end.
        let matches = |state: StateID| {
            let end = dfa.next_eoi_state(state);
            let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
            (0..count).map(|at| numbers[dfa.match_pattern(end, at).as_usize()]).collect()
        };
        // For the same reason, it has states that do nothing but report.
        let step = |state: StateID, byte: u8| {
            let next = dfa.next_state(state, byte);
            let is_dead = dfa.is_dead_state(next)
                || !dfa.is_match_state(dfa.next_eoi_state(next))
                    && bytes.iter().all(|&byte| dfa.is_dead_state(dfa.next_state(next, byte)));
            (!is_dead).then_some(next)
        };
        let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
        Self::explore(columns, start, &step, &matches)
    }

    fn union(&self, other: &Self) -> Option<Self> {
        let mut columns = vec![0_u8];
        for byte in 1..256 {
            let is_new = self.columns[byte] != self.columns[byte - 1] || other.columns[byte] != other.columns[byte - 1];
            columns.push(columns[byte - 1] + u8::from(is_new));
        }
        let step = |(own, others): (u16, u16), byte: u8| {
            Some((self.step(own, byte), other.step(others, byte))).filter(|&next| next != (DEAD, DEAD))
        };
        let matches = |(own, others): (u16, u16)| {
            [&self.matches[usize::from(own)][..], &other.matches[usize::from(others)]].concat()
        };
        Self::explore(columns, (START, START), &step, &matches)
    }

    /// Numbers the states that `start` leads to. `step` gives `None` for the dead state.
    fn explore<S: Copy + Eq + std::hash::Hash>(
        columns: Vec<u8>,
        start: S,
        step: &dyn Fn(S, u8) -> Option<S>,
        matches: &dyn Fn(S) -> Vec<usize>,
    ) -> Option<Self> {
        let bytes = first_bytes(&columns);
        let mut dfa = Self { columns, rows: vec![vec![DEAD; bytes.len()]], matches: vec![Vec::new()] };
        // The dead state is not among these, so state n is `found[n - 1]`.
        let mut found = vec![start];
        let mut numbers = HashMap::from([(start, usize::from(START))]);
        while let Some(&state) = found.get(dfa.rows.len() - 1) {
            let mut row = Vec::with_capacity(bytes.len());
            for &byte in &bytes {
                let number = step(state, byte).map_or(DEAD.into(), |next| {
                    *numbers.entry(next).or_insert_with(|| {
                        found.push(next);
                        found.len()
                    })
                });
                row.push(number.try_into().ok()?);
            }
            let mut patterns = matches(state);
            patterns.sort_unstable();
            dfa.rows.push(row);
            dfa.matches.push(patterns);
        }
        Some(dfa)
    }
}

/// One byte for each column.
fn first_bytes(columns: &[u8]) -> Vec<u8> {
    let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
    bytes.dedup_by_key(|byte| columns[usize::from(*byte)]);
    bytes
}

/// The parser of regexes bounds their depth.
fn is_lazy(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Repetition(it) if !it.greedy && it.max != Some(it.min))
        || regex.kind().subs().iter().any(is_lazy)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each length of a beginning of `text` that matches, with the patterns that match it.
    fn matches(regexes: &[&str], text: &str) -> Vec<(usize, Vec<usize>)> {
        let regexes: Vec<Hir> = regexes.iter().map(|regex| regex_syntax::parse(regex).unwrap()).collect();
        let dfa = Dfa::new(&regexes).unwrap();
        let states = text.bytes().scan(START, |state, byte| {
            *state = dfa.step(*state, byte);
            Some(dfa.matches[usize::from(*state)].clone())
        });
        (1..).zip(states).filter(|(_, patterns)| !patterns.is_empty()).collect()
    }

    #[test]
    fn a_lazy_repetition_stops_early_and_leaves_the_other_patterns_alone() {
        assert_eq!(matches(&["<.*?>", "<.*>"], "<a>b>"), [(3, vec![0, 1]), (5, vec![1])]);
    }

    #[test]
    fn what_follows_a_lazy_repetition_is_still_greedy() {
        assert_eq!(matches(&["'.*?'x*"], "'a'xx'"), [(3, vec![0]), (4, vec![0]), (5, vec![0])]);
    }
}
