//! Text to tokens.
//!
//! The macros build a [`Lexer`], since that takes a regex compiler. The [`Scanner`] needs only its tables.
//! It reads most tokens in one tight loop, and leaves the others to the search in `longest`.

mod lexer;
mod lexicon;
mod longest;
mod run;
mod scan;
mod shortest;
mod token;
mod words;

pub use lexer::{Callback, DEAD, Lexer, LexerOptions, LexerState, Outcome, OutcomeId, START};
pub use lexicon::{Labels, Lexicon, Predicts};
pub use run::{MOST_RANGES, run_end};
pub use scan::{FastScan, Scanner};
pub use token::{Kind, Lexeme, Token};
pub use words::Words;
