//! The extended reals: sums of weights in which a divergence is the value ∞.

use std::ops::{Add, Mul};

use super::{Cycle, Inside, One, Reason, Semiring, Unsolved, Weight, Zero};

/// An [`Inside`] value, or `None` for ∞.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extended(pub Option<Inside>);

impl Extended {
    const INFINITY: Self = Self(None);
}

impl Add for Extended {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.zip(other.0).map(|(one, other)| one + other))
    }
}

impl Mul for Extended {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        match self.0.zip(other.0) {
            Some((one, other)) => Self(Some(one * other)),
            // 0 × ∞ = 0: a divergence that no derivation uses does no harm.
            None if self.is_zero() || other.is_zero() => Self::zero(),
            None => Self::INFINITY,
        }
    }
}

impl Zero for Extended {
    #[inline]
    fn zero() -> Self {
        Self(Some(Inside::zero()))
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.0.is_some_and(|value| value.is_zero())
    }
}

impl One for Extended {
    #[inline]
    fn one() -> Self {
        Self(Some(Inside::one()))
    }
}

impl Semiring for Extended {
    fn from_weight(weight: Weight) -> Self {
        Self(Some(Inside::from_weight(weight)))
    }

    fn star(&self) -> Result<Self, Unsolved> {
        Ok(Self(self.0.and_then(|value| value.star().ok())))
    }

    /// Each variable depends on all the others, so they diverge together.
    #[cfg_attr(on_demand, inline)]
    fn solve(cycle: &Cycle<Self>) -> Result<Vec<Self>, Unsolved> {
        let infinite = || vec![Self::INFINITY; cycle.variables()];
        if cycle.coefficients.contains(&Self::INFINITY) {
            return Ok(infinite());
        }
        match cycle.solve_as(|coefficient| coefficient.0.expect("every coefficient is finite")) {
            Ok(values) => Ok(values.into_iter().map(|value| Self(Some(value))).collect()),
            Err(unsolved) if unsolved.reason == Reason::Diverges => Ok(infinite()),
            Err(unsolved) => Err(unsolved),
        }
    }
}
