#![doc = include_str!("../docs/introduction.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc = include_str!("../docs/grammar-macro.md")]
#[doc = include_str!("../docs/typed-parsers.md")]
#[doc = include_str!("../docs/conflicts.md")]
#[doc = include_str!("../docs/dynamic-programs.md")]
#[doc = include_str!("../docs/beyond-context-free.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub use semigram_macros::grammar;
#[doc = include_str!("../docs/wfsa-macro.md")]
pub use semigram_macros::wfsa;
#[doc(inline)]
pub use semigram_runtime::*;

#[cfg(any(doc, doctest))]
pub mod manual;

/// Runs the code in the README.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
