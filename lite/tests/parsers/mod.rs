//! Parsers that compile, and act alike, with either package. The tests of `semigram` have this module too.

use alloc::string::ToString;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use semigram::{ErrorAt, ErrorKind, Expected, Tokens, grammar};

grammar! {
    #[unambiguous]
    struct Calculator;
    context variables: &[(&str, i64)];
    token NUM = "[0-9]+";
    token NAME = r"\p{L}+";

    Expr: i64 ->
        | #[left(1)] a:Expr "-" b:Expr { a - b }
        | #[left(2)] a:Expr "/" b@divisor:Expr {? a.checked_div(b).ok_or(ErrorAt::new(divisor, "division by zero")) }
        | "(" Expr ")"
        | "sum" terms:List { terms.into_iter().sum() }
        | digits:NUM {? digits.parse() }
        | name:NAME {? variables.iter().find(|it| it.0 == name).map(|it| it.1).ok_or(format!("no `{name}`")) };
    pub List: Vec<i64> -> "[" items:Expr ** "," "]" { items };
}

#[test]
fn text_gives_values() {
    assert_eq!(Calculator::parse("sum [8 - 4 - 1, π / 3, sum []]", &[("π", 3)]).unwrap(), 4);
    assert_eq!(Calculator::parse_list_unique("[1, (2)]", &[]).unwrap(), [1, 2]);
}

#[test]
fn a_refusal_says_what_was_expected() {
    let error = Calculator::parse("(1\n 2", &[]).unwrap_err();
    assert_eq!(error.render("(1\n 2"), "line 2, column 2: found \"2\", expected \")\", \"-\" or \"/\"\n2 |  2\n  |  ^");
    let error = Calculator::parse("1 -", &[]).unwrap_err();
    let ErrorKind::Syntax(refusal) = error.kind() else { panic!("{error}") };
    assert_eq!(refusal.found, None);
    assert!(refusal.expected.contains(&Expected::Token("NUM".to_string())));
}

#[test]
fn an_action_fails_where_it_says() {
    let message = |text| Calculator::parse(text, &[]).unwrap_err().to_string();
    assert_eq!(message("1 / (1 - 1)"), "line 1, column 5: division by zero");
    assert_eq!(message("1 - x"), "line 1, column 5: no `x`");
}

#[test]
fn own_tokens_are_read() {
    enum Token {
        Number(u8),
        Comma,
        Other,
    }
    grammar! {
        struct Row;
        tokens Token;
        token NUM: u8 = Token::Number(number) => number;
        token "," = Token::Comma;
        Row: (Vec<u8>, Range<usize>) -> numbers@span:NUM ++ "," { (numbers, span) };
    }
    assert_eq!(Row::parse([Token::Number(1), Token::Comma, Token::Number(2)]).unwrap(), (vec![1, 2], 0..3));
    let spanned = [(Ok::<_, ()>(Token::Number(1)), 0..1), (Ok(Token::Other), 2..3)];
    let error = Row::parse(Tokens::in_text("1 ?", spanned)).unwrap_err();
    assert_eq!(error.to_string(), "line 1, column 3: found \"?\", expected \",\" or the end of the input");
}

#[test]
fn a_contextual_lexer_has_all_its_features() {
    grammar! {
        #[lexer(contextual)]
        struct Quoted;
        skip " +";
        skip r"\(" then |_, rest| rest.find(')').map(|at| at + 1);
        #[immediate] token TEXT = "[^']+";
        All: Vec<&'input str> -> ("'" TEXT "'" | #[cfg(false)] "never")*;
    }
    assert_eq!(Quoted::parse("(') ' (a)' 'b'").unwrap(), [" (a)", "b"]);
}

#[test]
fn a_parser_recovers() {
    let recovered = Calculator::parse_recovering("sum [(8 - 4, 0, 1 ? 1]", &[]);
    assert_eq!(recovered.value, Some(6));
    let repairs: Vec<_> = recovered.errors.iter().map(|error| error.repair()[0].to_string()).collect();
    assert_eq!(repairs, ["insert `)`", "replace `?` with `,`"]);
}
