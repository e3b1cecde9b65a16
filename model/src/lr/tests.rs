use super::*;
use crate::grammar::{Associativity, YaccLevel};
use crate::weight::Weight;

fn analysis(builder: &GrammarBuilder) -> Analysis {
    Analysis::new(builder, &builder.freeze()).unwrap()
}

fn states_and_conflicts(rules: &str) -> (usize, usize) {
    let analysis = analysis(&GrammarBuilder::of_rules(rules));
    (analysis.automaton.states.len(), analysis.conflicts.len())
}

#[test]
fn only_the_states_that_lookaheads_tell_apart_are_split() {
    // Canonical LR(1) has 10 states for the first, and LR(0) has 13 for the second.
    assert_eq!(states_and_conflicts("S -> C C\nC -> 'c' C | 'd'"), (7, 0));
    assert_eq!(states_and_conflicts("S -> 'a' E 'c' | 'a' F 'd' | 'b' F 'c' | 'b' E 'd'\nE -> 'e'\nF -> 'e'"), (14, 0));
    assert_eq!(states_and_conflicts("S -> S S | 'a'"), (4, 1));
}

#[test]
fn a_real_conflict_brings_no_false_one_with_it() {
    let rules = "S -> 'a' E 'c' | 'a' F 'd' | 'b' F 'c' | 'b' E 'd' | 'a' E 'x' | 'a' F 'x'\nE -> 'e'\nF -> 'e'";
    assert_eq!(analysis(&GrammarBuilder::of_rules(rules)).counts, ConflictCounts { shift_reduce: 0, reduce_reduce: 1 });
}

#[test]
fn sugar_is_written_out_only_for_a_conflict_and_in_linear_size() {
    let mut builder = GrammarBuilder::default();
    let name = builder.terminal("name");
    let mut body = Vec::new();
    for number in 0..30 {
        let word = builder.terminal(&number.to_string());
        body.push(builder.optional(word));
    }
    body.push(name);
    builder.rule("S", body, Weight::ONE);
    assert!(analysis(&builder).links.iter().all(Option::is_none));

    builder.rule("S", [name, name], Weight::ONE);
    let analysis = analysis(&builder);
    assert!(analysis.conflicts.is_empty());
    assert_eq!(analysis.links.iter().flatten().count(), 61);
}

#[test]
fn precedence_settles_what_it_can_and_the_rest_is_counted() {
    let mut builder = GrammarBuilder::of_rules("E -> E '+' E | E '*' E | 'n'");
    let plus = builder.terminal("+");
    builder.token_level(plus, YaccLevel { height: 0, associativity: Some(Associativity::Left) });
    assert_eq!(analysis(&builder).counts.shift_reduce, 3);
    assert!(!analysis(builder.expect_conflicts(2, 0)).conflicts.is_empty());
    assert!(analysis(builder.expect_conflicts(3, 0)).conflicts.is_empty());
}

#[test]
fn similar_rows_share_a_template() {
    let words: Vec<String> = (0..100).map(|word| format!("'{word}'")).collect();
    let places: Vec<String> = (0..50).map(|place| format!("'<{place}' Name | '<{place}' '>{place}'")).collect();
    let builder = GrammarBuilder::of_rules(&format!("S -> {}\nName -> {}", places.join(" | "), words.join(" | ")));
    let rows = rows::rows(&analysis(&builder));
    assert_eq!(rows.iter().filter(|row| row.template.is_some() && row.actions.len() == 2).count(), 49);
}

#[test]
fn a_cycle_that_a_restriction_hides_gets_no_table() {
    let mut builder = GrammarBuilder::of_rules("S -> A 'x'\nA -> 'a' | A");
    let forbidden = builder.terminal("x");
    builder.not_before(&[forbidden]);
    assert!(builder.prove_unambiguous().is_ok());
    assert!(builder.parse_table().is_none());
}
