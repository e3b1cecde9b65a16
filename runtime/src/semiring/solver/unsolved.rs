//! Why a system of equations has no answer.

use std::fmt;

use crate::support::equations::Variable;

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
    /// The cycle exceeds the limit on solver steps, or the work is interrupted.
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

    pub(crate) const fn because(reason: Reason) -> Self {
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
