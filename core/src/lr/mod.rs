//! Deterministic parsing with LR(1) tables, which `semigram-model` constructs.
//!
//! | File | Job |
//! |---|---|
//! | `table` | the ACTION and GOTO tables, and how they are laid out |
//! | `drive` | the shift-reduce loop |
//! | `stack` | trying a token without harm: which tokens can come next |
//! | `links` | the reductions of sugar that the tables have put off |

mod drive;
mod links;
mod stack;
mod table;

pub use drive::{Frame, Frames};
pub use links::{Step, in_written_order, restore_number, set_aside_number};
pub use stack::{Continuations, Stack};
pub use table::{Action, Cell, ParseTable, RuleId, RuleShape, State};
