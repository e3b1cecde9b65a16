//! Language algebras of a user's own.

use semigram::algebra::{LanguageAlgebra, NBest};
use semigram::semiring::Count;
use semigram::{Grammar, Limit, Limits, Rule, grammar};

use super::shown;
use crate::message;

static SUMS: Grammar = grammar! { N -> "one" | "double" N [0.5] | "add" N N [0.1]; };

/// Whole numbers from 1 on.
struct Numbers;

impl LanguageAlgebra<u32> for Numbers {
    fn decompose(&self, rule: Rule<'_>, &number: &u32, found: &mut dyn FnMut(&[u32])) {
        match rule.index() {
            0 if number == 1 => found(&[]),
            1 if number % 2 == 0 => found(&[number / 2]),
            2 => (1..number).for_each(|left| found(&[left, number - left])),
            _ => {}
        }
    }
}

#[test]
fn the_canonical_deduction_system_finds_each_derivation_once() {
    let counts = [1, 2, 3, 4].map(|number| Numbers.deduce(&SUMS, number).unwrap().value::<Count>().unwrap());
    assert_eq!(counts, [1_u64, 2, 4, 14].map(Count::from));
    let best = Numbers.deduce(&SUMS, 4).unwrap().evaluate(&NBest(1)).unwrap().unwrap();
    assert_eq!(shown(best.derivations()), ["(N double (N double (N one)))"]);
}

/// Gives each rule one argument, and that is ever larger.
struct Endless;

impl LanguageAlgebra<u64> for Endless {
    fn decompose(&self, _: Rule<'_>, number: &u64, found: &mut dyn FnMut(&[u64])) {
        found(&[number + 1]);
    }
}

#[test]
fn a_faulty_algebra_gets_an_error() {
    assert_eq!(message(Endless.deduce(&SUMS, 0)), "`N -> \"one\"` takes 0 arguments, but was given 1");
    struct Growing;
    impl LanguageAlgebra<u64> for Growing {
        fn decompose(&self, rule: Rule<'_>, number: &u64, found: &mut dyn FnMut(&[u64])) {
            if rule.index() == 1 {
                Endless.decompose(rule, number, found);
            }
        }
    }
    let careful = SUMS.with(Limits::DEFAULT.set(Limit::ForestEdges, 1_000));
    assert_eq!(message(Growing.deduce(&careful, 0)), "the work exceeds the limit `forest-edges`, which is 1000");
}
