//! The engine against Construction 2 and against brute force.

use std::collections::BTreeSet;
use std::ops::{Add, Mul};

use semigram::semiring::{Boolean, Count, Inside, One, Pair as Both, Semiring, Tropical, Viterbi, Weight, Zero};
use semigram::{Error, ErrorKind, Forest, Part};

use crate::oracle::brute_force::{self, Pair};
use crate::oracle::construction::{Product, Sum};
use crate::oracle::{Cfg, Rule, Symbol, spell};
use crate::random::{all_sentences, automaton, check, grammar};
use crate::tally::{Tally, unless_divergent};

/// A user's semiring with no `star`: whole numbers modulo a prime, from a hash of the weight. It has
/// no order and no rounding, so two different sums of products all but never agree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fingerprint(u64);

const PRIME: u64 = 4_294_967_291;

impl Add for Fingerprint {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0) % PRIME)
    }
}

impl Mul for Fingerprint {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 % PRIME)
    }
}

impl Zero for Fingerprint {
    fn zero() -> Self {
        Self(0)
    }
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Fingerprint {
    fn one() -> Self {
        Self(1)
    }
}

impl Semiring for Fingerprint {
    fn from_weight(weight: Weight) -> Self {
        if weight.is_one() { Self(1) } else { Self(weight.to_f64().to_bits() % PRIME) }
    }
}

pub fn assert_sum(found: Result<f64, Error>, wanted: Sum) {
    match (found, wanted) {
        (_, Sum::Undecided) => {}
        (Ok(found), Sum::Finite(wanted)) => assert!((found - wanted).abs() <= 1e-8 * wanted, "{found} is not {wanted}"),
        (Err(error), Sum::Diverges) => {
            assert!(matches!(error.kind(), ErrorKind::Diverges { cycle, .. } if !cycle.is_empty()), "{error}");
        }
        (found, wanted) => panic!("{found:?} is not {wanted:?}"),
    }
}

pub fn assert_every_value(forest: &Forest, product: &Product) {
    let count = product.finite_value().unwrap_or(Count::INFINITE);
    assert_eq!(forest.is_empty(), product.is_empty());
    assert_eq!(forest.value::<Boolean>().unwrap(), Boolean(!product.is_empty()));
    assert_eq!(forest.value::<Count>().unwrap(), count);
    let inside = product.inside();
    let best = product.best();
    assert_sum(forest.value().map(Inside::to_f64), inside);
    assert_sum(forest.value().map(Viterbi::to_f64), best);
    assert_sum(forest.value().map(|cost: Tropical| (-cost.cost()).exp()), best);
    assert_sum(forest.best().map(|tree| tree.map_or(0.0, |tree| tree.ln_weight().exp())), best);
    let both = forest.value::<Both<Count, Inside>>();
    assert!(both.iter().all(|both| both.0 == count));
    assert_sum(both.map(|both| both.1.to_f64()), inside);
    match (forest.value::<Fingerprint>(), product.finite_value()) {
        (Ok(found), Some(wanted)) => assert_eq!(found, wanted),
        (Err(error), None) => assert!(matches!(error.kind(), ErrorKind::Unsolved { cycle, .. } if !cycle.is_empty())),
        (found, wanted) => panic!("{found:?} is not {wanted:?}"),
    }
}

#[test]
fn every_semiring_agrees_with_construction_2() {
    let empty = Tally::at_least(100, "empty forests");
    let finite = Tally::at_least(100, "finite forests");
    let infinite = Tally::at_least(100, "infinite forests that have a sum");
    let divergent = Tally::at_least(100, "divergent forests");
    check(3000, (grammar(3, 7), automaton(4, 7)), |(cfg, automaton)| {
        let grammar = cfg.build();
        let wfsa = automaton.build();
        let product = Product::new(&cfg, &automaton);
        assert_every_value(&grammar.intersect(&wfsa).unwrap(), &product);
        assert_sum(grammar.value(&wfsa).map(Inside::to_f64), product.inside());
        match (product.finite_value::<Count>(), product.inside()) {
            (Some(count), _) if count.is_zero() => empty.add(1),
            (Some(_), _) => finite.add(1),
            (None, Sum::Finite(_)) => infinite.add(1),
            (None, Sum::Diverges) => divergent.add(1),
            // The oracle gave no sum, so none was compared.
            (None, Sum::Undecided) => {}
        }
    });
}

/// Theorem 1. With each rule and arc costing 1, the forest lists its derivations by size.
#[test]
fn derivations_are_in_bijection_with_pairs_of_a_tree_and_a_path() {
    const LARGEST: usize = 6;
    let listed = Tally::at_least(10_001, "pairs of a tree and a path");
    check(1000, (grammar(3, 6), automaton(3, 6)), |(cfg, automaton)| {
        let forest = cfg.build().intersect(&automaton.build()).unwrap();
        let size = |part: Part<'_>| Tropical::from_cost(f64::from(matches!(part, Part::Rule(_) | Part::Arc(_))));
        let mut pairs = Vec::new();
        for tree in forest.trees_with(size).map(Result::unwrap).take_while(|tree| Pair::of(tree).size() <= LARGEST) {
            let pair = Pair::of(&tree);
            assert!((tree.ln_weight() - pair.weight(&cfg, &automaton).ln()).abs() < 1e-9);
            assert!(tree.words().eq(tree.path().unwrap().words()));
            pairs.push(pair);
        }
        assert!(pairs.is_sorted_by_key(Pair::size));
        pairs.sort();
        assert_eq!(pairs, brute_force::pairs(&cfg, &automaton, LARGEST));
        listed.add(pairs.len());
    });
}

#[test]
fn the_k_best_are_distinct_in_order_and_miss_nothing() {
    const K: usize = 12;
    let full = Tally::at_least(80, "lists of k trees");
    check(1000, (grammar(3, 6), automaton(3, 6)), |(cfg, automaton)| {
        let forest = cfg.build().intersect(&automaton.build()).unwrap();
        let Some(trees) = unless_divergent(forest.trees().take(K).collect::<Result<Vec<_>, _>>()) else {
            return assert_eq!(Product::new(&cfg, &automaton).best(), Sum::Diverges);
        };
        assert!(trees.is_sorted_by(|one, other| one.ln_weight() >= other.ln_weight() - 1e-9));
        full.add_if(trees.len() == K);
        let pairs: BTreeSet<Pair> = trees.iter().map(Pair::of).collect();
        assert_eq!(pairs.len(), trees.len());
        let bar = trees.get(K - 1).map_or(f64::NEG_INFINITY, |last| last.ln_weight() + 1e-9);
        for pair in brute_force::pairs(&cfg, &automaton, 6) {
            assert!(pairs.contains(&pair) || pair.weight(&cfg, &automaton).ln() <= bar, "{pair:?} is missing");
        }
    });
}

#[test]
fn an_automaton_accepts_what_some_path_reads() {
    let accepted = Tally::at_least(400, "accepted strings");
    check(300, automaton(4, 8), |automaton| {
        let wfsa = automaton.build();
        for words in all_sentences(3) {
            let rule = Rule { head: 0, body: words.iter().copied().map(Symbol::Word).collect(), weight: 1.0 };
            assert_eq!(wfsa.accepts(spell(&words)), !Product::new(&Cfg { rules: vec![rule] }, &automaton).is_empty());
            accepted.add_if(wfsa.accepts(spell(&words)));
        }
    });
}
