//! Typed parsers.

mod canonical;
mod engines;
mod precedence;
mod restrictions;
mod sugar;
mod trees;
