//! A strongly connected system of equations over a semiring, and the methods that a semiring may choose for it.

use std::cell::Cell;

use super::{Reason, Solve, Unsolved};
use crate::error::{Limit, Limits, Pace};
use crate::semiring::{Ordered, Semiring, add_to};
use crate::support::equations::{Kleene, Labels, Optimum, Schedule, System, Term, Variable, knuth};
use crate::support::{Hypergraph, Index, NodeId};

/// The equations of one strongly connected part of a forest, as [`Semiring::solve`] gets them.
///
/// Each variable equals a sum of terms, and each term is a coefficient times some variables. No
/// coefficient is zero, every variable has a derivation, and each depends on all the others.
#[derive(Debug)]
pub struct Cycle<S> {
    pub(super) system: System,
    /// For each term.
    pub(crate) coefficients: Vec<S>,
    limits: Limits,
    steps: Cell<u64>,
    pace: Cell<Pace>,
}

/// The best derivation of each variable.
pub(super) struct BestTerms<S> {
    pub values: Vec<S>,
    /// The term at the root of each. Following these terms always ends.
    pub terms: Vec<Option<Term>>,
}

impl<S: Semiring> Cycle<S> {
    pub(super) fn new(system: System, coefficients: Vec<S>, limits: &Limits) -> Self {
        debug_assert_eq!(system.term_count(), coefficients.len());
        Self { system, coefficients, limits: *limits, steps: Cell::new(0), pace: Cell::default() }
    }

    /// The number of variables. A solution has one value for each, in order.
    pub fn variables(&self) -> usize {
        self.system.variable_count()
    }

    /// Whether no term has more than one variable.
    pub fn is_linear(&self) -> bool {
        self.system.is_linear()
    }

    /// The terms of one variable's equation: each a coefficient, and the variables that it
    /// multiplies.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn terms(&self, variable: usize) -> impl Iterator<Item = (&S, impl Iterator<Item = usize>)> {
        assert!(variable < self.variables(), "the cycle has no variable {variable}");
        self.system.terms(Variable::new(variable)).map(|term| {
            let factors = self.system.factors(term).iter().map(|factor| factor.index());
            (self.coefficient(term), factors)
        })
    }

    /// Evaluates the equations over and over, starting from zero, until a sweep leaves every value
    /// `settled` (given its old and its new value).
    ///
    /// This is Kleene's fixed-point iteration, and with `PartialEq::eq` algorithm 1 of Mörbitz and Vogler.
    /// It suits idempotent semirings with no total order, such as sets.
    ///
    /// # Errors
    /// If the values still change after `sweeps` sweeps, or the cycle exceeds the limit on solver steps.
    pub fn iterate(&self, sweeps: usize, settled: impl Fn(&S, &S) -> bool) -> Result<Vec<S>, Unsolved> {
        let mut values = vec![S::zero(); self.variables()];
        let mut iteration = Kleene::new(&self.system, Schedule::RoundRobin);
        while let Some(variable) = iteration.next_variable() {
            if iteration.round() > sweeps {
                return Err(Unsolved::UNSETTLED);
            }
            let terms = self.system.terms(variable);
            self.spend(terms.len())?;
            let mut sum = S::zero();
            for term in terms {
                add_to(&mut sum, self.evaluate(term, &values));
            }
            if !settled(&values[variable.index()], &sum) {
                iteration.mark_changed(variable);
            }
            values[variable.index()] = sum;
        }
        Ok(values)
    }

    /// Solves the image of these equations in another semiring, where some terms may vanish.
    pub(crate) fn solve_as<T: Semiring>(&self, image: impl Fn(&S) -> T) -> Result<Vec<T>, Unsolved> {
        let coefficients: Vec<T> = self.coefficients.iter().map(image).collect();
        let rest = self.limits.set(Limit::SolverSteps, self.steps_left());
        if coefficients.iter().all(|coefficient| !coefficient.is_zero()) {
            return T::solve(&Cycle::new(self.system.clone(), coefficients, &rest));
        }
        // Without those terms the equations may fall apart, so they are a new problem.
        let solution = hypergraph_of(&self.system).solve(|term| coefficients[term.index()].clone(), &rest);
        solution.into_values().map_err(|failure| Unsolved::because(failure.reason))
    }

    #[inline]
    pub(super) fn coefficient(&self, term: Term) -> &S {
        &self.coefficients[term.index()]
    }

    fn evaluate(&self, term: Term, values: &[S]) -> S {
        let factors = self.system.factors(term).iter().map(|factor| values[factor.index()].clone());
        factors.fold(self.coefficient(term).clone(), S::mul)
    }

    /// Fails now if so many steps could not be spent later.
    pub(super) fn foresee(&self, steps: u64) -> Result<(), Unsolved> {
        if steps <= self.steps_left() { Ok(()) } else { Err(Unsolved::because(Reason::TooMuchWork)) }
    }

    pub(super) fn spend(&self, steps: usize) -> Result<(), Unsolved> {
        self.foresee(steps as u64)?;
        self.steps.set(self.steps.get() + steps as u64);
        let mut pace = self.pace.get();
        pace.keep(self.steps.get(), &self.limits).or(Err(Unsolved::because(Reason::TooMuchWork)))?;
        self.pace.set(pace);
        Ok(())
    }

    fn steps_left(&self) -> u64 {
        self.limits.get(Limit::SolverSteps) - self.steps.get()
    }
}

impl<S: Ordered> Cycle<S> {
    /// Finds each variable's best derivation, by Knuth's generalisation of Dijkstra's algorithm. Weights
    /// above 1 are allowed.
    ///
    /// # Errors
    /// If a cycle improves the value each time round, or the cycle exceeds the limit on solver steps.
    pub fn best_first(&self) -> Result<Vec<S>, Unsolved> {
        Ok(self.best_terms()?.values)
    }

    pub(super) fn best_terms(&self) -> Result<BestTerms<S>, Unsolved> {
        let mut values = vec![S::zero(); self.variables()];
        let optimum = knuth(&self.system, Labels::Correcting, S::beats, |head, term| {
            self.spend(1)?;
            let value = self.evaluate(term, &values);
            if !value.beats(&values[head.index()]) {
                return Ok(None);
            }
            // Its entry in the queue is a step too.
            self.spend(1)?;
            values[head.index()] = value.clone();
            Ok(Some(value))
        })?;
        match optimum {
            Optimum::BestTerms(terms) => Ok(BestTerms { values, terms }),
            Optimum::ImprovingCycle(cycle) => Err(Unsolved::diverges().blaming(cycle)),
        }
    }
}

/// A node for each variable, and an edge for each term.
#[cfg_attr(on_demand, inline)]
fn hypergraph_of(system: &System) -> Hypergraph<Term> {
    let node = |variable: &Variable| NodeId::new(variable.index());
    let mut graph = Hypergraph::builder();
    for head in system.variables() {
        for term in system.terms(head) {
            graph.add_edge(node(&head), term, system.factors(term).iter().map(node));
        }
    }
    graph.finish(system.variable_count())
}
