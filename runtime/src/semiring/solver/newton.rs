//! Newton's method on semirings (Esparza, Kiefer and Luttenberger), for equations x = F(x) that branch.
//!
//! From x = 0, each round solves the linear equations step = F′(x) step + residual, and adds the step to x.
//! It needs `star` of the weights, and no subtraction: the residual F(x) − x is the sum of the terms that use
//! the last step at least twice. Each round costs one elimination. Over the reals a round doubles the correct
//! digits, or adds one bit where the equations are critical.

use super::{Cycle, Reason, Unsolved};
use crate::semiring::{Semiring, add_to, product};
use crate::support::Index;
use crate::support::equations::Variable;

const MOST_ROUNDS: usize = 1000;
/// A residual may be 2 to this power times the rounding error, and still be put down to rounding.
const SLACK_BITS: usize = 4;

/// One round of Newton's method. Each vector has an entry for each variable.
pub(super) struct Round<S> {
    /// Where it began.
    pub values: Vec<S>,
    /// F(values) − values.
    pub residual: Vec<S>,
    /// What it added to the values.
    pub step: Vec<S>,
}

impl<S: Semiring> Cycle<S> {
    /// Solves any equations by Newton's method, with [`Semiring::star`], until a round leaves every
    /// value `settled` (given its old and its new value). Linear ones take a single round.
    ///
    /// # Errors
    /// If `star` fails, the values do not settle, or the cycle exceeds the limit on solver steps.
    pub fn newton(&self, settled: impl Fn(&S, &S) -> bool) -> Result<Vec<S>, Unsolved> {
        self.newton_rounds(settled, drop)
    }

    /// As [`newton`](Self::newton), and hands each round to `observe`.
    pub(super) fn newton_rounds(
        &self,
        settled: impl Fn(&S, &S) -> bool,
        mut observe: impl FnMut(Round<S>),
    ) -> Result<Vec<S>, Unsolved> {
        let mut values = vec![S::zero(); self.variables()];
        let mut residual = self.constants();
        for _ in 0..MOST_ROUNDS {
            let step = match self.linearise(&values, residual.clone())?.solve(self) {
                Ok(step) => step,
                // At a critical solution the star of the Jacobian diverges, and rounding can get there
                // first. The values stand if they satisfy the equations up to that rounding.
                Err(unsolved) if unsolved.reason == Reason::Diverges && is_rounding(&residual, &values, &settled) => {
                    return Ok(values);
                }
                Err(unsolved) => return Err(unsolved),
            };
            let round = Round { values, residual, step };
            residual = self.system.variables().map(|variable| self.residual_after(&round, variable)).collect();
            values = round.values.iter().zip(&round.step).map(|(value, step)| value.clone() + step.clone()).collect();
            let has_settled = round.values.iter().zip(&values).all(|(old, new)| settled(old, new));
            observe(round);
            if has_settled || residual.iter().all(S::is_zero) {
                return Ok(values);
            }
        }
        Err(Unsolved::UNSETTLED)
    }

    /// The part of an equation at `values + step` that is of second or higher order in `step`.
    fn residual_after(&self, round: &Round<S>, variable: Variable) -> S {
        let mut residual = S::zero();
        for term in self.system.terms(variable) {
            let factors = self.system.factors(term);
            if factors.len() < 2 {
                continue;
            }
            // The product of the factors so far, multiplied out, and sorted by how often a summand has a step.
            let mut never = self.coefficient(term).clone();
            let mut once = S::zero();
            let mut more = S::zero();
            for factor in factors {
                let value = &round.values[factor.index()];
                let step = &round.step[factor.index()];
                more = more * (value.clone() + step.clone()) + product(&once, step);
                once = product(&once, value) + product(&never, step);
                never = product(&never, value);
            }
            add_to(&mut residual, more);
        }
        residual
    }
}

/// Whether each residual is so small beside its value that it may come from rounding.
fn is_rounding<S: Semiring>(residuals: &[S], values: &[S], settled: &impl Fn(&S, &S) -> bool) -> bool {
    values.iter().zip(residuals).all(|(value, residual)| {
        // A semiring cannot divide the residual, so the value is doubled instead.
        let scaled = (0..SLACK_BITS).fold(value.clone(), |scaled, _| scaled.clone() + scaled);
        settled(&scaled, &(scaled.clone() + residual.clone()))
    })
}
