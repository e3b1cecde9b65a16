//! Grammars beyond context-free: linear context-free rewriting systems, and tree-adjoining grammars.
//!
//! Each is a [`Grammar`](crate::Grammar) that generates the trees of rules, with a pattern for each rule
//! that says which strings it builds from those of its body.
//!
//! 1. `semigram-model` checks a declaration, and compiles it to those two.
//! 2. [`joins`] turns each pattern into a query about positions, and [`context`] finds the words that can
//!    stand beside each string of a nonterminal.
//! 3. [`agenda`] answers the queries from the bottom up, and leaves a stored forest.
//! 4. [`lcfrs`] and [`tag`] are the public faces.

mod agenda;
mod context;
mod joins;
mod lcfrs;
mod tag;

pub use lcfrs::Lcfrs;
pub use tag::{Attachment, DerivationTree, Tag};

pub(crate) mod plumbing {
    pub use semigram_model::rewriting::{
        Adjunction, Clause, Element, Elementary, ElementaryNode, LcfrsTables, Named, TagTables,
    };

    pub use super::lcfrs::compile_lcfrs;
    pub use super::tag::compile_tag;
}
