//! Newton's method on real equations that are critical: at the edge of divergence, as x = ½x² + ½ is.
//!
//! Their solution is a double root, so an error of ε in a coefficient moves it by √ε, or does away
//! with it. A cycle above such a cycle would take the square root again. But the point at which the
//! derivative reaches 1 moves only by ε, so that is given for all equations that are critical up to
//! rounding. It costs one more elimination, and only where the equations are nearly critical.

use super::newton::Round;
use super::{Cycle, Reason, Unsolved};
use crate::semiring::inside::CRITICAL;
use crate::semiring::{Inside, One, Zero};
use crate::support::equations::Variable;

/// Equations of which one misses being critical by more than this are not.
const WORTH_A_LOOK: f64 = 1e-6;
/// How far rounding can take a solution from 1.
const NEARLY_ONE: f64 = 1e-9;
/// How far rounding takes a sum of weights from 1.
const ROUNDING: f64 = 1e-15;

/// Newton's method, with the critical point in place of its outcome where the equations are critical.
///
/// Near that point all steps have one direction, along which the equations are a parabola of some
/// curvature a. A step s leaves the residual as². At the distance d from the point, the derivative is
/// 1 − 2ad, so the next step is s²/2d; and the equations miss being critical by about ad².
pub(crate) fn newton(
    cycle: &Cycle<Inside>,
    settled: impl Fn(&Inside, &Inside) -> bool,
) -> Result<Vec<Inside>, Unsolved> {
    let mut last_but_one = None;
    let mut last = None;
    let outcome = cycle.newton_rounds(settled, |round| last_but_one = last.replace(round));
    let (Some(last_but_one), Some(last)) = (last_but_one, last) else { return outcome };
    let Some(distance) = distance_to_critical_point(&last_but_one, &last) else { return outcome };

    // What the equations miss being critical by, in units of the last residual.
    let miss = match &outcome {
        Ok(_) => distance / 2.0,
        Err(unsolved) if unsolved.reason == Reason::Diverges => 1.0,
        Err(_) => return outcome,
    };
    let is_within = |tolerance: f64, parts: &[Inside], wholes: &[Inside]| {
        parts.iter().zip(wholes).all(|(part, &whole)| part.share_of(whole) * miss <= tolerance)
    };
    if !is_within(WORTH_A_LOOK, &last.residual, &last.values) {
        return outcome;
    }
    // Equations count as much as they bear on the solution. So compare the step that the residual
    // caused with the one that a change of all weights alike would cause.
    let even_step = cycle.linearise(&last.values, last.values.clone())?.solve(cycle)?;
    if !is_within(CRITICAL, &last.step, &even_step) {
        return outcome;
    }
    let distance = Inside::from_ln(distance.ln());
    Ok(last.values.iter().zip(&last.step).map(|(&value, &step)| value + step * distance).collect())
}

/// The distance d, in units of the last step. The steps s and t = s²/2d give d/t = (s/t)²/2.
fn distance_to_critical_point(last_but_one: &Round<Inside>, last: &Round<Inside>) -> Option<f64> {
    // The variable that moves most has the least rounding in its steps.
    let movement = |at: usize| last_but_one.step[at].share_of(last.values[at]);
    let leader = (0..last.step.len()).max_by(|&one, &other| movement(one).total_cmp(&movement(other)))?;
    if last.step[leader].is_zero() {
        return None;
    }
    let ratio = last_but_one.step[leader].share_of(last.step[leader]);
    let distance = ratio * ratio / 2.0;
    distance.is_normal().then_some(distance)
}

/// Makes a solution exactly 1 if that is what it stands for, as in a proper grammar. A critical cycle
/// above it then has no error to magnify.
#[cfg_attr(on_demand, inline)]
pub(crate) fn round_to_one(cycle: &Cycle<Inside>, values: &mut [Inside]) {
    let is_nearly_one = |value: &Inside| (value.to_f64() - 1.0).abs() <= NEARLY_ONE;
    let is_proper = |variable: Variable| {
        let total: f64 = cycle.system.terms(variable).map(|term| cycle.coefficient(term).to_f64()).sum();
        (total - 1.0).abs() <= ROUNDING
    };
    if values.iter().all(is_nearly_one) && cycle.system.variables().all(is_proper) {
        values.fill(Inside::one());
    }
}
