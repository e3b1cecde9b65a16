//! A real language model that keeps to a typed grammar. `.ci/model` fetches the files and runs this.

mod model;
mod orders;
mod spellings;

use semigram::decoding::{Decoder, Vocabulary};

use crate::model::Model;
use crate::orders::{Orders, REQUESTS, prompt};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Beyond the least. The small ones cut the model short.
const SPARE_TOKENS: [usize; 4] = [0, 6, 16, 48];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["spellings", tokenizer, end] => spellings::compare(tokenizer, end),
        ["write", tokenizer, config, weights] => write(tokenizer, config, weights),
        _ => Err("usage: spellings TOKENIZER END | write TOKENIZER CONFIG WEIGHTS".into()),
    }
}

fn write(tokenizer: &str, config: &str, weights: &str) -> Result<()> {
    let vocabulary = Vocabulary::from_tokenizer_json(&std::fs::read_to_string(tokenizer)?, "<|im_end|>")?;
    let mut model = Model::load(tokenizer, config, weights)?;
    let mut start = Decoder::new(Orders::grammar(), &vocabulary)?;
    let least = start.least_budget()?.ok_or("the vocabulary spells no order")?;
    let mut sentences = 0;
    for request in REQUESTS {
        println!("{request}");
        let prompted = model.read(&prompt(request))?;
        for budget in SPARE_TOKENS.map(|spare| least + spare) {
            let mut decoder = start.clone();
            decoder.finish_within(budget)?;
            let mut context = prompted.clone();
            loop {
                decoder.mask_logits(&mut context.logits)?;
                let token = model.draw(&context)?;
                decoder.push(token)?;
                if decoder.is_finished() {
                    break;
                }
                model.advance(&mut context, &[token])?;
            }
            let used = decoder.len() - 1;
            let text = String::from_utf8(decoder.text())?;
            let items = Orders::parse(&text)?;
            println!("  {used:2} of {budget:2} tokens: {text}\n      {items:?}");
            if used > budget {
                return Err("that overran its budget".into());
            }
            sentences += 1;
        }
    }
    println!("all {sentences} sentences ended in time and parsed to values");
    Ok(())
}
