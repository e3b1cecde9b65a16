//! What a writer writes reads back with the same weight for every string, whatever the names.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use semigram::semiring::{Count, Inside, Weight};
use semigram::{Document, Format, Grammar, Reader, State, Symbol, Wfsa};

use crate::random::check;
use crate::tally::{Tally, unless_divergent};

const NAMES: [&str; 12] =
    ["S", "X*", "X_star", "X_star_2", "X *", "S(q0, q1)", "S<q0-q1>", "a->b", "", "%start", "# 'é\"\n", "-"];
const QUOTED_WORDS: [&str; 10] = ["a", "o'clock", "\"", "two words", "#", "|", "[0.5]", "\\", "->", "<eps>"];
const BARE_WORDS: [&str; 9] = ["a", "0", "1", "0.5", "Infinity", "'\"", "#", "<s>", "ε"];

fn weight() -> impl Strategy<Value = Weight> + Clone {
    let plain = ["0", "1", "1", "0.25", "12.5", "300", "1/3", "2.5e-30", "1e-700"].map(|it| it.parse().unwrap());
    let costs = ["0", "2", "-1.5", "2/3", "1600", "-900"].map(|cost| Weight::parse_cost(cost).unwrap());
    select([&plain[..], &costs[..]].concat())
}

#[track_caller]
fn assert_same(one: Weight, other: Weight) {
    assert!(one.ln() == other.ln() || (one.ln() - other.ln()).abs() < 1e-12, "{one:?} became {other:?}");
}

#[test]
fn a_grammar_reads_back_rule_for_rule() {
    let rule = (0..4_usize, vec((0..7_usize, 0..6_u8), 0..=3), weight());
    let case = (subsequence(&NAMES[..], 4), subsequence(&QUOTED_WORDS[..], 3), vec(rule, 1..=6), any::<bool>());
    check(400, case, |(names, words, rules, is_weighted)| {
        let mut builder = Grammar::builder();
        for (head, body, weight) in rules {
            let mut symbol = |(which, sugar): (usize, u8)| {
                let plain =
                    if which < 4 { builder.nonterminal(names[which]) } else { builder.terminal(words[which - 4]) };
                match sugar {
                    0 => builder.star(plain),
                    1 => builder.separated_plus(plain, plain),
                    _ => plain,
                }
            };
            let body: Vec<_> = body.into_iter().map(&mut symbol).collect();
            builder.rule(names[head], body, if is_weighted { weight } else { Weight::ONE });
        }
        for (name, word) in names.iter().zip(words.iter().cycle()) {
            let word = builder.terminal(word);
            builder.rule(name, [word], Weight::ONE);
        }
        let grammar = builder.start(names[3]).build().unwrap();
        let back: Grammar = grammar.to_text(Format::Nltk).unwrap().parse().unwrap();

        assert_eq!(back.rules().len(), grammar.rules().len());
        let mut renamed = vec![(grammar.start(), back.start())];
        for (rule, copy) in grammar.rules().zip(back.rules()) {
            assert_same(rule.weight(), copy.weight());
            assert_eq!(rule.body().len(), copy.body().len());
            renamed.push((rule.head(), copy.head()));
            for symbols in rule.body().zip(copy.body()) {
                match symbols {
                    (Symbol::Nonterminal(old), Symbol::Nonterminal(new)) => renamed.push((old, new)),
                    (old, new) => assert_eq!(old, new),
                }
            }
        }
        for (old, new) in &renamed {
            assert!(renamed.iter().all(|other| (*old == other.0) == (*new == other.1)), "{renamed:?}");
        }
        let count = |grammar: &Grammar| grammar.value::<Count>(&words[..2]).unwrap().to_string();
        assert_eq!(count(&back), count(&grammar));
    });
}

type Walk<'a> = (Vec<(Option<&'a str>, Option<&'a str>)>, f64);

/// The labels and the log weight of every path of up to four arcs from `starts`, sorted.
fn walks<'a>(starts: impl Iterator<Item = (State<'a>, Weight)>) -> Vec<Walk<'a>> {
    let mut open: Vec<_> = starts.map(|(state, weight)| (state, Vec::new(), weight.ln())).collect();
    let mut done = Vec::new();
    while let Some((state, labels, ln)) = open.pop() {
        for arc in state.arcs().filter(|_| labels.len() < 4) {
            let longer = [&labels[..], &[(arc.word(), arc.output())]].concat();
            open.push((arc.target(), longer, ln + arc.weight().ln()));
        }
        done.extend((!state.final_weight().is_zero()).then(|| (labels, ln + state.final_weight().ln())));
    }
    done.sort_by(|one, other| one.partial_cmp(other).unwrap());
    done
}

#[test]
fn an_automaton_reads_back_path_for_path() {
    let paths = Tally::at_least(1_000, "paths read back");
    let word = || proptest::option::weighted(0.8, select(&BARE_WORDS[..]));
    let arc = (0..4_usize, 0..4_usize, word(), word(), weight());
    let ends = || vec(prop_oneof![Just(Weight::ZERO), Just(Weight::ONE), weight()], 1..=4);
    check(600, (vec(arc, 0..=6), ends(), ends(), any::<bool>()), |(arcs, starts, finals, is_transducer)| {
        let mut builder = Wfsa::builder();
        for (source, target, input, output, weight) in arcs {
            let output = if is_transducer { output } else { input };
            builder.transducer_arc(NAMES[source], NAMES[target], input, output, weight);
        }
        NAMES.iter().zip(starts).for_each(|(state, weight)| _ = builder.start(state, weight));
        NAMES.iter().zip(finals).for_each(|(state, weight)| _ = builder.accept(state, weight));
        let automaton = builder.build().unwrap();
        let (text, wanted) = (Document::new(&automaton.to_text(Format::Att).unwrap()), walks(automaton.starts()));
        let has_new_start = !matches!(automaton.starts().collect::<Vec<_>>()[..], [(_, weight)] if weight.is_one());

        for reader in [Reader::new(), Reader::new().input_symbols(Document::new(&automaton.symbol_table().unwrap()))] {
            let back = reader.automaton(&text).unwrap().build().unwrap();
            let first_arcs = back.starts().flat_map(|(start, _)| start.arcs());
            let found = if has_new_start {
                walks(
                    first_arcs
                        .inspect(|arc| assert_eq!(arc.word().or(arc.output()), None))
                        .map(|it| (it.target(), it.weight())),
                )
            } else {
                walks(back.starts())
            };
            assert_eq!(found.len(), wanted.len());
            paths.add(found.len());
            for (found, wanted) in found.iter().zip(&wanted) {
                assert!(found.0 == wanted.0 && (found.1 - wanted.1).abs() < 1e-10, "{wanted:?} became {found:?}");
            }
        }
    });
}

/// Every string of up to three words.
fn strings<'a>(words: &[&'a str]) -> Vec<Vec<&'a str>> {
    let mut all = vec![Vec::new()];
    for at in 0..1 + words.len() + words.len().pow(2) {
        let longer: Vec<_> = words.iter().map(|&word| [&all[at][..], &[word]].concat()).collect();
        all.extend(longer);
    }
    all
}

/// Returns whether the value is finite and not zero.
#[track_caller]
fn assert_same_value(one: Result<Inside, semigram::Error>, other: Result<Inside, semigram::Error>) -> bool {
    let [one, other] = [one, other].map(|value| unless_divergent(value).map_or(f64::INFINITY, Inside::ln));
    assert!(one == other || (one - other).abs() < 1e-9, "{one} became {other}");
    one.is_finite()
}

#[test]
fn jsgf_keeps_the_weight_of_every_string_or_asks_for_shares() {
    const WORDS: [&str; 10] = ["a", "\"", "\\", "\\\"", "<NULL>", "/*", "/1/", "public", "{;", "“é"];
    let weighed = Tally::at_least(200, "strings of JSGF grammars");
    let weight = select(["0", "1", "1", "1", "0.25", "1/3", "2.5e-30"].map(|it| it.parse().unwrap()).to_vec());
    let rule = (0..3_usize, vec(0..5_usize, 0..=3), weight);
    let names = subsequence([&NAMES[..], &["NULL", "VOID", "a.b"]].concat(), 3);
    check(300, (names, subsequence(&WORDS[..], 2), vec(rule, 1..=5)), |(names, words, rules)| {
        let mut builder = Grammar::builder();
        let endings = (0..3).map(|head| (head, vec![3 + head % 2], Weight::ONE));
        for (head, body, weight) in rules.into_iter().chain(endings) {
            let symbol =
                |at: usize| if at < 3 { builder.nonterminal(names[at]) } else { builder.terminal(words[at - 3]) };
            let body: Vec<_> = body.into_iter().map(symbol).collect();
            builder.rule(names[head], body, weight);
        }
        let mut grammar = builder.build().unwrap();
        if let Err(refusal) = grammar.to_text(Format::Jsgf) {
            assert!(refusal.to_string().contains("`normalise`"), "{refusal}");
            let Ok(normalised) = grammar.normalise() else {
                return assert!(unless_divergent(grammar.total::<Inside>()).is_none());
            };
            grammar = normalised;
        }
        let text = Document::new(&grammar.to_text(Format::Jsgf).unwrap());
        let back = Reader::new().format(Format::Jsgf).grammar(&text).unwrap().build().unwrap();
        for string in &strings(&words) {
            weighed.add_if(assert_same_value(grammar.value(string), back.value(string)));
        }
    });
}

#[test]
fn an_fsg_keeps_the_weight_of_every_string() {
    let weighed = Tally::at_least(200, "strings of FSGs");
    let weight = || select(["0", "1", "0.25", "1/3", "2.5e-30"].map(|it| it.parse().unwrap()).to_vec());
    let arc = (0..3_usize, 0..3_usize, proptest::option::weighted(0.8, 0..2_usize), weight());
    let case = (subsequence(&BARE_WORDS[..], 2), vec(arc, 0..=6), vec((weight(), weight()), 1..=3));
    check(200, case, |(words, arcs, ends)| {
        let mut builder = Wfsa::builder();
        for (source, target, word, weight) in arcs {
            builder.arc(NAMES[source], NAMES[target], word.map(|at| words[at]), weight);
        }
        NAMES.iter().zip(ends).for_each(|(state, (start, end))| _ = builder.start(state, start).accept(state, end));
        let automaton = builder.build().unwrap();
        let text = Document::new(&automaton.to_text(Format::Fsg).unwrap());
        let back = Reader::new().format(Format::Fsg).automaton(&text).unwrap().build().unwrap();
        for string in &strings(&words) {
            weighed.add_if(assert_same_value(automaton.value(string), back.value(string)));
        }
    });
}
