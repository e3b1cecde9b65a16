//! A hypergraph as a system of equations, with a variable for each node and a term for each edge.
//!
//! These algorithms know only which variables a term depends on, and their callers hold the values. So they
//! serve semirings, weight algebras and plain costs alike.
//!
//! | File | Job |
//! |---|---|
//! | `components` | cuts the system into strongly connected components, in dependency order |
//! | `system` | the variables and terms of one component |
//! | `knuth` | Knuth's algorithm, where a sum picks the better value |
//! | `kleene` | fixed-point iteration |
//! | `lightest` | the best derivations where costs are whole numbers |

mod components;
#[cfg(feature = "full")]
mod kleene;
mod knuth;
mod lightest;
mod system;

pub use components::{Component, Condensation, CyclicComponent};
#[cfg(feature = "full")]
pub use kleene::{Kleene, Schedule};
pub use knuth::{Labels, Optimum, knuth};
pub use lightest::Lightest;
use system::Summand;
pub use system::{System, Term, Variable};
