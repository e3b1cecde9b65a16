//! The derivations of an object in any language algebra, and the ways to evaluate them.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use super::{Derivation, WeightAlgebra, hypergraph, weights};
use crate::error::Error;
use crate::forest::{Label, Ranker, Stored};
use crate::intersect::Forest;
use crate::semiring::{Semiring, Solve, in_range, value_of};

/// All derivations of an object, with their common parts shared. There may be none, or infinitely many.
///
/// Unlike a [`Forest`], it holds an edge for each use of a rule. It is cheap to clone, and can be shared by
/// threads.
///
/// ```
/// let grammar = semigram::grammar! { S -> A [0.25] | "x" [0.75]; A -> "x"; };
/// let derivations = grammar.parse("x")?.derivations()?;
/// assert_eq!(derivations.best()?.expect("not empty").to_string(), "(S x)");
/// assert_eq!(derivations.ranked().count(), 2);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Derivations(Arc<Stored>);

impl Derivations {
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn new(stored: Stored) -> Self {
        Self(Arc::new(stored))
    }

    /// Whether there is no derivation.
    pub fn is_empty(&self) -> bool {
        self.0.ways(self.0.root).next().is_none()
    }

    /// The sum, over all derivations, of the product of their weights. Apart from solving the cycles, the
    /// time is linear in the edges.
    ///
    /// # Errors
    /// As for [`Forest::value`].
    pub fn value<S: Semiring>(&self) -> Result<S, Error> {
        let limits = self.0.grammar.limits();
        let weigh = |label| if label == Label::Nothing { S::one() } else { value_of(self.0.weight(label)) };
        let solution = self.0.graph.solve(weigh, limits);
        in_range(solution.get(self.0.root).map_err(|failure| self.0.explain(failure.clone()))?.clone())
    }

    /// The sum of the values of all derivations in a weight algebra; `None` if no derivation has one.
    ///
    /// Each edge that is on no cycle is applied once.
    ///
    /// # Errors
    /// [`Unsettled`](crate::ErrorKind::Unsettled) if a cycle exceeds the limit `value-changes` or `solver-steps`;
    /// [`Overflow`](crate::ErrorKind::Overflow); and whatever [`join`](WeightAlgebra::join) returns.
    pub fn evaluate<A: WeightAlgebra>(&self, algebra: &A) -> Result<Option<A::Value>, Error> {
        weights::in_range(algebra, hypergraph::evaluate(&self.0, algebra)?)
    }

    /// The derivation of the greatest weight; `None` if there is none.
    ///
    /// # Errors
    /// As for [`Forest::best`].
    #[cfg_attr(on_demand, inline)]
    pub fn best(&self) -> Result<Option<Derivation>, Error> {
        self.ranked().next().transpose()
    }

    /// Every derivation, from the best down. Each is found when it is asked for.
    #[cfg_attr(on_demand, inline)]
    pub fn ranked(&self) -> Ranked {
        Ranked(Ranker::new(self.0.clone()))
    }
}

impl fmt::Debug for Derivations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivations").field("is_empty", &self.is_empty()).finish_non_exhaustive()
    }
}

/// Each of some [`Derivations`], from the best down. It need not end, but does after an error.
///
/// Those of equal weight come in the same order on every run.
#[must_use = "iterators are lazy"]
pub struct Ranked(Ranker<Arc<Stored>>);

impl Iterator for Ranked {
    type Item = Result<Derivation, Error>;

    #[cfg_attr(on_demand, inline)]
    fn next(&mut self) -> Option<Self::Item> {
        let labels = self.0.next().transpose()?;
        let forest = &self.0.graph;
        Some(labels.map(|labels| {
            let ln_weight = labels.iter().fold(0.0, |sum, &label| sum + forest.weight(label).ln());
            Derivation::new(&forest.grammar, labels.iter().filter_map(Label::rule).collect(), ln_weight)
        }))
    }
}

impl FusedIterator for Ranked {}

impl fmt::Debug for Ranked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranked").finish_non_exhaustive()
    }
}

impl Forest {
    /// The same derivations with an edge for each use of a rule, ready for any number of weight algebras.
    ///
    /// On n words, a rule with k nonterminals can have nᵏ⁺¹ edges.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if they exceed `forest-edges`.
    #[cfg_attr(on_demand, inline)]
    pub fn derivations(&self) -> Result<Derivations, Error> {
        self.unfold().map(Derivations::new)
    }
}
