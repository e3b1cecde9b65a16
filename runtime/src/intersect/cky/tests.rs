//! Each instruction set against the others. `tests/properties` holds CKY as a whole to Earley's algorithm.

use super::*;
use crate::intersect::input::{EpsilonArcs, Input};

fn inside(simd: InstructionSet, grammar: &Grammar, words: &[&str]) -> Option<(u64, i32)> {
    let lattice = Lattice::new(grammar, words.given(), EpsilonArcs::Lead).unwrap();
    let chart =
        fill::<Scaled, Inside>(simd, grammar, &lattice, &Coefficients::written(grammar), Inside::to_f64, false).ok()?;
    Some((chart.whole(grammar).to_bits(), chart.twos))
}

fn best(simd: InstructionSet, grammar: &Grammar, words: &[&str]) -> Option<u64> {
    let lattice = Lattice::new(grammar, words.given(), EpsilonArcs::Lead).unwrap();
    let chart =
        fill::<MaxPlus, Viterbi>(simd, grammar, &lattice, &Coefficients::written(grammar), Viterbi::ln, true).ok()?;
    Some(chart.whole(grammar).to_bits())
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let rules = "S -> S S [0.3] | 'a' T S [0.01] | T [0.2] | 'a' [1e-5]\nT -> S 'b' T [0.7] | S [0.1] | 'b' [0.003]";
    let grammar: Grammar = rules.parse().unwrap();
    for length in [1, 7, 8, 9, 30, 90] {
        let words: Vec<&str> = (0..length).map(|at| ["a", "b", "a"][at * at % 3]).collect();
        let answers = |simd| (inside(simd, &grammar, &words).unwrap(), best(simd, &grammar, &words).unwrap());
        assert!(InstructionSet::available().all(|simd| answers(simd) == answers(InstructionSet::widest())));
    }
}

#[test]
fn values_too_far_apart_for_one_scale_are_declined() {
    let grammar: Grammar =
        "S -> S S | Up | Down\nUp -> Up 'a' [1e25] | 'a'\nDown -> Down 'a' [1e-25] | 'a'".parse().unwrap();
    for simd in InstructionSet::available() {
        assert!(inside(simd, &grammar, &["a"; 3]).is_some());
        assert!(inside(simd, &grammar, &["a"; 20]).is_none());
    }
}

#[test]
fn tiny_weights_are_rounded_only_where_they_do_not_matter() {
    let grammar: Grammar = "S -> S S [0.5] | 'a' [0.5] | 'a' 'a' [1e-200] | 'b' [1e-200]".parse().unwrap();
    let plain: Grammar = "S -> S S [0.5] | 'a' [0.5]".parse().unwrap();
    for simd in InstructionSet::available() {
        assert_eq!(inside(simd, &grammar, &["a"; 20]).unwrap(), inside(simd, &plain, &["a"; 20]).unwrap());
        assert!(inside(simd, &grammar, &["a", "b"]).is_none());
    }
}
