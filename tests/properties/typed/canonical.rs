//! The tables beside Knuth's canonical LR(1) construction, written as the textbook has it.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;
use semigram::semiring::Weight;
use semigram::{Grammar, GrammarBuilder};

use crate::random::check;

/// A head and a body. Nonterminals are capitals, and `S` is the start symbol.
pub type Rule = (char, String);

pub fn builder(rules: &[Rule]) -> GrammarBuilder {
    let mut builder = Grammar::builder();
    builder.start("S");
    for (head, body) in rules {
        let symbol = |letter: char| match letter.is_uppercase() {
            true => builder.nonterminal(&letter.to_string()),
            false => builder.terminal(&letter.to_string()),
        };
        let body: Vec<_> = body.chars().map(symbol).collect();
        builder.rule(&head.to_string(), body, Weight::ONE);
    }
    builder
}

/// Whether the grammar is LR(1). Each nonterminal must derive some string.
pub fn is_lr1(rules: &[Rule]) -> bool {
    let rules: Vec<(char, Vec<char>)> =
        [('$', "S".to_owned())].iter().chain(rules).map(|(head, body)| (*head, body.chars().collect())).collect();
    // `None` stands for ε.
    let mut firsts: BTreeMap<char, BTreeSet<Option<char>>> = BTreeMap::new();
    let first = |firsts: &BTreeMap<char, BTreeSet<Option<char>>>, symbols: &[char]| {
        let mut found = BTreeSet::from([None]);
        for symbol in symbols {
            if found.remove(&None) {
                match symbol.is_uppercase() {
                    true => found.extend(firsts.get(symbol).into_iter().flatten()),
                    false => _ = found.insert(Some(*symbol)),
                }
            }
        }
        found
    };
    for _ in 0..=rules.len() {
        for (head, body) in &rules {
            let found = first(&firsts, body);
            firsts.entry(*head).or_default().extend(found);
        }
    }

    // An item is a rule, a dot and a lookahead.
    let mut kernels = vec![BTreeSet::from([(0, 0, '.')])];
    let mut seen = BTreeSet::new();
    while let Some(mut items) = kernels.pop() {
        if !seen.insert(items.clone()) {
            continue;
        }
        let mut open: Vec<(usize, usize, char)> = items.iter().copied().collect();
        let mut successors: BTreeMap<char, BTreeSet<_>> = BTreeMap::new();
        let mut reduced_on = Vec::new();
        while let Some((rule, dot, lookahead)) = open.pop() {
            let Some((next, rest)) = rules[rule].1[dot..].split_first() else {
                reduced_on.push(lookahead);
                continue;
            };
            successors.entry(*next).or_default().insert((rule, dot + 1, lookahead));
            for follower in first(&firsts, rest) {
                let predicted = (0..rules.len()).filter(|&inner| rules[inner].0 == *next);
                open.extend(
                    predicted.map(|inner| (inner, 0, follower.unwrap_or(lookahead))).filter(|&it| items.insert(it)),
                );
            }
        }
        let mut claimed: BTreeSet<char> = successors.keys().copied().collect();
        if !reduced_on.into_iter().all(|token| claimed.insert(token)) {
            return false;
        }
        kernels.extend(successors.into_values());
    }
    true
}

/// Nonterminals with the same words in many contexts, which is where merging states can do harm.
fn twins() -> impl Strategy<Value = Vec<Rule>> {
    let crossed = subsequence(vec!["aAc", "aBd", "bBc", "bAd"], 3..=4);
    (crossed, vec("[ab][AB][cd]", 0..=1), vec("e[AB]|eC|C", 0..=1), "|f|fS").prop_map(|(crossed, other, more, last)| {
        let mut rules: Vec<Rule> =
            crossed.into_iter().map(str::to_owned).chain(other).map(|body| ('S', body)).collect();
        rules.extend([('A', "e".to_owned()), ('B', "e".to_owned()), ('C', last)]);
        rules.extend(['A', 'B'].into_iter().zip(more));
        rules
    })
}

#[test]
fn there_are_tables_just_for_the_lr1_grammars() {
    let beyond_lalr = Cell::new(0);
    let general = (vec(("[SAB]", "[abcSAB]{0,3}"), 1..=4), ["[abc]{0,2}"; 3]).prop_map(|(rules, ends)| {
        let rules = rules.into_iter().map(|(head, body)| (head.chars().next().unwrap(), body));
        ['S', 'A', 'B'].into_iter().zip(ends).chain(rules).collect()
    });
    check(400, prop_oneof![twins(), general], |rules: Vec<Rule>| {
        let mut builder = builder(&rules);
        let has_table = builder.parse_table().is_some();
        assert_eq!(has_table, is_lr1(&rules), "{rules:?}");
        // With reduce/reduce conflicts declared the states stay merged, so the count is that of LALR(1).
        if has_table && (1..=2).any(|count| builder.expect_conflicts(0, count).conflicts(0).is_ok()) {
            beyond_lalr.set(beyond_lalr.get() + 1);
        }
    });
    assert!(beyond_lalr.get() > 20, "{beyond_lalr:?} grammars that need a split are too few");
}
