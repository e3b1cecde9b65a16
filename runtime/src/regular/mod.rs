//! Operations on automata.
//!
//! [`rational`] and [`product`] keep paths one to one, and [`epsilon`] merges them. [`language`]
//! leaves the weights aside: it works on a bare [`Nfa`].

mod closure;
mod derived;
mod epsilon;
mod language;
mod product;
mod rational;

pub(crate) use closure::{Closure, Sums};
pub(crate) use derived::DerivedAutomaton;
pub(crate) use semigram_model::regular::{Dfa, Nfa};
