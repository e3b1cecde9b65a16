//! The product of two semirings: two questions in one pass.

use std::ops::{Add, Mul};

use super::{Cycle, One, Semiring, Unsolved, Weight, Zero};
use crate::error::Error;

/// A question in the semiring `S` that can also be put in any image of it. Users cannot name this trait.
pub trait Projections<S> {
    fn value<T: Semiring>(&self, project: fn(&S) -> T) -> Result<T, Error>;
}

/// Two semirings side by side. Nest pairs for more.
///
/// ```
/// use semigram::semiring::{Count, Inside, Pair};
///
/// let grammar = semigram::grammar! { S -> A [0.5] | "x" [0.25]; A -> "x"; };
/// let Pair(count, total) = grammar.value::<Pair<Count, Inside>>("x")?;
/// assert_eq!(format!("{count} trees weigh {total}"), "2 trees weigh 0.75");
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pair<A, B>(pub A, pub B);

impl<A: Semiring, B: Semiring> Add for Pair<A, B> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl<A: Semiring, B: Semiring> Mul for Pair<A, B> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * other.1)
    }
}

impl<A: Semiring, B: Semiring> Zero for Pair<A, B> {
    fn zero() -> Self {
        Self(A::zero(), B::zero())
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero() && self.1.is_zero()
    }
}

impl<A: Semiring, B: Semiring> One for Pair<A, B> {
    fn one() -> Self {
        Self(A::one(), B::one())
    }
}

impl<A: Semiring, B: Semiring> Semiring for Pair<A, B> {
    fn from_weight(weight: Weight) -> Self {
        Self(A::from_weight(weight), B::from_weight(weight))
    }

    fn star(&self) -> Result<Self, Unsolved> {
        Ok(Self(self.0.star()?, self.1.star()?))
    }

    fn solve(cycle: &Cycle<Self>) -> Result<Vec<Self>, Unsolved> {
        let first = cycle.solve_as(|pair| pair.0.clone())?;
        let second = cycle.solve_as(|pair| pair.1.clone())?;
        Ok(first.into_iter().zip(second).map(|(first, second)| Self(first, second)).collect())
    }

    fn overflow(&self) -> Option<&'static str> {
        self.0.overflow().or(self.1.overflow())
    }

    fn by_projections(question: &impl Projections<Self>) -> Option<Result<Self, Error>> {
        let first = question.value(|pair| pair.0.clone());
        Some(first.and_then(|first| Ok(Self(first, question.value(|pair| pair.1.clone())?))))
    }
}
