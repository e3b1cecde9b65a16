//! The compiler behind the macros of semigram. Depend on the `semigram` crate, not on this: it is a plain
//! library so that tests can call it without rustc, and is promised to no one.
//!
//! Each macro parses its tokens, fills a builder of `semigram-model`, puts what the checks say on the
//! user's tokens, and emits the compiled tables as byte strings.

#[cfg(feature = "full")]
mod automaton;
mod emit;
mod grammar;
mod include;
mod lexer;
mod package;
#[cfg(feature = "read")]
#[doc(hidden)]
pub mod read;
mod report;
#[cfg(feature = "toolbox")]
mod rewriting;
mod settings;
mod syntax;
mod typed;

pub use package::Package;
use proc_macro2::TokenStream;
use semigram_model::lex::{Kind, Lexer, Outcome};

/// The expansion of `grammar!`. Its mistakes are calls of `compile_error!` in it.
pub fn grammar(input: TokenStream, package: Package) -> TokenStream {
    grammar::expand(input, package)
}

/// The expansion of `wfsa!`, likewise.
#[cfg(feature = "full")]
pub fn wfsa(input: TokenStream) -> TokenStream {
    automaton::expand(input)
}

/// The lexer whose terminals match these regexes and that skips nothing, unless they have a mistake.
pub fn lexer(regexes: &[&str]) -> Option<Lexer> {
    let pattern = |(terminal, regex): (usize, &&str)| lexer::Pattern {
        text: (*regex).to_owned(),
        span: proc_macro2::Span::call_site(),
        outcome: Outcome::plain(Kind::of(terminal)),
        role: lexer::Role::Token(terminal.to_string()),
    };
    let mut report = report::Report::default();
    lexer::build(regexes.iter().enumerate().map(pattern).collect(), false, &mut report).filter(|_| !report.has_errors())
}
