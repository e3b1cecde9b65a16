//! What a parser that `grammar!` generates runs on: tables, the scanner, the LR driver and errors.
//! Depend on `semigram` or `semigram-lite`, not on this.
//!
//! It needs `alloc`, but not `std`. Each module uses only those above it in this list. The modules
//! serve the other crates of semigram, and are promised to no one.

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg), doc(auto_cfg(hide(feature = "std"))))]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[doc(hidden)]
pub mod support;

#[doc(hidden)]
pub mod error;

#[doc(hidden)]
pub mod lex;

#[doc(hidden)]
pub mod lr;

#[doc(hidden)]
pub mod recovery;

#[doc(hidden)]
pub mod typed;

#[cfg(feature = "serde")]
mod serde;

#[cfg(feature = "std")]
pub use error::Cancellation;
pub use error::{
    Ambiguity, Diagnostic, Error, ErrorKind, Expected, Limit, Limits, Location, Problem, Severity, SyntaxError,
    TokenEdit, Unclosed,
};
pub use typed::{ErrorAt, IntoTokens, LazyTokens, Recovered, Tokens};

/// What the output of `grammar!` names, in either package. It is promised to no one.
#[doc(hidden)]
pub mod plumbing {
    pub use alloc::vec::Vec;

    pub use crate::lex::{FastScan, Lexicon, Token, run_end};
    pub use crate::lr::{Frames, Kernels, ParseTable};
    pub use crate::typed::{
        Blank, Cause, Exit, Failure, Feed, Invent, Leave, Recovery, RecoveryTables, Spelled, TableParser, Trees,
        Values, fold, try_fold,
    };
}
