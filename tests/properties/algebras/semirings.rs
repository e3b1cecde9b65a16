//! Each semiring, run as an M-monoid, against the engines that know it for a semiring.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt::Debug;

use proptest::collection::vec;
use semigram::algebra::{
    BestDerivations, Derivation, InSemiring, LanguageAlgebra, NBest, Step, Strings, WeightAlgebra,
};
use semigram::semiring::{Boolean, Count, Inside, Pair, Semiring, Tropical, Viterbi, Zero};
use semigram::{Error, ErrorKind, Forest, Grammar, Input, Limit, Limits};

use super::Canonical;
use crate::intersection::Fingerprint;
use crate::oracle::spell;
use crate::random::{all_sentences, automaton, check, grammar};
use crate::tally::{Tally, forest_of, unless_divergent};

fn as_algebra<S: Semiring + PartialEq>(grammar: &Grammar, input: impl Input) -> Result<S, Error> {
    Ok(grammar.evaluate(input, &InSemiring::new())?.unwrap_or_else(S::zero))
}

fn assert_same<S: Semiring + PartialEq + Debug>(forest: &Forest, input: impl Input) {
    let wanted: S = forest.value().unwrap();
    assert_eq!(as_algebra::<S>(forest.grammar(), input).unwrap(), wanted);
    assert_eq!(forest.derivations().unwrap().value::<S>().unwrap(), wanted);
}

fn assert_near(found: f64, wanted: f64) {
    assert!(found == wanted || (found - wanted).abs() < 1e-9, "{found} is not {wanted}");
}

/// Returns whether the forest is empty (0), acyclic (1), closed for the best weight (2), or neither (3).
fn assert_every_semiring(forest: &Forest, input: impl Input + Copy) -> usize {
    let grammar = forest.grammar();
    let count = forest.value::<Count>().unwrap();
    assert_same::<Boolean>(forest, input);
    if count != Count::INFINITE {
        assert_same::<Count>(forest, input);
        assert_same::<Pair<Fingerprint, Boolean>>(forest, input);
        #[cfg(feature = "rational")]
        assert_same::<semigram::semiring::Rational>(forest, input);
        assert_near(as_algebra::<Inside>(grammar, input).unwrap().ln(), forest.value::<Inside>().unwrap().ln());
    }
    let Some(best) = unless_divergent(forest.value::<Viterbi>()) else {
        let impatient = grammar.with(Limits::DEFAULT.set(Limit::ValueChanges, 20));
        let error = as_algebra::<Viterbi>(&impatient, input).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Unsettled { .. }), "{error}");
        return 3;
    };
    assert_near(as_algebra::<Viterbi>(grammar, input).unwrap().ln(), best.ln());
    assert_near(-as_algebra::<Tropical>(grammar, input).unwrap().cost(), best.ln());
    usize::from(!count.is_zero()) + usize::from(count == Count::INFINITE)
}

#[test]
fn each_semiring_has_the_same_value_on_automata() {
    let seen = [const { Cell::new(0) }; 4];
    check(1000, (grammar(3, 7), automaton(3, 6)), |(cfg, automaton)| {
        let wfsa = automaton.build();
        let kind = assert_every_semiring(&cfg.build().intersect(&wfsa).unwrap(), &wfsa);
        seen[kind].set(seen[kind].get() + 1);
    });
    assert!(seen.iter().all(|count| count.get() >= 10), "{seen:?}");
}

#[test]
fn each_semiring_has_the_same_value_on_sentences() {
    let seen = [const { Cell::new(0) }; 4];
    check(200, grammar(3, 8), |cfg| {
        let grammar = cfg.build();
        for words in all_sentences(3).map(|words| spell(&words)) {
            let canonical = Canonical(&Strings).deduce(&grammar, &words[..]).unwrap().value::<Count>().unwrap();
            assert_eq!(canonical, Strings.deduce(&grammar, &words[..]).unwrap().value().unwrap());
            assert_eq!(canonical, grammar.value(&words).unwrap());
            let Some(forest) = forest_of(&grammar, &words) else {
                assert_eq!(as_algebra::<Boolean>(&grammar, &words).unwrap(), Boolean(false));
                continue;
            };
            let kind = assert_every_semiring(&forest, &words);
            seen[kind].set(seen[kind].get() + 1);
        }
    });
    assert!(seen[1].get() >= 100 && seen[2].get() >= 30, "{seen:?}");
}

/// A sum of hashes of whole trees, which take in the order of the arguments and the place of each symbol.
struct Hashes;

impl WeightAlgebra for Hashes {
    type Value = Vec<u64>;

    fn apply(&self, step: Step<'_>, arguments: &[&Vec<u64>]) -> Option<Vec<u64>> {
        let spans = (0..step.rule().body().len()).map(|symbol| step.span_of(symbol).unwrap());
        let own = spans
            .fold(hash(step.rule().index() as u64, step.span()?.start as u64), |sum, span| hash(sum, span.end as u64));
        let extend = |so_far: Vec<u64>, next: &&Vec<u64>| {
            so_far.iter().flat_map(|&it| next.iter().map(move |&next| hash(it, next))).collect()
        };
        Some(arguments.iter().fold(vec![own], extend))
    }

    fn add(&self, sum: &mut Vec<u64>, term: Vec<u64>) {
        sum.extend(term);
    }
}

fn hash(one: u64, other: u64) -> u64 {
    (one.rotate_left(23) ^ other).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1)
}

#[test]
fn the_table_and_the_forest_give_each_operation_its_arguments_and_its_place() {
    fn of_tree(node: semigram::Node<'_>) -> Option<u64> {
        let own = hash(node.rule()?.index() as u64, node.span().start as u64);
        let own = node.children().fold(own, |sum, child| hash(sum, child.span().end as u64));
        Some(node.children().filter_map(of_tree).fold(own, hash))
    }
    let compared = Tally::at_least(1_001, "trees");
    check(300, grammar(3, 8), |cfg| {
        let grammar = cfg.build();
        for words in all_sentences(5).map(|words| spell(&words)) {
            let Some(forest) = forest_of(&grammar, &words) else { continue };
            if forest.value::<Count>().unwrap() > Count::from(50_u64) {
                continue;
            }
            let wanted: Vec<u64> = forest.trees().filter_map(|tree| of_tree(tree.unwrap().root())).collect();
            for found in [grammar.evaluate(&words, &Hashes), forest.derivations().unwrap().evaluate(&Hashes)] {
                let found = found.unwrap().unwrap();
                assert_eq!((found.len(), BTreeSet::from_iter(&found)), (wanted.len(), BTreeSet::from_iter(&wanted)));
            }
            compared.add(wanted.len());
        }
    });
}

#[test]
fn the_best_and_the_n_best_agree_with_the_ranked_trees() {
    const N: usize = 6;
    let rules = |derivation: &Derivation| derivation.rules().map(|rule| rule.index()).collect::<Vec<_>>();
    let tied = Tally::at_least(10, "forests with a tie for the best");
    check(2000, (grammar(2, 7), vec(0..2_usize, 0..4)), |(mut cfg, words)| {
        for rule in cfg.rules.iter_mut() {
            rule.weight = rule.weight.min(0.5);
        }
        let grammar = cfg.build();
        let words = spell(&words);
        let Some(forest) = forest_of(&grammar, &words) else { return };
        let trees = forest.k_best(N).unwrap();
        let ranking = grammar.evaluate(&words, &NBest(N)).unwrap().unwrap();
        let found: Vec<_> = ranking.derivations().map(Result::unwrap).collect();
        assert_eq!(found.iter().map(rules).collect::<BTreeSet<_>>().len(), trees.len());
        for (one, other) in found.iter().zip(&trees) {
            assert_near(one.ln_weight(), other.ln_weight());
        }

        let best = forest.trees().map(Result::unwrap).take_while(|tree| tree.ln_weight() > trees[0].ln_weight() - 1e-9);
        let best: BTreeSet<Vec<_>> = best.map(|tree| tree.rules().map(|rule| rule.index()).collect()).collect();
        let ties = grammar.evaluate(&words, &BestDerivations).unwrap().unwrap();
        assert_eq!(ties.count(), Some(best.len() as u64));
        assert_eq!(ties.derivations().map(|it| rules(&it.unwrap())).collect::<BTreeSet<_>>(), best);
        tied.add_if(best.len() > 1);
    });
}
