//! Exact arithmetic on written numbers, as long as the result has no more digits than a weight keeps.

/// The most digits of a numerator, and of a denominator.
pub(super) const NUMERATOR_DIGITS: u32 = 38;
pub(super) const DENOMINATOR_DIGITS: u32 = 19;

/// The written number of a [`Weight`](super::Weight): ± numerator / denominator × 10^exponent.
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

impl Exact {
    /// Both are plain weights, so neither is negative.
    pub(super) fn product(self, other: Self) -> Option<Self> {
        let numerator = self.numerator.checked_mul(other.numerator)?;
        let denominator = self.denominator.checked_mul(other.denominator)?;
        Self { is_negative: false, numerator, denominator, exponent: self.exponent + other.exponent }.reduced()
    }

    #[cfg_attr(on_demand, inline)]
    pub(super) fn sum(self, other: Self) -> Option<Self> {
        let exponent = self.exponent.min(other.exponent);
        let own = self.scaled_numerator(exponent, other.denominator)?;
        let total = own.checked_add(other.scaled_numerator(exponent, self.denominator)?)?;
        let denominator = self.denominator.checked_mul(other.denominator)?;
        Self { is_negative: total < 0, numerator: total.unsigned_abs(), denominator, exponent }.reduced()
    }

    /// The signed numerator, once the exponent is lowered to `exponent` and the fraction is widened by `factor`.
    fn scaled_numerator(self, exponent: i32, factor: u64) -> Option<i128> {
        let scale = 10_u128.checked_pow(self.exponent.abs_diff(exponent))?.checked_mul(factor.into())?;
        let size = i128::try_from(self.numerator.checked_mul(scale)?).ok()?;
        Some(if self.is_negative { -size } else { size })
    }

    /// In lowest terms and without trailing zeros, if its digits then fit.
    fn reduced(self) -> Option<Self> {
        if self.numerator == 0 {
            return Some(Self { is_negative: false, numerator: 0, denominator: 1, exponent: 0 });
        }
        let common = greatest_common_divisor(self.numerator, self.denominator.into());
        let (numerator, zeros_above) = without_trailing_zeros(self.numerator / common);
        let (denominator, zeros_below) = without_trailing_zeros(u128::from(self.denominator) / common);
        let fits = numerator < 10_u128.pow(NUMERATOR_DIGITS) && denominator < 10_u128.pow(DENOMINATOR_DIGITS);
        let exponent = self.exponent + zeros_above - zeros_below;
        fits.then_some(Self { numerator, denominator: denominator as u64, exponent, ..self })
    }

    /// The nearest `f64`, but for the rounding of a division by the denominator.
    pub(super) fn to_f64(self) -> f64 {
        let magnitude = decimal_to_f64(self.numerator, self.exponent) / self.denominator as f64;
        if self.is_negative { -magnitude } else { magnitude }
    }
}

/// The `f64` nearest to digits × 10^exponent.
fn decimal_to_f64(digits: u128, exponent: i32) -> f64 {
    // Up to here the digits and the power are exact in an `f64`, so one operation rounds correctly.
    const MOST_EXACT_TENS: u32 = 22;
    if digits < 1 << f64::MANTISSA_DIGITS && exponent.unsigned_abs() <= MOST_EXACT_TENS {
        let power = 10_u128.pow(exponent.unsigned_abs()) as f64;
        return if exponent < 0 { digits as f64 / power } else { digits as f64 * power };
    }
    // Beyond that it takes big numbers, which the standard library offers only in its parser.
    format!("{digits}e{exponent}").parse().expect("this is how a float is spelled")
}

fn greatest_common_divisor(mut one: u128, mut other: u128) -> u128 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}

/// The digits that are left, and how many zeros went.
pub(super) fn without_trailing_zeros(mut digits: u128) -> (u128, i32) {
    let mut zeros = 0;
    while digits != 0 && digits.is_multiple_of(10) {
        digits /= 10;
        zeros += 1;
    }
    (digits, zeros)
}

#[cfg(test)]
mod tests {
    use super::decimal_to_f64;
    use crate::weight::Weight;

    fn product(one: &str, other: &str) -> Weight {
        one.parse::<Weight>().unwrap().times(other.parse().unwrap()).unwrap()
    }

    #[test]
    fn a_product_is_the_weight_that_one_would_write() {
        let cases = [
            ("0.1", "0.3", "0.03"),
            ("0.5", "0.2", "0.1"),
            ("2/3", "3/4", "1/2"),
            ("1/2", "1/5", "0.1"),
            ("1e-400", "3e-400", "3e-800"),
            ("cost 0.1", "cost 0.2", "cost 0.3"),
            ("cost 1/3", "cost -1/2", "cost -1/6"),
            ("cost 2.5", "cost -2.5", "cost 0"),
        ];
        for (one, other, expected) in cases {
            let expected: Weight = expected.parse().unwrap();
            assert_eq!(product(one, other), expected);
            assert_eq!(product(one, other).ln(), expected.ln());
        }
    }

    #[test]
    fn a_product_with_too_many_digits_is_rounded() {
        let long = "1.234567890123456789012345";
        assert!((product(long, long).to_f64() - 1.524_157_875_323_883_7).abs() < 1e-13);
        assert!((product("2", "cost 1").ln() - (2.0_f64.ln() - 1.0)).abs() < 1e-15);
        assert!(product("1e-90000", "1e-90000").is_cost());
    }

    #[test]
    fn decimals_round_as_the_standard_parser_does() {
        for digits in [1, 7, 123_456_789, (1 << 53) - 1, (1 << 53) + 1] {
            for exponent in -25..=25 {
                assert_eq!(Ok(decimal_to_f64(digits, exponent)), format!("{digits}e{exponent}").parse());
            }
        }
    }
}
