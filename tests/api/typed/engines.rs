//! Which engine a grammar gets, and what the general one does with several trees.

use semigram::{Document, ErrorKind, Limit, Limits, Reader, grammar};

use crate::message;

#[test]
fn lr1_is_enough_where_lalr_is_not() {
    grammar! {
        #[unambiguous]
        struct Parser;
        S: char -> "a" E "c" | "a" F "d" | "b" F "c" | "b" E "d";
        E: char -> "e" { 'E' };
        F: char -> "e" { 'F' };
    }
    assert_eq!(["aec", "aed", "bec", "bed"].map(|text| Parser::parse(text).unwrap()), ['E', 'F', 'F', 'E']);
}

#[test]
fn no_action_runs_on_a_dead_branch() {
    grammar! {
        #![allow(general_engine)]
        struct Parser;
        context log: &mut String;
        S -> A "x" "y" | B "x" "z" [0.1] | C "x" "z" [0.9];
        A -> "w" { log.push('A') };
        B -> "w" { log.push('B') };
        C -> "w" { log.push('C') };
    }
    let mut log = String::new();
    let outcomes = ["w x z", "w x y", "w x"].map(|text| Parser::parse(text, &mut log).is_ok());
    assert_eq!((outcomes, log.as_str()), ([true, true, false], "CA"));
    let both = r#"line 1, column 1: ambiguous: this matches `S -> B "x" "z" [0.1]` and `S -> C "x" "z" [0.9]`"#;
    assert_eq!(message(Parser::parse_unique("w x z", &mut log)), both);
    assert_eq!(log, "CA");
}

#[test]
fn the_smallest_ambiguous_span_is_named() {
    grammar! {
        #[engine(general)]
        struct Parser;
        E: i32 -> a:E "-" b:E { a - b } | "(" E ")" | "1" { 1 } | "<" Gap ">" { 0 };
        Gap -> "x"? | "y"?;
    }
    assert_eq!(Parser::parse_unique("(1-1)-1").unwrap(), -1);
    let error = Parser::parse_unique("1 - 1 - (1-1-1) - 1").unwrap_err();
    let ErrorKind::Ambiguous(ambiguity) = error.kind() else { panic!("{error}") };
    assert_eq!((ambiguity.location.span(), &ambiguity.rules[..]), (9..14, &[r#"E -> E "-" E"#.to_owned()][..]));
    assert_eq!(Parser::parse_unique("1-1-<>").unwrap_err().location().unwrap().span(), 5..5);
}

#[test]
fn the_general_engine_needs_no_stack_either() {
    grammar! {
        #[engine(general)]
        struct Parser;
        Depth: usize -> "(" inner:Depth ")" { inner + 1 } | () { 0 };
    }
    let run = || Parser::parse_unique(&("(".repeat(200_000) + &")".repeat(200_000))).unwrap();
    assert_eq!(std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap(), 200_000);
}

#[test]
fn a_failed_proof_says_what_it_found() {
    let read = |rules| Reader::new().grammar(&Document::new(rules)).unwrap();
    let dangling = message(read("S -> 'if' S | 'if' S 'else' S | 'go'").prove_unambiguous());
    assert!(dangling.starts_with("line 1: the grammar is ambiguous: `if if go else go` has two trees"), "{dangling}");
    assert!(message(read("S -> S | 'a'").prove_unambiguous()).contains("`a` has two trees"));
    assert!(message(read("S -> A | B\nA ->\nB ->").prove_unambiguous()).contains("the empty input has two trees"));
    let mirror = message(read("S -> 'a' S 'a' | 'b' S 'b' |").prove_unambiguous());
    assert!(mirror.contains("not proved") && mirror.contains(r#"after `"a"`, with "a" next"#), "{mirror}");
    let limited = read("S -> 'a' S | 'b'").limits(Limits::DEFAULT.set(Limit::ParserItems, 5)).prove_unambiguous();
    assert!(message(limited).contains("parser-items"));
}
