//! `parse_recovering`, `#[error]` and `#[label]`. Each text goes through both engines.

use std::cell::RefCell;

use semigram::{ErrorKind, Expected, Limit, Limits, Recovered, Tokens, grammar};

/// Declares one grammar on both engines, and a function that gives what they agree on.
macro_rules! on_both_engines {
    ($function:ident -> $value:ty; [$($header:tt)*] $($rules:tt)*) => {
        fn $function(text: &str) -> (Option<$value>, Vec<String>) {
            grammar! { #[unambiguous] $($header)* struct OnTables; $($rules)* }
            grammar! { #[engine(general)] $($header)* struct OnChart; $($rules)* }
            let (on_tables, on_chart) = (said(OnTables::parse_recovering(text)), said(OnChart::parse_recovering(text)));
            assert_eq!(on_tables, on_chart);
            for parsed in [OnTables::parse(text), OnChart::parse(text)] {
                match parsed {
                    Ok(value) => assert_eq!(on_tables, (Some(value), vec![])),
                    Err(first) => assert!(on_tables.1[0].starts_with(&first.to_string()), "{first}"),
                }
            }
            on_tables
        }
    };
}

fn said<T>(recovered: Recovered<T>) -> (Option<T>, Vec<String>) {
    (recovered.value, recovered.errors.iter().map(ToString::to_string).collect())
}

#[track_caller]
fn assert_gives(found: (Option<String>, Vec<String>), value: Option<&str>, errors: &[&str]) {
    assert_eq!((found.0.as_deref(), found.1.iter().map(String::as_str).collect::<Vec<_>>()), (value, errors.to_vec()));
}

on_both_engines! {
    script -> String; []
    #[label("a name")] token NAME = "[a-z]+";
    token NUM = "[0-9]+";
    token STRING = r#""[^"\n]*""#;

    Block: String -> all:Stat* { all.join(" ") };
    #[label("a statement")]
    Stat: String ->
        | "mut"? name:NAME "=" value:Expr ";"     { format!("{name}={value}") }
        | name:NAME "(" all:Expr ** "," ")" ";"   { format!("{name}({})", all.join(",")) }
        | "if" test:Expr "then" body:Block "end"  { format!("if({test},{body})") };
    #[label("an expression")]
    Expr: String ->
        | #[left(1)] a:Expr "+" b:Expr { format!("{a}+{b}") }
        | #[left(2)] a:Expr "*" b:Expr { format!("{a}*{b}") }
        | "(" inner:Expr ")"           { format!("[{inner}]") }
        | digits@span:NUM              {? digits.parse::<u8>().map(|it| if span.is_empty() { format!("<{it}>") } else { it.to_string() }) }
        | text:STRING                  { text.to_owned() };
}

#[test]
fn each_kind_of_edit_is_found_and_said() {
    assert_gives(script("a = 1; f(2, 3);"), Some("a=1 f(2,3)"), &[]);
    let insert = r#"line 1, column 5: found ";", expected an expression; insert NUM"#;
    assert_gives(script("a = ; b = 1;"), Some("a=<0> b=1"), &[insert]);
    let delete = r#"line 1, column 5: found "=", expected an expression; delete `=`"#;
    assert_gives(script("a = = 1;"), Some("a=1"), &[delete]);
    let replace = r#"line 1, column 3: found "?", expected "(" or "="; replace `?` with `=`"#;
    assert_gives(script("a ? 1;"), Some("a=1"), &[replace]);
    let separator = r#"line 1, column 5: found "2", expected ")", "*", "+" or ","; insert `,`"#;
    assert_gives(script("f(1 2);"), Some("f(1,2)"), &[separator]);
    let named = r#"line 1, column 5: found "=", expected a name; insert a name"#;
    assert_gives(script("mut = 1;"), Some("a=1"), &[named]);
}

#[test]
fn every_error_is_reported_and_an_unclosed_bracket_has_its_place() {
    let errors = [
        r#"line 1, column 11: found ";", expected ")", "*" or "+"; insert `)`; the `(` at line 1, column 5 is not closed"#,
        r#"line 3, column 7: found "\"oops;", expected an expression; replace `"oops;` with NUM, insert `;`"#,
        "line 4, column 7: found the end of the input, expected a statement or \"end\"; insert `end`; \
         the `if` at line 2, column 1 is not closed",
    ];
    assert_gives(script("a = (1 + 2;\nif 1 then\n  b = \"oops;\nc = 3;"), Some("a=[1+2] if(1,b=<0> c=3)"), &errors);
}

#[test]
fn no_action_runs_on_a_token_that_is_then_refused() {
    grammar! {
        #[unambiguous]
        struct Logged;
        context log: &RefCell<Vec<String>>;
        token NUM = "[0-9]+";
        All -> "[" Sum "]" | "(" Sum ")";
        Sum -> @span NUM ++ "+" { log.borrow_mut().push(format!("{span:?}")); };
    }
    // Both a default reduction and a merged lookahead would end the sum after the `1`.
    for text in ["[1 2 + 3]", "[1)2 + 3]"] {
        let log = RefCell::default();
        assert_eq!(Logged::parse_recovering(text, &log).errors.len(), 1);
        assert_eq!(log.into_inner(), ["1..8"]);
    }
}

on_both_engines! {
    broken -> String; []
    token NAME = "[a-z]+";
    token NUM = "[0-9]+";

    Block: String -> all:Stat* { all.join(" ") };
    Stat: String ->
        | flags:"mut"* name:NAME size:(":" Number)? "=" all:Value ++ "," ";" { format!("{}{name}{size:?}={all:?}", flags.len()) }
        | name:NAME ":" Number "!"  { name.to_owned() }
        | "{" body:Block "}"        { format!("{{{body}}}") }
        | #[error] @span            { format!("stat@{span:?}") };
    Value: u8 -> Number | "(" Number ")" | #[error] { 99 };
    Number: u8 -> digits:NUM {? digits.parse() };
}

#[test]
fn the_innermost_rule_with_an_error_alternative_takes_its_value() {
    let value = |text| broken(text).0.unwrap();
    assert_eq!(value("a = 1, (2, 3; b = 4;"), "0aNone=[1, 99, 3] 0bNone=[4]");
    assert_eq!(value("a = (1 ! ), 2;"), "0aNone=[99, 2]");
    assert_eq!(value("{ mut a 1, 2; b = 3; }"), "{stat@2..13 0bNone=[3]}");
    assert_eq!(value("a = 1; ! b = 2;"), "0aNone=[1] 0bNone=[2]");
    assert_eq!(value("{ a = 1; ! b = 2; }"), "stat@0..19");
    assert_eq!(value("a = 1, 2 !"), "stat@0..10");
}

#[test]
fn an_action_that_fails_leaves_an_error_value_or_none() {
    let large = |column| format!("line 1, column {column}: number too large to fit in target type");
    assert_gives(
        broken("a = 300, 1; mut b: 400 = 2; c: 5 = 3;"),
        Some("0aNone=[99, 1] stat@12..27 0cSome(5)=[3]"),
        &[&large(5), &large(20)],
    );
    let syntax = r#"line 1, column 21: found the end of the input, expected "*", "+" or ";"; insert `;`"#;
    assert_gives(script("a = 300; b = 1 + 400"), None, &[syntax, &large(5), &large(18)]);
}

#[test]
fn a_label_stands_for_its_tokens_only_where_its_rule_can_begin() {
    let grammar = grammar! {
        token NAME = "[a-z]+";
        #[label("a statement")] Stat -> Call | "let" NAME ":" Type;
        #[label("a call")] Call -> NAME "(" ")";
        #[label("a type")] Type -> "&"? NAME;
    };
    let expected = |text| match grammar.parse(text).unwrap_err().kind() {
        ErrorKind::Syntax(error) => (error.summary().to_vec(), error.expected.len()),
        other => panic!("{other:?}"),
    };
    assert_eq!(expected(""), (vec![Expected::Label("a statement".into())], 2));
    assert_eq!(expected("let"), (vec![Expected::Token("NAME".into())], 1));
    assert_eq!(expected("let a:"), (vec![Expected::Label("a type".into())], 2));
}

on_both_engines! {
    template -> String; [#[lexer(contextual)]]
    skip " +";
    skip r"/\*" then |_, rest| rest.find("*/").map(|at| at + 2);
    token NAME = "[a-z]+";
    #[immediate] token TEXT = "[^'$]+";

    All: String -> all:(Expr ";")* { all.join(";") };
    Expr: String -> name:NAME { name.to_uppercase() } | "'" pieces:Piece* "'" { pieces.concat() };
    Piece: String -> text:TEXT { text.to_owned() } | "${" Expr "}";
}

#[test]
fn a_contextual_lexer_reads_what_follows_a_repair_anew() {
    let unclosed =
        "line 1, column 9: found \",\", expected \"}\"; insert `}`; the `${` at line 1, column 4 is not closed";
    assert_gives(template("'a ${ b , c'; d;"), Some("a B , c;D"), &[unclosed]);
    let comment = r#"line 1, column 3: found "/*", which is never closed; replace `/* b; /* c;` with `;`"#;
    assert_gives(template("a /* b; /* c;"), Some("A"), &[comment]);
}

#[test]
fn own_tokens_are_inserted_where_a_value_can_be_made_for_them() {
    #[derive(Debug, PartialEq)]
    struct Name(char);
    #[derive(Debug, PartialEq)]
    enum Token {
        Plus,
        Semicolon,
        Let,
        Number(u32),
        Name(Name),
    }
    grammar! {
        struct Own;
        tokens Token;
        token "+" = Token::Plus;
        token ";" = Token::Semicolon;
        token "let" = Token::Let;
        token NUM: u32 = Token::Number(number) => number;
        token NAME: Name = Token::Name(name) => name;
        All: Vec<String> -> Stat*;
        Stat: String -> a:NUM sign:"+" b:NUM ";" { format!("{a} {sign:?} {b}") } | "let" name:NAME ";" { format!("{name:?}") };
    }
    let lex = |(at, letter): (usize, char)| {
        let token = match letter {
            '+' => Ok(Token::Plus),
            ';' => Ok(Token::Semicolon),
            'L' => Ok(Token::Let),
            'a'..='z' => Ok(Token::Name(Name(letter))),
            _ => letter.to_digit(10).map(Token::Number).ok_or("no token"),
        };
        (token, at..at + 1)
    };
    let lazily = |text: &'static str| Own::parse_recovering(Tokens::lazy(text, text.char_indices().map(lex)));
    let (value, errors) = said(lazily("12;3+;Lx?;4+5;"));
    assert_eq!(value.unwrap(), ["1 Plus 2", "3 Plus 0", "Name('x')", "4 Plus 5"]);
    assert_eq!(errors[2], "line 1, column 9: no token; delete `?`");
    assert!(matches!(lazily("?").errors[0].kind(), ErrorKind::Lexer { .. }));
    assert_eq!(lazily("L;").value, None);

    let text = "1?+2;3+4?;";
    assert_eq!(Own::parse_recovering(Tokens::in_text(text, text.char_indices().map(lex))).value.unwrap().len(), 2);
    let stuck = || std::iter::repeat_with(|| (Err::<Token, _>("no token"), 0..1));
    assert_eq!(Own::parse_recovering(Tokens::lazy("?", stuck())).errors.len(), 1);
    assert_eq!(Own::parse_recovering(Tokens::in_text("?", stuck())).errors.len(), 1);
}

on_both_engines! {
    nested -> usize; [#[limits(Limits::DEFAULT.set(Limit::ReportedErrors, 10))]]
    All: usize -> Item*.fold(0, |sum, item| sum + item);
    Item: usize -> "(" inner:All ")" { inner + 1 } | "[" inner:All "]" { inner + 1 } | Chain ";" { 1 };
    Chain -> "x" "^" Chain | "x";
}

#[test]
fn hostile_input_ends_and_the_errors_are_limited() {
    let (value, errors) = nested(&"([".repeat(5_000));
    assert_eq!((value, errors.len()), (Some(10_000), 1));
    assert!(errors[0].ends_with("and 9995 more; the `[` at line 1, column 10000 is not closed"), "{}", errors[0]);

    let (value, errors) = nested(&"x ^ x ^ ;\n".repeat(2_000));
    assert_eq!((value, errors.len()), (Some(2_000), 11));
    assert_eq!(errors[10], "the work exceeds the limit `reported-errors`, which is 10");

    // Each `]` would reduce the whole chain before it is refused.
    assert_eq!(nested(&format!("{}x;", "x ^ x ^ x ] ^ ".repeat(1_000))).0, Some(1));
    assert_eq!(nested(&format!("(x; {} x; x;)", "? ^ ! ".repeat(2_000))).0, Some(4));
}

#[test]
fn each_entry_recovers_and_a_rule_keeps_its_name() {
    grammar! {
        struct Entries;
        All: u8 -> Pair;
        pub Pair: u8 -> "(" ")" { 2 };
        pub Recovering: u8 -> "r" { 3 };
    }
    assert_eq!(Entries::parse_pair_recovering("(").value, Some(2));
    assert_eq!(Entries::parse_recovering("r").unwrap(), 3);
}

#[test]
fn an_ambiguous_grammar_recovers() {
    grammar! {
        #[engine(general)]
        struct Ambiguous;
        E: u32 -> a:E "+" b:E { a + b } | "1" { 1 } | "(" E ")";
    }
    let recovered = Ambiguous::parse_recovering("1 + + 1 + (1 + 1 1 + 1 + 1");
    assert_eq!((recovered.value, recovered.errors.len()), (Some(7), 2));
}

on_both_engines! {
    quotients -> Vec<u8>; [#[limits(Limits::DEFAULT.set(Limit::ReportedErrors, 2))]]
    token NUM = "[0-9]+";
    All: Vec<u8> -> Stat*;
    Stat: u8 ->
        | "x" n:NUM ";"               {? n.parse::<u8>() }
        | "d" a:Value "/" b:Value ";" {? a.checked_div(b).ok_or("division by zero") };
    Value: u8 -> n:NUM {? n.parse() };
}

#[test]
fn an_action_is_blamed_for_what_was_written_and_for_nothing_else() {
    let (_, errors) = quotients("d 1 / ;");
    assert!(matches!(&errors[..], [only] if only.contains("insert")), "{errors:?}");
    let (_, errors) = quotients("d 1 / x;");
    assert!(matches!(&errors[..], [only] if only.contains("replace")), "{errors:?}");
    let (_, errors) = quotients("x 300");
    assert!(matches!(&errors[..], [_, action] if action.contains("too large")), "{errors:?}");
}

#[test]
fn the_errors_of_actions_do_not_crowd_out_a_syntax_error() {
    let (_, errors) = quotients("x 300; x 300; x 300; x 1; x x 1;");
    assert!(errors[0].contains("found") && errors[1].contains("too large"), "{errors:?}");
    assert!(errors.len() == 3 && errors[2].contains("reported-errors"));
}
