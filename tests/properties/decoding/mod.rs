//! Token masks and budgets, on random grammars, lexers and vocabularies.

mod lexers;
mod oracle;

use std::cell::Cell;

use proptest::prelude::*;
use semigram::{Grammar, Limit, Limits, grammar};

use self::lexers::{LETTERS, language};
use self::oracle::{Oracle, Tallies, is_limit};
use crate::random::{self, check};

#[test]
fn masks_are_exact_where_text_is_split_at_white_space() {
    let tallies = Tallies::at_least(50);
    check(40, (random::grammar(3, 7), any::<u64>()), |(cfg, seed)| {
        Oracle::new(&cfg.build(), &["a", "b", " ", "\u{2003}"], 4).check(seed, &tallies).unwrap();
    });
}

/// Gives how many cases ran into a limit.
fn check_random_lexers(cases: u32, longest: usize, is_contextual: bool, has_immediate_token: bool) -> u32 {
    let tallies = Tallies::at_least(cases as usize);
    let undecided = Cell::new(0);
    check(cases, (language(has_immediate_token), any::<u64>()), |(language, seed)| {
        let Some(grammar) = language.build(is_contextual) else { return };
        match Oracle::new(&grammar, &LETTERS, longest).check(seed, &tallies) {
            Err(error) if is_contextual && is_limit(&error) => undecided.set(undecided.get() + 1),
            outcome => outcome.unwrap(),
        }
    });
    undecided.get()
}

#[test]
fn masks_are_exact_under_any_longest_match() {
    check_random_lexers(100, 5, false, false);
}

#[test]
fn masks_are_exact_with_immediate_tokens() {
    check_random_lexers(60, 5, false, true);
}

/// There a dead end may be beyond proof, which is an error and no wrong mask.
#[test]
fn masks_are_exact_under_a_contextual_lexer() {
    let undecided = check_random_lexers(50, 4, true, false) + check_random_lexers(50, 4, true, true);
    assert!(undecided <= 5, "{undecided} of 100 cases ran into the limit");
}

fn check_written(grammar: &Grammar, letters: &[&str], longest: usize) {
    let tallies = Tallies::at_least(10);
    let oracle = Oracle::new(grammar, letters, longest);
    check(4, any::<u64>(), |seed| oracle.check(seed, &tallies).unwrap());
}

#[test]
fn restrictions_and_precedence_remove_sentences_from_the_masks() {
    let grammar = grammar! {
        skip " ";
        S -> E | A "<" | "(" A "n";
        A -> "(" !"<";
        E -> #[nonassoc(1)] E "<" E | #[left(2)] E "-" E | "n";
    };
    check_written(&grammar, &["n", "<", "-", "(", " "], 4);
}

#[test]
fn a_longer_match_may_be_begun_and_fail() {
    let grammar = grammar! {
        skip none;
        token NUM = r"1+(\.1+)?(e1+)?";
        S -> NUM ".." NUM | NUM "e" S | NUM "." NUM | "." S NUM NUM;
    };
    check_written(&grammar, &["1", ".", "e"], 6);
}

#[test]
fn an_operator_may_open_a_comment() {
    let grammar = grammar! {
        skip r" |/\*(?s:.)*?\*/";
        S -> "x" | S "/" "*" S | S "*" "/";
    };
    check_written(&grammar, &["x", "/", "*", " "], 5);
}

#[test]
fn tokens_may_end_inside_a_character() {
    let grammar = grammar! {
        #![allow(guessed)]
        skip "·";
        token WORD = "[éè漢]+";
        S -> WORD WORD | "é" "𝒜" S;
    };
    check_written(&grammar, &["é", "漢", "𝒜", "·"], 4);
}

#[test]
fn a_contextual_literal_costs_a_blank_only_where_it_is_tried() {
    let grammar = grammar! {
        #![lexer(contextual)]
        skip " ";
        S -> "c" T | "b" "a" "b" S;
        T -> "a" "b" | "ab" "c" "c" | "c" T "a" "b";
    };
    let tallies = Tallies::at_least(10);
    let oracle = Oracle::new(&grammar, &["a", "b", "c", " "], 5);
    // A vocabulary that cannot spell `a b` may leave a dead end that nests, and so is beyond proof.
    check(6, any::<u64>(), |seed| {
        oracle.check(seed, &tallies).unwrap_or_else(|error| assert!(is_limit(&error), "{error}"));
    });
}

#[test]
fn a_contextual_name_costs_a_blank_only_where_it_is_tried() {
    let grammar = grammar! {
        #![lexer(contextual)]
        skip " ";
        token NAME = "[ab]+";
        S -> Names "a" "b" | "(" Pair "a" "b";
        Names -> () | Names NAME;
        Pair -> NAME "(";
    };
    check_written(&grammar, &["a", "b", "(", " "], 5);
}

static TEMPLATE: Grammar = grammar! {
    #![lexer(contextual)]
    skip " +";
    token NAME = "x+";
    #[immediate] token TEXT = "[x }]+";
    E -> NAME | NAME E | "'" (TEXT | "{" E "}")* "'";
};

#[test]
fn strings_may_have_expressions_in_them() {
    check_written(&TEMPLATE, &["x", "'", "{", "}", " "], 4);
}

#[test]
fn a_cache_that_keeps_nothing_changes_no_mask() {
    let forgetful = TEMPLATE.with(Limits::DEFAULT.set(Limit::CacheBytes, 0));
    check_written(&forgetful, &["x", "'", "{", "}", " "], 3);
}
