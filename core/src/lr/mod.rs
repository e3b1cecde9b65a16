//! Deterministic parsing with LR(1) tables, which `semigram-model` constructs.
//!
//! | File | Job |
//! |---|---|
//! | `table` | the ACTION and GOTO tables, and how they are laid out |
//! | `kernels` | the items of each state, for error recovery |
//! | `frame` | a symbol on the stack |
//! | `stack` | trying a token without harm: which tokens can come next |
//! | `drive` | the shift-reduce loop |
//! | `links` | the reductions of sugar that the tables have put off |

mod drive;
mod frame;
mod kernels;
mod links;
mod stack;
mod table;

pub use drive::{Driver, Halt};
pub use frame::{Frame, Frames, Lookahead, Mark};
pub use kernels::{KernelItem, Kernels};
pub(crate) use links::AFTER_ALL_RULES;
pub use links::{Step, in_written_order, restore_number, set_aside_number};
pub use stack::Continuations;
pub use table::{Action, Cell, Goto, ParseTable, RuleId, RuleShape, State};
