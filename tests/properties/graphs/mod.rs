//! Path queries: the kernel, the general engine and a naive closure agree on random graphs.

mod closure;

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use semigram::{Grammar, Graph, Query};

use self::closure::{Case, Symbol};
use crate::random::check;
use crate::tally::Tally;

const PLAIN: [&str; 3] = ["a", "b", "a_r"];
const INDEXED: [&str; 5] = ["a", "f_i", "g_i", "f_i_r", "f_1"];

fn case(nodes: usize, edges: usize, is_indexed: bool) -> impl Strategy<Value = Case> {
    let terminals = if is_indexed { &INDEXED[..] } else { &PLAIN[..] };
    let labels = if is_indexed { vec!["a", "f_1", "f_2", "g_1", "g_2", "f_12"] } else { vec!["a", "b"] };
    (1..=4_usize, nodes.div_ceil(4)..=nodes).prop_flat_map(move |(names, nodes)| {
        let symbol = prop_oneof![select(terminals).prop_map(Symbol::Word), (0..names).prop_map(Symbol::Name)];
        let rules = vec((0..names, prop_oneof![vec(symbol.clone(), 0..=2), vec(symbol, 2..=4)]), 1..=8);
        let edges = vec((0..nodes, 0..nodes, select(labels.clone())), edges.div_ceil(4)..=edges);
        (rules, edges).prop_map(move |(rules, edges)| Case { names, rules, edges })
    })
}

fn query<'g>(grammar: &Grammar, graph: &'g Graph, is_indexed: bool) -> Query<'g> {
    if is_indexed { Query::indexed(grammar, graph, "i").unwrap() } else { Query::new(grammar, graph) }
}

/// Holds all pairs, and those from every third node, to `wanted`, in order and in number. Returns how many
/// pairs join two different nodes.
fn assert_pairs(query: &Query<'_>, graph: &Graph, wanted: impl Fn(&str, &str) -> bool) -> usize {
    let every = graph.nodes().flat_map(|from| graph.nodes().map(move |to| (from, to)));
    let all: Vec<(&str, &str)> = every.filter(|&(from, to)| wanted(from, to)).collect();
    let sources: BTreeSet<&str> = graph.nodes().step_by(3).collect();
    let some: Vec<(&str, &str)> = all.iter().copied().filter(|pair| sources.contains(pair.0)).collect();
    for threads in [1, 3] {
        let query = query.clone().threads(threads);
        assert_eq!(query.pairs().unwrap().collect::<Vec<_>>(), all);
        assert_eq!(query.pairs().unwrap().count_u64(), all.len() as u64);
        assert_eq!(query.pairs_from(sources.iter().chain(&sources)).unwrap().collect::<Vec<_>>(), some);
        let mut rest = query.pairs().unwrap();
        let taken = rest.by_ref().take(all.len() / 3).count();
        assert_eq!(rest.count(), all.len() - taken);
    }
    all.iter().filter(|(from, to)| from != to).count()
}

#[test]
fn kernel_engine_and_closure_agree_and_witnesses_are_shortest() {
    for is_indexed in [false, true] {
        let long = Tally::at_least(40, "witnesses of several edges");
        check(200, case(5, 9, is_indexed), |case| {
            let grammar = case.grammar();
            let graph = case.graph();
            let lengths = case.shortest_lengths();
            let query = query(&grammar, &graph, is_indexed);
            let length = |from: &str, to: &str| lengths.get(&(from.parse().unwrap(), to.parse().unwrap())).copied();
            assert_pairs(&query, &graph, |from, to| length(from, to).is_some());
            for (from, to) in graph.nodes().flat_map(|from| graph.nodes().map(move |to| (from, to))) {
                assert_eq!(query.connects(from, to).unwrap(), length(from, to).is_some());
                assert_eq!(query.forest(from, to).unwrap().is_empty(), length(from, to).is_none());
                let witness = query.witness(from, to).unwrap();
                assert_eq!(witness.as_ref().map(|tree| tree.words().len()), length(from, to));
                if let Some(tree) = witness {
                    tree.certificate().check(&query.grammar().unwrap(), &graph.between(from, to).unwrap()).unwrap();
                    long.add_if(tree.words().len() > 1);
                }
            }
        });
    }
}

#[test]
fn kernel_and_closure_agree_on_many_grammars() {
    for is_indexed in [false, true] {
        let pairs = Tally::at_least(600, "pairs in small graphs");
        check(800, case(9, 14, is_indexed), |case| {
            let grammar = case.grammar();
            let graph = case.graph();
            let lengths = case.shortest_lengths();
            let is_pair = |from: &str, to: &str| lengths.contains_key(&(from.parse().unwrap(), to.parse().unwrap()));
            pairs.add(assert_pairs(&query(&grammar, &graph, is_indexed), &graph, is_pair));
        });
    }
}

/// These are large enough for rows to fill, for threads to start, and for several blocks of sources.
#[test]
fn kernel_and_closure_agree_on_large_graphs() {
    use Symbol::{Name, Word};
    let dyck = vec![
        (0, vec![Name(0), Name(0)]),
        (0, vec![Word("f_i"), Name(0), Word("g_i")]),
        (0, vec![Word("a")]),
        (0, vec![]),
    ];
    let generation = vec![(0, vec![Word("f_i_r"), Name(0), Word("f_i")]), (0, vec![Word("a_r"), Word("a")])];
    let edges = vec((0..700_usize, 0..700_usize, select(vec!["a", "f_1", "f_2", "g_1", "g_2"])), 900..2200);
    let pairs = Tally::at_least(200_000, "pairs in large graphs");
    check(3, edges.no_shrink(), |edges| {
        for rules in [&dyck, &generation] {
            let case = Case { names: 1, rules: rules.clone(), edges: edges.clone() };
            let graph = case.graph();
            let rows = case.reachable();
            let is_pair =
                |from: &str, to: &str| closure::has(&rows[from.parse::<usize>().unwrap()], to.parse().unwrap());
            pairs.add(assert_pairs(&query(&case.grammar(), &graph, true), &graph, is_pair));
        }
    });
}
