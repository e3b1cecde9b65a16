//! The LR engine beside the chart and brute force.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use semigram::plumbing::{Failure, Feed, Frames, TableParser, Trees, run_chart};
use semigram::semiring::Count;
use semigram::{Document, Error, ErrorKind, Grammar, GrammarBuilder, IntoTokens, Reader};

use crate::oracle::{Cfg, Rule, Symbol, brute_force, spell};
use crate::random::{all_sentences, check, grammar};

/// Each rule, children first, with what it covers; or the error.
pub type Trace = Result<Vec<(usize, Range<usize>)>, String>;

type Reduce<'a> = &'a mut dyn FnMut(usize, Frames<'_>) -> Result<(), Failure>;

/// What the actions of a typed parser would be told by the table, if there is one, and by the chart.
pub fn tracer(builder: &GrammarBuilder) -> impl Fn(&[&str]) -> (Option<Trace>, Trace) + use<> {
    let (table, grammar) = (builder.parse_table(), builder.build().unwrap());
    let lexicon = builder.freeze().lexicon();
    move |words| {
        let terminal = |word: &&str| grammar.terminals().position(|terminal| terminal == *word);
        let source = Feed::new(words.to_vec().into_lazy_tokens(), &lexicon, false, terminal).read_all();
        let parser = table.as_ref().map(|table| TableParser::<false, true> { table, lexicon: &lexicon, entry: 0 });
        let by_table = parser.map(|parser| trace(|reduce| parser.run(&source, &lexicon.lexer, reduce)));
        (by_table, trace(|reduce| run_chart(Trees::Unique, &grammar, &source, reduce)))
    }
}

fn trace(run: impl FnOnce(Reduce<'_>) -> Result<(), Error>) -> Trace {
    let mut steps = Vec::new();
    let outcome = run(&mut |rule, frames| {
        steps.push((rule, frames.whole()));
        Ok(())
    });
    outcome.map(|()| steps).map_err(|error| format!("{:?}", error.kind()))
}

/// The rules keep their numbers.
pub fn builder(grammar: &Grammar) -> GrammarBuilder {
    // Without a weight, a repeated rule would count once.
    let line = |rule: semigram::Rule<'_>| format!("{rule}{}\n", if rule.weight().is_one() { " [1]" } else { "" });
    let rules: String = grammar.rules().map(|rule| line(rule).replace("()", "")).collect();
    Reader::new().grammar(&Document::new(&format!("%start N0\n{rules}"))).unwrap()
}

/// Every nonterminal has rules, and most begin with a word, so many of these are LR(1) and not trivial.
pub fn orderly() -> impl Strategy<Value = Cfg> {
    let symbol = || prop_oneof![(0..2usize).prop_map(Symbol::Word), (0..4usize).prop_map(Symbol::Name)];
    let bodies = (vec(symbol(), 0..=2), vec(symbol(), 0..=3), any::<bool>());
    vec(bodies, 4).prop_map(|heads| {
        let rules = heads.into_iter().enumerate().flat_map(|(head, (one, other, is_led))| {
            let lead = |word, body: Vec<Symbol>| [Symbol::Word(word)].into_iter().chain(body).collect();
            [lead(head % 2, one), if is_led { lead(1 - head % 2, other) } else { other }].map(|body| Rule {
                head,
                body,
                weight: 1.0,
            })
        });
        Cfg { rules: rules.collect() }
    })
}

#[test]
fn both_engines_agree_on_lr_grammars_and_those_are_unambiguous() {
    let (grammars, trees) = (Cell::new(0), Cell::new(0));
    check(700, prop_oneof![grammar(3, 6), orderly()], |cfg| {
        let builder = builder(&cfg.build());
        if builder.parse_table().is_none() {
            return;
        }
        let mut known = BTreeMap::new();
        for (rules, words) in brute_force::derivations(&cfg, 9) {
            assert_eq!(known.insert(words, rules), None, "a string has two trees");
        }
        let traces = tracer(&builder);
        for sentence in all_sentences(5) {
            let (by_table, by_chart) = traces(&spell(&sentence));
            assert_eq!(by_table.as_ref(), Some(&by_chart), "{sentence:?}");
            if let Some(rules) = known.get_mut(&sentence) {
                let mut found: Vec<usize> = by_chart.unwrap().into_iter().map(|step| step.0).collect();
                found.sort_unstable();
                rules.sort_unstable();
                assert_eq!(&found, rules);
                trees.set(trees.get() + 1);
            }
        }
        grammars.set(grammars.get() + 1);
    });
    assert!(grammars.get() > 300 && trees.get() > 500, "{grammars:?} grammars and {trees:?} trees are too few");
}

#[test]
fn ambiguity_is_reported_just_where_it_is() {
    let witnesses = Cell::new(0);
    check(150, prop_oneof![grammar(3, 7), orderly()], |cfg| {
        let grammar = cfg.build();
        let (builder, count) = (builder(&grammar), |words: &[&str]| grammar.value::<Count>(words).unwrap().to_u64());
        let Err(error) = builder.prove_unambiguous() else { return };
        let ErrorKind::Invalid(diagnostics) = error.kind() else { panic!("{error}") };
        if let Some(rest) = diagnostics[0].message().strip_prefix("the grammar is ambiguous: ") {
            let input = rest.strip_prefix('`').map_or("", |rest| rest.split('`').next().unwrap());
            assert!(count(&input.split_whitespace().collect::<Vec<_>>()).is_none_or(|count| count > 1), "{error}");
            witnesses.set(witnesses.get() + 1);
        }
        let traces = tracer(&builder);
        for words in all_sentences(4).map(|sentence| spell(&sentence)) {
            let is_ambiguous = traces(&words).1.is_err_and(|error| error.starts_with("Ambiguous"));
            assert_eq!(is_ambiguous, count(&words).is_none_or(|count| count > 1), "{words:?}");
        }
    });
    assert!(witnesses.get() > 20, "{witnesses:?} witnesses are too few");
}
