//! How many tokens a text takes.

use std::ops::Add;

/// A sum stops at [`UNLIMITED`](Self::UNLIMITED), since a shortest sentence can be exponentially long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(u64);

impl Cost {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    /// No text costs more.
    pub const UNLIMITED: Self = Self(u64::MAX - 1);
    /// There is no such text.
    pub const NEVER: Self = Self(u64::MAX);

    /// It is less than `UNLIMITED`.
    pub fn of(tokens: usize) -> Self {
        Self((tokens as u64).min(Self::UNLIMITED.0 - 1))
    }

    /// `None` if it is too large for a budget.
    pub fn tokens(self) -> Option<usize> {
        usize::try_from(self.0).ok().filter(|_| self < Self::UNLIMITED)
    }

    /// What is left of it, or `None` if `spent` is more. `UNLIMITED` and `NEVER` stay as they are.
    #[inline]
    pub fn after(self, spent: Self) -> Option<Self> {
        if self >= Self::UNLIMITED { Some(self) } else { self.0.checked_sub(spent.0).map(Self) }
    }
}

impl Add for Cost {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.max(other) == Self::NEVER {
            Self::NEVER
        } else {
            Self(self.0.saturating_add(other.0)).min(Self::UNLIMITED)
        }
    }
}
