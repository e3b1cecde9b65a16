//! What works without the feature `toolbox`, and works the same with it. CI runs this both ways.

extern crate alloc;

#[path = "../lite/tests/parsers/mod.rs"]
mod parsers;

use semigram::semiring::{Count, Inside};
use semigram::{Document, Grammar, Limit, Limits, Reader, Wfsa, grammar, wfsa};

fn count(grammar: &Grammar, text: &str) -> Option<u64> {
    grammar.value::<Count>(text).unwrap().to_u64()
}

#[test]
fn composed_and_decomposed_accents_match() {
    let declared = grammar! { S -> "caf\u{e9}" | "the\u{301}"; };
    let read: Grammar = "S -> 'cafe\u{301}' | 'th\u{e9}'".parse().unwrap();
    for word in ["caf\u{e9}", "cafe\u{301}", "th\u{e9}", "the\u{301}"] {
        assert_eq!(count(&declared, word), Some(1), "{word:?}");
        assert_eq!(count(&read, word), Some(1), "{word:?}");
    }
    assert_eq!(Document::new("e\u{301}").text(), "\u{e9}");
}

#[test]
fn a_name_may_have_the_marks_of_any_script() {
    assert_eq!(count(&"वाक्य -> 'x'".parse().unwrap(), "x"), Some(1));
}

#[test]
fn a_grammar_meets_a_cyclic_automaton() {
    static LOOP: Wfsa = wfsa! { start q; q -> q: "a" [0.5]; final q; };
    let forest = grammar! { S -> S "a" | (); }.intersect(&LOOP).unwrap();
    assert!((forest.value::<Inside>().unwrap().to_f64() - 2.0).abs() < 1e-9);
    assert_eq!(forest.k_best(2).unwrap()[1].to_string(), "(S (S) a)");
}

#[test]
fn files_are_included_and_loaded() {
    let included = grammar! { include "tests/api/atis.cfg"; };
    assert_eq!(included.to_string(), Grammar::load("tests/api/atis.cfg").unwrap().to_string());
    assert_eq!(count(&included, "show flights to denver"), Some(1));
}

#[test]
fn a_typed_parser_runs_on_either_engine() {
    grammar! {
        struct OnTables;
        E: i32 -> #[left(1)] a:E "-" b:E { a - b } | "1" { 1 };
    }
    grammar! {
        #[engine(general)]
        struct OnChart;
        E: i32 -> a:E "-" b:E { a - b } | "1" { 1 };
    }
    assert_eq!([OnTables::IS_DETERMINISTIC, OnChart::IS_DETERMINISTIC], [true, false]);
    assert_eq!(OnTables::parse("1 - 1 - 1").unwrap(), -1);
    assert_eq!(OnChart::parse_unique("1 - 1").unwrap(), 0);
    assert!(OnChart::parse_unique("1 - 1 - 1").unwrap_err().to_string().contains("ambiguous"));
}

#[test]
fn an_ambiguity_is_shown() {
    let builder = Reader::new().grammar(&Document::new("E -> E '-' E | 'n'")).unwrap();
    assert!(builder.prove_unambiguous().unwrap_err().to_string().contains("`n - n - n` has two trees"));
}

#[test]
fn a_full_cache_changes_no_answer() {
    let grammar = grammar! { S -> S S | "a" | "(" S ")"; };
    let uncached = grammar.with(Limits::DEFAULT.set(Limit::CacheBytes, 0));
    for text in ["a ( a a a ) a", &"a ".repeat(20), "a )"] {
        assert_eq!(count(&uncached, text), count(&grammar, text), "{text}");
    }
    assert_eq!(count(&uncached, "a a a a"), Some(5));
}
