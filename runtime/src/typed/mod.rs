//! The typed parsers that have no LR table. The others need only `semigram-core`.
//!
//! [`chart`] parses a [`source`] of tokens with the general engine, and runs the actions of one tree. A
//! grammar with a choice is a `program` instead, which acts on all derivations.

mod chart;
#[cfg(feature = "toolbox")]
mod program;
mod source;

pub(crate) mod plumbing {
    pub use super::chart::{recover_chart, run_chart};
    #[cfg(feature = "toolbox")]
    pub use super::program::{Extents, Trail, keep_best, run_program};
}
