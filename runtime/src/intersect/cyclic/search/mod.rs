//! The best trees of a cyclic input, without its forest.
//!
//! [`knuth`] finds items from the most promising down, guided by [`estimates`]. [`k_best`] ranks the trees
//! of the items so far, and has the search go on whenever a better tree could lie outside them.

mod estimates;
mod k_best;
mod knuth;
mod prediction;
mod shares;

pub(crate) use estimates::Costs;
pub(crate) use k_best::KBest;
pub(crate) use knuth::{Progress, Search};
