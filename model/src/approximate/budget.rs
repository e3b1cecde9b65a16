//! A bound on the work of many attempts, any of which may be given up.

use crate::error::{Limit, Limits};

/// Storing an arc, with all that is then done to it, takes about as long as following this many.
pub(super) const STEPS_PER_ARC: usize = 16;

/// However much was spent, an attempt may store this many arcs, unless the limit is lower.
const LEAST_ARCS: usize = 1 << 12;

pub(super) struct Budget {
    pub limits: Limits,
    steps: usize,
}

impl Budget {
    /// Enough for two automata as large as the limit allows.
    pub fn new(limits: &Limits) -> Self {
        Self { limits: *limits, steps: most_arcs(limits).saturating_mul(2 * STEPS_PER_ARC) }
    }

    /// For work that is known to be linear.
    pub fn unbounded() -> Self {
        Self { limits: Limits::DEFAULT.set(Limit::AutomatonSize, u64::MAX), steps: usize::MAX }
    }

    /// Gives `work` half of what is left, so that one hopeless attempt does not starve the later ones.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let granted = (self.steps / 2).max(most_arcs(&self.limits).min(LEAST_ARCS) * STEPS_PER_ARC);
        let mut share = Self { limits: self.limits, steps: granted };
        let outcome = work(&mut share);
        self.steps = self.steps.saturating_sub(granted - share.steps);
        outcome
    }

    pub fn steps(&mut self) -> &mut usize {
        &mut self.steps
    }

    /// How many states and arcs one automaton may still have.
    pub fn room(&self) -> usize {
        most_arcs(&self.limits).min(self.steps / STEPS_PER_ARC)
    }

    /// `None` once the budget is spent, or the work is interrupted.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        let left = self.steps.checked_sub(steps).filter(|_| self.limits.tick().is_ok());
        self.steps = left.unwrap_or(0);
        left.map(drop)
    }

    pub fn store(&mut self, arcs: usize) -> Option<()> {
        self.spend(arcs.saturating_mul(STEPS_PER_ARC))
    }
}

pub(super) fn most_arcs(limits: &Limits) -> usize {
    limits.get(Limit::AutomatonSize) as usize
}
