//! Expected counts, training and sampling.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prop_oneof;
use semigram::semiring::{Count, Inside};
use semigram::{Certificate, Forest, Part, Tree};

use crate::dense::dense_grammar;
use crate::oracle::{Automaton, WORDS, spell};
use crate::random::{all_sentences, automaton, check, grammar};
use crate::tally::{Tally, forest_of, unless_divergent};

/// The derivative of the forest's logarithm by that of the chosen weights, by central differences.
fn slope(forest: &Forest, is_chosen: impl Fn(Part<'_>) -> bool) -> f64 {
    const STEP: f64 = 1e-5;
    let ln_total = |step: f64| {
        let weigh = |part: Part<'_>| Inside::from_ln(part.weight().ln() + step * f64::from(is_chosen(part)));
        forest.value_with(weigh).unwrap().ln()
    };
    (ln_total(STEP) - ln_total(-STEP)) / (2.0 * STEP)
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 1e-5 * (1.0 + wanted.abs()), "{found} is not {wanted}");
}

#[test]
fn expected_counts_match_finite_differences() {
    let compared = Tally::at_least(101, "forests");
    check(600, (grammar(3, 7), automaton(4, 7)), |(cfg, automaton)| {
        let forest = cfg.build().intersect(&automaton.build()).unwrap();
        let Some(expectation) = unless_divergent(forest.expectation()) else { return };
        // Near a critical point, differences are no good.
        let is_nearly_critical = expectation.rule_counts().iter().chain(expectation.arc_counts()).any(|&it| it >= 30.0);
        if forest.is_empty() || is_nearly_critical {
            return;
        }
        for (index, &count) in expectation.rule_counts().iter().enumerate() {
            assert_near(count, slope(&forest, |part| matches!(part, Part::Rule(rule) if rule.index() == index)));
        }
        for (index, &count) in expectation.arc_counts().iter().enumerate() {
            assert_near(count, slope(&forest, |part| matches!(part, Part::Arc(arc) if arc.index() == index)));
        }
        compared.add(1);
    });
}

#[test]
fn the_vector_path_expects_what_the_general_one_does() {
    let constituents = Tally::at_least(1_000, "constituents on both paths");
    let grammars = prop_oneof![dense_grammar(&[1.0, 1e-3]), dense_grammar(&[1.0, 1.0, 1e-20, 1e-40, 1e-200])];
    check(160, (grammars, vec(0..WORDS.len(), 1..20)), |(cfg, sentence)| {
        let grammar = cfg.build();
        let Some(fast) = forest_of(&grammar, &spell(&sentence)) else { return };
        let general = grammar.intersect(&Automaton::chain(&sentence).build()).unwrap();
        let [one, other] = [&fast, &general].map(|forest| forest.expectation().unwrap());
        assert_eq!(one.rule_counts().len(), other.rule_counts().len());
        for (&found, &wanted) in one.rule_counts().iter().zip(other.rule_counts()) {
            assert_near(found, wanted);
        }
        assert_near(one.entropy(), other.entropy());
        let [one, other] = [&fast, &general].map(|forest| forest.constituents().unwrap());
        assert_eq!(one.len(), other.len());
        for (found, wanted) in one.iter().zip(&other) {
            assert_eq!((found.symbol, found.start, found.end), (wanted.symbol, wanted.start, wanted.end));
            assert_near(found.posterior, wanted.posterior);
            assert_near(found.inside.ln(), wanted.inside.ln());
            assert_near(found.outside.ln(), wanted.outside.ln());
        }
        constituents.add(one.len());
    });
}

#[test]
fn entropy_and_spans_match_the_list_of_all_trees() {
    let ambiguous = Tally::at_least(40, "forests of several trees");
    check(150, grammar(3, 7), |cfg| {
        let grammar = cfg.build();
        for forest in all_sentences(4).filter_map(|words| forest_of(&grammar, &spell(&words))) {
            let Some(..60) = forest.value::<Count>().unwrap().to_u64() else { continue };
            let total = forest.value::<Inside>().unwrap().ln();
            let mut entropy = 0.0;
            let mut spans = BTreeMap::new();
            for tree in forest.trees().map(Result::unwrap) {
                let share = (tree.ln_weight() - total).exp();
                entropy -= share * share.ln();
                for node in tree.nodes().filter(|node| node.rule().is_some() && !node.span().is_empty()) {
                    *spans.entry((node.label().to_owned(), node.span().start, node.span().end)).or_insert(0.0) += share;
                }
            }
            assert_near(forest.expectation().unwrap().entropy(), entropy);
            let found = forest.constituents().unwrap();
            assert_eq!(found.len(), spans.len());
            for span in &found {
                assert_near(span.posterior, spans[&(span.symbol.to_owned(), span.start, span.end)]);
            }
            ambiguous.add_if(entropy > 1e-9);
        }
    });
}

#[test]
fn training_never_lowers_the_likelihood() {
    let improved = Tally::at_least(20, "rounds that raised the likelihood");
    check(100, grammar(3, 8), |cfg| {
        let sentences: Vec<_> = all_sentences(3).map(|words| spell(&words)).collect();
        let grammar = cfg.build();
        let Some(first) = unless_divergent(grammar.train(&sentences)) else {
            // Then some sentence has no total, or is expected to have an infinite tree.
            let mut forests = sentences.iter().filter_map(|words| forest_of(&grammar, words));
            return assert!(forests.any(|forest| unless_divergent(forest.expectation()).is_none()));
        };
        // The written weights need not be proper, so the promise holds from the second round on.
        let mut last = first.grammar.train(&sentences).unwrap();
        assert_eq!(last.parsed, first.parsed);
        for _ in 0..3 {
            let next = last.grammar.train(&sentences).unwrap();
            assert!(next.ln_likelihood >= last.ln_likelihood - 1e-9);
            assert_eq!(next.parsed, first.parsed);
            improved.add_if(next.ln_likelihood > last.ln_likelihood + 1e-9);
            last = next;
        }
    });
}

/// Each tree's count must lie within five standard deviations of what its weight asks for. Returns how many
/// different trees were drawn.
fn assert_distribution(samples: impl Iterator<Item = Tree>, total: f64) -> usize {
    const DRAWS: usize = 1500;
    let mut drawn = BTreeMap::new();
    for tree in samples.take(DRAWS) {
        let (count, _) = drawn.entry(key(&tree)).or_insert((0, tree.ln_weight()));
        *count += 1;
    }
    let draws: usize = drawn.values().map(|&(count, _)| count).sum();
    assert_eq!(draws, if total == 0.0 { 0 } else { DRAWS });
    for &(count, ln_weight) in drawn.values() {
        let wanted = DRAWS as f64 * ln_weight.exp() / total;
        assert!((count as f64 - wanted).abs() <= 5.0 * wanted.sqrt() + 4.0, "{count} draws, not about {wanted}");
    }
    drawn.len()
}

/// The numbers of a tree's rules, and of its path's start and arcs. They tell repeated rules and parallel arcs apart.
fn key(tree: &Tree) -> (Vec<usize>, Option<usize>, Vec<usize>) {
    let Certificate { rules, start, arcs, .. } = tree.certificate();
    (rules, start, arcs)
}

#[test]
fn samples_match_the_exact_distribution() {
    let of_forests = Tally::at_least(6, "forests that gave several samples");
    let of_grammars = Tally::at_least(10, "grammars that gave several samples");
    check(60, (grammar(3, 6), automaton(3, 5)), |(cfg, automaton)| {
        let grammar = cfg.build();
        let forest = grammar.intersect(&automaton.build()).unwrap();
        if let Some(expectation) = unless_divergent(forest.expectation()) {
            let trees = assert_distribution(forest.samples(7).map(Result::unwrap), expectation.total().to_f64());
            of_forests.add_if(trees > 1);
        } else if unless_divergent(forest.value::<Inside>()).is_none() {
            assert!(unless_divergent(forest.samples(7).next().unwrap()).is_none());
        }
        let short = all_sentences(3).map(|words| grammar.value(spell(&words)).map(Inside::to_f64));
        if let Some(total) = unless_divergent(short.sum()) {
            let samples = grammar.samples(3, 7).map(Result::unwrap).inspect(|tree| assert!(tree.words().len() <= 3));
            of_grammars.add_if(assert_distribution(samples, total) > 1);
        }
    });
}
