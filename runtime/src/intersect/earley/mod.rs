//! Earley's algorithm, for an input whose words lie on no cycle.
//!
//! [`parser`] fills a [`chart`] from left to right, one [`column`](mod@column) at a time. [`filters`] does prediction
//! and lookahead, [`active`] holds the items that wait for a symbol, and [`leo`] keeps right recursion
//! linear. One [`pass`] finds which items exist, and another their [`values`] in a semiring.

mod active;
mod chart;
mod column;
mod filters;
pub(super) mod leo;
mod parser;
mod pass;
mod refusal;
mod values;

#[cfg(feature = "toolbox")]
pub(super) use active::{ActiveItem, ActiveItems, EarleySets};
pub(super) use chart::{Cell, Chart, Item};
#[cfg(feature = "toolbox")]
pub(super) use column::{Column, NoValue};
pub(super) use filters::{Filters, Lookahead};
pub(super) use parser::{Keep, empty_roots, recognise, run};
pub(super) use pass::{Pass, Splits, Structure};
pub(super) use refusal::explain;
pub(super) use values::value;
