//! The number that is written on a rule or an arc.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use rustc_hash::FxHashMap;

use crate::error::{Error, Site};
use crate::support::{Index, Record, Table, tables};

/// A number as it was written, and whether it is a cost.
///
/// A plain weight is at least 0, and weights multiply along a derivation. A cost may be negative;
/// costs add, and the cost c stands for the weight e⁻ᶜ.
///
/// Decimals and fractions are kept exactly, up to 38 significant digits (19 in a denominator).
/// Two weights are equal if they were written with the same digits, so `1/2` is not `0.5`.
#[derive(Clone, Copy)]
pub struct Weight {
    exact: Exact,
    /// The `f64` nearest to `exact`.
    number: f64,
    is_cost: bool,
}

/// The written number of a [`Weight`]: ± numerator / denominator × 10^exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Exact {
    /// Only a cost can be negative.
    pub is_negative: bool,
    /// The digits above the line, without trailing zeros.
    pub numerator: u128,
    /// The digits below the line, without trailing zeros; 1 for a decimal.
    pub denominator: u64,
    /// The power of ten.
    pub exponent: i32,
}

const LARGEST_EXPONENT: i64 = 100_000;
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

    /// A plain weight, written as the shortest decimal that reads back as `weight`.
    ///
    /// # Errors
    /// If it is negative, infinite or not a number.
    pub fn new(weight: f64) -> Result<Self, Error> {
        format!("{weight:e}").parse()
    }

    /// A cost. An infinite cost is the weight zero.
    ///
    /// # Errors
    /// If it is not a number, or is finite and beyond ±10²⁹⁰, or is −∞.
    pub fn from_cost(cost: f64) -> Result<Self, Error> {
        Self::parse_cost(&format!("{cost:e}"))
    }

    /// The weight eˡⁿ, to 15 digits. It is a plain weight, unless only a cost has the range for it.
    ///
    /// # Errors
    /// If `ln` is not a number, or is +∞, or is finite and beyond ±10²⁹⁰.
    pub fn from_ln(ln: f64) -> Result<Self, Error> {
        let tens = (ln / std::f64::consts::LN_10).floor();
        if ln.exp().is_normal() {
            format!("{:.14e}", ln.exp()).parse()
        } else if tens.abs() < (LARGEST_EXPONENT - 20) as f64 {
            format!("{:.14}e{tens}", (ln - tens * std::f64::consts::LN_10).exp()).parse()
        } else {
            Self::from_cost(-ln)
        }
    }

    /// The weight of both together. It is exact where the two are of one kind and its digits fit.
    #[doc(hidden)]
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
        match exact.and_then(|text| Self::read(&text, self.is_cost).ok()) {
            Some(weight) => Ok(weight),
            None if self.is_cost || other.is_cost => Self::from_cost(0.0 - self.ln() - other.ln()),
            None => Self::from_ln(self.ln() + other.ln()),
        }
    }

    /// Reads a cost as [`FromStr`] reads a plain weight. `inf` and `Infinity` are the weight zero.
    ///
    /// # Errors
    /// As for [`Weight::from_cost`], and if the text is not a number.
    pub fn parse_cost(text: &str) -> Result<Self, Error> {
        Self::read(text, true).map_err(|cause| Error::malformed(&Site::Unknown, cause))
    }

    #[doc(hidden)]
    pub fn read(text: &str, is_cost: bool) -> Result<Self, String> {
        let text = text.trim();
        if is_cost && ["inf", "infinity"].iter().any(|name| text.trim_start_matches('+').eq_ignore_ascii_case(name)) {
            return Ok(Self::ZERO);
        }
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let (Some(above), Some(below)) = (Decimal::read(above, 38), Decimal::read(below, 19)) else {
            let comma = Decimal::read(&text.replacen(',', ".", 1), 1).is_some();
            let advice = if comma { "; write a decimal point, not a comma" } else { "" };
            return Err(format!("`{text}` is not a number{advice}"));
        };
        if below.digits == 0 {
            return Err(format!("the denominator of `{text}` is zero"));
        }
        let is_negative = above.digits != 0 && above.is_negative != below.is_negative;
        if is_negative && !is_cost {
            return Err(format!("the weight `{text}` is negative; only a cost may be"));
        }
        let exponent = if above.digits == 0 { 0 } else { above.exponent - below.exponent };
        let magnitude = format!("{}e{exponent}", above.digits).parse().unwrap_or(f64::NAN) / below.digits as f64;
        if exponent.abs() > LARGEST_EXPONENT || (is_cost && magnitude > LARGEST_COST) {
            return Err(format!("`{text}` is out of range"));
        }
        let exact =
            Exact { is_negative, numerator: above.digits, denominator: below.digits as u64, exponent: exponent as i32 };
        Ok(Self { exact, number: if is_negative { -magnitude } else { magnitude }, is_cost })
    }

    /// What follows a rule or an arc for people to read: nothing for 1, or else ` [2]` or ` [cost 2]`.
    #[doc(hidden)]
    pub fn suffix(self) -> String {
        if self.is_one() { String::new() } else { format!(" [{}{self}]", if self.is_cost { "cost " } else { "" }) }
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
        self.ln() == 0.0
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

/// Each operation spells its result, unless that has more digits than a weight keeps.
impl Exact {
    fn product(self, other: Self) -> Option<String> {
        let numerator = i128::try_from(self.numerator.checked_mul(other.numerator)?).ok()?;
        Self::spell(numerator, self.exponent + other.exponent, self.denominator.checked_mul(other.denominator)?)
    }

    fn sum(self, other: Self) -> Option<String> {
        let exponent = self.exponent.min(other.exponent);
        let term = |own: Self, other: Self| {
            let scale = 10_u128.checked_pow(own.exponent.abs_diff(exponent))?.checked_mul(other.denominator.into())?;
            let size = i128::try_from(own.numerator.checked_mul(scale)?).ok()?;
            Some(if own.is_negative { -size } else { size })
        };
        let numerator = term(self, other)?.checked_add(term(other, self)?)?;
        Self::spell(numerator, exponent, self.denominator.checked_mul(other.denominator)?)
    }

    fn spell(numerator: i128, exponent: i32, denominator: u64) -> Option<String> {
        let (mut common, mut rest) = (u128::from(denominator), numerator.unsigned_abs());
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        let (numerator, denominator) = (numerator / common as i128, u128::from(denominator) / common);
        let fits = numerator.unsigned_abs() < 10_u128.pow(38) && denominator < 10_u128.pow(19);
        fits.then(|| format!("{numerator}e{exponent}/{denominator}"))
    }
}

/// ± digits × 10^exponent.
struct Decimal {
    is_negative: bool,
    digits: u128,
    exponent: i64,
}

impl Decimal {
    /// Reads any spelling of a float, and keeps its first `precision` significant digits.
    fn read(text: &str, precision: u32) -> Option<Self> {
        let text = text.trim();
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let mut exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
        let mut digits = 0;
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = digit.to_digit(10)?;
            if digits < 10_u128.pow(precision - 1) {
                digits = digits * 10 + u128::from(digit);
            } else {
                exponent += 1;
            }
        }
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Some(Self { is_negative: text.starts_with('-'), digits, exponent })
    }
}

/// Reads a plain weight: a float in any spelling (`2`, `.5`, `2.5e-05`), or a fraction (`3/5`).
impl FromStr for Weight {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text, false).map_err(|cause| Error::malformed(&Site::Unknown, cause))
    }
}

/// Writes the number exactly. It does not say whether the number is a cost.
impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Exact { is_negative, numerator, denominator, exponent } = self.exact;
        let (sign, digits) = (if is_negative { "-" } else { "" }, numerator.to_string());
        let shift = exponent.unsigned_abs() as usize;
        let zeros = |count: usize| "0".repeat(count);
        match (denominator, exponent) {
            (1, 0..=20) => write!(f, "{sign}{digits}{}", zeros(shift)),
            (1, ..0) if shift < digits.len() => {
                let (whole, fraction) = digits.split_at(digits.len() - shift);
                write!(f, "{sign}{whole}.{fraction}")
            }
            (1, ..0) if shift - digits.len() <= 20 => {
                write!(f, "{sign}0.{}{digits}", zeros(shift - digits.len()))
            }
            (1, _) => write!(f, "{sign}{digits}e{exponent}"),
            (_, 0..=20) => write!(f, "{sign}{digits}{}/{denominator}", zeros(shift)),
            (_, -20..0) => write!(f, "{sign}{digits}/{denominator}{}", zeros(shift)),
            _ => write!(f, "{sign}{digits}e{exponent}/{denominator}"),
        }
    }
}

impl fmt::Debug for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({self})", if self.is_cost { "Cost" } else { "Weight" })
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

type Stored = (((u128, u64), (i32, bool)), (f64, bool));

impl Record for Weight {
    const BYTES: usize = Stored::BYTES;

    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let (((numerator, denominator), (exponent, is_negative)), (number, is_cost)) = Stored::read(bytes);
        Self { exact: Exact { is_negative, numerator, denominator, exponent }, number, is_cost }
    }

    fn write(self, bytes: &mut Vec<u8>) {
        let Exact { is_negative, numerator, denominator, exponent } = self.exact;
        (((numerator, denominator), (exponent, is_negative)), (self.number, self.is_cost)).write(bytes);
    }
}

tables! {
    /// An array of weights. Most repeat, so each is stored once.
    #[doc(hidden)]
    pub struct Weights {
        pub distinct: Table<Weight>,
        /// For each entry, its place in `distinct`.
        pub choices: Table<u32>,
    }
}

impl Weights {
    #[inline]
    pub fn get(&self, at: impl Index) -> Weight {
        self.distinct.get(self.choices.get(at) as usize)
    }
}

impl FromIterator<Weight> for Weights {
    fn from_iter<I: IntoIterator<Item = Weight>>(weights: I) -> Self {
        let (mut distinct, mut numbers) = (Vec::new(), FxHashMap::default());
        let number = |weight: Weight| {
            *numbers.entry(weight).or_insert_with(|| {
                distinct.push(weight);
                distinct.len() as u32 - 1
            })
        };
        let choices = weights.into_iter().map(number).collect();
        Self { distinct: distinct.into_iter().collect(), choices }
    }
}
