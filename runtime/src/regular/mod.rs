//! Operations on automata.
//!
//! [`rational`] and [`product`] keep paths one to one, and [`epsilon`] merges them. [`language`]
//! leaves the weights aside: it works on a bare [`Nfa`].

mod closure;
mod draft;
mod epsilon;
mod language;
mod product;
mod rational;

pub(crate) use closure::{Closure, Sums};
pub(crate) use draft::Draft;
pub(crate) use semigram_model::regular::{Dfa, Nfa};
