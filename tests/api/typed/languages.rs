//! What the grammars of real languages need: sugar without lookahead, `!X`, precedence, and yacc's way.

use std::ops::Range;

use semigram::grammar;

/// Declares the same parser on tables, as `Tables`, and on the general engine, as `General`.
macro_rules! on_both_engines {
    ($(#![$attribute:meta])* { $($rules:tt)* }) => {
        grammar! { $(#![$attribute])* #[unambiguous] struct Tables; $($rules)* }
        grammar! { $(#![$attribute])* #[engine(general)] struct General; $($rules)* }
        const { assert!(Tables::IS_DETERMINISTIC && !General::IS_DETERMINISTIC) };

        /// The value, or the message.
        fn parse(text: &str) -> String {
            let value = Tables::parse(text).unwrap_or_else(|error| error.to_string());
            assert_eq!(General::parse_unique(text).unwrap_or_else(|error| error.to_string()), value, "{text}");
            value
        }
    };
}

#[test]
fn sugar_that_needs_no_lookahead_when_written_out_gets_tables() {
    on_both_engines!({
        token N = "[a-z]";
        Line: String -> "1" Argument | "2" Assignment | "3" Statement | "4" List;
        Argument: String -> label:(Name ":")? value:Name { format!("{label:?} {value}") };
        Assignment: String ->
            | @all mutable@place:"mut"? name:N "=" value:N ";" { format!("{mutable:?} {place:?} {name} {value} {all:?}") }
            | name:N "(" ")" ";" { format!("call {name}") };
        Statement: String ->
            | attributes:Attribute* "let" name:Name { format!("{attributes:?} let {name}") }
            | attributes:Attribute* name:Name "=" value:Name { format!("{attributes:?} {name}={value}") }
            | name:Name "(" ")" { format!("call {name}") }
            | attributes:Attribute+ "fn" { format!("{attributes:?} fn") };
        List: String -> items:Name ** "," comma:","? { format!("{items:?} {comma:?}") };
        Attribute: String -> "#" Name;
        Name: String -> name:N { name.to_owned() };
    });
    assert_eq!(parse("1 a: b"), r#"Some("a") b"#);
    assert_eq!(parse("1 b"), "None b");
    assert_eq!(parse("2  mut a = b;"), r#"Some("mut") 3..6 a b 3..13"#);
    assert_eq!(parse("2  a = b;"), "None 3..3 a b 3..9");
    assert_eq!(parse("2 a();"), "call a");
    assert_eq!(parse("3 #a #b c = d"), r#"["a", "b"] c=d"#);
    assert_eq!(parse("3 c = d"), "[] c=d");
    assert_eq!(parse("3 let c"), "[] let c");
    assert_eq!(parse("3 #a fn"), r#"["a"] fn"#);
    assert_eq!(parse("4 a, b,"), r#"["a", "b"] Some(",")"#);
    assert_eq!(parse("3 a b"), r#"line 1, column 5: found "b", expected "(" or "=""#);
}

#[test]
fn a_fold_keeps_its_value_when_it_is_written_out() {
    grammar! {
        #[unambiguous]
        struct Sum;
        token DIGIT = "[0-9]";
        Top: (u32, Range<usize>) -> sum@span:Sum { (sum, span) };
        Sum: u32 -> sum:Digit*.fold(100, |sum, digit| sum + digit) "=" last:Digit { sum * last } | "=" "=" { 0 };
        Digit: u32 -> digit:DIGIT {? digit.parse() };
    }
    assert_eq!(Sum::parse(" 1 2 = 2").unwrap(), (206, 1..8));
    assert_eq!(Sum::parse(" = 2").unwrap(), (200, 1..4));
}

#[test]
fn an_else_goes_to_the_nearest_if() {
    on_both_engines!({
        Stat: String ->
            | "if" a:Stat !"else" { format!("(if {a})") }
            | "if" a:Stat "else" b:Stat { format!("(if {a} else {b})") }
            | "when" a:Stat b:("else" Stat)? "end" { format!("(when {a} {b:?})") }
            | "while" a:Stat { format!("(while {a})") }
            | "go" { "go".to_owned() };
    });
    assert_eq!(parse("if if go else go"), "(if (if go else go))");
    assert_eq!(parse("if while if go else go else go"), "(if (while (if go else go)) else go)");
    assert_eq!(parse("when if go else go end"), "(when (if go else go) None)");
    assert_eq!(parse("if go else go else"), r#"line 1, column 15: found "else", expected the end of the input"#);
}

#[test]
fn a_bracket_continues_a_call() {
    on_both_engines!({
        token NAME = "[a-z]";
        token STRING = "'[a-z]*'";
        Block: String -> stats:Stat* { stats.join("; ") };
        Stat: String -> name:NAME "=" value:Exp { format!("{name} = {value}") } | Call !("(" | STRING);
        Exp: String -> Prefix !"(";
        Prefix: String -> name:NAME { name.to_owned() } | Call | "(" Exp ")";
        Call: String -> f:Prefix "(" x:Exp ")" { format!("{f}[{x}]") } | f:Prefix x:STRING { format!("{f}[{x}]") };
    });
    assert_eq!(parse("a = b (f)(x)"), "a = b[f][x]");
    assert_eq!(parse("(f)(x) (g)(y) a = b c 'd'"), "f[x][g][y]; a = b; c['d']");
}

#[test]
fn an_escape_goes_to_the_nearest_like() {
    on_both_engines!({
        token N = "[a-z]";
        E: String ->
            | #[left(1)] a:E "AND" b:E { format!("({a} AND {b})") }
            | #[right(2)] "NOT" a:E { format!("(NOT {a})") }
            | #[nonassoc(3)] a:E "LIKE" b:E !"ESCAPE" { format!("({a} LIKE {b})") }
            | #[nonassoc(3)] a:E "LIKE" b:E "ESCAPE" c:E { format!("({a} LIKE {b} ESCAPE {c})") }
            | #[nonassoc(3)] a:E "GLOB" b:E c:("ESCAPE" E)? !"ESCAPE" { format!("({a} GLOB {b} {c:?})") }
            | #[left(4)] a:E "+" b:E { format!("({a} + {b})") }
            | n:N { n.to_owned() };
    });
    assert_eq!(parse("a LIKE b + c ESCAPE d + e AND f"), "((a LIKE (b + c) ESCAPE (d + e)) AND f)");
    assert_eq!(parse("a LIKE b AND c LIKE d ESCAPE e"), "((a LIKE b) AND (c LIKE d ESCAPE e))");
    assert_eq!(parse("a LIKE NOT b LIKE c ESCAPE d"), "(a LIKE (NOT (b LIKE c ESCAPE d)))");
    assert_eq!(parse("a GLOB b + c ESCAPE d AND e GLOB f"), r#"((a GLOB (b + c) Some("d")) AND (e GLOB f None))"#);
}

#[test]
fn operands_may_be_optional_or_juxtaposed_and_operators_may_have_rules() {
    on_both_engines!({
        token N = "[a-z]";
        E: String ->
            | #[nonassoc(1)] a:E? ".." b:E? { format!("({}..{})", a.unwrap_or_default(), b.unwrap_or_default()) }
            | a:E op:Op b:E { format!("({a} {op} {b})") }
            | Negation
            | #[left(5)] f:E x:E { format!("({f} {x})") }
            | "(" E ")"
            | n:N { n.to_owned() };
        Op: &'input str -> #[left(2)] "+" | #[left(2)] "-" | #[left(3)] "*";
        Negation: String -> #[right(4)] "-" a:E { format!("(-{a})") };
    });
    assert_eq!(parse("a + b .. c * d - e"), "((a + b)..((c * d) - e))");
    assert_eq!(parse("a + b .."), "((a + b)..)");
    assert_eq!(parse("a .. - b"), "(a..(-b))");
    assert_eq!(parse("f (..) x"), "((f (..)) x)");
    assert_eq!(parse("- f x y * g z"), "((-((f x) y)) * (g z))");
    assert_eq!(parse("f - x"), "(f - x)");
    assert!(parse("a .. b .. c").starts_with("line 1, column 8"));
}

#[test]
fn yaccs_way_is_there_on_request() {
    on_both_engines!(#![yacc(expect = 1, nonassoc("<"), left("-"), left("*"), right(NEGATION))] {
        token N = "[a-z]";
        Stat: String ->
            | "if" a:Stat { format!("(if {a})") }
            | "if" a:Stat "else" b:Stat { format!("(if {a} else {b})") }
            | E;
        E: String ->
            | a:E "<" b:E { format!("({a} < {b})") }
            | a:E "-" b:E { format!("({a} - {b})") }
            | a:E "*" b:E { format!("({a} * {b})") }
            | #[prec(NEGATION)] "-" a:E { format!("(-{a})") }
            | n:N { n.to_owned() };
    });
    assert_eq!(parse("if if a else - b * c - d - e"), "(if (if a else ((((-b) * c) - d) - e)))");
    assert_eq!(parse("a < b < c"), r#"line 1, column 7: found "<", expected "*", "-" or the end of the input"#);
}
