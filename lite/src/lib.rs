#![doc = include_str!("../README.md")]
#![no_std]

pub use semigram_core::{
    Ambiguity, Diagnostic, Error, ErrorAt, ErrorKind, Expected, IntoTokens, LazyTokens, Limit, Limits, Location,
    Problem, Recovered, Severity, SyntaxError, TokenEdit, Tokens, Unclosed,
};
/// Declares a typed parser, whose grammar must be LR(1). The docs of `semigram::grammar!` give the syntax.
pub use semigram_macros::lite_grammar as grammar;

/// Automata are not in this package, and this says so.
#[doc(hidden)]
#[macro_export]
macro_rules! wfsa {
    ($($anything:tt)*) => {
        ::core::compile_error!("`wfsa!` needs the full library: depend on `semigram`, not on `semigram-lite`")
    };
}

/// What the output of `grammar!` needs. It is promised to no one.
#[doc(hidden)]
pub mod plumbing {
    pub use semigram_core::plumbing::*;

    /// No type has this. It bounds the methods of a parser that only the full library can give.
    #[diagnostic::on_unimplemented(
        message = "a parser's `Grammar` needs the full library: depend on `semigram`, not on `semigram-lite`",
        label = "this is not in `semigram-lite`"
    )]
    pub trait FullLibrary {}
}
