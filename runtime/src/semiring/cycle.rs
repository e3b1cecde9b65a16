//! A system of equations that depend on each other, and why it may have no answer.

use std::cell::Cell;
use std::fmt;

use super::{Semiring, Solve, add_to};
use crate::support::{Groups, Hypergraph, Index, NodeId, index_type};

index_type! {
    /// An unknown of a [`Cycle`].
    pub(crate) struct Variable;
}

/// The equations of one strongly connected part of a forest, as [`Semiring::solve`] gets them.
///
/// Each variable equals a sum of terms, and each term is a coefficient times some variables. No
/// coefficient is zero, every variable has a derivation, and each depends on all the others.
#[derive(Debug)]
pub struct Cycle<S> {
    /// For each variable, where its terms begin; then their number.
    bounds: Vec<usize>,
    pub(super) coefficients: Vec<S>,
    pub(super) factors: Groups<Variable>,
    /// How many more products the limit allows.
    budget: Cell<u64>,
}

impl<S: Semiring> Cycle<S> {
    pub(crate) fn new(budget: u64) -> Self {
        Self { bounds: vec![0], coefficients: Vec::new(), factors: Groups::default(), budget: budget.into() }
    }

    /// Adds a term to the equation that the next [`end_equation`](Self::end_equation) ends.
    pub(crate) fn add_term(&mut self, coefficient: S, factors: impl IntoIterator<Item = Variable>) {
        self.coefficients.push(coefficient);
        self.factors.push_group(factors);
    }

    pub(crate) fn end_equation(&mut self) {
        self.bounds.push(self.coefficients.len());
    }

    /// The number of variables. A solution has one value for each, in order.
    pub fn variables(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether no term has more than one variable.
    pub fn is_linear(&self) -> bool {
        self.factors.iter().all(|factors| factors.len() <= 1)
    }

    /// The terms of one variable's equation: each a coefficient, and the variables that it
    /// multiplies.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn terms(&self, variable: usize) -> impl Iterator<Item = (&S, impl Iterator<Item = usize>)> {
        self.terms_of(variable)
            .map(|term| (&self.coefficients[term], self.factors.get(term).iter().map(|factor| factor.index())))
    }

    /// Evaluates the equations over and over, starting from zero, until a sweep leaves every value
    /// `settled` (given its old and its new value).
    ///
    /// With `PartialEq::eq`, this is algorithm 1 of Mörbitz and Vogler. It suits idempotent
    /// semirings with no total order, such as sets.
    ///
    /// # Errors
    /// If the values still change after `sweeps` sweeps, or the limit on solver steps is passed.
    pub fn iterate(&self, sweeps: usize, settled: impl Fn(&S, &S) -> bool) -> Result<Vec<S>, Unsolved> {
        let mut values = vec![S::zero(); self.variables()];
        for _ in 0..sweeps {
            self.spend(self.coefficients.len())?;
            let mut changed = false;
            for variable in 0..self.variables() {
                let mut sum = S::zero();
                self.terms_of(variable).for_each(|term| add_to(&mut sum, self.evaluate(term, &values)));
                changed |= !settled(&values[variable], &sum);
                values[variable] = sum;
            }
            if !changed {
                return Ok(values);
            }
        }
        Err(Unsolved::UNSETTLED)
    }

    /// Solves the image of these equations in another semiring, where some terms may vanish.
    pub(super) fn solve_as<T: Semiring>(&self, image: impl Fn(&S) -> T) -> Result<Vec<T>, Unsolved> {
        let coefficients: Vec<T> = self.coefficients.iter().map(image).collect();
        if coefficients.iter().all(|coefficient| !coefficient.is_zero()) {
            let (bounds, factors, budget) = (self.bounds.clone(), self.factors.clone(), self.budget.clone());
            return T::solve(&Cycle { bounds, coefficients, factors, budget });
        }
        // Without those terms the equations may fall apart, so they are a new problem.
        let mut graph = Hypergraph::builder();
        for variable in 0..self.variables() {
            for term in self.terms_of(variable) {
                let children = self.factors.get(term).iter().map(|factor| NodeId::new(factor.index()));
                graph.add_edge(NodeId::new(variable), term, children);
            }
        }
        let graph = graph.finish(self.variables());
        let solution = graph.solve(|term| coefficients[term].clone(), self.budget.get());
        solution.into_values().map_err(|failure| Unsolved::because(failure.reason))
    }

    pub(crate) fn terms_of(&self, variable: impl Index) -> std::ops::Range<usize> {
        self.bounds[variable.index()]..self.bounds[variable.index() + 1]
    }

    pub(super) fn evaluate(&self, term: usize, values: &[S]) -> S {
        let factors = self.factors.get(term).iter().map(|factor| values[factor.index()].clone());
        factors.fold(self.coefficients[term].clone(), S::mul)
    }

    /// Fails now if so many steps could not be spent later.
    pub(super) fn foresee(&self, steps: u64) -> Result<(), Unsolved> {
        if steps <= self.budget.get() { Ok(()) } else { Err(Unsolved::because(Reason::TooMuchWork)) }
    }

    pub(super) fn spend(&self, steps: usize) -> Result<(), Unsolved> {
        let left = self.budget.get().checked_sub(steps as u64);
        self.budget.set(left.ok_or(Unsolved::because(Reason::TooMuchWork))?);
        Ok(())
    }
}

/// Why a semiring gives no value for a cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsolved {
    pub(crate) reason: Reason,
    /// Where known: a variable on the cycle that is to blame, then others that it may pass through.
    pub(crate) suspects: Vec<Variable>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Diverges,
    /// With what the semiring lacks.
    Unsupported(&'static str),
    TooMuchWork,
}

impl Unsolved {
    /// The infinite sum has no value.
    pub const fn diverges() -> Self {
        Self::because(Reason::Diverges)
    }

    /// The semiring has no method for this cycle.
    pub const fn unsupported() -> Self {
        Self::because(Reason::Unsupported("it has no method for such a cycle"))
    }

    pub(super) const UNSETTLED: Self = Self::because(Reason::Unsupported("its values do not settle"));

    pub(super) const fn because(reason: Reason) -> Self {
        Self { reason, suspects: Vec::new() }
    }

    pub(super) fn blaming(self, suspects: impl IntoIterator<Item = Variable>) -> Self {
        Self { suspects: suspects.into_iter().collect(), ..self }
    }
}

impl fmt::Display for Unsolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.reason {
            Reason::Diverges => "the value diverges",
            Reason::Unsupported(_) => "this semiring cannot solve the cycle",
            Reason::TooMuchWork => "the cycle is too large to solve",
        })
    }
}

impl std::error::Error for Unsolved {}
