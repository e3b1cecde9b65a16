//! The agenda against brute force, the canonical deduction system, and the context-free engine.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use semigram::algebra::LanguageAlgebra;
use semigram::plumbing::{Clause, Element, compile_lcfrs};
use semigram::semiring::{Count, Inside, Viterbi};
use semigram::{Error, Lcfrs};

use super::{Canonical, named};
use crate::intersection::Fingerprint;
use crate::oracle::{Symbol, WORDS, brute_force, spell, written};
use crate::random::{all_sentences, automaton, check, grammar};
use crate::tally::{Tally, unless_divergent};

/// By nonterminal.
const FAN_OUTS: [usize; 4] = [1, 2, 2, 3];

#[derive(Clone, Copy, Debug)]
enum Piece {
    Word(usize),
    Variable(usize, usize),
}

#[derive(Clone, Debug)]
struct Rule {
    head: usize,
    strings: Vec<Vec<Piece>>,
    body: Vec<usize>,
    weight: f64,
}

/// The pieces of each rule are shuffled, and cut at random places.
fn rules() -> impl Strategy<Value = Vec<Rule>> {
    let rule = |heads: std::ops::Range<usize>, ranks: std::ops::Range<usize>| {
        (heads, vec(0..FAN_OUTS.len(), ranks), vec(0..WORDS.len(), 0..3)).prop_flat_map(|(head, body, words)| {
            let variables = body
                .iter()
                .enumerate()
                .flat_map(|(at, &it)| (0..FAN_OUTS[it]).map(move |string| Piece::Variable(at, string)));
            let pieces: Vec<Piece> = variables.chain(words.into_iter().map(Piece::Word)).collect();
            (Just(pieces).prop_shuffle(), vec(any::<Index>(), FAN_OUTS[head] - 1)).prop_map(
                move |(mut pieces, cuts)| {
                    let mut strings: Vec<_> =
                        cuts.iter().map(|cut| pieces.split_off(cut.index(pieces.len() + 1))).collect();
                    strings.push(pieces);
                    Rule { head, strings, body: body.clone(), weight: 1.0 }
                },
            )
        })
    };
    (rule(0..1, 1..3), vec(rule(0..4, 0..1), 2..6), vec(rule(0..4, 1..3), 1..4))
        .prop_map(|(top, leaves, others)| [vec![top], leaves, others].concat())
}

fn build(rules: &[Rule]) -> Lcfrs {
    let variable = |argument: usize, string| named("x", argument * 10 + string);
    let element = |piece: &Piece| match *piece {
        Piece::Word(word) => Element::Word(WORDS[word].to_owned()),
        Piece::Variable(argument, string) => Element::Variable(variable(argument, string)),
    };
    let clause = |rule: &Rule| {
        let pieces = || rule.strings.iter().flatten();
        let strings =
            |at| pieces().filter(move |piece| matches!(piece, Piece::Variable(argument, _) if *argument == at));
        let used =
            |(at, &symbol)| (named("N", symbol), (0..strings(at).count()).map(|string| variable(at, string)).collect());
        Clause {
            head: named("N", rule.head),
            strings: rule.strings.iter().map(|string| string.iter().map(element).collect()).collect(),
            body: rule.body.iter().enumerate().map(used).collect(),
            weight: written(rule.weight),
        }
    };
    let (lcfrs, diagnostics) = compile_lcfrs(Some(&named("N", 0)), &rules.iter().map(clause).collect::<Vec<_>>());
    lcfrs.unwrap_or_else(|| panic!("{diagnostics:?}"))
}

/// Every derivation of up to `most` rules: those in preorder, and the strings that it spells.
fn derive(rules: &[Rule], symbol: usize, most: usize) -> Vec<(Vec<usize>, Vec<Vec<usize>>)> {
    let mut found = Vec::new();
    for (number, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.head == symbol && most > 0) {
        let mut partial = vec![(vec![number], Vec::new())];
        for &child in &rule.body {
            let extend = |(used, below): (Vec<usize>, Vec<_>)| {
                let children = derive(rules, child, most - used.len()).into_iter();
                children.map(move |(more, strings)| ([&used[..], &more].concat(), [&below[..], &[strings]].concat()))
            };
            partial = partial.into_iter().flat_map(extend).collect();
        }
        found.extend(partial.into_iter().map(|(used, below)| {
            let piece = |piece: &Piece| match *piece {
                Piece::Word(word) => vec![word],
                Piece::Variable(argument, string) => below[argument][string].clone(),
            };
            (used, rule.strings.iter().map(|string| string.iter().flat_map(piece).collect()).collect())
        }));
    }
    found
}

/// With each rule and arc weighing a half, the derivations come by size.
#[test]
fn derivations_are_the_pairs_of_a_tree_and_a_path_that_brute_force_finds() {
    const LARGEST: usize = 7;
    /// A case with more takes too long to list.
    const MOST_PAIRS: usize = 200;
    let listed = Tally::at_least(3_001, "derivations");
    check(500, (rules(), automaton(3, 6)), |(mut rules, mut automaton)| {
        for rule in rules.iter_mut() {
            rule.weight = 0.5;
        }
        for arc in automaton.arcs.iter_mut() {
            arc.weight = 0.5;
        }
        for weight in automaton.starts.iter_mut().chain(&mut automaton.finals) {
            *weight = weight.ceil().min(1.0);
        }
        let mut wanted = Vec::new();
        for (used, strings) in derive(&rules, 0, LARGEST) {
            let paths = brute_force::paths(&automaton, &strings[0], LARGEST - used.len());
            wanted.extend(paths.into_iter().map(|path| (used.len() + path.1.len(), used.clone(), spell(&strings[0]))));
            if wanted.len() > MOST_PAIRS {
                return;
            }
        }
        let lcfrs = build(&rules);
        let found = lcfrs.derivations(&automaton.build()).unwrap().ranked().map(|derivation| {
            let derivation = derivation.unwrap();
            let used = derivation.rules().map(|rule| rule.index()).collect();
            ((derivation.ln_weight() / 0.5_f64.ln()).round() as usize, used, lcfrs.words(&derivation).unwrap())
        });
        let mut found: Vec<_> = found.take_while(|found| found.0 <= LARGEST).collect();
        found.sort();
        wanted.sort();
        assert_eq!(found, wanted);
        listed.add(found.len());
    });
}

#[test]
fn the_agenda_agrees_with_the_canonical_deduction_system_on_sentences() {
    let accepted = Tally::at_least(151, "accepted sentences");
    check(100, rules(), |rules| {
        let lcfrs = build(&rules);
        for words in all_sentences(4).map(|words| spell(&words)) {
            let canonical = Canonical(&lcfrs).deduce(lcfrs.grammar(), vec![&words[..]]).unwrap();
            let found = lcfrs.deduce(lcfrs.grammar(), vec![&words[..]]).unwrap();
            assert_eq!(found.value::<Count>().unwrap(), canonical.value().unwrap(), "{words:?}");
            accepted.add_if(!found.is_empty());
        }
    });
}

#[test]
fn a_fan_out_of_one_agrees_with_the_context_free_engine() {
    let with_sums = Tally::at_least(200, "sums over forests that are not empty");
    let assert_same = |found: Result<f64, Error>, wanted: Result<f64, Error>| match (
        unless_divergent(found),
        unless_divergent(wanted),
    ) {
        (Some(found), Some(wanted)) => {
            assert!(found == wanted || (found - wanted).abs() < 1e-6, "{found} is not {wanted}");
            with_sums.add_if(wanted.is_finite());
        }
        (found, wanted) => assert_eq!(found, wanted),
    };
    check(1000, (grammar(3, 7), automaton(4, 7), vec(0..2_usize, 0..6)), |(cfg, automaton, words)| {
        let rule = |rule: &crate::oracle::Rule| {
            let mut body = Vec::new();
            let piece = |symbol: &Symbol| match *symbol {
                Symbol::Word(word) => Piece::Word(word),
                Symbol::Name(name) => {
                    body.push(name);
                    Piece::Variable(body.len() - 1, 0)
                }
            };
            Rule { head: rule.head, strings: vec![rule.body.iter().map(piece).collect()], body, weight: rule.weight }
        };
        let lcfrs = build(&cfg.rules.iter().map(rule).collect::<Vec<_>>());
        let grammar = cfg.build();
        let wfsa = automaton.build();
        let found = lcfrs.derivations(&wfsa).unwrap();
        let wanted = grammar.intersect(&wfsa).unwrap();
        assert_eq!(found.value::<Count>().unwrap(), wanted.value().unwrap());
        assert_eq!(found.value::<Fingerprint>().ok(), wanted.value().ok());
        assert_same(found.value().map(Inside::ln), wanted.value().map(Inside::ln));
        assert_same(found.value().map(Viterbi::ln), wanted.value().map(Viterbi::ln));
        let found = lcfrs.derivations(spell(&words)).unwrap();
        assert_eq!(found.value::<Count>().unwrap(), grammar.value(spell(&words)).unwrap());
    });
}
