//! The spellings of a real `tokenizer.json`, beside what the `tokenizers` crate decodes.

use semigram::decoding::Vocabulary;
use tokenizers::Tokenizer;

use crate::Result;

/// It has characters that a vocabulary may have only in pieces.
const SAMPLE: &str = "a naïve 漢字 🦀,\tand\n  more";

pub fn compare(path: &str, end: &str) -> Result<()> {
    let vocabulary = Vocabulary::from_tokenizer_json(&std::fs::read_to_string(path)?, end)?;
    let tokenizer = Tokenizer::from_file(path)?;
    if vocabulary.size() != tokenizer.get_vocab_size(true) {
        return Err(format!("{path}: the sizes differ").into());
    }
    // SentencePiece drops the space of a text's first token, so each text begins with another.
    let first = tokenizer.token_to_id("x").ok_or("there is no token `x`")?;
    let mut texts: Vec<Vec<u32>> = (0..vocabulary.size() as u32).map(|token| vec![token]).collect();
    texts.push(tokenizer.encode(SAMPLE, false)?.get_ids().to_vec());
    for mut tokens in texts {
        tokens.insert(0, first);
        let bytes: Vec<u8> = tokens.iter().filter_map(|&token| vocabulary.spelling(token)).flatten().copied().collect();
        let ours = String::from_utf8_lossy(&bytes);
        let theirs = tokenizer.decode(&tokens, true)?;
        if ours != theirs {
            return Err(format!("{path}: the tokens {tokens:?} are {theirs:?}, and not {ours:?}").into());
        }
    }
    println!("all {} spellings agree", vocabulary.size());
    Ok(())
}
