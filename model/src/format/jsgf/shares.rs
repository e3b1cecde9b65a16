//! Relative weights.

use super::tokens::{Token, statements};
use crate::error::Error;
use crate::weight::Weight;

/// Each decimal's share of their sum: exactly, unless that takes more digits than a weight keeps.
#[cfg_attr(on_demand, inline)]
pub(super) fn shares(weights: &[Weight]) -> Result<Vec<Weight>, String> {
    let largest = weights.iter().map(|weight| weight.ln()).fold(f64::NEG_INFINITY, f64::max);
    if largest.is_infinite() {
        return Err("all alternatives have the weight 0; write `<VOID>` for what cannot be said".to_owned());
    }
    let shares: Result<Vec<Weight>, Error> = match inverse_of_sum(weights) {
        Some(inverse) => weights.iter().map(|weight| weight.times(inverse)).collect(),
        None => {
            let ln_sum = weights.iter().map(|weight| (weight.ln() - largest).exp()).sum::<f64>().ln();
            weights.iter().map(|weight| Weight::from_ln(weight.ln() - largest - ln_sum)).collect()
        }
    };
    shares.map_err(|error| error.to_string())
}

#[cfg_attr(on_demand, inline)]
fn inverse_of_sum(decimals: &[Weight]) -> Option<Weight> {
    let mut terms = decimals.iter().filter(|weight| !weight.is_zero()).map(|weight| weight.exact());
    let unit = terms.clone().map(|term| term.exponent).min()?;
    let sum = terms.try_fold(0_u128, |sum, term| {
        sum.checked_add(term.numerator.checked_mul(10_u128.checked_pow(term.exponent.abs_diff(unit))?)?)
    })?;
    (sum < 10_u128.pow(19)).then(|| Weight::read(&format!("1e{}/{sum}", -unit), false).ok())?
}

/// Whether a text is just as semigram writes it. Earlier versions gave weights to some heads alone, and
/// meant 1 for each alternative of the others.
#[cfg_attr(on_demand, inline)]
pub(super) fn has_own_layout(text: &str) -> bool {
    let mut lines = text.lines();
    let mut begins = |opening: &str| {
        lines.next().is_some_and(|line| line.starts_with(opening) && line.is_empty() == opening.is_empty())
    };
    if !["#JSGF V1.0 UTF-8;", "", "grammar ", "", "public <"].into_iter().all(&mut begins) {
        return false;
    }
    // Each alternative has a line of its own, and none has sugar.
    let mut last_line = 0;
    for (line, token) in statements(text).flatten().flatten() {
        match token {
            Token::Mark('|') if line == last_line => return false,
            Token::Mark('(' | '[' | '*' | '+') | Token::Tag => return false,
            _ => last_line = line,
        }
    }
    lines.all(|line| line.starts_with('<') || line.starts_with("    | "))
}
