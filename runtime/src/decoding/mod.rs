//! Token masks, which hold a language model's output to a grammar and see that it finishes.
//!
//! A [`Vocabulary`] has the bytes of a model's tokens. A [`Decoder`] follows one text as the model writes it, and
//! says at each step which tokens may come next. The manual's page `docs/decoding.md` has more.
//!
//! ```
//! # use semigram_runtime as semigram;
//! use semigram::decoding::{Decoder, Vocabulary};
//!
//! let grammar: semigram::Grammar = "S -> 'very' S | 'good'".parse()?;
//! let spellings = ["very ", "good", "bad", "<end>"].map(|text| text.as_bytes().to_vec());
//! let vocabulary = Vocabulary::new(&spellings, 3)?;
//! let mut decoder = Decoder::new(&grammar, &vocabulary)?;
//! decoder.finish_within(2)?;
//!
//! let mut mask = [0];
//! decoder.fill_mask(&mut mask)?;
//! assert_eq!(mask, [0b0011]);
//! decoder.push(0)?;
//! decoder.fill_mask(&mut mask)?;
//! assert_eq!(mask, [0b0010]);
//! # Ok::<(), semigram::Error>(())
//! ```

// Here a *token* is the model's. What the grammar's lexer reads is a *lexeme*, of a terminal or of a skip.
//
// Each module uses only those above it. All that they compute is computed when it is first needed, gets a number,
// and is kept, so that the whole is a DFA over tokens which is built as far as texts lead into it.

mod lists;
mod meter;

mod vocabulary;

mod lexer;
mod parser;

mod recognizer;

mod completion;

mod masks;

mod engine;

mod sharing;

mod history;

mod decoder;

pub use decoder::Decoder;
pub use vocabulary::Vocabulary;

use crate::error::{Error, Site};

fn mistake(message: impl Into<String>) -> Error {
    Error::malformed(&Site::Unknown, message)
}
