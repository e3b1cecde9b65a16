//! A language model that keeps to a grammar, and finishes in time. This needs the feature `decoding`.
//!
//! A model writes tokens, which know nothing of a grammar's terminals: one may be half a word, and another may close
//! two brackets. A decoder masks those that lead to no sentence. Under a budget it also masks those that leave too
//! much to close, so that the text is never cut off, and the same grammar's parser makes a value of it.

use semigram::decoding::{Decoder, Vocabulary};
use semigram::{Error, grammar};

grammar! {
    #[unambiguous]
    struct Sum;

    token NUM = "[0-9]{1,3}";

    Term: u32 ->
        | digits:NUM                        {? digits.parse() }
        | "sum" "(" terms:Term ++ "," ")"   { terms.iter().sum() };
}

/// A real vocabulary comes from `Vocabulary::from_tokenizer_json`.
const TOKENS: [&str; 12] = ["Sure", "!", "su", "m(", "12", ", ", "7", "),", "))", ")", "m", "<end>"];
const END: u32 = 11;

/// Stands for a language model. It would like to chat, and then to nest sums for ever.
fn logits(text: &[u8]) -> Vec<f32> {
    let mut logits = vec![9.0, 8.0, 5.0, 5.0, 4.0, 3.0, 2.0, 1.0, 1.0, 0.5, 0.0, 0.0];
    if text.ends_with(b"(") {
        logits[4] = 6.0;
    }
    if text.ends_with(b" ") {
        logits[5] = 0.0;
    }
    logits
}

fn main() -> Result<(), Error> {
    let vocabulary = Vocabulary::new(&TOKENS.map(|token| token.as_bytes().to_vec()), END)?;
    let start = Decoder::new(Sum::grammar(), &vocabulary)?;

    // A mask has a bit for each token.
    let mut decoder = start.clone();
    for token in [2, 3, 4] {
        decoder.push(token)?;
        let mut mask = [0];
        decoder.fill_mask(&mut mask)?;
        let allowed: Vec<&str> = (0..).zip(TOKENS).filter(|(bit, _)| mask[0] >> bit & 1 == 1).map(|it| it.1).collect();
        println!("after {:8} {allowed:?}", String::from_utf8_lossy(&decoder.text()));
    }
    if let Err(refusal) = decoder.push(8) {
        println!("{refusal}");
    }

    for budget in [1, 4, 10, 20] {
        let mut decoder = start.clone();
        decoder.finish_within(budget)?;
        while !decoder.is_finished() {
            let mut logits = logits(&decoder.text());
            decoder.mask_logits(&mut logits)?;
            let best = (0..=END).max_by(|&one, &other| logits[one as usize].total_cmp(&logits[other as usize]));
            decoder.push(best.expect("there are tokens"))?;
        }
        let text = String::from_utf8(decoder.text()).expect("a sentence is UTF-8");
        println!("within {budget:2} tokens: {text} = {}", Sum::parse(&text)?);
    }
    Ok(())
}
