//! Weighted finite-state automata: how they are declared, checked and inspected.

mod accept;
mod arc;
mod builder;
mod check;
mod machine;

pub use arc::{Arc, State};
pub use builder::WfsaBuilder;
pub use machine::{ArcId, Link, Machine, StateId, WordId};
