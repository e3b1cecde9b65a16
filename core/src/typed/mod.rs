//! What the code that `grammar!` writes for a typed parser runs on.
//!
//! That code is one closure, which is told of each rule, children first, and keeps the `values`.
//! `run` calls it from the LR driver, on any `source` of tokens: text, or a user's own `tokens`, which a `feed` reads.
//! The full library can also call it from a chart.

mod feed;
mod placed;
mod run;
mod source;
mod tokens;
mod values;

pub use feed::Feed;
pub use placed::{ErrorAt, action_error};
pub use run::{Failure, Trees, run_contextual_table, run_table};
pub use source::Source;
pub use tokens::{IntoTokens, LazyTokens, Tokens};
pub use values::{Cause, Exit, Leave, Values, fold, try_fold};
