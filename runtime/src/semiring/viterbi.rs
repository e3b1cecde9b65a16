//! The Viterbi and tropical semirings: what does the best derivation weigh, or cost?

use std::fmt;
use std::ops::{Add, Mul};

use super::{Cycle, One, Ordered, Semiring, Unsolved, Weight, Zero};

/// Logarithms that differ by less than this, relative to their size (or to 1), tie.
const TIE: f64 = 1e-12;
/// The tolerance stops growing at this size, at 0.1, so that whole costs never tie.
const LARGEST_TIE_SCALE: f64 = 1e11;

pub(super) const LN_RANGE: &str = "the logarithm of a weight must fit in an f64";

/// The weight of the best derivation: `+` is the maximum.
///
/// It is kept as a logarithm, so it neither underflows nor overflows.
///
/// ```
/// use semigram::semiring::Viterbi;
///
/// let grammar = semigram::grammar! { S -> A [0.5] | "x" [0.25]; A -> "x"; };
/// assert_eq!(grammar.value::<Viterbi>("x")?.to_string(), "0.5");
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Viterbi(f64);

impl Viterbi {
    /// The value eˡⁿ.
    #[inline]
    pub fn from_ln(ln: f64) -> Self {
        Self(ln)
    }

    /// The natural logarithm; −∞ for zero.
    #[inline]
    pub fn ln(self) -> f64 {
        self.0
    }

    /// The value itself, which may round to 0 or ∞.
    pub fn to_f64(self) -> f64 {
        self.0.exp()
    }
}

/// The cost of the cheapest derivation: `+` is the minimum, and `*` adds costs.
///
/// A plain weight w costs −ln w. Whole-number costs stay exact up to 2⁵³.
///
/// ```
/// use semigram::semiring::Tropical;
///
/// let coins = semigram::grammar! { #![weights(cost)] Sum -> Sum "1" [1] | Sum "1" "1" "1" [1] | (); };
/// assert_eq!(coins.value::<Tropical>("1 1 1 1 1")?.cost(), 3.0);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Tropical(f64);

impl Tropical {
    /// The value with this cost.
    pub fn from_cost(cost: f64) -> Self {
        // Unlike a negation, this never gives −0.
        Self(0.0 - cost)
    }

    /// The cost; ∞ where there is no derivation.
    pub fn cost(self) -> f64 {
        0.0 - self.0
    }
}

/// The two are one semiring in different units: each holds the logarithm of a weight.
macro_rules! max_plus {
    ($($name:ident),*) => {$(
        impl Add for $name {
            type Output = Self;

            #[inline]
            fn add(self, other: Self) -> Self {
                if other.0 > self.0 { other } else { self }
            }
        }

        impl Mul for $name {
            type Output = Self;

            #[inline]
            #[expect(clippy::suspicious_arithmetic_impl, reason = "logarithms add")]
            fn mul(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Zero for $name {
            #[inline]
            fn zero() -> Self {
                Self(f64::NEG_INFINITY)
            }

            #[inline]
            fn is_zero(&self) -> bool {
                self.0 == f64::NEG_INFINITY
            }
        }

        impl One for $name {
            #[inline]
            fn one() -> Self {
                Self(0.0)
            }
        }

        impl Semiring for $name {
            fn from_weight(weight: Weight) -> Self {
                Self(weight.ln())
            }

            fn star(&self) -> Result<Self, Unsolved> {
                if self.beats(&Self::one()) { Err(Unsolved::diverges()) } else { Ok(Self::one()) }
            }

            #[cfg_attr(on_demand, inline)]
            fn solve(cycle: &Cycle<Self>) -> Result<Vec<Self>, Unsolved> {
                cycle.best_first()
            }

            fn overflow(&self) -> Option<&'static str> {
                (self.0 == f64::INFINITY || self.0.is_nan()).then_some(LN_RANGE)
            }
        }

        impl Ordered for $name {
            #[inline]
            fn beats(&self, other: &Self) -> bool {
                self.0 - other.0 > TIE * self.0.abs().clamp(1.0, LARGEST_TIE_SCALE)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }
    )*};
}
max_plus!(Viterbi, Tropical);

/// Writes the value, or `e^` and its logarithm where an `f64` would not show it well.
impl fmt::Display for Viterbi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_weight(f, self.to_f64(), self.0)
    }
}

/// Writes the cost.
impl fmt::Display for Tropical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cost().fmt(f)
    }
}

pub(super) fn write_weight(f: &mut fmt::Formatter<'_>, weight: f64, ln: f64) -> fmt::Result {
    // Twelve digits hide the rounding that the way through a logarithm leaves.
    let rounded = |number: f64| format!("{number:.11e}").parse().unwrap_or(number);
    if ln.is_finite() && ln.abs() > 16.0 {
        f.write_str("e^")?;
        fmt::Display::fmt(&rounded(ln), f)
    } else {
        fmt::Display::fmt(&rounded(weight), f)
    }
}
