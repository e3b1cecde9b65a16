//! What a tree gives, and how trees and refusals print.

use semigram::{Grammar, Limit, Limits, Symbol, Tree, grammar, wfsa};

use crate::message;

static PHRASE: Grammar = grammar! {
    NP -> Det Adj N;
    Det -> "the";
    Adj -> () | "old";
    N -> "café" "crème" | "(" NP ")";
};

fn best(text: &str) -> Tree {
    PHRASE.parse(text).unwrap().best().unwrap().unwrap()
}

#[test]
fn nodes_know_their_rules_words_and_spans() {
    let text = " the\n  café crème ";
    let tree = best(text);
    let [det, adj, noun] = tree.root().children().collect::<Vec<_>>()[..] else { panic!("{tree}") };
    assert_eq!([det.span(), adj.span(), noun.span()], [0..1, 1..1, 1..3]);
    assert_eq!(&text[noun.text_span().unwrap()], "café crème");
    assert_eq!(noun.rule().unwrap().to_string(), r#"N -> "café" "crème""#);
    assert_eq!(noun.children().map(|word| word.symbol()).last(), Some(Symbol::Terminal("crème")));
    assert_eq!(tree.rules().map(|rule| rule.index()).collect::<Vec<_>>(), [0, 1, 2, 4]);
    assert!(tree.path().is_none());
}

#[test]
fn words_stay_text_in_brackets_and_in_drawings() {
    let tree = best("the old ( the café crème )");
    assert_eq!(tree.to_string(), r#"(NP (Det the) (Adj old) (N "(" (NP (Det the) (Adj) (N café crème)) ")"))"#);
    let drawing = r#"NP
├─ Det: the
├─ Adj: old
└─ N
   ├─ "("
   ├─ NP
   │  ├─ Det: the
   │  ├─ Adj: ()
   │  └─ N: café crème
   └─ ")""#;
    assert_eq!(format!("{tree:#}"), drawing);
}

#[test]
fn a_word_knows_its_arc_and_an_automaton_ranks_its_paths() {
    let heard = wfsa! {
        start a; a -> b: (); b -> c: "the"; c -> d: "café" [0.5]; c -> d: "coffee"; d -> e: "crème"; e -> f: (); final f;
    };
    let tree = PHRASE.intersect(&heard).unwrap().best().unwrap().unwrap();
    assert_eq!(tree.nodes().filter_map(|node| Some(node.arc()?.index())).collect::<Vec<_>>(), [1, 2, 4]);
    assert_eq!(tree.path().unwrap().end().name(), "f");
    let paths: Vec<String> = heard.paths().map(|path| path.unwrap().words().collect()).collect();
    assert_eq!(paths, ["thecoffeecrème", "thecafécrème"]);
}

#[test]
fn a_refusal_says_where_and_what_was_expected() {
    assert_eq!(message(PHRASE.parse("the\n café au lait")), r#"line 2, column 7: found "au", expected "crème""#);
    assert_eq!(message(PHRASE.parse(["the", "the"])), r#"word 2: found "the", expected "(", "café" or "old""#);
    assert_eq!(message(PHRASE.parse("")), r#"line 1, column 1: found the end of the input, expected "the""#);
    assert_eq!(
        message(PHRASE.parse(["the", "café", "crème", "x"])),
        r#"word 4: found "x", expected the end of the input"#
    );
}

#[test]
fn a_refusal_stays_one_under_a_small_limit() {
    let grammar: Grammar = (0..500).map(|at| format!("S -> 'a' 'w{at}'\n")).collect::<String>().parse().unwrap();
    let small = grammar.with(Limits::DEFAULT.set(Limit::ChartItems, 100));
    assert!(message(small.parse("a zz")).contains(r#"found "zz", expected "w0""#));
}
