//! Typed parsers.

mod canonical;
mod contextual;
mod engines;
mod precedence;
mod recovery;
mod restrictions;
mod sugar;
mod trees;
