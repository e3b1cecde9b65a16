//! The checker against the engine, and against brute force.

use semigram::Certificate;

use crate::oracle::brute_force::{self, Pair};
use crate::oracle::spell;
use crate::random::{all_sentences, automaton, check, grammar};
use crate::tally::{Tally, forest_of, unless_divergent};

/// Each list that one deletion, insertion or change of a number leads to.
fn neighbours(list: &[usize]) -> Vec<Vec<usize>> {
    let mut found = Vec::new();
    for at in 0..=list.len() {
        for rest in [list.get(at..), list.get(at + 1..)].into_iter().flatten() {
            found.extend((0..7).map(|number| [&list[..at], &[number], rest].concat()));
            found.push([&list[..at], rest].concat());
        }
    }
    found
}

#[test]
fn a_changed_certificate_passes_only_if_it_is_genuine_too() {
    const LARGEST: usize = 5;
    let refused = Tally::at_least(5_001, "refused certificates");
    check(200, (grammar(3, 6), automaton(3, 6)), |(cfg, automaton)| {
        let grammar = cfg.build();
        let wfsa = automaton.build();
        let genuine = brute_force::pairs(&cfg, &automaton, LARGEST + 1);
        for pair in genuine.iter().filter(|pair| pair.size() <= LARGEST).take(4) {
            let rules = neighbours(&pair.rules).into_iter().map(|rules| Pair { rules, ..pair.clone() });
            let arcs = neighbours(&pair.arcs).into_iter().map(|arcs| Pair { arcs, ..pair.clone() });
            for changed in rules.chain(arcs).chain((0..4).map(|start| Pair { start, ..pair.clone() })) {
                let is_genuine = genuine.binary_search(&changed).is_ok();
                // Where the numbers exist the weight is right, so that only the structure can be at fault.
                let has_weight = changed.rules.iter().all(|&rule| rule < cfg.rules.len())
                    && changed.arcs.iter().all(|&arc| arc < automaton.arcs.len())
                    && changed.start < automaton.starts.len();
                let ln_weight = if has_weight { changed.weight(&cfg, &automaton).ln() } else { 0.0 };
                let Pair { rules, start, arcs } = changed;
                let mut certificate = Certificate { rules, start: Some(start), arcs, ln_weight };
                assert_eq!(certificate.check(&grammar, &wfsa).is_ok(), is_genuine, "{certificate:?}");
                certificate.ln_weight += 1e-6;
                assert!(certificate.check(&grammar, &wfsa).is_err());
                refused.add_if(!is_genuine);
            }
        }
    });
}

#[test]
fn every_tree_of_the_engine_passes() {
    let of_sentences = Tally::at_least(400, "trees of sentences");
    let passed = Tally::at_least(501, "trees of automata");
    check(400, (grammar(3, 7), automaton(4, 7)), |(cfg, automaton)| {
        let grammar = cfg.build();
        let wfsa = automaton.build();
        for tree in grammar.intersect(&wfsa).unwrap().trees().take(10).filter_map(unless_divergent) {
            let ln = tree.certificate().check(&grammar, &wfsa).unwrap();
            assert!((ln - Pair::of(&tree).weight(&cfg, &automaton).ln()).abs() < 1e-9);
            passed.add(1);
        }
        for words in all_sentences(2).map(|sentence| spell(&sentence)) {
            let Some(forest) = forest_of(&grammar, &words) else { continue };
            for tree in forest.trees().take(3).filter_map(unless_divergent) {
                tree.certificate().check_sentence(&grammar, &words).unwrap();
                of_sentences.add(1);
            }
        }
    });
}
