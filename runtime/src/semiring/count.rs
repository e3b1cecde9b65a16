//! The counting semiring: how many derivations are there?

use std::fmt;
use std::ops::{Add, Mul};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigUint;

use super::{Cycle, One, Semiring, Unsolved, Weight, Zero};

/// The number of derivations: exact, or infinite. Weights other than zero are ignored.
///
/// `Display` gives decimal digits, or `infinite`. A count of more than a million digits is an
/// [overflow](crate::ErrorKind::Overflow); thirty nested ε-rules can ask for a billion.
///
/// ```
/// use semigram::semiring::Count;
///
/// let brackets = semigram::grammar! { S -> S S | "a"; };
/// assert_eq!(brackets.value::<Count>(["a"; 20])?.to_u64(), Some(1_767_263_190));
/// assert!(brackets.total::<Count>()?.is_infinite());
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Size);

/// In ascending order, and each number has one form.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Size {
    /// The high half, then the low: a `u128` would align the whole type to 16 bytes.
    Small(u64, u64),
    Large(Arc<BigUint>),
    Overflowed,
    Infinite,
}

/// At first, a little more than a million decimal digits.
static MOST_BITS: AtomicU64 = AtomicU64::new(3_321_929);

impl Count {
    /// The count of a forest with a cycle.
    pub const INFINITE: Self = Self(Size::Infinite);

    /// Lets a count have this many digits, in place of a million. Arithmetic runs under no
    /// [`Limits`](crate::Limits), so this holds for the whole process; call it before counting.
    /// What fits in a `u128` never overflows.
    pub fn limit_digits(digits: u64) {
        MOST_BITS.store((digits as f64 * std::f64::consts::LOG2_10).ceil() as u64, Ordering::Relaxed);
    }

    /// Whether there are infinitely many derivations.
    pub fn is_infinite(&self) -> bool {
        self.0 == Size::Infinite
    }

    /// The count, if it is finite and fits.
    #[inline]
    pub fn to_u128(&self) -> Option<u128> {
        match self.0 {
            Size::Small(high, low) => Some(u128::from(high) << 64 | u128::from(low)),
            _ => None,
        }
    }

    /// The count, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.to_u128()?.try_into().ok()
    }

    #[inline]
    fn small(count: u128) -> Self {
        Self(Size::Small((count >> 64) as u64, count as u64))
    }

    /// The slow path of both operations, for a result that is not small.
    #[cold]
    #[cfg_attr(on_demand, inline)]
    fn combine(self, other: Self, operation: fn(&BigUint, &BigUint) -> BigUint) -> Self {
        let digits = |count: &Self| match &count.0 {
            Size::Large(large) => Some(large.clone()),
            _ => count.to_u128().map(|small| Arc::new(small.into())),
        };
        let (Some(left), Some(right)) = (digits(&self), digits(&other)) else {
            // One of them is infinite or has overflowed, and so is the result.
            return self.max(other);
        };
        let result = operation(&left, &right);
        Self(if result.bits() > MOST_BITS.load(Ordering::Relaxed) {
            Size::Overflowed
        } else {
            Size::Large(Arc::new(result))
        })
    }
}

impl From<u64> for Count {
    fn from(count: u64) -> Self {
        Self(Size::Small(0, count))
    }
}

impl Add for Count {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match self.to_u128().zip(other.to_u128()).and_then(|(left, right)| left.checked_add(right)) {
            Some(sum) => Self::small(sum),
            None => self.combine(other, |left, right| left + right),
        }
    }
}

impl Mul for Count {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        match self.to_u128().zip(other.to_u128()).and_then(|(left, right)| left.checked_mul(right)) {
            Some(product) => Self::small(product),
            None if self.is_zero() || other.is_zero() => Self::zero(),
            None if self.is_one() => other,
            None if other.is_one() => self,
            None => self.combine(other, |left, right| left * right),
        }
    }
}

impl Zero for Count {
    #[inline]
    fn zero() -> Self {
        Self::small(0)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.to_u128() == Some(0)
    }
}

impl One for Count {
    #[inline]
    fn one() -> Self {
        Self::small(1)
    }
}

impl Semiring for Count {
    fn from_weight(weight: Weight) -> Self {
        Self::small((!weight.is_zero()).into())
    }

    fn star(&self) -> Result<Self, Unsolved> {
        Ok(if self.is_zero() { Self::one() } else { Self::INFINITE })
    }

    /// Every variable has a derivation and lies on a cycle, which can be taken any number of times.
    fn solve(cycle: &Cycle<Self>) -> Result<Vec<Self>, Unsolved> {
        Ok(vec![Self::INFINITE; cycle.variables()])
    }

    fn overflow(&self) -> Option<&'static str> {
        (self.0 == Size::Overflowed)
            .then_some("a count has at most a million digits, unless the limit `count-digits` is changed")
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0, self.to_u128()) {
            (_, Some(small)) => small.fmt(f),
            (Size::Large(large), _) => large.fmt(f),
            (Size::Infinite, _) => f.pad("infinite"),
            _ => f.pad("too many digits"),
        }
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Count({self})")
    }
}
