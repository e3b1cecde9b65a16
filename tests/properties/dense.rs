//! CKY against Earley's algorithm, which a pair of semirings always takes.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use semigram::Method;
use semigram::semiring::{Boolean, Count, Inside, Pair, Tropical, Viterbi};

use crate::oracle::{Cfg, Rule, Symbol, WORDS, spell};
use crate::random::{check, grammar};
use crate::tally::Tally;

/// Grammars without ε that are recursive to both sides. Some weights lie too far apart for one scale.
pub fn dense_grammar(far_weights: &'static [f64]) -> impl Strategy<Value = Cfg> {
    (grammar(4, 14), vec(select(far_weights), 14)).prop_map(|(cfg, factors)| {
        let scale = |(rule, factor): (Rule, f64)| match rule.body[..] {
            [] => None,
            [Symbol::Name(_)] => Some(Rule { weight: rule.weight / 8.0, ..rule }),
            _ => Some(Rule { weight: rule.weight * factor, ..rule }),
        };
        let always = [vec![Symbol::Name(0), Symbol::Name(0)], vec![Symbol::Word(0)]];
        let always = always.map(|body| Rule { head: 0, body, weight: 0.1 });
        Cfg { rules: cfg.rules.into_iter().zip(factors).filter_map(scale).chain(always).collect() }
    })
}

#[track_caller]
fn assert_ln(found: f64, wanted: f64) {
    assert!(found == wanted || (found - wanted).abs() < 1e-9, "{found} is not {wanted}");
}

#[test]
fn every_value_and_the_best_trees_agree() {
    let parsed = Tally::at_least(30, "dense forests");
    let by_cky = Tally::at_least(30, "forests that CKY has answered");
    let grammars = prop_oneof![dense_grammar(&[1.0, 1e-3]), dense_grammar(&[1.0, 1.0, 1e-25, 1e25, 1e-200])];
    check(250, (grammars, vec(0..WORDS.len(), 1..28)), |(cfg, sentence)| {
        let (grammar, words) = (cfg.build(), spell(&sentence));
        let Pair(inside, Pair(best, count)) = grammar.value::<Pair<Inside, Pair<Viterbi, Count>>>(&words).unwrap();
        assert_ln(grammar.value::<Inside>(&words).unwrap().ln(), inside.ln());
        assert_ln(grammar.value::<Viterbi>(&words).unwrap().ln(), best.ln());
        assert_ln(-grammar.value::<Tropical>(&words).unwrap().cost(), best.ln());
        let forest = grammar.parse(&words);
        assert_eq!(forest.is_ok(), count != Count::from(0));
        assert_eq!(grammar.value::<Boolean>(&words).unwrap().0, forest.is_ok());
        for forest in forest.iter() {
            // Another ordered semiring is ranked with Earley's values.
            for (one, other) in forest.trees().zip(forest.trees_in::<Tropical>()).take(3) {
                assert_ln(one.unwrap().ln_weight(), other.unwrap().ln_weight());
            }
            assert_ln(forest.best().unwrap().unwrap().ln_weight(), best.ln());
            assert_ln(forest.value::<Inside>().unwrap().ln(), inside.ln());
            if forest.strategies().iter().any(|strategy| strategy.method() == Method::Cky) {
                by_cky.add(1);
            }
            parsed.add(1);
        }
    });
}

#[test]
fn the_incremental_parser_agrees_on_both_paths_and_across_the_change() {
    let compared = std::cell::Cell::new(0);
    let grammars = prop_oneof![dense_grammar(&[0.1, 1e-3]), dense_grammar(&[0.1, 0.1, 1e-20])];
    check(150, (grammars, vec(0..WORDS.len(), 1..30)), |(cfg, sentence)| {
        // A grammar with ε is never parsed by CKY, and this one has the same sentences.
        let mut rules: Vec<Rule> = cfg.rules.clone();
        rules.push(Rule { head: 9, body: Vec::new(), weight: 1.0 });
        rules[cfg.rules.len() - 1].body.push(Symbol::Name(9));
        let [mut fast, mut general] = [cfg, Cfg { rules }].map(|cfg| cfg.build().prefix("").unwrap());
        for word in spell(&sentence) {
            assert_eq!(fast.push(word).is_ok(), general.push(word).is_ok());
            let (found, wanted) = (fast.next_words(), general.next_words());
            let Some((weight, other)) = found.weight.zip(wanted.weight) else {
                return assert_eq!(found.weight, wanted.weight);
            };
            assert_ln(weight.ln(), other.ln());
            assert_eq!(found.words.len(), wanted.words.len());
            found
                .words
                .iter()
                .zip(&wanted.words)
                .for_each(|(one, other)| assert_ln(one.1.unwrap().ln(), other.1.unwrap().ln()));
            assert_ln(found.end.unwrap().ln(), wanted.end.unwrap().ln());
            compared.set(compared.get() + 1);
        }
    });
    assert!(compared.get() > 1000, "only {compared:?} positions were compared");
}
