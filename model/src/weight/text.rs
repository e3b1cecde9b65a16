//! Weights as text, both ways.

use std::fmt;
use std::str::FromStr;

use super::exact::{DENOMINATOR_DIGITS, NUMERATOR_DIGITS, without_trailing_zeros};
use super::{Exact, LARGEST_EXPONENT, Weight};
use crate::error::{Error, Site};

/// What stands before a cost, where a text must tell it from a plain weight.
const COST: &str = "cost";

#[doc(hidden)]
impl Weight {
    /// Reads a number, or gives the cause why it is none.
    #[cfg_attr(on_demand, inline)]
    pub fn read(text: &str, is_cost: bool) -> Result<Self, String> {
        let text = text.trim();
        if is_cost && ["inf", "infinity"].iter().any(|name| text.trim_start_matches('+').eq_ignore_ascii_case(name)) {
            return Ok(Self::ZERO);
        }
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let above = Decimal::read(above, NUMERATOR_DIGITS);
        let below = Decimal::read(below, DENOMINATOR_DIGITS);
        let (Some(above), Some(below)) = (above, below) else {
            let has_decimal_comma = Decimal::read(&text.replacen(',', ".", 1), 1).is_some();
            let advice = if has_decimal_comma { "; write a decimal point, not a comma" } else { "" };
            return Err(format!("`{text}` is not a number{advice}"));
        };
        if below.digits == 0 {
            return Err(format!("the denominator of `{text}` is zero"));
        }
        let is_negative = above.digits != 0 && above.is_negative != below.is_negative;
        if is_negative && !is_cost {
            return Err(format!("the weight `{text}` is negative; only a cost may be"));
        }
        let out_of_range = || format!("`{text}` is out of range");
        let exponent = if above.digits == 0 { 0 } else { above.exponent - below.exponent };
        if exponent.abs() > LARGEST_EXPONENT.into() {
            return Err(out_of_range());
        }
        let exact =
            Exact { is_negative, numerator: above.digits, denominator: below.digits as u64, exponent: exponent as i32 };
        Self::from_exact(exact, is_cost).ok_or_else(out_of_range)
    }

    /// What follows a rule or an arc for people to read: nothing for 1, or else ` [2]` or ` [cost 2]`.
    #[cfg_attr(on_demand, inline)]
    pub fn suffix(self) -> String {
        if self.is_one() { String::new() } else { format!(" [{self:#}]") }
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
    #[cfg_attr(on_demand, inline)]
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
        let (digits, zeros) = without_trailing_zeros(digits);
        Some(Self { is_negative: text.starts_with('-'), digits, exponent: exponent + i64::from(zeros) })
    }
}

/// Reads a plain weight: a float in any spelling (`2`, `.5`, `2.5e-05`), or a fraction (`3/5`).
/// After the word `cost`, as in `cost 2`, it reads a cost.
impl FromStr for Weight {
    type Err = Error;

    #[cfg_attr(on_demand, inline)]
    fn from_str(text: &str) -> Result<Self, Error> {
        let cost = text.trim_start().strip_prefix(COST);
        Self::read(cost.unwrap_or(text), cost.is_some()).map_err(|cause| Error::malformed(&Site::Unknown, cause))
    }
}

/// Writes the number exactly. A cost is written bare, as files have it, so only `{:#}`, which writes
/// `cost 2`, always reads back as the same weight.
impl fmt::Display for Weight {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Exact { is_negative, numerator, denominator, exponent } = self.exact;
        if self.is_cost && f.alternate() {
            write!(f, "{COST} ")?;
        }
        let sign = if is_negative { "-" } else { "" };
        let digits = numerator.to_string();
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
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({self})", if self.is_cost { "Cost" } else { "Weight" })
    }
}
