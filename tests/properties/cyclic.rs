//! The methods for cyclic input against Construction 2 and brute force. Each test asserts which method ran.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;
use semigram::semiring::{Boolean, Count, Inside, Viterbi};
use semigram::{Forest, Grammar, Method, Question, Tree, Wfsa};

use crate::intersection::assert_sum;
use crate::oracle::brute_force::{self, Pair};
use crate::oracle::construction::{Product, Sum};
use crate::oracle::{Arc, Automaton, Cfg, Rule, Symbol, WORDS, spell};
use crate::random::{all_sentences, automaton, check, grammar};

fn method(forest: &Forest, question: Question) -> Method {
    forest.strategies().into_iter().find(|it| it.question() == question).expect("it was asked").method()
}

fn count(tally: &Cell<u32>, happened: bool) {
    tally.set(tally.get() + u32::from(happened));
}

/// A grammar that has every word and some sentence, and an automaton with a word on a useful cycle.
fn cyclic_case() -> impl Strategy<Value = (Cfg, Automaton)> {
    (grammar(3, 6), automaton(3, 6), 0..WORDS.len()).prop_map(|(mut cfg, mut automaton, word)| {
        cfg.rules.extend((0..WORDS.len()).map(|word| Rule { head: 0, body: vec![Symbol::Word(word)], weight: 0.2 }));
        let last = automaton.states().end - 1;
        automaton.arcs.push(Arc { source: 0, target: last, word: Some(word), weight: 0.3 });
        automaton.arcs.push(Arc { source: last, target: 0, word: Some(1 - word), weight: 0.25 });
        (cfg, automaton)
    })
}

/// The same paths, in states that also count the words modulo `copies`. Arc n becomes those from n × `copies` on.
fn with_counter(automaton: &Automaton, copies: usize) -> Automaton {
    let mut arcs = Vec::new();
    for arc in &automaton.arcs {
        for words in 0..copies {
            let words_after = (words + usize::from(arc.word.is_some())) % copies;
            arcs.push(Arc { source: arc.source * copies + words, target: arc.target * copies + words_after, ..*arc });
        }
    }
    let states = || 0..automaton.starts.len() * copies;
    Automaton {
        arcs,
        starts: states().map(|at| if at % copies == 0 { automaton.starts[at / copies] } else { 0.0 }).collect(),
        finals: states().map(|at| automaton.finals[at / copies]).collect(),
    }
}

/// The same derivations, beside an ε-cycle of weight 2 that none can use. It leaves a search no estimates.
fn without_estimates(grammar: &Grammar, automaton: &Wfsa) -> Forest {
    let grammar = grammar.union(&"Z -> 'y' 'z'".parse().unwrap()).unwrap();
    let automaton = automaton.union(&"0 1 y\n1 1 <eps> -1\n1 2 y\n2".parse().unwrap()).unwrap();
    grammar.intersect(&automaton).unwrap()
}

fn ln_weights(forest: &Forest, k: usize) -> Vec<f64> {
    forest.k_best(k).unwrap().iter().map(Tree::ln_weight).collect()
}

fn assert_all_close(found: &[f64], wanted: &[f64]) {
    assert_eq!(found.len(), wanted.len());
    for (found, wanted) in found.iter().zip(wanted) {
        assert!((found - wanted).abs() <= 1e-8 * wanted.abs().max(1.0), "{found} is not {wanted}");
    }
}

#[test]
fn matrices_agree_with_construction_2_on_any_number_of_states() {
    let [finite, divergent, infinite] = [const { Cell::new(0) }; 3];
    check(150, (cyclic_case(), select(vec![1, 1, 4, 9])), |((cfg, automaton), copies)| {
        let product = Product::new(&cfg, &automaton);
        let forest = cfg.build().intersect(&with_counter(&automaton, copies).build()).unwrap();
        assert_eq!(forest.value::<Boolean>().unwrap(), Boolean(true));
        assert_eq!(method(&forest, Question::Value), Method::BitMatrices);

        let wanted = product.finite_value().unwrap_or(Count::INFINITE);
        assert_eq!(forest.value::<Count>().unwrap(), wanted);
        assert_eq!(method(&forest, Question::Count) == Method::BitMatrices, wanted.is_infinite());
        count(&infinite, wanted.is_infinite());

        let wanted = product.inside();
        assert_sum(forest.value().map(Inside::to_f64), wanted);
        let by_matrices = method(&forest, Question::TotalWeight) == Method::MatrixEquations;
        count(&finite, by_matrices && matches!(wanted, Sum::Finite(_)));
        count(&divergent, by_matrices && wanted == Sum::Diverges);
    });
    assert!(
        finite.get() >= 60 && divergent.get() >= 5 && infinite.get() >= 60,
        "{finite:?} {divergent:?} {infinite:?}"
    );
}

#[test]
fn the_search_and_the_matrices_give_the_k_best() {
    const K: usize = 10;
    let searched = Cell::new(0);
    check(200, (cyclic_case(), select(vec![1, 5])), |((cfg, automaton), copies)| {
        let grammar = cfg.build();
        let forest = grammar.intersect(&automaton.build()).unwrap();
        let wanted = Product::new(&cfg, &automaton).best();
        assert_sum(forest.value().map(Viterbi::to_f64), wanted);
        assert_sum(forest.best().map(|tree| tree.unwrap().ln_weight().exp()), wanted);
        if wanted == Sum::Diverges {
            return;
        }
        let trees = forest.k_best(K).unwrap();
        count(&searched, method(&forest, Question::Trees) == Method::BestFirstSearch);
        assert!(trees.is_sorted_by(|one, other| one.ln_weight() >= other.ln_weight() - 1e-9));
        let pairs: BTreeSet<Pair> = trees.iter().map(Pair::of).collect();
        assert_eq!(pairs.len(), trees.len());
        let bar = trees.get(K - 1).map_or(f64::NEG_INFINITY, |last| last.ln_weight() + 1e-9);
        for pair in brute_force::pairs(&cfg, &automaton, 5) {
            assert!(pairs.contains(&pair) || pair.weight(&cfg, &automaton).ln() <= bar, "{pair:?} is missing");
        }

        let by_matrices = without_estimates(&grammar, &with_counter(&automaton, copies).build());
        assert_all_close(&ln_weights(&by_matrices, K), &ln_weights(&forest, K));
        assert_eq!(method(&by_matrices, Question::Trees), Method::MatrixEquations);
    });
    assert!(searched.get() >= 100, "{searched:?}");
}

/// An automaton of one sentence, and of a loop after it that the grammar cannot read.
#[test]
fn a_loop_elsewhere_changes_no_tie() {
    let ties = Cell::new(0);
    check(150, grammar(2, 6), |mut cfg| {
        cfg.rules.push(Rule { head: 0, body: vec![Symbol::Name(0), Symbol::Name(0)], weight: 1.0 });
        cfg.rules.push(Rule { head: 0, body: vec![Symbol::Word(0)], weight: 1.0 });
        cfg.rules.retain(|rule| rule.body.len() > 1 || matches!(rule.body[..], [Symbol::Word(_)]));
        for rule in &mut cfg.rules {
            rule.weight = 1.0;
        }
        let grammar = cfg.build().union(&"Z -> 'y' 'z'".parse().unwrap()).unwrap();
        for words in all_sentences(4).skip(20).step_by(5).chain([vec![0; 4]]) {
            let Ok(sentence) = grammar.parse(spell(&words)) else { continue };
            let arcs: String =
                spell(&words).iter().enumerate().map(|(at, it)| format!("{at} {} {it}\n", at + 1)).collect();
            let looping = grammar.intersect(&format!("{arcs}4 4 y\n4").parse().unwrap()).unwrap();
            let rules = |forest: &Forest| Vec::from_iter(forest.best().unwrap().unwrap().rules().map(|it| it.index()));
            assert_eq!(rules(&looping), rules(&sentence));
            assert_eq!(method(&looping, Question::Trees), Method::BestFirstSearch);
            count(&ties, sentence.value::<Count>().unwrap() > Count::from(1));
        }
    });
    assert!(ties.get() >= 150, "{ties:?}");
}

/// A part's expected count is the derivative of the logarithm of the total by the logarithm of its weight.
#[test]
fn expected_counts_are_derivatives_of_the_total() {
    const STEP: f64 = 1e-5;
    let compared = Cell::new(0);
    check(60, (cyclic_case(), select(vec![1, 4]), any::<usize>()), |((cfg, automaton), copies, pick)| {
        let (rule, arc) = (pick % cfg.rules.len(), pick % automaton.arcs.len());
        let ln_total = |by_rule: f64, by_arc: f64| {
            let (mut cfg, mut automaton) = (cfg.clone(), automaton.clone());
            cfg.rules[rule].weight *= by_rule.exp();
            automaton.arcs[arc].weight *= by_arc.exp();
            if let Sum::Finite(total) = Product::new(&cfg, &automaton).inside() { total.ln() } else { f64::NAN }
        };
        let by_rule = (ln_total(STEP, 0.0) - ln_total(-STEP, 0.0)) / (2.0 * STEP);
        let by_arc = (ln_total(0.0, STEP) - ln_total(0.0, -STEP)) / (2.0 * STEP);
        if by_rule.is_finite() && by_arc.is_finite() {
            let forest = cfg.build().intersect(&with_counter(&automaton, copies).build()).unwrap();
            let expectation = forest.expectation().unwrap();
            let of_arc: f64 = expectation.arc_counts()[arc * copies..][..copies].iter().sum();
            for (found, wanted) in [(expectation.rule_counts()[rule], by_rule), (of_arc, by_arc)] {
                assert!((found - wanted).abs() <= 1e-5 * wanted.max(1.0), "{found} is not {wanted}");
            }
            count(&compared, method(&forest, Question::Expectation) == Method::MatrixEquations);
        }
    });
    assert!(compared.get() >= 25, "{compared:?}");
}

/// Right-linear grammars, on so many states that their recursion is turned round.
#[test]
fn right_recursion_keeps_its_values_when_it_is_turned_round() {
    let turned = Cell::new(0);
    check(12, cyclic_case(), |(mut cfg, automaton)| {
        cfg.rules.retain(|rule| rule.body.iter().rev().skip(1).all(|symbol| matches!(symbol, Symbol::Word(_))));
        for word in 0..WORDS.len() {
            cfg.rules.push(Rule { head: 0, body: vec![Symbol::Word(word), Symbol::Name(0)], weight: 0.2 });
        }
        let forest = cfg.build().intersect(&with_counter(&automaton, 257).build()).unwrap();
        let product = Product::new(&cfg, &automaton);
        assert_sum(forest.value().map(Viterbi::to_f64), product.best());
        assert_sum(forest.value().map(Inside::to_f64), product.inside());
        count(&turned, forest.strategies().iter().any(|it| it.reason().contains("right recursion")));
    });
    assert!(turned.get() >= 6, "{turned:?}");
}
