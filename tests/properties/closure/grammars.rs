//! Each transform of a grammar keeps what it says it keeps.

use std::cell::Cell;
use std::collections::BTreeMap;

use semigram::semiring::{Boolean, Count, Inside, ToWeight, Tropical, Viterbi};
use semigram::{Grammar, Symbol};

use super::{Value, Weighted, assert_star, is_close, or_infinite};
use crate::intersection::assert_sum;
use crate::oracle::construction::Product;
use crate::oracle::{Arc, Automaton, WORDS};
use crate::random::{all_sentences, automaton, check, grammar};
use crate::tally::Tally;

/// Accepts the strings of at least this many words, each by one path of weight 1.
fn at_least(words: usize) -> Automaton {
    let mut automaton = Automaton::chain(&vec![0; words]);
    let arc = |source: usize, word| Arc { source, target: words.min(source + 1), word: Some(word), weight: 1.0 };
    automaton.arcs = (0..=words).flat_map(|state| (0..WORDS.len()).map(move |word| arc(state, word))).collect();
    automaton
}

#[test]
fn one_to_one_transforms_keep_counts_and_weights() {
    let sentences = Tally::at_least(100, "sentences of transformed grammars");
    check(150, (grammar(3, 7), grammar(2, 4)), |(cfg, other)| {
        let grammar = cfg.build();
        let other = other.build();
        let binary = grammar.binarise().unwrap();
        assert!(binary.rules().all(|rule| rule.body().len() <= 2));
        let same = [grammar.trim(), grammar.isolate_start().unwrap(), grammar.isolate_terminals().unwrap(), binary];
        let union = grammar.union(&other).unwrap();
        let joined = grammar.concat(&other).unwrap();
        let reversed = grammar.reverse();
        let star = grammar.star().unwrap();
        for sentence in all_sentences(3) {
            let value = grammar.value_of(&sentence);
            sentences.add_if(value != Value::whole(0));
            for same in &same {
                assert_eq!(same.value_of(&sentence), value);
            }
            assert_eq!(reversed.value_of(&sentence.iter().copied().rev().collect::<Vec<_>>()), value);
            assert_eq!(union.value_of(&sentence), value.plus(other.value_of(&sentence)));
            assert_eq!(joined.value_of(&sentence), Value::joined(&grammar, &other, &sentence));
            assert_star(&grammar, &star, &sentence);
        }
    });
}

/// Returns whether the normal form exists.
fn assert_merging_keeps<S: ToWeight>(grammar: &Grammar, number: fn(S) -> f64) -> bool {
    let value = |grammar: &Grammar, sentence: &[usize]| or_infinite(grammar.ask(sentence).map(number));
    let results =
        [grammar.remove_epsilon_rules::<S>(), grammar.remove_unit_rules::<S>(), grammar.chomsky_normal_form::<S>()];
    let wanted: Vec<f64> = all_sentences(3).map(|sentence| value(grammar, &sentence)).collect();
    for result in &results {
        match result {
            Ok(merged) => {
                for (sentence, &wanted) in all_sentences(3).zip(&wanted) {
                    assert!(is_close(value(merged, &sentence), wanted));
                }
            }
            Err(_) => assert_eq!(or_infinite(grammar.total().map(number)), f64::INFINITY),
        }
    }
    let [no_epsilon, no_unit, normal] = results.map(Result::ok);
    let rules = |grammar: &Option<Grammar>, is_fine: fn(bool, &[Symbol<'_>]) -> bool| {
        let fine =
            |it: &Grammar| it.rules().all(|rule| is_fine(rule.head() == it.start(), &Vec::from_iter(rule.body())));
        grammar.iter().all(fine)
    };
    assert!(rules(&no_epsilon, |is_start, body| is_start || !body.is_empty()));
    assert!(rules(&no_unit, |_, body| !matches!(body, [Symbol::Nonterminal(_)])));
    assert!(normal.iter().all(Grammar::is_chomsky_normal_form));
    normal.is_some()
}

#[test]
fn merging_transforms_keep_each_value_or_fail_where_it_diverges() {
    let diverged = Cell::new(0);
    check(200, grammar(3, 7), |cfg| {
        let grammar = cfg.build();
        diverged.set(diverged.get() + usize::from(!assert_merging_keeps(&grammar, Inside::to_f64)));
        assert_merging_keeps(&grammar, Viterbi::to_f64);
        assert_merging_keeps(&grammar, |cost: Tropical| (-cost.cost()).exp());
        assert!(assert_merging_keeps(&grammar, |found: Boolean| f64::from(found.0)));
    });
    assert!((5..100).contains(&diverged.get()), "{diverged:?} diverged");
}

#[test]
fn questions_about_the_language_have_the_answers_of_an_intersection() {
    let infinite = Tally::at_least(40, "infinite languages");
    let with_words = Tally::at_least(20, "shortest sentences that have words");
    // Bodies have up to three symbols, and there are up to two nonterminals.
    let beyond_pumping = at_least(3 * 3 + 1).build();
    check(300, grammar(2, 5), |cfg| {
        let grammar = cfg.build();
        let everything = Product::new(&cfg, &at_least(0));
        assert_eq!(grammar.is_empty(), everything.is_empty());
        assert_eq!(grammar.is_finite(), grammar.intersect(&beyond_pumping).unwrap().is_empty());
        assert_eq!(grammar.total::<Count>().unwrap(), everything.finite_value().unwrap_or(Count::INFINITE));
        assert_sum(grammar.total().map(Inside::to_f64), everything.inside());
        let Some(shortest) = grammar.shortest_sentence().unwrap() else { return assert!(grammar.is_empty()) };
        assert!(grammar.parse(&shortest).is_ok());
        infinite.add_if(!grammar.is_finite());
        with_words.add_if(!shortest.is_empty());
        assert!(all_sentences(9).take_while(|it| it.len() < shortest.len()).all(|it| !grammar.has_string(&it)));
    });
}

#[test]
fn normalising_gives_each_sentence_its_share() {
    let normalised = Tally::at_least(50, "normalised grammars");
    check(300, grammar(3, 7), |cfg| {
        let grammar = cfg.build();
        let total = or_infinite(grammar.total().map(Inside::to_f64));
        let Ok(proper) = grammar.normalise() else { return assert!(total == 0.0 || total == f64::INFINITY) };
        let mut sums = BTreeMap::new();
        for rule in proper.rules() {
            *sums.entry(rule.head()).or_insert(0.0) += rule.weight().to_f64();
        }
        normalised.add(1);
        assert!(sums.values().all(|sum: &f64| (sum - 1.0).abs() < 1e-12));
        for sentence in all_sentences(3) {
            assert_eq!(proper.value_of(&sentence), grammar.value_of(&sentence).times(Value(1.into(), 1.0 / total)));
        }
    });
}

#[test]
fn a_witness_is_a_shortest_one() {
    let witnesses = Tally::at_least(100, "witnesses");
    check(300, (grammar(3, 6), automaton(3, 6)), |(cfg, automaton)| {
        let grammar = cfg.build();
        let wfsa = automaton.build();
        for (witness, is_read) in [(grammar.sentence_in(&wfsa), true), (grammar.sentence_outside(&wfsa), false)] {
            let witness = witness.unwrap();
            witnesses.add_if(witness.is_some());
            let first = all_sentences(3).find(|it| grammar.has_string(it) && wfsa.has_string(it) == is_read);
            let words: Option<Vec<&str>> = witness.as_ref().map(|tree| tree.words().collect());
            assert_eq!(words.as_ref().map(Vec::len).filter(|&it| it <= 3), first.map(|it| it.len()));
            assert!(
                words.iter().all(|it| grammar.parse(it).is_ok() && wfsa.value::<Boolean>(it).unwrap().0 == is_read)
            );
        }
    });
}
