//! Typed parsers.

mod canonical;
mod contextual;
mod engines;
mod precedence;
mod restrictions;
mod sugar;
mod trees;
