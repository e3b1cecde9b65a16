//! What the code that `grammar!` writes for a typed parser runs on.
//!
//! That code is one closure, which is told of each rule, children first, and keeps the `values`.
//! `run` calls it from the LR driver, on any `source` of tokens: text, or a user's own `tokens`, which a `feed` reads.
//! The full library can also call it from a chart.
//!
//! To recover from errors, `repaired` turns the rest of the input into a sentence, and `mend` stands between the
//! engine and the closure. Both read the `recovery` tables.

mod feed;
mod invent;
mod mend;
mod placed;
mod recovery;
mod refusal;
mod repaired;
mod run;
mod source;
mod tokens;
mod values;

pub use feed::Feed;
pub use invent::{Blank, Invent, Spelled};
pub use mend::Mender;
pub use placed::{ErrorAt, Failure, action_error};
pub use recovery::{Part, Recovered, Recovery, RecoveryTables, discard_number, error_value_number};
pub use run::{TableParser, Trees};
pub use source::Source;
pub use tokens::{IntoTokens, LazyTokens, Tokens};
pub use values::{Cause, Exit, Leave, Values, fold, try_fold};
