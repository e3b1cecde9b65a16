//! The intersection four ways: as a grammar, by the engine, by brute force, and by Bozhko et al.

use semigram::semiring::{Count, Inside};
use semigram::{Format, Grammar, Wfsa};

use super::{Value, Weighted, is_close, or_infinite};
use crate::intersection::assert_sum;
use crate::oracle::construction::Product;
use crate::oracle::{Automaton, Cfg, WORDS, every, spell, strings, written};
use crate::random::{all_sentences, automaton, check, grammar};
use crate::tally::{Tally, forest_of};

struct TriedGrammar {
    built: Grammar,
    /// For each short string, the weights of the derivations that brute force finds.
    weights: Vec<Vec<f64>>,
}

struct TriedAutomaton {
    built: Wfsa,
    /// For each short string, the weights of the paths that brute force finds.
    weights: Vec<Vec<f64>>,
    /// For each short string, an automaton of those paths alone.
    paths: Vec<Wfsa>,
}

fn tried_grammar(cfg: &Cfg) -> TriedGrammar {
    TriedGrammar { built: cfg.build(), weights: all_sentences(3).map(|it| strings::derivations(cfg, &it)).collect() }
}

fn tried_automaton(automaton: &Automaton) -> TriedAutomaton {
    let built = automaton.build();
    let weights = all_sentences(3).map(|it| strings::paths(automaton, &it)).collect();
    let paths = all_sentences(3).map(|it| built.intersect(&Automaton::chain(&it).build()).unwrap()).collect();
    TriedAutomaton { built, weights, paths }
}

/// Returns how many strings are common to the two.
fn assert_agreement(grammar: &TriedGrammar, automaton: &TriedAutomaton) -> usize {
    let forest = grammar.built.intersect(&automaton.built).unwrap();
    let construction = forest.to_grammar().unwrap();
    let classical = grammar.built.bar_hillel(&automaton.built).unwrap();
    assert_eq!([construction.is_empty(), classical.is_empty()], [forest.is_empty(); 2]);
    let mut common = 0;
    for (number, sentence) in all_sentences(3).enumerate() {
        let derivations = &grammar.weights[number];
        let paths = &automaton.weights[number];
        let pairs = derivations.len() * paths.len();
        if forest.is_empty() {
            assert_eq!(pairs, 0);
            continue;
        }
        assert_eq!([construction.has_string(&sentence), classical.has_string(&sentence)], [pairs > 0; 2]);
        let engine = grammar.built.intersect(&automaton.paths[number]).unwrap();
        let found = Value(engine.value().unwrap(), or_infinite(engine.value().map(Inside::to_f64)));
        assert_eq!(construction.value_of(&sentence), found);
        let weight = derivations.iter().sum::<f64>() * paths.iter().sum::<f64>();
        if found.0 == Count::INFINITE {
            assert!(pairs > 0 && found.1 > weight);
        } else {
            assert_eq!(found, Value(Count::from(pairs as u64), weight));
        }
        common += usize::from(pairs > 0);
    }
    common
}

fn assert_agreement_on_all(grammars: &[Cfg], automata: &[Automaton]) {
    let automata: Vec<_> = automata.iter().map(tried_automaton).collect();
    let mut common = 0;
    for grammar in grammars.iter().map(tried_grammar) {
        common += automata.iter().map(|automaton| assert_agreement(&grammar, automaton)).sum::<usize>();
    }
    assert!(common > 500, "only {common} strings were compared");
}

#[test]
fn all_agree_on_every_grammar_of_one_nonterminal_and_two_rules() {
    let grammars = every::grammar(1);
    let automata = every::automaton(&[[0.0, 1.3]]);
    assert_eq!((grammars.len(), automata.len()), (104, 91));
    assert_agreement_on_all(&grammars, &automata);
}

#[test]
#[ignore = "takes minutes without optimisation"]
fn all_agree_on_every_grammar_of_two_nonterminals_and_two_rules() {
    let grammars = every::grammar(2);
    let automata = every::automaton(&[[0.0, 1.3], [0.9, 0.0], [0.9, 1.3]]);
    assert_eq!((grammars.len(), automata.len()), (693, 273));
    assert_agreement_on_all(&grammars, &automata);
}

#[test]
fn all_agree_on_larger_grammars_and_automata() {
    let common = Tally::at_least(151, "common strings of larger cases");
    check(400, (grammar(3, 6), automaton(4, 7)), |(cfg, automaton)| {
        common.add(assert_agreement(&tried_grammar(&cfg), &tried_automaton(&automaton)));
    });
}

#[test]
fn the_grammar_of_a_forest_is_construction_2() {
    let counted = Tally::at_least(30, "constructions whose rules were counted");
    check(600, (grammar(3, 7), automaton(4, 7)), |(cfg, automaton)| {
        let grammar = cfg.build();
        let product = Product::new(&cfg, &automaton);
        let built = grammar.intersect(&automaton.build()).unwrap().to_grammar().unwrap();
        assert_eq!(built.total::<Count>().unwrap(), product.finite_value().unwrap_or(Count::INFINITE));
        assert_sum(built.total().map(Inside::to_f64), product.inside());
        if cfg.rules.iter().all(|rule| rule.body.len() <= 2) {
            assert_eq!(built.rules().len(), product.rule_count());
            counted.add_if(!built.is_empty());
        }
        let read: Grammar = built.to_text(Format::Nltk).unwrap().parse().unwrap();
        assert_sum(read.total().map(Inside::to_f64), product.inside());
    });
}

#[test]
fn the_grammar_of_a_parse_has_that_sentence_alone() {
    let parses = Tally::at_least(200, "grammars of parses");
    check(200, grammar(3, 7), |cfg| {
        let grammar = cfg.build();
        for sentence in all_sentences(4) {
            let Some(forest) = forest_of(&grammar, &spell(&sentence)) else { continue };
            parses.add(1);
            let built = forest.to_grammar().unwrap();
            let wanted = grammar.value_of(&sentence);
            assert_eq!(built.value_of(&sentence), wanted);
            assert!(is_close(or_infinite(built.total().map(Inside::to_f64)), wanted.1));
        }
    });
}

/// The outputs that spell a string are the inputs of the paths that write it.
#[test]
fn composing_gives_each_output_the_pairs_that_write_it() {
    let written_strings = Tally::at_least(101, "written strings");
    let outputs = proptest::collection::vec(proptest::option::weighted(0.6, 0..WORDS.len()), 6);
    check(300, (grammar(3, 6), automaton(3, 6), outputs), |(cfg, automaton, outputs)| {
        let mut builder = Wfsa::builder();
        for (state, name) in automaton.states().map(|state| (state, state.to_string())) {
            builder.start(&name, written(automaton.starts[state])).accept(&name, written(automaton.finals[state]));
        }
        for (arc, output) in automaton.arcs.iter().zip(outputs) {
            let [input, output] = [arc.word, output].map(|word| Some(WORDS[word?]));
            let weight = written(arc.weight);
            builder.transducer_arc(&arc.source.to_string(), &arc.target.to_string(), input, output, weight);
        }
        let grammar = cfg.build();
        let transducer = builder.build().unwrap();
        let composed = grammar.compose(&transducer).unwrap();
        for sentence in all_sentences(2) {
            let writers = transducer.compose(&Automaton::chain(&sentence).build()).unwrap();
            let forest = grammar.intersect(&writers).unwrap();
            let wanted = Value(forest.value().unwrap(), or_infinite(forest.value().map(Inside::to_f64)));
            assert_eq!(composed.value_of(&sentence), wanted);
            written_strings.add_if(!forest.is_empty());
        }
    });
}
