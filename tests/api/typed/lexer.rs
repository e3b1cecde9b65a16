//! How text becomes tokens.

use semigram::{Symbol, grammar};

use crate::message;

grammar! {
    struct Lexer;

    skip r"\s+";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    token HEX = "[0-9a-f]+";
    token REAL = r"[0-9]+\.[0-9]+";
    token WORD = r"\p{Alphabetic}+";

    All: Vec<String> -> Token*;
    Token: String ->
        | text:HEX { format!("hex {text}") }
        | text:REAL { format!("real {text}") }
        | text:WORD { format!("word {text}") }
        | text:("if" | "add" | "WORD" | "." | "..." | "/" | "*") { text.to_owned() };
}

#[test]
fn the_longest_match_wins_then_a_literal_then_the_earlier() {
    let tokens = Lexer::parse("if iffy add fade\u{3000}größe 語 /* gone */ WORD 1.5").unwrap();
    assert_eq!(tokens, ["if", "word iffy", "add", "hex fade", "word größe", "word 語", "WORD", "real 1.5"]);
}

#[test]
fn it_falls_back_to_the_last_complete_token() {
    assert_eq!(Lexer::parse("1..2.").unwrap(), ["hex 1", ".", ".", "hex 2", "."]);
    assert_eq!(Lexer::parse("..... /* x").unwrap(), ["...", ".", ".", "/", "*", "word x"]);
}

/// Read to the end from each opening, this text would take many minutes.
#[test]
fn unclosed_comments_are_read_once() {
    assert_eq!(Lexer::parse(&"/* x ".repeat(50_000)).unwrap().len(), 150_000);
}

#[test]
fn the_expression_form_has_tokens_too() {
    let grammar = grammar! { token NUM = "[0-9]+"; S -> "NUM" "=" NUM; };
    let tree = grammar.parse("NUM=12").unwrap().best().unwrap().unwrap();
    let symbols: Vec<_> = tree.root().children().map(|node| node.symbol()).collect();
    assert_eq!(symbols, [Symbol::Terminal("NUM"), Symbol::Terminal("="), Symbol::Token("NUM")]);
    assert_eq!(tree.to_string(), "(S NUM = 12)");
    assert!(grammar.parse(["NUM", "=", "12"]).is_ok());
    assert_eq!(message(grammar.parse(["NUM", "=", "12 "])), r#"word 3: found "12 ", expected NUM"#);
    assert_eq!(message(grammar.parse("NUM = NUM")), r#"line 1, column 7: found "NUM", expected NUM"#);
    assert_eq!(message(grammar.parse("NU")), r#"line 1, column 1: found "NU", expected "NUM""#);

    let dashed = grammar! { #![allow(guessed)] skip "-"; S -> "a" "b"; };
    assert!(dashed.parse("-a--b").is_ok() && dashed.parse("a b").is_err());
    let keywords =
        grammar! { token -> skip context; skip -> pub; pub -> struct; struct -> "a"; context -> tokens; tokens -> (); };
    assert!(keywords.parse("a").is_ok());
}
