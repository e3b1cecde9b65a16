//! Earley's algorithm, for an input whose words lie on no cycle.
//!
//! It takes cubic time in the positions, quadratic if the grammar is unambiguous, and linear on LR grammars.
//! All bodies share a trie, whose nodes are *slots*: a slot is a symbol, or a *pair* of a slot and the next
//! symbol. So the pair `(a B)` stands for the dotted rules `A -> a B • …` of all heads at once.
//!
//! | The textbook | Here |
//! |---|---|
//! | Earley set | a column of the [`chart`], which the [`parser`] makes from left to right |
//! | prediction | a bit for each nonterminal, in place of the items with the dot at the start: [`filters`] |
//! | scan | a word becomes the item of its terminal, and is then completed as any symbol is: [`column`](mod@column) |
//! | active item | an item with the symbol that it awaits, and the pair that the two will make: [`active`] |
//! | completion | an item of a symbol meets the active items at its origin: [`column`](mod@column) |
//! | agenda | the [`pending`] terms of each origin, and within a [`cell`] its unused items |
//! | ε-rules | solved beforehand, as in Aycock and Horspool's parser, so that every item has a word |
//! | lookahead | FIRST and FOLLOW sets: [`lookahead`] |
//! | Leo's items | [`leo`] |
//!
//! A run takes one [`pass`]: it finds which items exist, or else their [`values`] in a semiring. A [`refusal`] is
//! explained by further runs. Error recovery tries many ways through one text, and has a graph of [`sets`] for that.

mod active;
mod cell;
mod chart;
mod column;
mod filters;
pub(super) mod leo;
mod lookahead;
mod parser;
mod pass;
mod pending;
mod refusal;
mod sets;
mod values;

#[cfg(feature = "toolbox")]
pub(super) use active::{ActiveItems, ActiveSet, ActiveSets};
pub(super) use chart::{Cell, Chart, Item};
#[cfg(feature = "toolbox")]
pub(super) use column::{ColumnBuilder, Context, NoValue};
pub(super) use filters::Filters;
pub(super) use lookahead::Lookahead;
pub(super) use parser::{Keep, empty_roots, recognise, run};
pub(super) use pass::{Pass, Splits, Structure};
pub(super) use refusal::explain;
pub(crate) use sets::SetGraph;
pub(super) use values::value;
