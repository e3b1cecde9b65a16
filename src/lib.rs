#![doc = include_str!("../docs/introduction.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc = include_str!("../docs/grammar-macro.md")]
#[doc = include_str!("../docs/typed-parsers.md")]
#[doc = include_str!("../docs/conflicts.md")]
#[doc = include_str!("../docs/dynamic-programs.md")]
#[doc = include_str!("../docs/beyond-context-free.md")]
pub use semigram_macros::grammar;
#[doc = include_str!("../docs/wfsa-macro.md")]
pub use semigram_macros::wfsa;
#[doc(inline)]
pub use semigram_runtime::*;

/// Runs the code in the README and the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/semantics.md")]
    struct Semantics;
    #[doc = include_str!("../docs/cyclic-input.md")]
    struct CyclicInput;
    #[doc = include_str!("../docs/recovery.md")]
    struct Recovery;
    #[doc = include_str!("../docs/lexing.md")]
    struct Lexing;
    #[doc = include_str!("../docs/prediction.md")]
    struct Prediction;
    #[doc = include_str!("../docs/operations.md")]
    struct Operations;
    #[doc = include_str!("../docs/repair.md")]
    struct Repair;
    #[doc = include_str!("../docs/graphs.md")]
    struct Graphs;
    #[doc = include_str!("../docs/formats.md")]
    struct Formats;
    #[doc = include_str!("../docs/limits.md")]
    struct Limits;
    #[doc = include_str!("../docs/approximation.md")]
    struct Approximation;
    #[doc = include_str!("../docs/algebras.md")]
    struct Algebras;
}
