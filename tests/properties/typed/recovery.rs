//! Error recovery on both engines, beside a search that tries every sequence of edits.

use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use semigram::plumbing::{
    Failure, Feed, Frames, Recovery, RecoveryTables, TableParser, Trees, recover_chart, run_chart,
};
use semigram::{Error, Grammar, GrammarBuilder, IntoTokens, Limits, Recovered};

use super::engines::{builder, orderly};
use crate::oracle::{WORDS, spell};
use crate::random::{all_sentences, check, grammar};
use crate::tally::Tally;

/// A repair holds if so many tokens fit after it.
const SHIFTS: usize = 3;
/// The slow search tries no more edits than this.
const MOST_EDITS: usize = 4;

/// Each rule that the actions are told of, with what it covers.
type Trace = Vec<(usize, Range<usize>)>;

type Actions<'a> = &'a mut dyn FnMut(usize, Frames<'_>) -> Result<(), Failure>;

fn traced(run: impl FnOnce(&mut Vec<Error>, Actions<'_>) -> Result<(), Error>) -> Recovered<Trace> {
    let mut errors = Vec::new();
    let mut trace = Trace::new();
    let outcome = run(&mut errors, &mut |rule, frames| {
        trace.push((rule, frames.whole()));
        Ok(())
    });
    Recovered::new(outcome.map(|()| Some(trace)), errors)
}

/// What the macro would write for rules without values.
fn recovery_tables(builder: &GrammarBuilder) -> RecoveryTables {
    let model = builder.freeze();
    RecoveryTables {
        texts: model.terminals.iter().map(str::bytes).collect(),
        penalties: model.terminals.iter().map(|_| 1).collect(),
        written_as: (0..model.rule_count() as u32).collect(),
        bodies: model.rule_ids().map(|rule| model.bodies.get(rule).map(|_| Default::default())).collect(),
        error_values: model.rule_ids().map(|_| None).collect(),
    }
}

fn recovery<'a>(tables: &'a RecoveryTables, errors: &'a mut Vec<Error>) -> Recovery<'a> {
    Recovery { tables, can_invent: |_| true, limits: Limits::DEFAULT, errors }
}

fn repaired<'a>(words: &[&'a str], errors: &'a [Error]) -> Vec<&'a str> {
    let mut result = Vec::new();
    let mut copied = 0;
    for edit in errors.iter().flat_map(Error::repair) {
        result.extend(&words[copied..edit.span.start]);
        assert_eq!(edit.span.len(), usize::from(edit.removed.is_some()));
        result.extend(edit.inserted.as_ref().map(|_| edit.text.as_str()));
        copied = edit.span.end;
    }
    result.extend(&words[copied..]);
    result
}

/// Whether at most so many edits, the first one here, make a repair that holds.
fn has_repair(grammar: &Grammar, read: &[&str], rest: &[&str], edits: usize) -> bool {
    let Some(fewer) = edits.checked_sub(1) else { return false };
    let mut edited: Vec<(Vec<&str>, &[&str])> = Vec::from_iter(rest.get(1..).map(|rest| (read.to_vec(), rest)));
    for word in WORDS {
        for rest in [Some(rest), rest.get(1..)].into_iter().flatten() {
            edited.push(([read, &[word]].concat(), rest));
        }
    }
    for (read, rest) in edited {
        for kept in 0..=SHIFTS.min(rest.len()) {
            let read = [&read, &rest[..kept]].concat();
            let Ok(prefix) = grammar.prefix(&read) else { break };
            let holds = kept == SHIFTS || (kept == rest.len() && prefix.is_sentence());
            if holds || has_repair(grammar, &read, &rest[kept..], fewer) {
                return true;
            }
        }
    }
    false
}

#[test]
fn repairs_are_cheapest_and_give_sentences_on_both_engines() {
    let on_tables = Tally::at_least(1000, "inputs with errors on tables");
    let on_chart_alone = Tally::at_least(200, "inputs with errors for grammars that have no table");
    let correct = Tally::at_least(100, "correct inputs");
    let dear = Tally::at_least(300, "repairs of several edits that were shown to be cheapest");
    let several = Tally::at_least(20, "inputs with several errors");
    let long = vec(vec(0..WORDS.len(), 5..14), 8);
    check(160, (prop_oneof![grammar(3, 6), orderly(), orderly()], long), |(cfg, long)| {
        let builder = builder(&cfg.build());
        let grammar = builder.build().unwrap();
        if grammar.is_empty() {
            return;
        }
        let (lr, lexicon, tables) = (builder.table(0).ok(), builder.freeze().lexicon(), recovery_tables(&builder));
        for words in all_sentences(3).chain(long).map(|sentence| spell(&sentence)) {
            let terminal = |word: &&str| grammar.terminals().position(|terminal| terminal == *word);
            let source = Feed::new(words.clone().into_lazy_tokens(), &lexicon, true, terminal).read_all();
            let plain = traced(|_, actions| run_chart(Trees::Best, &grammar, &source, actions));
            let Recovered { value, errors, .. } = traced(|errors, actions| {
                recover_chart(&grammar, &lexicon, &source, recovery(&tables, errors), actions)
            });
            if let Some(lr) = &lr {
                let parser = TableParser::<false, true> { table: &lr.table, lexicon: &lexicon, entry: 0 };
                let other = traced(|errors, actions| {
                    parser.recover(&source, &lexicon.lexer, &lr.kernels, recovery(&tables, errors), actions)
                });
                assert_eq!((&other.value, format!("{:?}", other.errors)), (&value, format!("{errors:?}")), "{words:?}");
            }
            let Some(first) = plain.errors.first() else {
                assert!(errors.is_empty() && value == plain.value, "{words:?}");
                correct.add(1);
                continue;
            };
            if lr.is_some() { &on_tables } else { &on_chart_alone }.add(1);
            several.add_if(errors.len() > 1);
            assert_eq!(format!("{:?}", errors[0].kind()), format!("{:?}", first.kind()));

            // The actions ran once, on a best tree of the repaired words.
            let sentence = repaired(&words, &errors);
            let mut rules: Vec<usize> = value.unwrap().into_iter().map(|(rule, _)| rule).collect();
            let best = grammar.parse(&sentence).unwrap().best().unwrap().unwrap();
            let mut expected: Vec<usize> = best.rules().map(|rule| rule.index()).collect();
            rules.sort_unstable();
            expected.sort_unstable();
            assert_eq!(rules, expected, "{words:?} as {sentence:?}");

            let (read, rest) = words.split_at(first.location().unwrap().span().start);
            let fewer = (errors[0].repair().len() - 1).min(MOST_EDITS);
            assert!(!has_repair(&grammar, read, rest, fewer), "{words:?}: {errors:?}");
            dear.add_if(fewer > 0);
        }
    });
}
