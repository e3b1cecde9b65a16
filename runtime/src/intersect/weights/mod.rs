//! The value of every rule and arc in one semiring, and what can be solved of them ahead of any parse.

mod coefficients;
mod valuation;

#[cfg(feature = "toolbox")]
pub(super) use coefficients::LARGEST_MATRIX;
pub(super) use coefficients::{Coefficients, star};
pub(super) use valuation::{Builtin, Valuation, cast};
