//! Gaussian elimination with `star` in place of division (Lehmann's algorithm), for linear equations.
//!
//! It needs `star` of the weights, and no subtraction. The matrix is sparse, and the pivots come in Markowitz's
//! order. The cost is linear on chains and rings, and cubic in the part of the system that fills in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Cycle, Reason, Unsolved};
use crate::semiring::{Semiring, add_to, product};
use crate::support::equations::Variable;
use crate::support::{Bits, Index};

/// A product here costs a hash lookup, and may cost an entry that stays.
const STEPS_PER_PRODUCT: usize = 4;
const STEPS_PER_ENTRY: usize = 60;

/// The equations x = A x + b.
pub(super) struct LinearSystem<S> {
    /// The entries of A that are not zero, by row and then by column.
    rows: Vec<FxHashMap<Variable, S>>,
    /// For each column, the rows that have an entry in it. Rows that are eliminated stay listed.
    users: Vec<Vec<Variable>>,
    /// For each column, how many of those rows are not eliminated.
    live_users: Vec<usize>,
    /// The vector b.
    constants: Vec<S>,
}

/// The equation of a pivot, which mentions only the pivots after it.
struct Eliminated<S> {
    pivot: Variable,
    entries: Vec<(Variable, S)>,
}

impl<S: Semiring> LinearSystem<S> {
    fn new(constants: Vec<S>) -> Self {
        let count = constants.len();
        let rows = vec![FxHashMap::default(); count];
        Self { rows, users: vec![Vec::new(); count], live_users: vec![0; count], constants }
    }

    /// Adds to one entry of A, and returns whether it is new.
    fn add(&mut self, row: Variable, column: Variable, value: S) -> bool {
        if value.is_zero() {
            return false;
        }
        if let Some(entry) = self.rows[row.index()].get_mut(&column) {
            add_to(entry, value);
            return false;
        }
        self.rows[row.index()].insert(column, value);
        self.users[column.index()].push(row);
        self.live_users[column.index()] += 1;
        true
    }

    /// Markowitz's estimate of the entries that eliminating a variable makes.
    fn fill_in(&self, variable: Variable) -> usize {
        self.rows[variable.index()].len() * self.live_users[variable.index()]
    }

    /// The steps are charged to `cycle`.
    pub fn solve(mut self, cycle: &Cycle<S>) -> Result<Vec<S>, Unsolved> {
        let eliminated = self.eliminate_all(cycle)?;
        // Back substitution: the last pivot equals its constant, and each one before it uses only later ones.
        let mut values = self.constants;
        for Eliminated { pivot, entries } in eliminated.into_iter().rev() {
            for (column, coefficient) in entries {
                let term = coefficient * values[column.index()].clone();
                add_to(&mut values[pivot.index()], term);
            }
        }
        Ok(values)
    }

    fn eliminate_all(&mut self, cycle: &Cycle<S>) -> Result<Vec<Eliminated<S>>, Unsolved> {
        let count = self.constants.len();
        let mut queue: BinaryHeap<_> = Variable::all(count).map(|next| Reverse((self.fill_in(next), next))).collect();
        let mut is_eliminated = Bits::new(count);
        let mut eliminated: Vec<Eliminated<S>> = Vec::with_capacity(count);
        while let Some(Reverse((fill_in, pivot))) = queue.pop() {
            // The queue is brought up to date lazily: a pivot that has grown dearer goes back in.
            if self.fill_in(pivot) > fill_in {
                queue.push(Reverse((self.fill_in(pivot), pivot)));
                continue;
            }
            // If even the cheapest pivot fills so much, those that are left average a quarter of it at best.
            let products_ahead = (fill_in as u64).saturating_mul((count - eliminated.len()) as u64) / 4;
            cycle.foresee(products_ahead.saturating_mul(STEPS_PER_PRODUCT as u64))?;

            let row = self.isolate(pivot).map_err(|unsolved| {
                // The pivot's own entry is the sum of the cycles from it through the earlier pivots.
                unsolved.blaming(std::iter::once(pivot).chain(eliminated.iter().map(|row| row.pivot)))
            })?;
            is_eliminated.insert(pivot);
            for user in std::mem::take(&mut self.users[pivot.index()]) {
                if !is_eliminated.contains(user) {
                    let new_entries = self.substitute(&row, user);
                    cycle.spend(row.entries.len() * STEPS_PER_PRODUCT + new_entries * STEPS_PER_ENTRY)?;
                }
            }
            eliminated.push(row);
        }
        debug_assert_eq!(eliminated.len(), count);
        Ok(eliminated)
    }

    /// Rewrites the pivot's equation x = a x + rest as x = a* rest, and takes it out of the matrix.
    fn isolate(&mut self, pivot: Variable) -> Result<Eliminated<S>, Unsolved> {
        let mut row = std::mem::take(&mut self.rows[pivot.index()]);
        let star = match row.remove(&pivot) {
            Some(own) => own.star()?,
            None => S::one(),
        };
        self.constants[pivot.index()] = product(&star, &self.constants[pivot.index()]);
        let mut entries = Vec::with_capacity(row.len());
        for (column, value) in row {
            self.live_users[column.index()] -= 1;
            entries.push((column, star.clone() * value));
        }
        // Rounding must not depend on the order of a hash map.
        entries.sort_unstable_by_key(|&(column, _)| column);
        Ok(Eliminated { pivot, entries })
    }

    /// Replaces a pivot in another equation, and returns how many entries that made.
    fn substitute(&mut self, row: &Eliminated<S>, user: Variable) -> usize {
        let factor = self.rows[user.index()].remove(&row.pivot).expect("a user mentions the pivot");
        let constant = product(&factor, &self.constants[row.pivot.index()]);
        add_to(&mut self.constants[user.index()], constant);
        let mut new_entries = 0;
        for (column, value) in &row.entries {
            if self.add(user, *column, product(&factor, value)) {
                new_entries += 1;
            }
        }
        new_entries
    }
}

impl<S: Semiring> Cycle<S> {
    /// Solves linear equations exactly, by Gaussian elimination with [`Semiring::star`].
    ///
    /// # Errors
    /// If the cycle branches, `star` fails, or the cycle exceeds the limit on solver steps.
    pub fn eliminate(&self) -> Result<Vec<S>, Unsolved> {
        if !self.is_linear() {
            let cause = "the cycle branches, which needs a `Semiring::solve` such as `Cycle::newton`";
            return Err(Unsolved::because(Reason::Unsupported(cause)));
        }
        // The Jacobian of linear equations is their matrix, at any point.
        let origin = vec![S::zero(); self.variables()];
        self.linearise(&origin, self.constants())?.solve(self)
    }

    /// For each variable, the sum of its terms that have no variable.
    pub(super) fn constants(&self) -> Vec<S> {
        let constant = |variable: Variable| {
            let terms = self.system.terms(variable).filter(|&term| self.system.factors(term).is_empty());
            terms.map(|term| self.coefficient(term).clone()).fold(S::zero(), S::add)
        };
        self.system.variables().map(constant).collect()
    }

    /// The equations x = J x + `constants`, where J is the Jacobian at `point`.
    pub(super) fn linearise(&self, point: &[S], constants: Vec<S>) -> Result<LinearSystem<S>, Unsolved> {
        self.spend(self.system.factor_count() * STEPS_PER_PRODUCT)?;
        let mut linear = LinearSystem::new(constants);
        for variable in self.system.variables() {
            for term in self.system.terms(variable) {
                // The product rule: each factor in turn is the unknown, and the others are taken at the point.
                let factors = self.system.factors(term);
                for (at, &factor) in factors.iter().enumerate() {
                    let others = factors[..at].iter().chain(&factors[at + 1..]);
                    let others = others.map(|other| point[other.index()].clone());
                    linear.add(variable, factor, others.fold(self.coefficient(term).clone(), S::mul));
                }
            }
        }
        Ok(linear)
    }
}
