//! What the syntax of the two macros means. `tests/ui` has what they refuse.

use semigram::semiring::{Count, Inside, Tropical, Weight};
use semigram::{Grammar, Problem, Wfsa, grammar, wfsa};

use crate::{assert_close, message};

fn count(grammar: &Grammar, text: &str) -> u64 {
    grammar.value::<Count>(text).unwrap().to_u64().unwrap()
}

#[test]
fn sugar_counts_as_its_expansion() {
    let grammar = grammar! { S -> "a"? "a"? | "b"* "b"+ | "[" "c" ** "," "]" | ("d" | "e" [3]) ++ ";"; };
    let counts = ["", "a", "a a", "b b b", "[ ]", "[ c , c ]", "[ c , ]", "d ; e", "d ;"].map(|it| count(&grammar, it));
    assert_eq!(counts, [1, 2, 1, 3, 1, 1, 0, 1, 0]);
    assert_close(grammar.value::<Inside>("e ; d ; e").unwrap().to_f64(), 9.0);
}

#[test]
fn sugar_leaves_no_helper_in_trees_or_messages() {
    let grammar = grammar! { List -> "[" (Item | List) ** "," "]"; Item -> "x"+; };
    let tree = grammar.parse("[ x x , [ ] ]").unwrap().best().unwrap().unwrap();
    assert_eq!(tree.to_string(), "(List [ (Item x x) , (List [ ]) ])");
    assert_eq!(grammar.nonterminals().collect::<Vec<_>>(), ["Item", "List"]);
    let starred = grammar! { S -> A*; A -> () | "a"; };
    assert_eq!(message(starred.value::<Inside>("a")), "the value diverges on the cycle A* -> A*");
}

#[test]
fn sugar_grows_the_grammar_linearly() {
    let grammar = grammar! { S -> "a"? "b"? "c"? "d"? "e"? "f"? "g"? "h"? "i"? "j"?; };
    assert_eq!(grammar.rules().len(), 21);
}

#[test]
fn numbers_are_kept_as_written() {
    let grammar = grammar! { S -> "a" [3/5] | "b" [2.5e-3] | "c" [1_000] | "d" [.5] | "e" [0] | "f" [1e-400]; };
    let weights: Vec<String> = grammar.rules().map(|rule| rule.weight().to_string()).collect();
    assert_eq!(weights, ["3/5", "0.0025", "1000", "0.5", "0", "1e-400"]);
    assert_eq!([count(&grammar, "e"), count(&grammar, "f")], [0, 1]);
}

#[test]
fn whole_costs_add_exactly() {
    let grammar = grammar! { #![weights(cost)] S -> S "a" [3] | S "b" [-1000000007] | (); };
    let automaton = wfsa! { #![weights(cost)] start p [1]; p -> q: "a" [2]; q -> r: "b"; final r [-4]; };
    assert_eq!(grammar.value::<Tropical>(&automaton).unwrap().cost(), -1_000_000_005.0);
}

#[test]
fn an_automaton_has_weighted_ends_and_a_transducer_is_read_by_its_input() {
    let automaton = wfsa! {
        start 0 [0.5], start [2];
        0 -> final: "colour" / "color";
        start -> final: "colour" / () [0.25];
        final final [3];
    };
    let forest = grammar! { S -> "colour"; }.intersect(&automaton).unwrap();
    assert_close(forest.value::<Inside>().unwrap().to_f64(), 3.0);
    assert_eq!(automaton.arcs().map(|arc| arc.output()).collect::<Vec<_>>(), [Some("color"), None]);
}

#[test]
fn included_rules_mix_with_written_ones() {
    let grammar = grammar! { Polite -> "please" Request; include "tests/api/atis.cfg"; City -> "oslo"; };
    assert_eq!(count(&grammar, "please list flights from oslo to boston"), 1);
    let lattice = wfsa! { #![allow(unreachable)] include "examples/cards/004.slf"; };
    assert_eq!(lattice.to_string(), Wfsa::load("examples/cards/004.slf").unwrap().to_string());
}

#[test]
#[deny(deprecated)]
fn warnings_can_be_silenced() {
    let grammar = grammar! { #![allow(unreachable, repeated_rule)] start S; Unused -> "b"; S -> "a" | "a"; };
    let automaton = wfsa! { #![allow(unreachable, dead_state)] start p; p -> dead: "a"; lost -> p: "a"; final p; };
    assert_eq!(count(&grammar, "a"), 2);
    assert!(grammar.intersect(&automaton).unwrap().is_empty());
}

#[test]
#[expect(dead_code, non_camel_case_types, reason = "the names are here to be in the way")]
fn the_callers_names_do_not_reach_the_expansion() {
    mod semigram {}
    mod core {}
    struct u8;
    struct Grammar;
    const TABLES: () = ();
    assert_eq!(count(&grammar! { include "tests/api/atis.cfg"; }, "show flights"), 1);
}

#[test]
fn a_builder_gets_the_same_checks() {
    let mut builder = Grammar::builder();
    let (word, typo) = (builder.terminal("a"), builder.nonterminal("Nuon"));
    builder.rule("S", [typo], Weight::ONE).rule("Noun", [word], Weight::ONE);
    let problems: Vec<Problem> = builder.check().iter().map(|diagnostic| diagnostic.problem()).collect();
    assert_eq!(problems, [Problem::UndefinedSymbol, Problem::Unreachable]);
    assert!(message(builder.build()).ends_with("the nearest defined symbol is `Noun`"));
    assert_eq!(message(Wfsa::builder().start("p", Weight::ONE).build()), "the automaton has no final state");
}
