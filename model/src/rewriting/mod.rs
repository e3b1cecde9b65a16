//! The checks and tables of grammars beyond context-free: linear context-free rewriting systems (LCFRS),
//! and tree-adjoining grammars.
//!
//! Each becomes a context-free grammar that generates the trees of rules, with a `pattern` for each rule
//! that says which strings it builds from those of its body. `clauses` compiles an LCFRS to those two, and
//! `elementary` translates elementary trees to an LCFRS.

mod clauses;
mod elementary;
mod pattern;

pub use clauses::{Clause, Compiled, CompiledLcfrs, Element, LcfrsTables, Named, compile_lcfrs};
pub use elementary::{Adjunction, CompiledTag, Elementary, ElementaryNode, TagTables, compile_tag};
pub use pattern::{Piece, children, spell, strings};
