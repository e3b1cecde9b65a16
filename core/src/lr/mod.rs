//! Deterministic parsing: the `table` of an LR(1) parser, and the driver in `drive`.
//!
//! `semigram-model` constructs the table.

mod drive;
mod table;

pub use drive::{Frame, Frames, Stack};
pub use table::{Action, ParseTable, Row, RuleId};
