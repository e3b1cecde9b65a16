//! What large grammars need: parts, conditions, limits, folds that fail, and a lexer that is read lazily.

use std::cell::Cell;
use std::num::ParseIntError;

use semigram::{ErrorKind, Grammar, Limit, Limits, Tokens, grammar};

use crate::message;

mod lists {
    semigram::grammar! {
        part Lists;
        List<X>: Vec<X> -> "[" items:X ** "," "]";
    }
}

mod numbers {
    semigram::grammar! {
        part Numbers;
        token NUM = "[0-9]+";
        Number: u32 -> digits:NUM {? format!("{digits}{suffix}").parse() } | #[cfg(test)] "none" { 0 };
    }
}

#[test]
fn parts_share_the_symbols_and_the_context() {
    grammar! {
        #[unambiguous]
        struct Matrix;
        context suffix: &str;
        Rows: Vec<Vec<u32>> -> List<List<Number>>;
        include lists::Lists;
        include numbers::Numbers;
    }
    assert_eq!(Matrix::parse("[[1, none], []]", "0").unwrap(), [vec![10, 0], vec![]]);
}

#[test]
fn conditions_choose_alternatives_and_statements() {
    grammar! {
        struct Chosen;
        #[cfg(not(test))] token OLD = "old";
        S: u8 -> #[cfg(not(test))] OLD { missing() } | #[cfg(test)] "new" { 1 } | ("a" | #[cfg(false)] "b") { 2 };
    }
    assert_eq!(Chosen::parse("new").unwrap(), 1);
    assert_eq!(message(Chosen::parse("b")), r#"line 1, column 1: found "b", expected "a" or "new""#);
    static PLAIN: Grammar = grammar! { S -> #[cfg(test)] "a" | #[cfg(not(test))] "b"; };
    assert_eq!(PLAIN.terminals().collect::<Vec<_>>(), ["a"]);
}

#[test]
fn the_general_engine_runs_under_the_limits_of_the_header() {
    grammar! {
        #[engine(general)]
        #[limits(Limits::DEFAULT.set(Limit::ChartItems, most))]
        struct Pairs;
        context most: u64;
        S -> S S | "a";
    }
    let text = "a".repeat(12);
    Pairs::parse(&text, 10_000).unwrap();
    assert!(matches!(Pairs::parse(&text, 5).unwrap_err().kind(), ErrorKind::Limit { bound: 5, .. }));
}

#[test]
fn a_step_of_a_fold_can_fail() {
    grammar! {
        struct Sum;
        token NUM = "[0-9]+";
        Sum: u8 -> NUM ++ "+".fold(0, |sum, digits| {? sum.checked_add(digits.parse()?).ok_or("too large") });
    }
    assert_eq!(Sum::parse("1 + 2").unwrap(), 3);
    assert_eq!(message(Sum::parse("200 + 100")), "line 1, column 1: too large");
    assert!(message(Sum::parse("1 + 300")).contains("number too large"));
}

#[test]
fn a_constant_may_be_called_input() {
    #[allow(non_upper_case_globals)]
    const input: u8 = 7;
    grammar! {
        struct Seven;
        S: u8 -> "a" { input };
    }
    assert_eq!(Seven::parse("a").unwrap(), 7);
}

#[test]
fn a_lazy_lexer_is_read_no_further_than_needed_and_keeps_its_error() {
    grammar! {
        struct Table;
        tokens u8;
        token ONE = 1;
        token TWO = 2;
        S: usize -> ones:ONE* TWO { ones.len() };
    }
    grammar! {
        #[engine(general)]
        struct Chart;
        tokens u8;
        token ONE = 1;
        token TWO = 2;
        S: usize -> ones:ONE* TWO { ones.len() };
    }
    let read = Cell::new(0);
    let lex = |text: &'static str| {
        let tokens = (0..text.len()).map(|at| (text[at..=at].parse::<u8>(), at..at + 1));
        Tokens::lazy(text, Vec::from_iter(tokens).into_iter().inspect(|_| read.set(read.get() + 1)))
    };
    assert_eq!(message(Table::parse(lex("1211111x"))), r#"line 1, column 3: found "1", expected the end of the input"#);
    assert_eq!(read.get(), 3);
    assert_eq!(Table::parse(lex("112")).unwrap(), 2);
    assert!(Chart::parse(lex("121x")).unwrap_err().is_refusal());
    for error in [Table::parse(lex("11x2")).unwrap_err(), Chart::parse(lex("11x2")).unwrap_err()] {
        let ErrorKind::Lexer { location, source, .. } = error.kind() else { panic!("{error}") };
        assert_eq!(location.span(), 2..3);
        assert!(source.is::<ParseIntError>());
    }
}
