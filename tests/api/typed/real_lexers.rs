//! Contextual and immediate tokens, `then`, fragments, lazy repetitions and literals with a pattern.

use semigram::{Grammar, grammar, wfsa};

use crate::message;

fn nested(_: &str, rest: &str) -> Option<usize> {
    let mut depth = 1;
    let mut at = 0;
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

macro_rules! script {
    (#[$attribute:meta] $name:ident) => {
        grammar! {
            #[$attribute]
            #[lexer(contextual)]
            struct $name;

            skip r"\s+";
            skip r"/\*" then nested;
            skip r"<!--(?s:.)*?-->";
            fragment DIGITS = "[0-9]+";
            token NUM = r"(?&DIGITS)(\.(?&DIGITS))?";
            token NAME = "[a-z]+";
            token "if" = "(?i)if";
            #[immediate] token TEXT = r#"[^"$]+"#;

            Expr: String ->
                | #[left(1)] a:Expr ">>" b:Expr { format!("({a} shr {b})") }
                | "if" a:Atom b:Atom { format!("if({a}, {b})") }
                | Atom;
            Atom: String ->
                | text:(NUM | NAME) { text.to_owned() }
                | "<" inner:Atom ">" { format!("[{inner}]") }
                | "\"" pieces:Piece* "\"" { format!("'{}'", pieces.concat()) };
            Piece: String -> text:TEXT { text.to_owned() } | "${" inner:Expr "}" { format!("#{inner}#") };
        }
    };
}
script!(
    #[unambiguous]
    Table
);
script!(
    #[engine(general)]
    Chart
);

/// The value or the message, which must be the same on every engine.
#[track_caller]
fn outcome(text: &str) -> String {
    let shown = |outcome: Result<String, semigram::Error>| outcome.unwrap_or_else(|error| error.to_string());
    let by_table = shown(Table::parse(text));
    assert_eq!(by_table, shown(Chart::parse(text)));
    match Table::grammar().parse(text) {
        Ok(_) => assert!(Table::parse(text).is_ok()),
        Err(error) => assert_eq!(error.to_string(), by_table),
    }
    by_table
}

#[test]
fn only_what_can_stand_here_is_tried() {
    assert_eq!(outcome("<<a>> >> 1.5"), "([[a]] shr 1.5)");
    assert_eq!(outcome("IF if iffy"), "if(if, iffy)");
    assert_eq!(outcome("a 12"), r#"line 1, column 3: found "12", expected ">>" or the end of the input"#);
}

#[test]
fn nothing_is_skipped_before_an_immediate_token() {
    assert_eq!(outcome(r#" " a /* ${ " ${b}" >> 2 } ""#), "' a /* #(' #b#' shr 2)# '");
    assert_eq!(outcome(r#""<!-- ${a} -->""#), "'<!-- #a# -->'");
}

#[test]
fn comments_nest_or_end_early() {
    assert_eq!(outcome("/* /* é */ */ a <!-- > --> >> <!--\n--> b"), "(a shr b)");
    assert_eq!(outcome("a /* /* */"), r#"line 1, column 3: found "/*", which is never closed"#);
}

/// Read to the end for each token, as `TEXT` would be, this takes many minutes.
#[test]
fn a_contextual_lexer_takes_linear_time() {
    grammar! {
        #[lexer(contextual)]
        struct Long;
        token COMMENT = r"/\*[^!]*!";
        token TEXT = "[^']+";
        All: usize -> all:("/" | "*" | COMMENT | "'" TEXT "'")* { all.len() };
    }
    assert_eq!(Long::parse(&"/*".repeat(60_000)).unwrap(), 120_000);
}

#[test]
fn a_word_list_has_a_context_and_a_lattice_has_none() {
    let script = Table::grammar();
    assert!(script.parse(["if", "if", "if"]).is_ok());
    assert!(script.parse(["\"", "if", "\""]).is_ok());
    let mut prefix = script.prefix("if a").unwrap();
    prefix.push("if").unwrap();
    assert!(prefix.is_sentence());
    let lattice = wfsa! { start p; p -> q: "a"; final q; };
    assert!(message(script.intersect(&lattice)).starts_with(r#"under `lexer(contextual)`, the word "a" is NAME or"#));
    assert!(message(script.repair("a a")).contains("lexer(contextual)"));
}

#[test]
fn an_immediate_token_needs_no_context() {
    grammar! {
        struct Calls;
        #[immediate] token CALL = r"\(";
        #[immediate] token UNIT = "px";
        All: Vec<&'input str> -> Item*;
        Item: &'input str -> "f" CALL ")" { "call" } | "f" { "name" } | "(" ")" { "unit" } | "1" UNIT;
    }
    assert_eq!(Calls::parse("f() f () 1px").unwrap(), ["call", "name", "unit", "px"]);
    for error in [message(Calls::parse("1  px")), message(Calls::grammar().parse("1  px"))] {
        assert_eq!(error, r#"line 1, column 2: found "  ", expected UNIT"#);
    }
}

#[test]
fn a_grammar_without_a_header_has_it_all() {
    static QUOTES: Grammar = grammar! {
        skip none;
        token "say" = "(?i)say";
        token QUOTE = r"/\*" then nested;
        token RAW = "#" then |_, _| Some(1);
        S -> "say" (QUOTE | RAW);
    };
    assert_eq!(QUOTES.parse("Say/*/**/*/").unwrap().best().unwrap().unwrap().words().count(), 2);
    assert!(QUOTES.parse("say /**/").is_err());
    assert!(message(QUOTES.parse("say#é")).contains("inside a character"));
    let lattice = wfsa! { start p; p -> q: "SAY"; q -> r: "/**/"; q -> r: "/*"; q -> r: "/**/x"; final r; };
    assert_eq!(QUOTES.intersect(&lattice).unwrap().trees().count(), 1);
}

#[test]
fn a_long_list_of_expected_words_shows_what_closes() {
    grammar! {
        struct Letters;
        Block -> "begin" Letter* "zend";
        Letter -> "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l" | "m" | "n" | "o" | "p" | "q"
            | "r" | "s" | "t" | "u" | "v" | "w";
    }
    let error = message(Letters::parse("begin a"));
    assert!(error.contains(r#"expected "zend", "a", "#) && error.ends_with(r#""t" or 3 more"#), "{error}");
    assert_eq!(error, message(Letters::grammar().parse("begin a")));
}
