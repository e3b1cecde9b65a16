//! Semirings: the questions that a forest can be asked.

mod boolean;
mod count;
#[cfg(feature = "toolbox")]
mod extended;
mod inside;
mod pair;
mod ranked;
#[cfg(feature = "rational")]
mod rational;
mod solver;
mod to_weight;
mod viterbi;
mod weights;

pub use boolean::Boolean;
pub use count::Count;
#[cfg(feature = "toolbox")]
pub(crate) use extended::Extended;
pub use inside::Inside;
pub use num_traits::{One, Zero};
pub use pair::Pair;
pub(crate) use pair::Projections;
pub(crate) use ranked::Ranked;
#[cfg(feature = "rational")]
pub use rational::Rational;
pub use semigram_model::{Exact, Weight};
#[cfg(feature = "toolbox")]
pub(crate) use solver::Outside;
pub use solver::{Cycle, Unsolved};
pub(crate) use solver::{Failure, Reason, Solution, Solve};
pub use to_weight::ToWeight;
pub use viterbi::{Tropical, Viterbi};
pub(crate) use weights::WeightValues;

use crate::error::Error;

/// A commutative semiring: `+` combines alternatives, and `*` the parts of one derivation.
///
/// Both operations must be associative and commutative, `*` must distribute over `+`, and zero
/// times anything must be zero. The engines rely on these laws to share work.
///
/// Only [`from_weight`](Self::from_weight) is required. It is enough wherever an input has finitely
/// many derivations. Add [`star`](Self::star) for unit cycles and ε-loops, and
/// [`solve`](Self::solve) for cycles that branch, such as `S -> S S` on a looping automaton.
///
/// ```
/// use std::ops::{Add, Mul};
///
/// use semigram::semiring::{One, Semiring, Weight, Zero};
///
/// /// Whether the number of trees is odd.
/// #[derive(Clone, Debug, PartialEq)]
/// struct Odd(bool);
///
/// impl Add for Odd {
///     type Output = Self;
///     fn add(self, other: Self) -> Self { Self(self.0 != other.0) }
/// }
/// impl Mul for Odd {
///     type Output = Self;
///     fn mul(self, other: Self) -> Self { Self(self.0 && other.0) }
/// }
/// impl Zero for Odd {
///     fn zero() -> Self { Self(false) }
///     fn is_zero(&self) -> bool { !self.0 }
/// }
/// impl One for Odd {
///     fn one() -> Self { Self(true) }
/// }
/// impl Semiring for Odd {
///     fn from_weight(_: Weight) -> Self { Self::one() }
/// }
///
/// let brackets = semigram::grammar! { S -> S S | "a"; };
/// assert_eq!(brackets.value::<Odd>("a a a")?, Odd(false));
/// assert_eq!(brackets.value::<Odd>("a a a a")?, Odd(true));
/// # Ok::<(), semigram::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "for a sum of weights use `semiring::Inside`, and for the best `semiring::Viterbi`"
)]
pub trait Semiring: Zero + One + Clone + Send + Sync + 'static {
    /// The value of a weight, which is never zero.
    ///
    /// Every rule has one, those that sugar stands for too, and so has every arc, start and final state.
    /// A weight left out is 1. To tell these apart, use [`Forest::value_with`](crate::Forest::value_with).
    ///
    /// Sugar, features and transforms add rules that weigh 1, and multiply weights. They keep a value only
    /// if 1 gives [`One::one`], and a product of weights the product of their values.
    fn from_weight(weight: Weight) -> Self;

    /// The infinite sum 1 + x + x² + …, which solves every cycle that does not branch.
    ///
    /// # Errors
    /// [`Unsolved::diverges`] where the sum has no value. The default is an error that says
    /// that this method is lacking.
    fn star(&self) -> Result<Self, Unsolved> {
        Err(Unsolved::because(Reason::Unsupported("it has no `Semiring::star`")))
    }

    /// The least solution of a system of equations that depend on each other.
    ///
    /// The default is [`Cycle::eliminate`]. [`Cycle`] has the other methods, so an override is
    /// one call.
    ///
    /// # Errors
    /// Whatever the method returns. The caller sees an [`Error`] that names the cycle.
    fn solve(cycle: &Cycle<Self>) -> Result<Vec<Self>, Unsolved> {
        cycle.eliminate()
    }

    /// Describes the type's range if this value has left it, so that the answer becomes an error
    /// and not a wrong number. The default is `None`.
    fn overflow(&self) -> Option<&'static str> {
        None
    }

    /// An answer that is put together from answers in other semirings, if this one is their product.
    #[doc(hidden)]
    fn by_projections(_: &impl Projections<Self>) -> Option<Result<Self, Error>> {
        None
    }
}

/// A semiring whose sum picks the better of two values, so that derivations can be ranked.
///
/// Multiplying two values by a third must not reverse their order.
pub trait Ordered: Semiring {
    /// Whether `self` is strictly better. Values that differ only by rounding should tie.
    fn beats(&self, other: &Self) -> bool;
}

/// The value of a weight that may be zero.
pub(crate) fn value_of<S: Semiring>(weight: Weight) -> S {
    if weight.is_zero() { S::zero() } else { S::from_weight(weight) }
}

#[inline]
pub(crate) fn add_to<S: Semiring>(sum: &mut S, term: S) {
    *sum = std::mem::replace(sum, S::zero()) + term;
}

#[inline]
pub(crate) fn product<S: Semiring>(left: &S, right: &S) -> S {
    left.clone() * right.clone()
}

/// Turns an overflow into an error. Every value passes through here before a user gets it.
pub(crate) fn in_range<S: Semiring>(value: S) -> Result<S, Error> {
    match value.overflow() {
        Some(range) => Err(Error::overflow(range)),
        None => Ok(value),
    }
}
