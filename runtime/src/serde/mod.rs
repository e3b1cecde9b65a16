//! `Serialize` for trees, values and other results, under the feature `serde`.
//!
//! Results are not read back: a tree or a path borrows its meaning from a grammar or an automaton.

#[cfg(feature = "toolbox")]
mod results;
mod trees;
mod values;
