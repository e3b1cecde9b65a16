//! Grammars and automata as data: their builders, checks, tables and readers. Depend on the `semigram`
//! crate, not on this.
//!
//! Both the macros and the engines need all this, so it lies below both, and holds no engine. Each module
//! uses only those above it in this list. The modules serve the other crates of semigram, and are promised
//! to no one.

#![cfg_attr(docsrs, feature(doc_cfg), doc(auto_cfg(hide(feature = "full"))))]

#[doc(hidden)]
pub use semigram_core::{error, lex};

#[doc(hidden)]
pub mod support;

#[doc(hidden)]
pub mod weight;

mod promise;

#[cfg(feature = "full")]
#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod grammar;

#[doc(hidden)]
pub mod lr;
#[cfg(feature = "toolbox")]
#[doc(hidden)]
pub mod regular;

#[cfg(feature = "toolbox")]
#[doc(hidden)]
pub mod approximate;
#[doc(hidden)]
pub mod proof;
#[cfg(feature = "toolbox")]
#[doc(hidden)]
pub mod rewriting;

#[cfg(feature = "full")]
#[doc(hidden)]
pub mod format;

/// What the macros write for error recovery.
#[doc(hidden)]
pub mod recovery {
    pub use semigram_core::recovery::penalty;
    pub use semigram_core::typed::{Part, RecoveryTables, discard_number, error_value_number};
}

#[cfg(feature = "serde")]
mod serde;

#[cfg(feature = "toolbox")]
pub use approximate::{Caveat, CaveatKind};
#[cfg(feature = "full")]
pub use automaton::{Arc, State};
#[cfg(feature = "full")]
pub use format::{Content, Document, Format};
pub use grammar::{Rule, Symbol, SymbolId};
pub use promise::Promise;
pub use weight::{Exact, Weight};
