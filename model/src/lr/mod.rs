//! The construction of LR parsers. Their tables and their driver are in `semigram-core`.
//!
//! 1. `items` numbers the places in the useful rules, and knows what can follow each.
//! 2. `machine` finds the sets of items, with or without lookaheads, and each `conflict` in them.
//! 3. `pack` makes a table of a machine that has no conflict.

mod conflict;
mod items;
mod machine;
mod pack;

pub use conflict::Conflict;
pub use machine::{Lookahead, Machine};
pub use pack::pack;
pub use semigram_core::lr::ParseTable;
