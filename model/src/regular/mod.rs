//! Automata with neither names nor weights: `subsets` makes an [`Nfa`] deterministic, and `minimise`
//! makes the [`Dfa`] minimal.

mod bare;
mod minimise;
mod subsets;

pub use bare::{Dfa, Nfa};
