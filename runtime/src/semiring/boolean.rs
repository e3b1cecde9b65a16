//! The Boolean semiring: is there a derivation?

use std::fmt;
use std::ops::{Add, Mul};

use super::{Cycle, One, Ordered, Semiring, Unsolved, Weight, Zero};

/// Whether there is a derivation: `+` is "or", and `*` is "and".
///
/// ```
/// use semigram::semiring::Boolean;
///
/// let grammar = semigram::grammar! { S -> "a"+; };
/// assert_eq!(grammar.value::<Boolean>("a a")?, Boolean(true));
/// assert_eq!(grammar.value::<Boolean>("b")?, Boolean(false));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Boolean(pub bool);

impl Add for Boolean {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.max(other)
    }
}

impl Mul for Boolean {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self.min(other)
    }
}

impl Zero for Boolean {
    fn zero() -> Self {
        Self(false)
    }

    fn is_zero(&self) -> bool {
        !self.0
    }
}

impl One for Boolean {
    fn one() -> Self {
        Self(true)
    }
}

impl Semiring for Boolean {
    fn from_weight(weight: Weight) -> Self {
        Self(!weight.is_zero())
    }

    fn star(&self) -> Result<Self, Unsolved> {
        Ok(Self(true))
    }

    #[cfg_attr(on_demand, inline)]
    fn solve(cycle: &Cycle<Self>) -> Result<Vec<Self>, Unsolved> {
        cycle.best_first()
    }
}

impl Ordered for Boolean {
    fn beats(&self, other: &Self) -> bool {
        self > other
    }
}

impl fmt::Display for Boolean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
