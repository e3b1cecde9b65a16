//! The semiring of fractions: what do all derivations weigh together, exactly?

use std::fmt;
use std::ops::{Add, Mul};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Exact, One, Semiring, Unsolved, Weight, Zero};

/// Reducing a fraction is quadratic in its length, so that is bounded: about 100,000 digits.
const MOST_BITS: u64 = 340_000;

/// The sum of the weights of all derivations, as an exact fraction. It needs the feature `rational`.
///
/// Cycles that do not branch are solved exactly. The others can have irrational values, and are
/// [unsolved](crate::ErrorKind::Unsolved). A cost other than 0 stands for an irrational weight, which
/// is an [overflow](crate::ErrorKind::Overflow), as is a fraction of more than 100,000 digits.
///
/// `Display` gives lowest terms, such as `3/2`, or a whole number.
///
/// ```
/// use semigram::semiring::Rational;
///
/// let grammar = semigram::grammar! { S -> S [1/3] | "x"; };
/// assert_eq!(grammar.value::<Rational>("x")?.to_string(), "3/2");
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(
    /// `None` after an overflow.
    Option<BigRational>,
);

impl Rational {
    fn new(value: BigRational) -> Self {
        Self((value.numer().bits().max(value.denom().bits()) <= MOST_BITS).then_some(value))
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.as_ref().and_then(ToPrimitive::to_f64).unwrap_or(f64::NAN)
    }
}

impl Add for Rational {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.0.zip(other.0).map_or(Self(None), |(one, other)| Self::new(one + other))
    }
}

impl Mul for Rational {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        self.0.zip(other.0).map_or(Self(None), |(one, other)| Self::new(one * other))
    }
}

impl Zero for Rational {
    fn zero() -> Self {
        Self(Some(Zero::zero()))
    }

    fn is_zero(&self) -> bool {
        self.0.as_ref().is_some_and(Zero::is_zero)
    }
}

impl One for Rational {
    fn one() -> Self {
        Self(Some(One::one()))
    }
}

impl Semiring for Rational {
    fn from_weight(weight: Weight) -> Self {
        let Exact { numerator, denominator, exponent, .. } = weight.exact();
        if weight.is_cost() {
            return if numerator == 0 { Self::one() } else { Self(None) };
        }
        let ten = BigRational::from(BigInt::from(10));
        Self::new(BigRational::new(numerator.into(), denominator.into()) * ten.pow(exponent))
    }

    fn star(&self) -> Result<Self, Unsolved> {
        match &self.0 {
            Some(value) if *value < One::one() => Ok(Self::new((BigRational::one() - value).recip())),
            Some(_) => Err(Unsolved::diverges()),
            None => Ok(Self(None)),
        }
    }

    fn overflow(&self) -> Option<&'static str> {
        self.0.is_none().then_some("a rational holds no cost other than 0, and at most 100,000 digits")
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.pad("out of range"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Rational({self})")
    }
}
