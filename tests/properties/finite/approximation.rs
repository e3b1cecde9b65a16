//! The approximation is sound under any limit, and exact where it says so.

use std::cell::RefCell;
use std::collections::HashSet;

use proptest::prelude::*;
use semigram::semiring::{Boolean, Inside};
use semigram::{CaveatKind, ErrorKind, Limit, Limits, Wfsa};

use crate::oracle::spell;
use crate::random::{all_sentences, check, grammar};
use crate::tally::Tally;

fn accepts(automaton: &Wfsa, sentence: &[usize]) -> bool {
    automaton.with(Limits::DEFAULT).value::<Boolean>(spell(sentence)).unwrap().0
}

#[test]
fn every_sentence_is_accepted_under_any_limit_and_no_other_where_that_is_claimed() {
    let minimal = Tally::at_least(300, "minimal approximations");
    let seen = RefCell::new(HashSet::new());
    let bounds = (prop_oneof![0..30_u64, 30..400_u64], prop_oneof![0..40_u64, Just(1_000_000)]);
    check(500, (grammar(4, 10), bounds), |(rules, (size, items))| {
        let grammar = rules.build();
        let tight = Limits::DEFAULT.set(Limit::AutomatonSize, size).set(Limit::ParserItems, items);
        let ample = Limits::DEFAULT.set(Limit::AutomatonSize, 20_000);
        let [coarse, fine] = [tight, ample].map(|limits| grammar.with(limits).approximate().unwrap());
        let is_finest = fine.caveats().iter().all(|it| it.kind() == CaveatKind::SelfEmbedding);
        for sentence in all_sentences(5) {
            let wanted = grammar.value::<Boolean>(spell(&sentence)).unwrap().0;
            let found = [&coarse, &fine].map(|approximation| {
                let found = accepts(approximation.automaton(), &sentence);
                assert!(if approximation.is_exact() { found == wanted } else { found >= wanted }, "{sentence:?}");
                found
            });
            assert!(!is_finest || found[0] >= found[1], "a coarser method refuses {sentence:?}");
        }
        for approximation in [&coarse, &fine].into_iter().filter(|it| it.is_deterministic()) {
            let automaton = approximation.automaton().with(Limits::DEFAULT);
            assert_eq!(automaton.minimise().unwrap().states().len(), automaton.states().len());
            minimal.add(1);
        }
        seen.borrow_mut().extend(coarse.caveats().iter().map(|it| it.kind()));
    });
    assert_eq!(seen.into_inner().len(), 4, "every method must have been tried");
}

/// The weighted automaton is a distribution, and expects each word as often as the grammar does.
#[test]
fn probabilities_sum_to_one_and_keep_the_expected_words() {
    let distributions = Tally::at_least(30, "distributions");
    let mut anything = Wfsa::builder();
    let one = crate::oracle::written(1.0);
    anything.start("0", one).accept("0", one).arc("0", "0", Some("a"), one).arc("0", "0", Some("b"), one);
    let anything = anything.build().unwrap();
    let any_grammar = "S -> S 'a' | S 'b' |".parse::<semigram::Grammar>().unwrap();
    check(200, grammar(3, 6), |rules| {
        let grammar = rules.build();
        let approximation = grammar.with(Limits::DEFAULT.set(Limit::AutomatonSize, 20_000)).approximate().unwrap();
        let wanted = grammar.intersect(&anything).unwrap().expectation();
        let weighted = approximation.weighted();
        let wanted = match wanted {
            Ok(wanted) if !grammar.is_empty() => wanted,
            Ok(_) => return assert_eq!(weighted.unwrap().finals().count(), 0),
            Err(_) => return assert!(matches!(weighted.unwrap_err().kind(), ErrorKind::Diverges { .. })),
        };
        let weighted = weighted.unwrap();
        distributions.add(1);
        let found = any_grammar.intersect(&weighted).unwrap().expectation().unwrap();
        assert!((found.total().to_f64() - 1.0).abs() < 1e-6);
        for word in 0..2 {
            assert!((found.rule_counts()[word] - wanted.arc_counts()[word]).abs() <= 1e-6 * wanted.arc_counts()[word]);
        }
        for sentence in all_sentences(4).map(|sentence| spell(&sentence)) {
            let is_sentence = grammar.value::<Boolean>(&sentence).unwrap().0;
            assert!(!is_sentence || weighted.value::<Inside>(&sentence).unwrap().to_f64() > 0.0);
        }
    });
}
