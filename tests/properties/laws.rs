//! One law checker, which every semiring passes.

use std::fmt::Debug;

use proptest::prelude::*;
use semigram::semiring::{Boolean, Count, Inside, Pair, Semiring, Tropical, Unsolved, Viterbi, Weight};

use crate::oracle::written;
use crate::random::{check, weight};
use crate::tally::Tally;

fn assert_laws<S: Semiring + Debug>(same: impl Fn(&S, &S) -> bool) {
    let far = (-2000.0..2000.0).prop_map(|cost| Weight::from_cost(cost).unwrap());
    // Repeated doubling takes a count past any machine word.
    let element = (prop_oneof![weight().prop_map(written), far], prop_oneof![Just(0), 0..140]);
    let stars = Tally::at_least(90, "stars");
    check(500, [element.clone(), element.clone(), element], |elements| {
        let [x, y, z] = elements.map(|(weight, doublings)| {
            let value = if weight.is_zero() { S::zero() } else { S::from_weight(weight) };
            (0..doublings).fold(value, |value, _| value.clone() + value)
        });
        let (add, mul) = (|x: &S, y: &S| x.clone() + y.clone(), |x: &S, y: &S| x.clone() * y.clone());
        let law = |name: &str, left: S, right: S| assert!(same(&left, &right), "{name}: {left:?} is not {right:?}");
        law("+ commutes", add(&x, &y), add(&y, &x));
        law("* commutes", mul(&x, &y), mul(&y, &x));
        law("+ associates", add(&add(&x, &y), &z), add(&x, &add(&y, &z)));
        law("* associates", mul(&mul(&x, &y), &z), mul(&x, &mul(&y, &z)));
        law("* distributes", mul(&x, &add(&y, &z)), add(&mul(&x, &y), &mul(&x, &z)));
        law("0 is neutral", add(&x, &S::zero()), x.clone());
        law("1 is neutral", mul(&x, &S::one()), x.clone());
        assert!(mul(&x, &S::zero()).is_zero());
        match x.star() {
            Ok(star) => {
                law("star unfolds", add(&S::one(), &mul(&x, &star)), star);
                stars.add(1);
            }
            Err(unsolved) => assert_eq!(unsolved, Unsolved::diverges()),
        }
    });
}

fn close(one: f64, other: f64) -> bool {
    one == other || (one - other).abs() < 1e-9
}

#[test]
fn every_semiring_keeps_the_laws() {
    assert_laws(Boolean::eq);
    assert_laws(Count::eq);
    assert_laws(|x: &Inside, y| close(x.ln(), y.ln()));
    assert_laws(|x: &Viterbi, y| close(x.ln(), y.ln()));
    assert_laws(|x: &Tropical, y| close(x.cost(), y.cost()));
    assert_laws(|x: &Pair<Count, Inside>, y| x.0 == y.0 && close(x.1.ln(), y.1.ln()));
}
