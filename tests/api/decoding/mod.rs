//! Token masks, as a serving loop uses them.

mod budgets;
mod serving;
mod vocabularies;

use semigram::decoding::{Decoder, Vocabulary};
use semigram::{Grammar, grammar};

static JSON: Grammar = grammar! {
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    Value -> "null" | "true" | "false" | NUMBER | STRING | "[" Value ** "," "]" | "{" (STRING ":" Value) ** "," "}";
};

/// The end is token 0, and these follow.
fn vocabulary_of(words: &[&str]) -> Vocabulary {
    let spellings: Vec<Vec<u8>> = ["<end>"].iter().chain(words).map(|word| word.as_bytes().to_vec()).collect();
    Vocabulary::new(&spellings, 0).unwrap()
}

/// Each byte is the token of its number. Then come these, and the end.
fn bytes_and(words: &[&str]) -> Vocabulary {
    let mut spellings: Vec<Vec<u8>> = (0..=255).map(|byte| vec![byte]).collect();
    spellings.extend(words.iter().chain(&[""]).map(|word| word.as_bytes().to_vec()));
    Vocabulary::new(&spellings, spellings.len() as u32 - 1).unwrap()
}

/// The vocabulary has a token for each byte.
fn after(text: &str, grammar: &Grammar, vocabulary: &Vocabulary) -> Decoder {
    let mut decoder = Decoder::new(grammar, vocabulary).unwrap();
    for byte in text.bytes() {
        decoder.push(byte.into()).unwrap();
    }
    decoder
}

fn allowed(decoder: &mut Decoder) -> Vec<u32> {
    let mut mask = [u32::MAX; 10];
    decoder.fill_mask(&mut mask).unwrap();
    (0..320).filter(|token| mask[*token as usize / 32] >> (token % 32) & 1 == 1).collect()
}
