//! Weight algebras, and the semiring as one of them.

use std::fmt;
use std::marker::PhantomData;

use super::Step;
use crate::error::{Error, Site};
use crate::forest::Part;
use crate::semiring::{Semiring, add_to, value_of};

/// A commutative sum, and an operation for each rule: an M-monoid. Its zero is `None`.
///
/// The sum must be associative and commutative, and each operation must distribute over it in each
/// argument: f(a + b) = f(a) + f(b). Where the sum picks the better value, that is Bellman's principle: a
/// better argument never gives a worse result. [`check_laws`](super::check_laws) tries this on samples.
///
/// ```
/// # use semigram_runtime as semigram;
/// use semigram::Grammar;
/// use semigram::algebra::{Step, WeightAlgebra};
///
/// /// The height of the lowest tree.
/// struct Height;
///
/// impl WeightAlgebra for Height {
///     type Value = u32;
///
///     fn apply(&self, _: Step<'_>, below: &[&u32]) -> Option<u32> {
///         Some(below.iter().fold(1, |height, &&child| height.max(child + 1)))
///     }
///
///     fn add(&self, sum: &mut u32, term: u32) {
///         *sum = term.min(*sum);
///     }
/// }
///
/// let grammar: Grammar = "S -> S S | 'a'".parse()?;
/// assert_eq!(grammar.evaluate(["a"; 8], &Height)?, Some(4));
/// # Ok::<(), semigram::Error>(())
/// ```
pub trait WeightAlgebra {
    /// What a set of derivations is worth. A cycle has settled when its values stay equal.
    type Value: Clone + PartialEq;

    /// The operation of a rule, on one value for each nonterminal of its body. `None` rules the step out.
    ///
    /// It may be called many times for one step, and for steps that no complete derivation takes. A rule
    /// whose written weight is zero is absent; what other weights mean is up to the algebra.
    fn apply(&self, step: Step<'_>, arguments: &[&Self::Value]) -> Option<Self::Value>;

    /// Adds the value of further derivations of the same symbol.
    fn add(&self, sum: &mut Self::Value, term: Self::Value);

    /// Whether the sum picks one of its two values, and no operation gives a better value than one of its
    /// arguments. Cycles are then solved by Knuth's algorithm. The result is checked, so an operation that
    /// breaks the second promise costs only time. The default is `false`.
    fn is_superior(&self) -> bool {
        false
    }

    /// In a superior algebra, whether `one` is strictly better. The default asks [`add`](Self::add).
    fn beats(&self, one: &Self::Value, other: &Self::Value) -> bool {
        let mut sum = other.clone();
        self.add(&mut sum, one.clone());
        sum != *other
    }

    /// The operation that takes in an automaton's path: the value of some `pieces` of a derivation
    /// together, and of a start, an arc or an end, if `part` is one. A sentence never needs it.
    ///
    /// The first piece is the value of a rule or of a whole tree, or else all are pieces of the path. With
    /// no piece and no part, it is the value of the empty path.
    ///
    /// # Errors
    /// The default is an error, which says that the algebra cannot weigh an automaton.
    fn join(&self, part: Option<Part<'_>>, pieces: &[&Self::Value]) -> Result<Self::Value, Error> {
        let _ = (part, pieces);
        Err(Error::malformed(&Site::Unknown, "this weight algebra has no `join`, so it cannot weigh an automaton"))
    }

    /// Describes the type's range if this value has left it, so that the answer becomes an error and not a
    /// wrong number. The default is `None`.
    fn overflow(&self, value: &Self::Value) -> Option<&'static str> {
        let _ = value;
        None
    }
}

/// Adds a term to a sum, either of which may be zero.
#[inline(always)]
pub(super) fn accumulate<A: WeightAlgebra>(algebra: &A, sum: &mut Option<A::Value>, term: Option<A::Value>) {
    match (term, sum) {
        (Some(term), Some(sum)) => algebra.add(sum, term),
        (term @ Some(_), sum) => *sum = term,
        (None, _) => {}
    }
}

/// Turns an overflow into an error. Every value passes through here before a user gets it.
pub(super) fn in_range<A: WeightAlgebra>(algebra: &A, value: Option<A::Value>) -> Result<Option<A::Value>, Error> {
    let range = value.as_ref().and_then(|value| algebra.overflow(value));
    range.map_or(Ok(value), |range| Err(Error::overflow(range)))
}

/// A semiring as a weight algebra: each operation multiplies its arguments and the rule's weight.
///
/// Cycles are iterated, so it serves only those for which the semiring is closed.
pub struct InSemiring<S>(PhantomData<S>);

impl<S> InSemiring<S> {
    /// The algebra.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<S> Default for InSemiring<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> fmt::Debug for InSemiring<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "InSemiring<{}>", std::any::type_name::<S>())
    }
}

impl<S: Semiring + PartialEq> WeightAlgebra for InSemiring<S> {
    type Value = S;

    fn apply(&self, step: Step<'_>, arguments: &[&S]) -> Option<S> {
        self.join(Some(Part::Rule(step.rule())), arguments).ok().filter(|value| !value.is_zero())
    }

    fn add(&self, sum: &mut S, term: S) {
        add_to(sum, term);
    }

    fn join(&self, part: Option<Part<'_>>, pieces: &[&S]) -> Result<S, Error> {
        let weight = part.map_or_else(S::one, |part| value_of(part.weight()));
        Ok(pieces.iter().copied().cloned().fold(weight, S::mul))
    }

    fn overflow(&self, value: &S) -> Option<&'static str> {
        value.overflow()
    }
}
