//! A DFA in the scanner's form.
//!
//! States that no text tells apart are merged. Besides saving space, this makes loops of one state, which the
//! scanner runs fastest.

use rustc_hash::FxHashMap;
use semigram_model::lex::{Lexer, LexerOptions, LexerState, Outcome, OutcomeId};
use semigram_model::support::{Groups, Index, Transition, equivalent_states};

use super::dfa::{DEAD, Dfa};
use super::pattern::Pattern;

pub(super) fn lexer(dfa: &Dfa, patterns: &[Pattern], options: LexerOptions) -> Lexer {
    let mut outcomes: Vec<Outcome> = Vec::new();
    let mut numbers = FxHashMap::default();
    for pattern in patterns {
        numbers.entry(pattern.outcome).or_insert_with(|| {
            outcomes.push(pattern.outcome);
            OutcomeId::new(outcomes.len() - 1)
        });
    }
    // Where all patterns are tried everywhere, only the winner of a tie matters.
    let most = if options.is_selective() { usize::MAX } else { 1 };
    let contenders = |all: &Vec<usize>| all.iter().take(most).map(|&at| numbers[&patterns[at].outcome]).collect();
    let matches: Vec<Vec<OutcomeId>> = dfa.matches.iter().map(contenders).collect();

    let mut states = minimise(dfa, matches);
    if options.is_selective() {
        find_reachable(&mut states, outcomes.len());
    } else {
        for state in &mut states[1..] {
            state.reachable.extend(OutcomeId::all(outcomes.len()).next());
        }
    }
    Lexer::new(&dfa.columns, &states, &outcomes, options)
}

fn minimise(dfa: &Dfa, matches: Vec<Vec<OutcomeId>>) -> Vec<LexerState> {
    // The dead state and the start stay alone.
    let mut classes = vec![vec![0], vec![1]];
    let mut class_numbers = FxHashMap::default();
    for (state, outcomes) in matches.iter().enumerate().skip(2) {
        let class = *class_numbers.entry(outcomes).or_insert_with(|| {
            classes.push(Vec::new());
            classes.len() - 1
        });
        classes[class].push(state);
    }
    let mut transitions = Vec::new();
    for (source, row) in (0..).zip(&dfa.rows) {
        for (letter, &target) in (0..).zip(row) {
            if target != DEAD {
                transitions.push(Transition { source, letter, target: target.into() });
            }
        }
    }
    let block_of = equivalent_states(dfa.rows.len(), dfa.rows[0].len(), &classes, transitions);

    // Blocks are numbered by their first states, so the dead state and the start keep their numbers.
    let mut block_numbers = vec![None; dfa.rows.len()];
    let mut representatives = Vec::new();
    let mut renamed = Vec::new();
    for (state, &block) in block_of.iter().enumerate() {
        renamed.push(*block_numbers[block].get_or_insert_with(|| {
            representatives.push(state);
            (representatives.len() - 1) as u16
        }));
    }
    let merged = |state: usize| LexerState {
        steps: dfa.rows[state].iter().map(|&next| renamed[usize::from(next)]).collect(),
        matches: matches[state].clone(),
        reachable: Vec::new(),
    };
    representatives.into_iter().map(merged).collect()
}

/// One backward search for each outcome.
fn find_reachable(states: &mut [LexerState], outcomes: usize) {
    let mut edges = Vec::new();
    let mut matching = Vec::new();
    for (source, state) in states.iter().enumerate() {
        let mut targets = state.steps.clone();
        targets.sort_unstable();
        targets.dedup();
        edges.extend(targets.into_iter().map(|target| (usize::from(target), source)));
        matching.extend(state.matches.iter().map(|&outcome| (outcome, source)));
    }
    let sources = Groups::by_key(states.len(), edges.iter().copied());
    let matching = Groups::by_key(outcomes, matching.iter().copied());
    // The scanner asks about them in this order. Patterns come after literals, and are likelier to be wanted.
    for outcome in OutcomeId::all(outcomes).rev() {
        let mut open = matching.get(outcome).to_vec();
        while let Some(state) = open.pop() {
            if states[state].reachable.last() != Some(&outcome) {
                states[state].reachable.push(outcome);
                open.extend(sources.get(state));
            }
        }
    }
}
