//! The value in a semiring of every node of a hypergraph, cycles included.
//!
//! A hypergraph is a system of polynomial equations. Its components, Knuth's algorithm and fixed-point iteration
//! need no semiring, so they lie in `support::equations`.
//!
//! | File | Job |
//! |---|---|
//! | `cycle` | a strongly connected component, as [`Semiring::solve`](super::Semiring::solve) gets it |
//! | `eliminate` | Gaussian elimination, for linear equations |
//! | `newton` | Newton's method, for equations that branch |
//! | `critical` | real equations whose solution is a double root |
//! | `hypergraph` | inside values and best edges, from all of the above |
//! | `outside` | outside values, from the inside values |

pub(super) mod critical;
mod cycle;
mod eliminate;
mod hypergraph;
mod newton;
#[cfg(feature = "toolbox")]
mod outside;
mod unsolved;

pub use cycle::Cycle;
pub(crate) use hypergraph::{Failure, Solution, Solve};
#[cfg(feature = "toolbox")]
pub(crate) use outside::Outside;
pub(crate) use unsolved::Reason;
pub use unsolved::Unsolved;
