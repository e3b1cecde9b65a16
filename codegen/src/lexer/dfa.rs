//! One DFA for all patterns, whose states list every pattern that matches.
//!
//! A pattern with a lazy repetition needs the priorities of Perl's matching, which the others must not have. So
//! each such pattern is determinised alone, and joined to the rest by the product construction.

use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;

use super::nfa::Nfa;
use super::subsets::{Matches, determinise};
use semigram_model::support::{Bits, reach};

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
        let mut dfa = determinise(&Nfa::new(regexes, &greedy)?, Matches::All)?;
        for pattern in lazy {
            dfa = dfa.union(&determinise(&Nfa::new(regexes, &[pattern])?, Matches::Preferred)?)?;
        }
        Some(dfa)
    }

    pub fn step(&self, state: u16, byte: u8) -> u16 {
        self.rows[usize::from(state)][usize::from(self.columns[usize::from(byte)])]
    }

    /// The states that `from` leads to, itself included, by bytes that are `last` at most.
    pub fn reached(&self, from: u16, last: u8) -> Bits {
        let columns = usize::from(self.columns[usize::from(last)]) + 1;
        let successors =
            |state: usize| self.rows[state][..columns].iter().filter(|&&next| next != DEAD).map(|&next| next.into());
        reach(self.rows.len(), [usize::from(from)], successors)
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
        let mut numbers = FxHashMap::from_iter([(start, usize::from(START))]);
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
    fn a_class_matches_just_its_letters_whatever_their_length() {
        for letter in ['a', 'é', 'ࠀ', '漢', '𝒜', '7', '×', '€', '\u{10ffff}'] {
            let pattern = usize::from(!letter.is_alphabetic());
            let found = matches(&[r"\p{Alphabetic}", r"\P{Alphabetic}"], &letter.to_string());
            assert_eq!(found, [(letter.len_utf8(), vec![pattern])], "{letter}");
        }
    }

    #[test]
    fn a_counted_repetition_keeps_both_its_bounds() {
        assert_eq!(matches(&["a{2,3}", "a{3,}"], "aaaa"), [(2, vec![0]), (3, vec![0, 1]), (4, vec![1])]);
    }

    #[test]
    fn what_follows_a_lazy_repetition_is_still_greedy() {
        assert_eq!(matches(&["'.*?'x*"], "'a'xx'"), [(3, vec![0]), (4, vec![0]), (5, vec![0])]);
    }
}
