//! Sentences: their values, their ties and their errors. A short one takes Leo's shortcuts only as an automaton.

use proptest::prelude::*;
use semigram::semiring::{Boolean, Count, Inside, One, Viterbi};
use semigram::{ErrorKind, Expected, Tree};

use crate::intersection::{assert_every_value, assert_sum};
use crate::oracle::construction::Product;
use crate::oracle::{Automaton, Cfg, Rule, Symbol, WORDS, spell};
use crate::prefixes::any_sentence_after;
use crate::random::{all_sentences, check, grammar};
use crate::tally::{Tally, forest_of};

/// Most rules are a word and then a nonterminal.
pub fn right_recursive() -> impl Strategy<Value = Cfg> {
    (grammar(3, 4), proptest::collection::vec((0..3_usize, 0..WORDS.len(), 0..3_usize), 2..5)).prop_map(
        |(cfg, tails)| {
            let tail =
                |(head, word, next)| Rule { head, body: vec![Symbol::Word(word), Symbol::Name(next)], weight: 0.3 };
            Cfg { rules: cfg.rules.into_iter().chain(tails.into_iter().map(tail)).collect() }
        },
    )
}

#[test]
fn values_agree_with_construction_2() {
    let parsed = Tally::at_least(100, "parsed sentences");
    check(150, prop_oneof![grammar(3, 7), right_recursive()], |cfg| {
        let grammar = cfg.build();
        for sentence in all_sentences(4) {
            let product = Product::new(&cfg, &Automaton::chain(&sentence));
            assert_sum(grammar.value(spell(&sentence)).map(Inside::to_f64), product.inside());
            match forest_of(&grammar, &spell(&sentence)) {
                Some(forest) => assert_every_value(&forest, &product),
                None => assert!(product.is_empty()),
            }
            parsed.add_if(!product.is_empty());
        }
    });
}

/// What the documented rule compares: at each node the rule, then the lengths of the symbols from the last.
fn tie_key(tree: &Tree) -> Vec<(usize, Vec<usize>)> {
    let key = |node: semigram::Node<'_>| {
        let lengths: Vec<usize> = node.children().map(|child| child.span().len()).collect();
        Some((node.rule()?.index(), lengths.into_iter().rev().collect()))
    };
    tree.nodes().filter_map(key).collect()
}

#[test]
fn every_tree_is_listed_once_and_ties_follow_the_documented_rule() {
    let ties = Tally::at_least(1_001, "sentences with a tie");
    check(400, prop_oneof![grammar(3, 7), right_recursive()], |cfg| {
        let grammar = cfg.build();
        let both = |sentence: Vec<usize>| {
            Some([
                forest_of(&grammar, &spell(&sentence))?,
                grammar.intersect(&Automaton::chain(&sentence).build()).unwrap(),
            ])
        };
        for forest in all_sentences(6).filter_map(both).flatten() {
            let Some(count @ ..50) = forest.value::<Count>().unwrap().to_u64() else { continue };
            let mut keys: Vec<_> = forest.trees_with(|_| Viterbi::one()).map(|tree| tie_key(&tree.unwrap())).collect();
            let first = keys[0].clone();
            keys.sort();
            assert_eq!(first, keys[0]);
            assert!(keys.windows(2).all(|pair| pair[0] != pair[1]));
            assert_eq!(keys.len() as u64, count);
            let total: f64 = forest.trees().map(|tree| tree.unwrap().ln_weight().exp()).sum();
            assert!((total / forest.value::<Inside>().unwrap().to_f64() - 1.0).abs() < 1e-9);
            ties.add_if(count > 1);
        }
    });
}

fn can_begin(cfg: &Cfg, prefix: &[usize]) -> bool {
    !Product::new(cfg, &any_sentence_after(prefix)).is_empty()
}

#[test]
fn an_error_lies_at_the_first_bad_word_and_expects_exactly_what_can_follow() {
    let late = Tally::at_least(100, "errors after the first word");
    check(120, prop_oneof![grammar(3, 6), right_recursive()], |cfg| {
        let grammar = cfg.build();
        for sentence in all_sentences(3) {
            let Err(error) = grammar.parse(spell(&sentence)) else { continue };
            let ErrorKind::Syntax(error) = error.kind() else { panic!("{error}") };
            let good = (1..=sentence.len()).take_while(|&end| can_begin(&cfg, &sentence[..end])).count();
            assert_eq!(error.location.span().start, good);
            assert_eq!(error.found.as_deref(), sentence.get(good).map(|&word| WORDS[word]));
            let words = (0..WORDS.len()).filter(|&word| can_begin(&cfg, &[&sentence[..good], &[word]].concat()));
            let end = grammar.value::<Boolean>(spell(&sentence[..good])).unwrap().0.then_some(Expected::End);
            let expected: Vec<_> = words.map(|word| Expected::Literal(WORDS[word].into())).chain(end).collect();
            assert_eq!(error.expected, expected);
            late.add_if(good > 0);
        }
    });
}
