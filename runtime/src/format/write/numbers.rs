//! Weights as the plain decimals that other tools read.

use std::f64::consts::LN_10;

use crate::semiring::Weight;

/// NLTK reads no exponent, so a weight is spelt out for as long as its floats can hold it.
const MOST_ZEROS: u32 = 360;

/// A plain weight that is no fraction.
#[cfg_attr(on_demand, inline)]
pub(super) fn as_decimal(weight: Weight) -> Option<Weight> {
    if !weight.is_cost() && weight.exact().denominator == 1 {
        Some(weight)
    } else if weight.to_f64().is_normal() {
        Weight::new(weight.to_f64()).ok()
    } else {
        let exponent = (weight.ln() / LN_10).floor();
        format!("{}e{exponent}", (weight.ln() - exponent * LN_10).exp()).parse().ok()
    }
}

#[cfg_attr(on_demand, inline)]
pub(super) fn spell(decimal: Weight) -> String {
    let digits = decimal.exact().numerator.to_string();
    let exponent = decimal.exact().exponent;
    let shift = exponent.unsigned_abs() as usize;
    if exponent.unsigned_abs() > MOST_ZEROS {
        format!("{digits}e{exponent}")
    } else if exponent >= 0 {
        digits + &"0".repeat(shift)
    } else {
        let mut padded = format!("{digits:0>width$}", width = shift + 1);
        padded.insert(padded.len() - shift, '.');
        padded
    }
}
