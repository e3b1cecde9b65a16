//! Newton's method with a Krylov solver, for equations near or beyond their critical point.
//!
//! From below, its steps never pass the least solution (Etessami and Yannakakis, 2009), and they lead upwards
//! for as long as the derivative stays below 1. So a step downwards shows that there is no solution. The
//! derivative is never stored: a product with it is a central difference, which costs two evaluations.

use super::{Map, gmres, largest};
use crate::intersect::method::{Attempt, Reason};

const MOST_ROUNDS: usize = 200;
/// The relative length of a difference. Rounding and curvature then spoil about the eleventh digit.
const DIFFERENCE: f64 = 1e-5;
/// How well each step is solved, and how well it must be.
const WELL_SOLVED: f64 = 1e-8;
const SOLVED: f64 = 1e-4;
/// A residual that rounding alone can cause.
const ROUNDING: f64 = 4e-15;
/// Relative to the values, a step that changes nothing; one that rounding may cause near the critical
/// point; one that it cannot cause; and one that shows a derivative too near 1 for differences to resolve.
const NO_STEP: f64 = 1e-14;
const ROUNDING_STEP: f64 = 2e-8;
const CLEAR_STEP: f64 = 1e-6;
const HUGE_STEP: f64 = 1e8;
/// Steps that shrink by less than this factor are not converging quadratically.
const SLOW: f64 = 8.0;

/// How many critical systems have been solved, whose errors the coefficients may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nesting(pub u32);

/// In each, the values are factors of those that the method began with.
pub(super) enum Verdict {
    Finite(Vec<f64>),
    Critical(Vec<f64>, Vec<usize>),
    Diverges(Vec<usize>),
}

/// The vector of ones lies below the least solution, if there is one.
#[cfg_attr(on_demand, inline)]
pub(super) fn solve(count: usize, map: Map<'_>, nesting: Nesting) -> Attempt<Verdict> {
    // Equations that miss being critical by less than the tolerance are solved as critical. That is judged
    // once the steps are down to a few times its square root. A critical point has about ten right digits.
    let (tolerance, step_to_judge) = if nesting == Nesting(0) { (1e-13, 4e-6) } else { (2e-9, 1e-4) };
    let mut point = vec![1.0; count];
    let mut last_step: Option<Vec<f64>> = None;
    let mut is_judged = false;
    for _ in 0..MOST_ROUNDS {
        let residual: Vec<f64> = map(&point)?.iter().zip(&point).map(|(image, point)| image / point - 1.0).collect();
        let residual_size = largest(residual.iter().copied());
        let relative = if residual_size == 0.0 { residual } else { newton_step(&point, &residual, map)? };
        let size = largest(relative.iter().copied());
        let step: Vec<f64> = relative.iter().zip(&point).map(|(share, value)| share * value).collect();
        let advance = |steps: f64| point.iter().zip(&step).map(|(value, step)| value + steps * step).collect();
        let leaders = |sign: f64| {
            let most = relative.iter().fold(0.0, |most: f64, share| most.max(sign * share));
            (0..count).filter(|&at| sign * relative[at] > most / 1e3).collect()
        };

        if size > HUGE_STEP {
            break;
        }
        if relative.iter().any(|&share| -share > CLEAR_STEP.max(size * SOLVED * 10.0)) {
            return Ok(Verdict::Diverges(leaders(-1.0)));
        }
        if !is_judged && size <= step_to_judge && size > NO_STEP {
            is_judged = true;
            let leader = (0..count).max_by(|&one, &other| relative[one].total_cmp(&relative[other])).unwrap_or(0);
            let ratio = last_step.as_ref().map_or(SLOW, |last| last[leader] / step[leader]);
            if ratio > 0.0 && ratio < SLOW {
                // The steps now have one direction, along which the residual is a parabola a·d² + miss, at
                // the distance d from the critical point. The last step s has left the residual a·s², and
                // this step is s²/2d.
                let miss = residual_size * (1.0 - ratio * ratio / 4.0);
                if miss > tolerance {
                    return Ok(Verdict::Diverges(leaders(1.0)));
                }
                // Where one critical cycle feeds another, the steps shrink by √2, and there is no such parabola.
                if nesting > Nesting(1) || (miss >= -tolerance && residual_size <= ROUNDING) {
                    break;
                }
                if miss >= -tolerance {
                    return Ok(Verdict::Critical(advance(ratio * ratio / 2.0), leaders(1.0)));
                }
            }
        }
        if size <= NO_STEP || (residual_size <= ROUNDING && size <= ROUNDING_STEP) {
            return Ok(Verdict::Finite(advance(1.0)));
        }
        if residual_size <= ROUNDING && size > CLEAR_STEP {
            break;
        }
        point = advance(1.0);
        last_step = Some(step);
    }
    Err(Reason::Unsettled.into())
}

/// Solves (I − G′) step = residual. Both are shares of the point.
#[cfg_attr(on_demand, inline)]
fn newton_step(point: &[f64], residual: &[f64], map: Map<'_>) -> Attempt<Vec<f64>> {
    let mut matrix = |direction: &[f64]| {
        let length = DIFFERENCE / largest(direction.iter().copied());
        let moved = |by: f64| -> Vec<f64> { point.iter().zip(direction).map(|(x, d)| x * (1.0 + by * d)).collect() };
        let above = map(&moved(length))?;
        let below = map(&moved(-length))?;
        Ok((0..point.len()).map(|at| direction[at] - (above[at] - below[at]) / (2.0 * length * point[at])).collect())
    };
    let step = gmres::solve(&mut matrix, residual, WELL_SOLVED)?;
    if step.residual <= SOLVED { Ok(step.solution) } else { Err(Reason::Unsettled.into()) }
}
