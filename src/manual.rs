//! The manual, with a page for each topic. It holds no code.
//!
//! These topics are in the docs of the macros:
//!
//! - [`grammar!`](crate::grammar): rules, tokens, precedence, weights, features and checks
//! - [Typed parsers](crate::grammar#typed-parsers)
//! - [Conflicts](crate::grammar#conflicts)
//! - [Dynamic programs](crate::grammar#dynamic-programs)
//! - [Beyond context-free](crate::grammar#beyond-context-free)
//! - [`wfsa!`](crate::wfsa): automata

#[doc = include_str!("../docs/algebras.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod algebras {}

#[doc = include_str!("../docs/approximation.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod approximation {}

#[doc = include_str!("../docs/architecture.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod architecture {}

#[doc = include_str!("../docs/coming-from.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod coming_from {}

#[doc = include_str!("../docs/command-line.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod command_line {}

#[doc = include_str!("../docs/cyclic-input.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod cyclic_input {}

#[doc = include_str!("../docs/decoding.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod decoding {}

#[doc = include_str!("../docs/formats.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod formats {}

#[doc = include_str!("../docs/graphs.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod graphs {}

#[doc = include_str!("../docs/lexing.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod lexing {}

#[doc = include_str!("../docs/limits.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod limits {}

#[doc = include_str!("../docs/operations.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod operations {}

#[doc = include_str!("../docs/performance.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod performance {}

#[doc = include_str!("../docs/prediction.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod prediction {}

#[doc = include_str!("../docs/recovery.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod recovery {}

#[doc = include_str!("../docs/repair.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod repair {}

#[doc = include_str!("../docs/semantics.md")]
#[doc = include_str!("../docs/rustdoc-links.html")]
pub mod semantics {}
