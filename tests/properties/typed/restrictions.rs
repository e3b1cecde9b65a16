//! `!X` beside a filter on the trees of the grammar without it, and yacc's way on every engine.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use semigram::plumbing::{Associativity, YaccLevel};
use semigram::semiring::Weight;
use semigram::{Grammar, GrammarBuilder};

use super::trees::{assert_engines_agree, by_chart};
use crate::random::check;

const WORDS: [&str; 3] = ["a", "b", "c"];

/// Nonterminals are capitals.
#[derive(Clone, Debug)]
struct Rule {
    head: String,
    body: String,
    forbidden: String,
}

/// Each nonterminal derives some string. None derives itself alone, since a body that can be empty, or is one
/// nonterminal, has only later ones.
fn rules(forbidden: &'static str) -> impl Strategy<Value = Vec<Rule>> {
    let rule = move |head: &'static str, body: &'static str| {
        (head, body, forbidden).prop_map(|(head, body, forbidden)| Rule { head, body, forbidden })
    };
    let first = [rule("S", "[abc]?A?B?"), rule("A", "[abc]?B?B?"), rule("B", "[abc]?")];
    let more = vec(rule("[SSAB]", "[SAB]?[SAB]?[abc][SAB]?[SAB]?|[abc][SAB][abc][SAB]"), 1..=4);
    (first, more).prop_map(|(first, more)| first.into_iter().chain(more).collect())
}

fn builder(rules: &[Rule]) -> GrammarBuilder {
    let mut builder = Grammar::builder();
    for rule in rules {
        let mut symbol = |letter: char| match letter.is_uppercase() {
            true => builder.nonterminal(&letter.to_string()),
            false => builder.terminal(&letter.to_string()),
        };
        let body: Vec<_> = rule.body.chars().map(&mut symbol).collect();
        let forbidden: Vec<_> = rule.forbidden.chars().map(&mut symbol).collect();
        builder.rule(&rule.head, body, Weight::ONE).not_before(&forbidden);
    }
    builder
}

/// A sentence of the rules without their restrictions. When the choices run out, each head takes its first rule.
fn sentence(rules: &[Rule], choices: &[Index]) -> String {
    let mut text = "S".to_owned();
    let mut choices = choices.iter();
    while let Some(at) = text.find(char::is_uppercase) {
        let own: Vec<&Rule> = rules.iter().filter(|rule| rule.head == text[at..=at]).collect();
        text.replace_range(at..=at, &choices.next().map_or(own[0], |choice| own[choice.index(own.len())]).body);
    }
    text
}

/// Every way in which `symbols` derive `text[start..end]`, with no rule just before what it forbids.
fn brute_force(rules: &[Rule], symbols: &str, text: &str, start: usize, end: usize) -> Vec<String> {
    let Some(first) = symbols.chars().next() else { return vec![String::new(); usize::from(start == end)] };
    let rest = &symbols[1..];
    let mut found = Vec::new();
    let words_in_rest = rest.matches(char::is_lowercase).count();
    for middle in start..(end + 1).saturating_sub(words_in_rest) {
        let mut firsts = Vec::new();
        if text[start..middle] == symbols[..1] {
            firsts.push(format!(" {first}"));
        }
        for rule in rules.iter().filter(|rule| rule.head == symbols[..1]) {
            if !text[middle..].starts_with(|next| rule.forbidden.contains(next)) {
                let bodies = brute_force(rules, &rule.body, text, start, middle);
                firsts.extend(bodies.iter().map(|body| format!(" ({first}@{start}{body})")));
            }
        }
        if !firsts.is_empty() {
            for rest in brute_force(rules, rest, text, middle, end) {
                found.extend(firsts.iter().map(|first| format!("{first}{rest}")));
            }
        }
    }
    found
}

#[test]
fn a_restriction_removes_the_same_trees_in_every_engine() {
    let removed = Cell::new(0);
    let cured = Cell::new(0);
    let from_tables = Cell::new(0);
    check(220, (rules("|[abc]|[abc]{2}"), vec(vec(any::<Index>(), 0..5), 16)), |(rules, choices)| {
        let unrestricted: Vec<Rule> =
            rules.iter().map(|rule| Rule { forbidden: String::new(), ..rule.clone() }).collect();
        let builder = builder(&rules);
        let grammar = builder.build();
        let texts: BTreeSet<String> = choices.iter().map(|choices| sentence(&rules, choices)).collect();
        for text in texts.iter().filter(|text| text.len() <= 4) {
            let mut expected = brute_force(&rules, "S", text, 0, text.len());
            expected.sort();
            let all = brute_force(&unrestricted, "S", text, 0, text.len());
            removed.set(removed.get() + all.len() - expected.len());
            let words: Vec<&str> = text.split_inclusive(|_| true).collect();
            // A grammar that is left with no sentence is refused.
            match grammar.as_ref().map_or(Some(Vec::new()), |grammar| by_chart(grammar, &words)) {
                Some(trees) => assert_eq!(trees, expected, "{text:?} in {rules:?}"),
                None => assert!(expected.len() > 50),
            }
        }
        if grammar.is_ok() {
            from_tables.set(from_tables.get() + assert_engines_agree(&builder, &WORDS, 3));
            if builder.parse_table().is_some() && self::builder(&unrestricted).parse_table().is_none() {
                cured.set(cured.get() + 1);
            }
        }
    });
    let counts = [removed.get(), cured.get(), from_tables.get()];
    assert!(counts[0] > 200 && counts[1] > 8 && counts[2] > 100, "{counts:?} are too few");
}

#[test]
fn yaccs_way_leaves_the_same_trees_in_every_engine() {
    let settled = Cell::new(0);
    let from_tables = Cell::new(0);
    let associativity =
        select(vec![Some(Associativity::Left), Some(Associativity::Right), Some(Associativity::Neither), None]);
    let level = (0..2_usize, associativity).prop_map(|(height, associativity)| YaccLevel { height, associativity });
    check(200, (rules("||||[abc]"), vec(level, 0..=3)), |(rules, levels)| {
        let mut builder = builder(&rules);
        let has_conflicts = builder.parse_table().is_none();
        for (word, level) in WORDS.into_iter().zip(levels) {
            let terminal = builder.terminal(word);
            builder.token_level(terminal, level);
        }
        let counts = builder.rule_level(None).conflicts(0).unwrap().counts;
        builder.expect_conflicts(counts.shift_reduce, counts.reduce_reduce);
        // The states that stay merged may have other conflicts, and settling may leave no sentence.
        if builder.conflicts(0).is_ok() && builder.build().is_ok() {
            let trees = assert_engines_agree(&builder, &WORDS, 4);
            settled.set(settled.get() + usize::from(has_conflicts && trees > 0));
            from_tables.set(from_tables.get() + trees);
        }
    });
    assert!(settled.get() > 40 && from_tables.get() > 400, "{settled:?} and {from_tables:?} are too few");
}
