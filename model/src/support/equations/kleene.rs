//! Kleene's fixed-point iteration, which is algorithm 1 of Mörbitz and Vogler: start from zero, and evaluate
//! the equations over and over until no value changes.
//!
//! It needs nothing of the values but a test for a change, and a round takes linear time at most. It need not
//! end, so the caller bounds it. A new value is used at once (Gauss–Seidel order).
//!
//! The caller holds the values, and [`Kleene`] says which variable to evaluate next.

use super::{Summand, System, Variable};
use crate::support::{Groups, Index};

/// Which variables are evaluated again after a change.
#[derive(Clone, Copy, Debug)]
pub enum Schedule {
    /// All of them. It suits values that converge, where a change too small to count must still spread.
    RoundRobin,
    /// Those that use the one that changed, first in, first out.
    Worklist,
}

#[derive(Debug)]
pub struct Kleene {
    count: usize,
    /// Only a worklist needs them.
    uses: Option<Groups<Summand>>,
    this_round: std::vec::IntoIter<Variable>,
    next_round: Vec<Variable>,
    /// In a worklist: whether a variable is still to come, in this round or the next.
    is_due: Vec<bool>,
    round: usize,
}

impl Kleene {
    /// The first round has every variable.
    #[cfg_attr(on_demand, inline)]
    pub fn new(system: &System, schedule: Schedule) -> Self {
        let count = system.variable_count();
        let uses = match schedule {
            Schedule::RoundRobin => None,
            Schedule::Worklist => Some(system.uses()),
        };
        let this_round = Vec::from_iter(system.variables()).into_iter();
        Self { count, uses, this_round, next_round: Vec::new(), is_due: vec![true; count], round: 1 }
    }

    /// `None` at the fixed point.
    #[inline]
    pub fn next_variable(&mut self) -> Option<Variable> {
        if self.this_round.len() == 0 {
            self.this_round = std::mem::take(&mut self.next_round).into_iter();
            self.round += 1;
        }
        let variable = self.this_round.next()?;
        self.is_due[variable.index()] = false;
        Some(variable)
    }

    /// The round of the last variable, counted from 1.
    #[inline]
    pub fn round(&self) -> usize {
        self.round
    }

    #[inline]
    pub fn mark_changed(&mut self, variable: Variable) {
        let Some(uses) = &self.uses else {
            if self.next_round.is_empty() {
                self.next_round.extend(Variable::all(self.count));
            }
            return;
        };
        for user in uses.get(variable) {
            if !self.is_due[user.head.index()] {
                self.is_due[user.head.index()] = true;
                self.next_round.push(user.head);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The variables that are evaluated until all of the ring x₀ = x₁, x₁ = x₂, x₂ = x₀ ∨ true are true.
    fn evaluated(schedule: Schedule) -> Vec<usize> {
        let system = System::of(&[&[&[1]], &[&[2]], &[&[0], &[]]]);
        let mut values = [false; 3];
        let mut evaluated = Vec::new();
        let mut iteration = Kleene::new(&system, schedule);
        while let Some(head) = iteration.next_variable() {
            evaluated.push(head.index());
            let value = system.terms(head).any(|term| system.factors(term).iter().all(|it| values[it.index()]));
            if value != values[head.index()] {
                values[head.index()] = value;
                iteration.mark_changed(head);
            }
        }
        assert_eq!(values, [true; 3]);
        evaluated
    }

    #[test]
    fn a_worklist_follows_the_changes() {
        assert_eq!(evaluated(Schedule::Worklist), [0, 1, 2, 1, 0, 2]);
    }

    #[test]
    fn round_robin_ends_with_a_whole_round_that_changes_nothing() {
        assert_eq!(evaluated(Schedule::RoundRobin), [0, 1, 2].repeat(4));
    }
}
