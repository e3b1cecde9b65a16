//! The contextual lexer, on LR tables and on the chart, beside a lexer that tries every terminal at every length.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use semigram::{Grammar, grammar};

use crate::random::check;

// After `a x` and after `b x` an LALR parser is in one state, whose lookaheads are `<` and `<<`.
grammar! {
    #[unambiguous]
    #[lexer(contextual)]
    struct Parser;

    skip " +";
    skip "<-.*?>";
    token WORD = "[abx]+";
    #[immediate] token TEXT = "[^'<]+";

    All: Vec<Vec<&'input str>> -> Item*;
    Item: Vec<&'input str> ->
        | a:"a" b:X c:"<" { vec![a, b, c] }
        | a:"b" b:X c:"<<" { vec![a, b, c] }
        | a:"<" b:WORD { vec![a, b] }
        | a:"'" b:TEXT c:"'" { vec![a, b, c] };
    X: &'input str -> "x";
}

/// The same items, by the names of their terminals.
const ITEMS: [&[&str]; 4] = [&["a", "x", "<"], &["b", "x", "<<"], &["<", "WORD"], &["'", "TEXT", "'"]];

fn matches(name: &str, text: &str) -> bool {
    match name {
        "WORD" => text.chars().all(|letter| "abx".contains(letter)),
        "TEXT" => !text.contains(['\'', '<']),
        "skip" => text.chars().all(|it| it == ' ') || text.starts_with("<-") && text.find('>') == Some(text.len() - 1),
        literal => text == literal,
    }
}

/// The tokens of a text, or how many bytes of it are read and skipped before the error.
fn oracle(text: &str) -> Result<Vec<&str>, usize> {
    let mut tokens = Vec::new();
    let mut unfinished: &[&str] = &[];
    let mut at = 0;
    while at < text.len() {
        let mut names = unfinished.first().map_or(ITEMS.map(|item| item[0]).to_vec(), |&next| vec![next]);
        if names != ["TEXT"] {
            names.push("skip");
        }
        let winner = |end| Some((*names.iter().find(|name| matches(name, &text[at..end]))?, end));
        let (name, end) = (at + 1..=text.len()).rev().find_map(winner).ok_or(at)?;
        if name != "skip" {
            tokens.push(&text[at..end]);
            let item =
                if unfinished.is_empty() { ITEMS.iter().find(|item| item[0] == name).unwrap() } else { unfinished };
            unfinished = &item[1..];
        }
        at = end;
    }
    if unfinished.is_empty() { Ok(tokens) } else { Err(at) }
}

fn by_chart(grammar: &Grammar, text: &str) -> Result<Vec<String>, usize> {
    let forest = grammar.parse(text).map_err(|error| error.location().unwrap().span().start)?;
    Ok(forest.best().unwrap().unwrap().words().map(str::to_owned).collect())
}

#[test]
fn the_longest_match_wins_among_the_terminals_that_can_continue_the_text() {
    let whole = select(vec!["ax<", "bx<<", "<ab ", "' a '", "a x <", "<x", " ", "<- '<x aaaaaaaaaaaaaaaaaaaa>"]);
    let broken = select(vec!["a", "b", "x", "<", "'", "<-", ">", "                  "]);
    let accepted = Cell::new(0);
    let refused = Cell::new(0);
    check(1500, vec(prop_oneof![6 => whole, 1 => broken], 0..8), |pieces| {
        let text = pieces.concat();
        let wanted = oracle(&text);
        let by_table = Parser::parse(&text).map_err(|error| error.location().unwrap().span().start);
        assert_eq!(by_table.map(|items| items.concat()), wanted, "{text:?}");
        let tally = if wanted.is_ok() { &accepted } else { &refused };
        tally.set(tally.get() + 1);
        let wanted = wanted.map(|tokens| tokens.into_iter().map(str::to_owned).collect());
        assert_eq!(by_chart(Parser::grammar(), &text), wanted, "{text:?}");
    });
    assert!(accepted.get() > 300 && refused.get() > 300, "{accepted:?} accepted and {refused:?} refused are too few");
}
