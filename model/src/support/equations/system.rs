//! The shape of a system of polynomial equations: which variables each term multiplies.

use crate::support::{Groups, Index, index_type};

index_type! {
    /// An unknown of a [`System`].
    pub struct Variable;
    /// A summand of one equation. The terms of all equations are numbered through.
    pub struct Term;
}

/// Each variable equals the sum of its terms. What a term makes of its factors is up to the caller.
#[derive(Clone, Debug)]
pub struct System {
    /// For each variable, its first term; then the number of terms.
    first_terms: Vec<usize>,
    factors: Groups<Variable>,
}

/// A term in the equation of the variable `head`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summand {
    pub head: Variable,
    pub term: Term,
}

impl System {
    pub(super) fn new() -> Self {
        Self { first_terms: vec![0], factors: Groups::default() }
    }

    /// Adds a term to the equation that the next [`end_equation`](Self::end_equation) ends.
    pub(super) fn add_term(&mut self, factors: impl IntoIterator<Item = Variable>) {
        self.factors.push_group(factors);
    }

    #[inline]
    pub(super) fn end_equation(&mut self) {
        self.first_terms.push(self.factors.len());
    }

    #[inline]
    pub fn variable_count(&self) -> usize {
        self.first_terms.len() - 1
    }

    #[inline]
    pub fn term_count(&self) -> usize {
        self.factors.len()
    }

    /// The factors of all terms together.
    pub fn factor_count(&self) -> usize {
        self.factors.items().len()
    }

    #[inline]
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + use<> {
        Variable::all(self.variable_count())
    }

    #[inline]
    pub fn terms(&self, head: Variable) -> impl ExactSizeIterator<Item = Term> + use<> {
        (self.first_terms[head.index()]..self.first_terms[head.index() + 1]).map(Term::new)
    }

    #[inline]
    pub fn factors(&self, term: Term) -> &[Variable] {
        self.factors.get(term)
    }

    /// Whether no term has more than one factor.
    pub fn is_linear(&self) -> bool {
        self.factors.iter().all(|factors| factors.len() <= 1)
    }

    /// A shortest cycle of dependencies through `start`, among the variables that are allowed.
    #[cfg(feature = "full")]
    #[cfg_attr(on_demand, inline)]
    pub fn cycle_through(&self, start: Variable, is_allowed: &dyn Fn(Variable) -> bool) -> Vec<Variable> {
        crate::support::shortest_cycle(self.variable_count(), start, |head| {
            self.terms(head).flat_map(|term| self.factors(term)).copied().filter(|&factor| is_allowed(factor))
        })
    }

    /// For each variable, the terms that it is a factor of, each once.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn uses(&self) -> Groups<Summand> {
        let mut uses = Vec::with_capacity(self.factor_count());
        let mut last_use = vec![None; self.variable_count()];
        for head in self.variables() {
            for term in self.terms(head) {
                for &factor in self.factors(term) {
                    if last_use[factor.index()] != Some(term) {
                        last_use[factor.index()] = Some(term);
                        uses.push((factor, Summand { head, term }));
                    }
                }
            }
        }
        Groups::by_key(self.variable_count(), uses)
    }
}

#[cfg(test)]
impl System {
    /// For each variable its terms, and for each term its factors.
    pub(super) fn of(equations: &[&[&[usize]]]) -> Self {
        let mut system = Self::new();
        for terms in equations {
            for factors in *terms {
                system.add_term(factors.iter().copied().map(Variable::new));
            }
            system.end_equation();
        }
        system
    }
}
