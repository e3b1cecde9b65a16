//! The inside semiring, of the reals that are not negative: what do all derivations weigh together?

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::fmt;
use std::ops::{Add, Mul};

use super::solver::critical;
use super::{Cycle, One, Semiring, Unsolved, Weight, Zero};

/// The sum of the weights of all derivations.
///
/// It has the precision of an `f64`, and an exponent of its own, so that it neither underflows nor
/// overflows. Arithmetic is linear: no logarithm is taken until [`ln`](Self::ln) is called.
///
/// ```
/// use semigram::semiring::Inside;
///
/// let grammar = semigram::grammar! { S -> S "a" [0.01] | (); };
/// assert_eq!(grammar.value::<Inside>("a")?.to_string(), "0.01");
///
/// // 10⁻⁴⁰⁰ is too small for an `f64`.
/// let tiny = grammar.value::<Inside>(["a"; 200])?;
/// assert!((tiny.ln() - 200.0 * 0.01_f64.ln()).abs() < 1e-9);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Inside {
    /// In `LOW..HIGH`, unless the value is zero.
    mantissa: f64,
    /// A whole number of factors of `STEP`; −∞ if the value is zero.
    scale: f64,
}

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

// Steps are so coarse that the terms of a sum nearly always share their scale.
const STEP: f64 = power_of_two(512);
const LN_STEP: f64 = 512.0 * LN_2;
/// What ln 2 has beyond [`LN_2`].
const LN_2_REMAINDER: f64 = 2.319_046_813_846_299_6e-17;
/// The power of two for a smaller cost fits in an `i32`.
const PRECISE_COSTS: f64 = 1e9;
const LOW: f64 = power_of_two(-256);
const HIGH: f64 = power_of_two(256);

/// A cycle this close to the weight 1 may be exactly 1, rounded; so it diverges.
pub(super) const CRITICAL: f64 = 1e-13;
/// The relative change at which an iteration has settled.
const SETTLED: f64 = 1e-15;
/// How many variables make plain iteration worth a try before Newton's method.
const MANY_VARIABLES: usize = 200;
const SWEEPS: usize = 400;

impl Inside {
    /// The value eˡⁿ.
    pub fn from_ln(ln: f64) -> Self {
        if ln == f64::NEG_INFINITY {
            return Self::zero();
        }
        let scale = (ln / LN_STEP).round();
        Self::normalised((ln - scale * LN_STEP).clamp(-LN_STEP, LN_STEP).exp(), scale)
    }

    /// The value `number` × 2^`twos`, where `number` is zero or within 2^±500.
    pub(crate) fn from_parts(number: f64, twos: i32) -> Self {
        let power = Self::normalised(power_of_two(twos.rem_euclid(512).into()), twos.div_euclid(512).into());
        if number == 0.0 { Self::zero() } else { Self::normalised(number, 0.0) * power }
    }

    /// The natural logarithm; −∞ for zero.
    pub fn ln(self) -> f64 {
        self.mantissa.ln() + self.scale * LN_STEP
    }

    /// The value itself, which may round to 0 or ∞.
    pub fn to_f64(self) -> f64 {
        // Beyond three steps, no mantissa brings the value back into range.
        let steps = self.scale.abs().min(3.0) as usize;
        let step = if self.scale < 0.0 { 1.0 / STEP } else { STEP };
        (0..steps).fold(self.mantissa, |value, _| value * step)
    }

    /// `self / whole`, as a plain number; 0 if `self` is zero.
    pub fn share_of(self, whole: Self) -> f64 {
        if self.is_zero() {
            return 0.0;
        }
        Self { mantissa: self.mantissa / whole.mantissa, scale: self.scale - whole.scale }.to_f64()
    }

    /// Brings a mantissa back that is at most one step out of range.
    #[inline]
    fn normalised(mantissa: f64, scale: f64) -> Self {
        if (LOW..HIGH).contains(&mantissa) {
            Self { mantissa, scale }
        } else if mantissa >= HIGH {
            Self { mantissa: mantissa / STEP, scale: scale + 1.0 }
        } else {
            Self { mantissa: mantissa * STEP, scale: scale - 1.0 }
        }
    }

    fn is_within(&self, tolerance: f64, of: &Self) -> bool {
        self == of || (self.share_of(*of) - 1.0).abs() <= tolerance
    }
}

impl Add for Inside {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.scale == other.scale {
            return Self::normalised(self.mantissa + other.mantissa, self.scale);
        }
        let (large, small) = if self.scale > other.scale { (self, other) } else { (other, self) };
        // Two steps apart, the small value lies far below the last digit of the large one.
        if large.scale - small.scale == 1.0 {
            Self::normalised(large.mantissa + small.mantissa / STEP, large.scale)
        } else {
            large
        }
    }
}

impl Mul for Inside {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::normalised(self.mantissa * other.mantissa, self.scale + other.scale)
    }
}

impl Zero for Inside {
    #[inline]
    fn zero() -> Self {
        Self { mantissa: 0.0, scale: f64::NEG_INFINITY }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.mantissa == 0.0
    }
}

impl One for Inside {
    #[inline]
    fn one() -> Self {
        Self { mantissa: 1.0, scale: 0.0 }
    }
}

impl Semiring for Inside {
    fn from_weight(weight: Weight) -> Self {
        if weight.is_cost() && weight.ln().abs() < PRECISE_COSTS {
            // Large costs may cancel on a cycle, so each must give its weight to the last digit.
            let twos = (weight.ln() / LN_2).round();
            let rest = twos.mul_add(-LN_2, weight.ln()) - twos * LN_2_REMAINDER + weight.ln_remainder();
            return Self::from_parts(rest.exp(), twos as i32);
        }
        let plain = weight.to_f64();
        if (LOW..HIGH).contains(&plain) { Self::normalised(plain, 0.0) } else { Self::from_ln(weight.ln()) }
    }

    fn star(&self) -> Result<Self, Unsolved> {
        // The geometric series.
        let gap = 1.0 - self.to_f64();
        if gap > CRITICAL { Ok(Self::normalised(1.0 / gap, 0.0)) } else { Err(Unsolved::diverges()) }
    }

    #[cfg_attr(on_demand, inline)]
    fn solve(cycle: &Cycle<Self>) -> Result<Vec<Self>, Unsolved> {
        let settled = |old: &Self, new: &Self| old.is_within(SETTLED, new);
        // Elimination can be cubic, while a sum that is far from critical settles in a few sweeps.
        let mut values = if cycle.variables() >= MANY_VARIABLES
            && let Ok(values) = cycle.iterate(SWEEPS, settled)
            && values.iter().all(|value| value.overflow().is_none())
        {
            values
        } else {
            critical::newton(cycle, settled)?
        };
        critical::round_to_one(cycle, &mut values);
        Ok(values)
    }

    fn overflow(&self) -> Option<&'static str> {
        (!self.is_zero() && !self.ln().is_finite()).then_some(super::viterbi::LN_RANGE)
    }
}

impl PartialOrd for Inside {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.scale, self.mantissa).partial_cmp(&(other.scale, other.mantissa))
    }
}

/// Writes the value, or `e^` and its logarithm where an `f64` would not show it well.
impl fmt::Display for Inside {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::viterbi::write_weight(f, self.to_f64(), self.ln())
    }
}

impl fmt::Debug for Inside {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Inside({self})")
    }
}
