//! Prefix, suffix and infix weights, and the incremental parser.

use proptest::prelude::*;
use semigram::semiring::{Count, Inside};

use crate::intersection::assert_sum;
use crate::oracle::construction::{Product, Sum};
use crate::oracle::{Arc, Automaton, Cfg, Rule, Symbol, WORDS, brute_force, spell};
use crate::random::{all_sentences, check, grammar};
use crate::sentences::right_recursive;
use crate::tally::{Tally, forest_of, unless_divergent};

pub fn any_sentence_after(prefix: &[usize]) -> Automaton {
    let mut automaton = Automaton::chain(prefix);
    let anything = |word| Arc { source: prefix.len(), target: prefix.len(), word: Some(word), weight: 1.0 };
    automaton.arcs.extend((0..WORDS.len()).map(anything));
    automaton
}

#[test]
fn the_incremental_parser_agrees_with_construction_2() {
    let finite = Tally::at_least(301, "prefixes of finite weight");
    check(250, prop_oneof![grammar(3, 7), right_recursive()], |cfg| {
        let grammar = cfg.build();
        for words in all_sentences(3) {
            let product = Product::new(&cfg, &any_sentence_after(&words));
            let wanted = product.inside();
            let spelled = spell(&words);
            assert_sum(grammar.prefix_value(&spelled).map(Inside::to_f64), wanted);
            match grammar.prefix(&spelled) {
                Ok(prefix) => assert_sum(prefix.weight().map(Inside::to_f64), wanted),
                Err(error) => assert!(error.is_refusal() && product.is_empty()),
            }
            finite.add_if(matches!(wanted, Sum::Finite(weight) if weight > 0.0));
        }
    });
}

#[test]
fn shares_sum_to_1_and_multiply_to_a_sentences_probability() {
    let sentences = Tally::at_least(501, "walked sentences");
    check(450, prop_oneof![grammar(3, 7), right_recursive()], |cfg| {
        let grammar = cfg.build();
        let mut prefix = grammar.prefix("").unwrap();
        let Some(total) = unless_divergent(prefix.weight()) else { return };
        for words in all_sentences(5).map(|words| spell(&words)).filter(|words| forest_of(&grammar, words).is_some()) {
            prefix.truncate(0);
            let mut probability = 1.0;
            for word in &words {
                let next = prefix.next_words();
                let shares = next.words.iter().map(|(_, share)| share.unwrap());
                assert!((shares.sum::<f64>() + next.end.unwrap() - 1.0).abs() < 1e-9);
                probability *=
                    next.words.iter().find(|it| it.0 == semigram::Symbol::Terminal(word)).unwrap().1.unwrap();
                // A detour must leave no trace.
                let before = prefix.clone();
                if prefix.push(WORDS[0]).is_ok() {
                    assert!(prefix.pop());
                }
                assert_eq!(prefix.next_words(), before.next_words());
                prefix.push(word).unwrap();
            }
            probability *= prefix.next_words().end.unwrap();
            assert!((probability / grammar.value::<Inside>(&words).unwrap().share_of(total) - 1.0).abs() < 1e-6);
            sentences.add(1);
        }
    });
}

/// Rules lead only to later nonterminals, so all derivations can be listed.
pub fn finite_grammar() -> impl Strategy<Value = Cfg> {
    grammar(3, 8).prop_map(|cfg| {
        let forward = |rule: Rule| {
            let symbol = |&symbol: &Symbol| match symbol {
                Symbol::Name(name) if name <= rule.head => Symbol::Word(name % WORDS.len()),
                other => other,
            };
            Rule { body: rule.body.iter().map(symbol).collect(), ..rule }
        };
        Cfg { rules: cfg.rules.into_iter().map(forward).collect() }
    })
}

#[test]
fn each_sentence_counts_once_however_often_it_has_the_words() {
    let infixes = Tally::at_least(100, "infixes that some sentence has");
    check(100, finite_grammar(), |cfg| {
        let grammar = cfg.build();
        let derivations = brute_force::derivations(&cfg, 13);
        let count =
            |has: &dyn Fn(&[usize]) -> bool| Count::from(derivations.iter().filter(|it| has(&it.1)).count() as u64);
        for part in all_sentences(3) {
            assert_eq!(grammar.prefix_value::<Count>(spell(&part)).unwrap(), count(&|words| words.starts_with(&part)));
            assert_eq!(grammar.suffix_value::<Count>(spell(&part)).unwrap(), count(&|words| words.ends_with(&part)));
            let has_part = |words: &[usize]| (0..=words.len()).any(|at| words[at..].starts_with(&part));
            assert_eq!(grammar.infix_value::<Count>(spell(&part)).unwrap(), count(&has_part));
            infixes.add_if(!part.is_empty() && count(&has_part) > Count::from(0));
        }
    });
}
