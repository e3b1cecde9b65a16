//! Each operation on automata keeps what it says it keeps.

use std::collections::BTreeSet;

use semigram::semiring::{Count, Inside, Viterbi};
use semigram::{Grammar, State, Wfsa};

use super::{Value, Weighted, assert_star, is_close, or_infinite};
use crate::oracle::{WORDS, strings};
use crate::random::{all_sentences, automaton, check};
use crate::tally::Tally;

#[test]
fn values_are_those_of_brute_force_and_of_the_engine() {
    let everything: Grammar = "S -> S 'a' | S 'b' |".parse().unwrap();
    check(400, automaton(4, 8), |automaton| {
        let wfsa = automaton.build();
        let forest = everything.intersect(&wfsa).unwrap();
        assert_eq!(wfsa.total::<Count>().unwrap(), forest.value().unwrap());
        assert!(is_close(
            or_infinite(wfsa.total().map(Inside::to_f64)),
            or_infinite(forest.value().map(Inside::to_f64))
        ));
        let engine = forest.to_grammar().unwrap();
        for sentence in all_sentences(3) {
            let found = wfsa.value_of(&sentence);
            let paths = strings::paths(&automaton, &sentence);
            assert_eq!(found, engine.value_of(&sentence));
            assert!(found.0 == Count::INFINITE || found == Value((paths.len() as u64).into(), paths.iter().sum()));
        }
    });
}

#[test]
fn one_to_one_operations_keep_counts_and_weights() {
    check(250, (automaton(4, 8), automaton(3, 6)), |(one, other)| {
        let one = one.build();
        let other = other.build();
        let union = one.union(&other);
        let joined = one.concat(&other);
        let common = one.intersect(&other);
        let union = union.unwrap();
        let joined = joined.unwrap();
        let common = common.unwrap();
        let star = one.star().unwrap();
        let trimmed = one.trim();
        let reversed = one.reverse();
        let parts = one.split_by_final().collect::<Vec<_>>();
        assert!(parts.iter().all(|part| part.finals().count() == 1));
        for sentence in all_sentences(3) {
            let value = one.value_of(&sentence);
            assert_eq!(trimmed.value_of(&sentence), value);
            assert_eq!(reversed.value_of(&sentence.iter().copied().rev().collect::<Vec<_>>()), value);
            assert_eq!(parts.iter().map(|part| part.value_of(&sentence)).fold(Value::whole(0), Value::plus), value);
            assert_eq!(union.value_of(&sentence), value.clone().plus(other.value_of(&sentence)));
            assert_eq!(common.value_of(&sentence), value.times(other.value_of(&sentence)));
            assert_eq!(joined.value_of(&sentence), Value::joined(&one, &other, &sentence));
            assert_star(&one, &star, &sentence);
        }
    });
}

#[test]
fn removing_epsilons_keeps_each_value_or_fails_where_it_diverges() {
    check(400, automaton(4, 8), |automaton| {
        let wfsa = automaton.build();
        let inside = |wfsa: &Wfsa, sentence: &[usize]| wfsa.value_of(sentence).1;
        let best = |wfsa: &Wfsa, sentence: &[usize]| or_infinite(wfsa.ask(sentence).map(Viterbi::to_f64));
        for (result, value) in [
            (wfsa.remove_epsilon_arcs::<Inside>(), inside as fn(&Wfsa, &[usize]) -> f64),
            (wfsa.remove_epsilon_arcs::<Viterbi>(), best),
        ] {
            match result {
                Ok(merged) => {
                    assert!(merged.arcs().all(|arc| arc.word().is_some()));
                    assert!(all_sentences(3).all(|it| is_close(value(&merged, &it), value(&wfsa, &it))));
                }
                Err(_) => assert!(all_sentences(6).any(|sentence| value(&wfsa, &sentence) == f64::INFINITY)),
            }
        }
    });
}

/// The strings of up to `longest` words that lead from a state of a deterministic automaton to an end.
fn future(state: State<'_>, longest: usize) -> BTreeSet<String> {
    let mut strings = BTreeSet::from_iter((!state.final_weight().is_zero()).then(String::new));
    for arc in state.arcs().filter(|_| longest > 0) {
        strings.extend(future(arc.target(), longest - 1).iter().map(|rest| format!("{}{rest}", arc.word().unwrap())));
    }
    strings
}

#[test]
fn the_language_is_kept_and_no_two_minimal_states_share_a_future() {
    let merged = Tally::at_least(20, "automata that minimising made smaller");
    let differences = Tally::at_least(100, "differences between automata");
    check(400, (automaton(6, 16), automaton(3, 6)), |(automaton, other)| {
        let wfsa = automaton.build();
        let subsets = wfsa.determinise().unwrap();
        let minimal = wfsa.minimise().unwrap();
        let others = wfsa.complement(WORDS).unwrap();
        for (result, is_same) in [(&subsets, true), (&minimal, true), (&others, false)] {
            for sentence in all_sentences(4) {
                let is_read = !strings::paths(&automaton, &sentence).is_empty();
                assert_eq!(result.value_of(&sentence), Value::whole((is_read == is_same).into()));
            }
        }
        let futures: BTreeSet<_> = minimal.states().map(|state| future(state, minimal.states().len().min(8))).collect();
        assert_eq!(futures.len(), minimal.states().len());
        assert!(minimal.is_equivalent(&wfsa).unwrap() && subsets.is_equivalent(&minimal).unwrap());

        let other = other.build();
        let first = all_sentences(4).find(|sentence| wfsa.has_string(sentence) != other.has_string(sentence));
        let found = wfsa.distinguish(&other).unwrap();
        merged.add_if(minimal.states().len() < subsets.states().len());
        differences.add_if(found.is_some());
        assert_eq!(found.as_ref().map(Vec::len).filter(|&length| length <= 4), first.map(|it| it.len()));
        let refuses = |wfsa: &Wfsa, words: &[String]| wfsa.value::<Count>(words).unwrap() == Count::from(0);
        assert!(found.iter().all(|words| refuses(&wfsa, words) != refuses(&other, words)));
    });
}
