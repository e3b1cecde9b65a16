//! Bison's grammars.

use semigram::semiring::Count;
use semigram::{Document, Error, Format, Grammar, GrammarBuilder, Reader};

use crate::message;

fn read(text: &str) -> Result<GrammarBuilder, Error> {
    Reader::new().format(Format::Yacc).grammar(&Document::new(text))
}

fn count(grammar: &Grammar, text: &str) -> u64 {
    grammar.value::<Count>(text).unwrap().to_u64().unwrap()
}

fn tree(grammar: &Grammar, text: &str) -> String {
    assert_eq!(count(grammar, text), 1, "{text}");
    grammar.parse(text).unwrap().best().unwrap().unwrap().to_string()
}

#[test]
fn code_is_skipped_and_precedence_holds_in_the_general_engine() {
    let grammar = read(include_str!("calc.y")).unwrap().build().unwrap();
    assert_eq!(grammar.start(), "input");
    let tree = |text: &str| tree(&grammar, &format!("{text} \\n"));
    assert_eq!(tree("- NUM - NUM * NUM"), r#"(input (input) (line (e (e - (e NUM)) - (e (e NUM) * (e NUM))) "\\n"))"#);
    assert!(tree("NUM ^ NUM ^ NUM").contains("(e (e NUM) ^ (e (e NUM) ^ (e NUM)))"));
    assert!(tree("( NUM <= NUM )").contains(r#"(e "(" (e (e NUM) <= (e NUM)) ")")"#));
    assert_eq!(count(&grammar, "NUM <= NUM <= NUM \\n"), 0);
    assert_eq!(count(&grammar, "error \\n") + count(&grammar, "$error \\n"), 0);

    let written: Grammar = grammar.to_text(Format::Nltk).unwrap().parse().unwrap();
    assert_eq!(count(&written, "NUM - NUM - NUM * NUM \\n"), 1);
}

#[test]
fn a_macro_includes_it_with_a_lexer() {
    let grammar = semigram::grammar! {
        #![unambiguous]
        #![allow(unreachable)]
        skip " +";
        token NUM = "[0-9]+";
        include "tests/api/formats/calc.y";
    };
    assert_eq!(count(&grammar, "1-2 <= 3*4\n5\n"), 1);
}

#[test]
fn a_shift_wins_only_where_the_conflicts_are_declared() {
    let with = |declarations: &str| read(&format!("{declarations} %% s: 'i' s | 'i' s 'e' s | 'x'")).unwrap().build();
    assert_eq!(count(&with("").unwrap(), "i i x e x"), 2);
    assert_eq!(count(&with("%glr-parser %expect 1").unwrap(), "i i x e x"), 2);
    assert_eq!(tree(&with("%expect 1").unwrap(), "i i x e x"), "(s i (s i (s x) e (s x)))");
    assert_eq!(tree(&with("%precedence 'i' %precedence 'e'").unwrap(), "i i x e x"), "(s i (s i (s x) e (s x)))");
    // Where the reduction always wins, no `e` is ever shifted.
    assert_eq!(count(&with("%precedence 'e' %precedence 'i'").unwrap(), "i i x e x"), 0);
    let error = message(with("%expect 0"));
    assert!(
        error.contains("the conflicts are 1 shift/reduce and 0 reduce/reduce, but those declared are 0"),
        "{error}"
    );
    assert!(error.contains("`i i x e x` has two trees"), "{error}");
}

#[test]
fn the_earlier_rule_wins_at_the_end_of_the_input_too() {
    let grammar = read("%expect-rr 1 %% s: 'a' | 'a' t; t: %empty | t 'b'").unwrap().build().unwrap();
    assert_eq!(tree(&grammar, "a"), "(s a)");
    assert_eq!(tree(&grammar, "a b"), "(s a (t (t) b))");
}

#[test]
fn an_action_in_the_middle_can_cause_a_conflict() {
    assert!(read("%% s: 'a' 'b' 'c' { f(); } | 'a' 'b' 'd'").unwrap().prove_unambiguous().is_ok());
    let builder = read("%% s: 'a' { f(); } 'b' 'c' | 'a' 'b' 'd'").unwrap();
    assert!(builder.prove_unambiguous().is_err());
    assert_eq!(tree(&builder.build().unwrap(), "a b c"), "(s a b c)");
}

/// After `b a`, LALR(1) reduces on `a`, which only follows in the other context.
#[test]
fn precedence_acts_on_the_states_that_the_file_asks_for() {
    let with = |kind: &str| {
        let text = format!("%define lr.type {kind} %left 'a' %% s: 'a' t 'a' | 'b' t 'b'; t: 'a' | 'a' 'a'");
        count(&read(&text).unwrap().build().unwrap(), "b a a b")
    };
    assert_eq!([with("lalr"), with("ielr"), with("canonical-lr")], [0, 1, 1]);
}

#[test]
fn mistakes_have_their_lines() {
    for (text, expected) in [
        ("%%\ns: 'a' { if (x) {\n }", "line 2: this `{` is never closed"),
        ("%token A\n%%\nA: 'a';", "line 3: `A` is a token, so it can have no rule"),
        ("%left A\n%right A\n%% s: A", "line 2: `A` has a precedence already"),
        ("%%\ns: %empty 'a'", "line 2: `%empty` stands in a rule that is not empty"),
        ("%%\ns: 'ab'", "line 2: `'ab'` is not one character; a string has double quotes"),
        ("%expect many\n%% s:", "line 1: expected a number after `%expect`"),
        ("%%\ns: 'a'+", "line 2: `+` cannot stand outside quotes or code"),
    ] {
        assert_eq!(message(read(text)), expected);
    }
}
