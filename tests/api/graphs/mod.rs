//! Path queries: their answers, their messages, and the work that they leave undone.

mod edge_lists;

use semigram::semiring::{Count, Inside};
use semigram::{Grammar, Graph, Limit, Limits, Query, grammar};

use crate::{assert_close, message};

static FLOWS: Grammar = grammar! { A -> A A | "call_i" A "ret_i" | "a" | (); };

fn chain(length: usize) -> Graph {
    (0..length).map(|node| (node, node + 1, "a")).collect()
}

#[test]
fn an_index_is_one_number_throughout_a_rule_and_free_in_the_next() {
    let graph: Graph =
        "0 1 call_7\n1 2 call_8\n2 3 ret_8\n3 4 ret_7\n3 5 ret_8\n3 6 ret_77\n3 7 ret_x".parse().unwrap();
    let query = Query::indexed(&FLOWS, &graph, "i").unwrap();
    assert_eq!(
        query.pairs_from(["1", "0"]).unwrap().collect::<Vec<_>>(),
        [("0", "0"), ("0", "4"), ("1", "1"), ("1", "3")]
    );

    let (sugar, graph) =
        (grammar! { S -> ("is_in" | "f_i_i" "g_i")+; }, "0 1 is_in\n1 2 f_3_3\n1 9 f_3_4\n2 3 g_3\n9 4 g_3");
    let graph: Graph = graph.parse().unwrap();
    let query = Query::indexed(&sugar, &graph, "i").unwrap();
    assert_eq!(query.pairs().unwrap().collect::<Vec<_>>(), [("0", "1"), ("0", "3"), ("1", "3")]);
    assert_eq!(query.witness("0", "3").unwrap().unwrap().to_string(), "(S is_in f_3_3 g_3)");

    let across = grammar! { S -> "f_i" ("g_i" | "h_i"); };
    assert!(message(Query::indexed(&across, &graph, "i")).contains("an index crosses a group"));
    assert!(message(Query::indexed(&FLOWS, &graph, "_i")).contains("no name for an index"));
}

#[test]
fn one_source_costs_what_it_reaches_however_the_recursion_is_written() {
    let (graph, limits) = (chain(20_000), Limits::DEFAULT.set(Limit::QueryBytes, 40_000_000));
    for rules in
        ["S -> S 'a' | 'a'", "S -> 'a' S | 'a'", "S -> S S | 'a'", "S -> 'a' T\nT -> S |", "S -> T 'a'\nT -> S |"]
    {
        let grammar = rules.parse::<Grammar>().unwrap().with(limits);
        let query = Query::new(&grammar, &graph).on_progress(|progress| assert_eq!(progress.matches, 0));
        assert_eq!(query.pairs_from(["0"]).unwrap().count_u64(), 20_000, "{rules}");
    }
    let tight = FLOWS.with(Limits::DEFAULT.set(Limit::QueryBytes, 100_000));
    let query = Query::new(&tight, &graph);
    assert_eq!(query.pairs_from(["19990"]).unwrap().count_u64(), 11);
    assert_eq!(message(query.pairs()), "the work exceeds the limit `query-bytes`, which is 100000");
}

#[test]
fn two_cycles_of_coprime_lengths_pair_every_node_of_one_with_every_node_of_the_other() {
    let (opening, closing) =
        ((0..61).map(|at| (at, (at + 1) % 61, "a")), (0..60).map(|at| (60 + at, 60 + (at + 1) % 60, "b")));
    let (graph, grammar) = (opening.chain(closing).collect::<Graph>(), grammar! { S -> "a" S "b" | "a" "b"; });
    let query = Query::new(&grammar, &graph);
    assert_eq!(query.pairs().unwrap().count_u64(), 61 * 60);
    assert_eq!(query.witness("60", "60").unwrap().unwrap().words().len(), 2 * 61 * 60);
}

#[test]
fn a_grammar_too_large_to_unfold_gives_the_same_pairs() {
    let doubling: String = (1..=11).rev().map(|level| format!("N{level} -> N{0} N{0}\n", level - 1)).collect();
    for rules in [doubling + "N0 -> 'a'", format!("S ->{}", " 'a'".repeat(2048))] {
        let (grammar, graph) = (rules.parse().unwrap(), chain(2049));
        let pairs: Vec<_> = Query::new(&grammar, &graph).pairs_from(["1", "2"]).unwrap().collect();
        assert_eq!(pairs, [("1", "2049")]);
    }
}

#[test]
fn a_grammar_whose_deterministic_form_is_huge_gives_the_same_pairs() {
    let rules = format!("S -> 'a' S | 'b' S | 'a'{}\nX -> 'a' | 'b'", " X".repeat(30));
    let (grammar, graph) = (rules.parse().unwrap(), chain(33));
    assert_eq!(Query::new(&grammar, &graph).pairs().unwrap().count_u64(), 3 + 2 + 1);
}

#[test]
fn weights_go_to_the_general_engine_and_do_not_hinder_a_witness() {
    let graph: Graph = "0 1 call_1\n1 2 a\n1 2 a\n2 3 ret_1\n2 3 ret_2".parse().unwrap();
    let grammar = grammar! { S -> "call_i" S "ret_i" [0.5] | "a" [0.25]; };
    let forest = Query::indexed(&grammar, &graph, "i").unwrap().forest("0", "3").unwrap();
    assert_eq!(forest.value::<Count>().unwrap().to_string(), "2");
    assert_close(forest.value::<Inside>().unwrap().to_f64(), 0.25);

    let endless = grammar! { S -> S [2] | "a" | "call_1" [0]; };
    let query = Query::new(&endless, &graph);
    assert_eq!(query.witness("1", "2").unwrap().unwrap().to_string(), "(S a)");
    assert!(query.witness("0", "1").unwrap().is_none());
}

#[test]
fn what_the_graph_lacks_is_named_with_the_nearest() {
    let graph: Graph = "alice bob knows\nbob carol call_1".parse().unwrap();
    let grammar = grammar! { S -> "know" | "knows" "knows_r" | "call_i"; };
    let query = Query::new(&grammar, &graph);
    let wanted = [
        "no edge has the label `know`; the nearest is `knows`",
        "no edge has the label `knows_r`; the nearest is `knows`, and the graph has no reversed edges",
        "no edge has the label `call_i`; the nearest is `call_1`, and `i` is not named as the index",
    ];
    assert_eq!(query.warnings().iter().map(ToString::to_string).collect::<Vec<_>>(), wanted);
    assert_eq!(message(query.connects("bob", "alise")), "the graph has no node `alise`; the nearest is `alice`");
    assert_eq!(Query::new(&FLOWS, &Graph::new()).pairs().unwrap().next(), None);
}

#[test]
fn a_token_matches_labels_as_it_does_words() {
    let (numbers, graph) = (grammar! { token N = "[0-9]+"; S -> N+; }, "p q 7\nq r 12\nr s N");
    let graph: Graph = format!("from to label\n{graph}").parse().unwrap();
    let query = Query::new(&numbers, &graph);
    assert_eq!(query.pairs().unwrap().collect::<Vec<_>>(), [("p", "q"), ("p", "r"), ("q", "r")]);
    assert_eq!(query.witness("p", "r").unwrap().unwrap().to_string(), "(S 7 12)");
    assert!(message(Query::indexed(&numbers, &graph, "i")).contains("`token`"));
}
