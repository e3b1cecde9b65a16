//! The one solver: the value of every node of a hypergraph, cycles included.
//!
//! A hypergraph is a system of polynomial equations, with a variable for each node and a term for each edge.
//! The first four files know only which variables a term multiplies, so they serve weight algebras too.
//!
//! | File | Job |
//! |---|---|
//! | `components` | cuts the system into strongly connected components, in dependency order |
//! | `system` | the variables and terms of one component |
//! | `knuth` | Knuth's algorithm, where a sum picks the better value |
//! | `kleene` | fixed-point iteration |
//! | `cycle` | a component with coefficients in a semiring, as [`Semiring::solve`](super::Semiring::solve) gets it |
//! | `eliminate` | Gaussian elimination, for linear equations |
//! | `newton` | Newton's method, for equations that branch |
//! | `critical` | real equations whose solution is a double root |
//! | `hypergraph` | inside values and best edges, from all of the above |
//! | `outside` | outside values, from the inside values |

mod components;
pub(super) mod critical;
mod cycle;
mod eliminate;
mod hypergraph;
mod kleene;
mod knuth;
mod newton;
#[cfg(feature = "toolbox")]
mod outside;
mod system;
mod unsolved;

pub(crate) use components::{Component, Condensation, CyclicComponent};
pub use cycle::Cycle;
pub(crate) use hypergraph::{Failure, Solution, Solve};
pub(crate) use kleene::{Kleene, Schedule};
pub(crate) use knuth::{Labels, Optimum, knuth};
#[cfg(feature = "toolbox")]
pub(crate) use outside::Outside;
pub(crate) use system::{System, Term, Variable};
pub(crate) use unsolved::Reason;
pub use unsolved::Unsolved;
