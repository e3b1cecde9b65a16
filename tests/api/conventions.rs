//! What Rust programmers expect of errors, and of `Display` beside `FromStr`.

use std::error::Error as _;
use std::num::ParseIntError;

use semigram::semiring::Weight;
use semigram::{Format, Grammar, Limit, grammar};

use crate::message;

#[test]
fn an_error_gives_the_one_that_caused_it() {
    let missing = Grammar::load("no such file.cfg").unwrap_err();
    let cause = missing.source().unwrap().downcast_ref::<std::io::Error>().unwrap();
    assert_eq!(cause.kind(), std::io::ErrorKind::NotFound);

    grammar! {
        struct Byte;
        token NUM = "[0-9]+";
        Byte: u8 -> digits:NUM {? digits.parse() };
    }
    assert!(Byte::parse("256").unwrap_err().source().unwrap().is::<ParseIntError>());
    assert!(Byte::parse("x").unwrap_err().source().is_none());
}

#[test]
fn names_read_back() {
    for &limit in Limit::ALL {
        assert_eq!(limit.to_string().parse::<Limit>().unwrap(), limit);
    }
    for &format in Format::ALL {
        assert_eq!(format.to_string().parse::<Format>().unwrap(), format);
    }
    assert!(message("chart".parse::<Limit>()).starts_with("`chart` names no limit; there are file-bytes, "));
}

#[test]
fn a_weight_reads_back_with_its_kind() {
    for text in ["0", "2.5", "3/7", "1e-400", "7e30/3"] {
        for weight in [text.parse().unwrap(), Weight::parse_cost(text).unwrap()] {
            assert_eq!(format!("{weight:#}").parse::<Weight>().unwrap(), weight);
        }
    }
    let cost = Weight::parse_cost("-2").unwrap();
    assert_eq!(format!("{cost}, {cost:#}"), "-2, cost -2");
}

#[test]
fn marks_stand_under_wide_and_combining_letters() {
    let text = "漢字 e\u{301}\u{20d7} ✅";
    let shown = grammar! { S -> "漢字" "e\u{301}\u{20d7}"; }.parse(text).unwrap_err().render(text);
    assert_eq!(shown.lines().last(), Some("  |        ^^"));
}
