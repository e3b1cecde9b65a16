//! The number that is written on a rule or an arc.

mod exact;
mod table;
mod text;

use std::hash::{Hash, Hasher};

pub use exact::Exact;
pub use table::Weights;

use crate::error::{Error, Site};

/// A number as it was written, and whether it is a cost.
///
/// A plain weight is at least 0, and weights multiply along a derivation. A cost may be negative;
/// costs add, and the cost c stands for the weight e⁻ᶜ.
///
/// Decimals and fractions are kept exactly, up to 38 significant digits (19 in a denominator).
/// Two weights are equal if they were written with the same digits, so `1/2` is not `0.5`.
///
/// ```
/// use semigram::semiring::Weight;
///
/// assert_eq!("3/4".parse::<Weight>()?.to_f64(), 0.75);
/// assert_eq!(Weight::from_cost(2.0)?.ln(), -2.0);
/// assert!(Weight::new(-1.0).is_err());
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Weight {
    exact: Exact,
    /// The `f64` nearest to `exact`.
    number: f64,
    is_cost: bool,
}

const LARGEST_EXPONENT: i32 = 100_000;
/// Leaves room to add the costs along any derivation that fits in memory.
const LARGEST_COST: f64 = 1e290;

impl Weight {
    /// The weight of what is absent.
    pub const ZERO: Self = Self::digit(0);
    /// The weight of a rule or an arc on which none is written.
    pub const ONE: Self = Self::digit(1);

    const fn digit(digit: u8) -> Self {
        let exact = Exact { is_negative: false, numerator: digit as u128, denominator: 1, exponent: 0 };
        Self { exact, number: digit as f64, is_cost: false }
    }

    /// `None` if the number is out of range.
    fn from_exact(exact: Exact, is_cost: bool) -> Option<Self> {
        let number = exact.to_f64();
        let is_in_range = exact.exponent.abs() <= LARGEST_EXPONENT && !(is_cost && number.abs() > LARGEST_COST);
        is_in_range.then_some(Self { exact, number, is_cost })
    }

    /// A plain weight, written as the shortest decimal that reads back as `weight`.
    ///
    /// # Errors
    /// If it is negative, infinite or not a number.
    #[cfg_attr(on_demand, inline)]
    pub fn new(weight: f64) -> Result<Self, Error> {
        format!("{weight:e}").parse()
    }

    /// A cost. An infinite cost is the weight zero.
    ///
    /// # Errors
    /// If it is not a number, or is finite and beyond ±10²⁹⁰, or is −∞.
    #[cfg_attr(on_demand, inline)]
    pub fn from_cost(cost: f64) -> Result<Self, Error> {
        Self::parse_cost(&format!("{cost:e}"))
    }

    /// The weight eˡⁿ, to 15 digits. It is a plain weight, unless only a cost has the range for it.
    ///
    /// # Errors
    /// If `ln` is not a number, or is +∞, or is finite and beyond ±10²⁹⁰.
    #[cfg_attr(on_demand, inline)]
    pub fn from_ln(ln: f64) -> Result<Self, Error> {
        let tens = (ln / std::f64::consts::LN_10).floor();
        if ln.exp().is_normal() {
            format!("{:.14e}", ln.exp()).parse()
        } else if tens.abs() < f64::from(LARGEST_EXPONENT - 20) {
            format!("{:.14}e{tens}", (ln - tens * std::f64::consts::LN_10).exp()).parse()
        } else {
            Self::from_cost(-ln)
        }
    }

    /// The weight of both together. It is exact where the two are of one kind and its digits fit.
    #[doc(hidden)]
    #[cfg_attr(on_demand, inline)]
    pub fn times(self, other: Self) -> Result<Self, Error> {
        if self.is_zero() || other == Self::ONE {
            return Ok(self);
        }
        if other.is_zero() || self == Self::ONE {
            return Ok(other);
        }
        let exact = match (self.is_cost, other.is_cost) {
            (false, false) => self.exact.product(other.exact),
            (true, true) => self.exact.sum(other.exact),
            _ => None,
        };
        match exact.and_then(|exact| Self::from_exact(exact, self.is_cost)) {
            Some(weight) => Ok(weight),
            None if self.is_cost || other.is_cost => Self::from_cost(0.0 - self.ln() - other.ln()),
            None => Self::from_ln(self.ln() + other.ln()),
        }
    }

    /// Reads a cost as [`str::parse`] reads a plain weight. `inf` and `Infinity` are the weight zero.
    ///
    /// # Errors
    /// As for [`Weight::from_cost`], and if the text is not a number.
    #[cfg_attr(on_demand, inline)]
    pub fn parse_cost(text: &str) -> Result<Self, Error> {
        Self::read(text, true).map_err(|cause| Error::malformed(&Site::Unknown, cause))
    }

    /// Whether the number was written as a cost.
    #[inline]
    pub fn is_cost(self) -> bool {
        self.is_cost
    }

    /// Whether this is the weight 0, which makes its rule or arc absent.
    #[inline]
    pub fn is_zero(self) -> bool {
        !self.is_cost && self.exact.numerator == 0
    }

    /// Whether this is the weight 1 or the cost 0.
    #[inline]
    pub fn is_one(self) -> bool {
        let Exact { numerator, denominator, exponent, .. } = self.exact;
        if self.is_cost { numerator == 0 } else { exponent == 0 && numerator == u128::from(denominator) }
    }

    /// The written number, exactly. For a cost, that is the cost.
    #[inline]
    pub fn exact(self) -> Exact {
        self.exact
    }

    /// The weight that this stands for. It may round to 0 or ∞, which [`ln`](Self::ln) never does.
    #[inline]
    pub fn to_f64(self) -> f64 {
        if self.is_cost { (-self.number).exp() } else { self.number }
    }

    /// The natural logarithm of the weight that this stands for: minus its cost.
    #[inline]
    pub fn ln(self) -> f64 {
        let Exact { numerator, denominator, exponent, .. } = self.exact;
        if self.is_cost {
            0.0 - self.number
        } else if self.number.is_normal() {
            self.number.ln()
        } else {
            (numerator as f64 / denominator as f64).ln() + f64::from(exponent) * std::f64::consts::LN_10
        }
    }

    /// What rounding took from the [`ln`](Self::ln) of a cost that has up to 15 digits; else 0.
    #[doc(hidden)]
    pub fn ln_remainder(self) -> f64 {
        let Exact { is_negative, numerator, denominator, exponent } = self.exact;
        let tens = u32::try_from(-exponent).ok().and_then(|exponent| 10_u64.checked_pow(exponent));
        match tens.and_then(|tens| tens.checked_mul(denominator)) {
            Some(below) if self.is_cost && numerator.max(below.into()) < 1 << f64::MANTISSA_DIGITS => {
                let above = if is_negative { -(numerator as f64) } else { numerator as f64 };
                self.number.mul_add(below as f64, -above) / below as f64
            }
            _ => 0.0,
        }
    }
}

impl Default for Weight {
    fn default() -> Self {
        Self::ONE
    }
}

impl PartialEq for Weight {
    fn eq(&self, other: &Self) -> bool {
        (self.exact, self.is_cost) == (other.exact, other.is_cost)
    }
}

impl Eq for Weight {}

impl Hash for Weight {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.exact, self.is_cost).hash(state);
    }
}
