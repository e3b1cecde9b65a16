//! The semirings and engines of semigram. Depend on the `semigram` crate, not on this.
//!
//! Each module uses only those above it in this list.

#![cfg_attr(docsrs, feature(doc_cfg))]

mod support;

use semigram_core::{error, lex};
pub mod semiring;

mod automaton;
mod grammar;

mod forest;
#[cfg(feature = "toolbox")]
mod regular;

#[cfg(feature = "toolbox")]
mod certificate;
mod intersect;
#[cfg(feature = "toolbox")]
mod transform;

#[cfg(feature = "toolbox")]
pub mod algebra;
#[cfg(feature = "toolbox")]
mod rewriting;

#[cfg(feature = "toolbox")]
mod graph;
#[cfg(feature = "toolbox")]
mod learn;
#[cfg(feature = "toolbox")]
mod picture;
#[cfg(feature = "toolbox")]
mod repair;
mod typed;

#[cfg(feature = "toolbox")]
mod approximate;
#[cfg(feature = "toolbox")]
mod parikh;

#[cfg(feature = "decoding")]
pub mod decoding;

mod format;
#[cfg(feature = "serde")]
mod serde;

#[cfg(feature = "toolbox")]
pub use approximate::{Approximation, Caveat, CaveatKind};
pub use automaton::{Arc, State, Wfsa, WfsaBuilder};
#[cfg(feature = "toolbox")]
pub use certificate::Certificate;
pub use forest::{Node, Part, Path, Paths, Tree};
pub use format::{Content, Document, Format, Reader};
#[cfg(feature = "toolbox")]
pub use format::{EdgeColumn, write_whole};
pub use grammar::{Grammar, GrammarBuilder, Rule, Symbol, SymbolId};
#[cfg(feature = "toolbox")]
pub use graph::{Graph, Pairs, Query, QueryProgress};
#[cfg(feature = "toolbox")]
pub use intersect::{Constituent, Expectation, NextWords, Prefix, Samples};
pub use intersect::{Forest, Input, Method, Question, Sentence, Strategy, Trees};
#[cfg(feature = "toolbox")]
pub use learn::Trained;
#[cfg(feature = "toolbox")]
pub use parikh::{LinearSet, ParikhArc, ParikhAutomaton, ParikhImage, ParikhState};
#[cfg(feature = "toolbox")]
pub use repair::{Edit, EditCosts, Repair};
#[cfg(feature = "toolbox")]
pub use rewriting::{Attachment, DerivationTree, Lcfrs, Tag};
pub use semigram_core::{
    Ambiguity, Diagnostic, Error, ErrorKind, Expected, Limit, Limits, Location, Problem, Severity, SyntaxError,
};
pub use semigram_core::{Cancellation, ErrorAt, IntoTokens, LazyTokens, Recovered, TokenEdit, Tokens, Unclosed};
pub use semigram_model::Promise;

/// What the macros and their output need. It is promised to no one.
#[doc(hidden)]
pub mod plumbing {
    pub use semigram_core::error::Site;
    pub use semigram_core::plumbing::*;
    pub use semigram_model::automaton::Machine;
    pub use semigram_model::grammar::{Associativity, YaccLevel};
    pub use semigram_model::lr::{restore_number, set_aside_number};
    pub use semigram_model::proof::MOST_REPORTED;

    pub use crate::grammar::GrammarTables;
    #[cfg(feature = "toolbox")]
    pub use crate::rewriting::plumbing::*;
    pub use crate::typed::plumbing::*;
}
