//! Sentences and automata in one form: positions, and words that lead from one to another.

mod epsilon;
mod lattice;
#[cfg(feature = "toolbox")]
mod pattern;
mod sentence;

pub(super) use epsilon::{EpsilonArcs, Position, Scan};
pub(super) use lattice::{Lattice, Next};
#[cfg(feature = "toolbox")]
pub(super) use pattern::Pattern;
pub(super) use sentence::Given;
pub use sentence::{Input, Sentence};
