use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::Args;
use semigram::semiring::{Inside, Zero};
use semigram::{Error, NextWords, Prefix, Symbol};
use serde_json::{Value, json};

use crate::batch::{Batch, Job};
use crate::failure::Failure;
use crate::files::GrammarFile;
use crate::resources::deadline;

/// Say which words may follow each prefix, one a line, and with what share
#[derive(Args)]
#[command(after_help = "Example:\n  echo 'ten of' | semigram next cards.cfg")]
pub struct Next {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The prefixes, with their words split at white space; `-` is stdin
    #[arg(default_value = "-")]
    file: PathBuf,

    #[command(flatten)]
    batch: Batch,
}

impl Next {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let grammar = self.grammar.load_for_inputs()?;
        let document = self.grammar.sentences(&self.file)?;
        let name = document.name().unwrap_or(&self.file).display();
        let lines: Vec<(usize, Vec<&str>)> =
            (1..).zip(document.text().lines().map(|it| it.split_whitespace().collect())).collect();
        // Lines often go on where the last one ended, so what they share with it is not parsed again.
        let last = Mutex::new((grammar.with(self.grammar.allowance().start()).prefix("")?, 0));
        deadline::stop();
        let read = |at: usize, limits| -> Result<Prefix, Error> {
            let (prefix, before) = last.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let mut prefix = prefix.with(limits);
            let (_, words) = &lines[at];
            let (_, before) = &lines[before];
            prefix.truncate(words.iter().zip(before).take_while(|(word, other)| word == other).count());
            for word in &words[prefix.len()..] {
                prefix.push(word)?;
            }
            *last.lock().unwrap_or_else(PoisonError::into_inner) = (prefix.clone(), at);
            Ok(prefix)
        };
        let answer = |(number, words): &(usize, Vec<&str>), limits| {
            let title = || format!("{number}: {}\n", words.join(" "));
            match (read(number - 1, limits), self.batch.json) {
                (Ok(prefix), true) => Ok(format!("{}\n", to_json(&prefix.next_words()))),
                (Ok(prefix), false) => Ok(title() + &to_text(prefix.next_words())),
                (Err(error), _) if !error.is_refusal() => Err(error.into()),
                (Err(_), true) => Ok(format!("{}\n", json!({ "ln_prefix": null, "next": {}, "end": 0.0 }))),
                (Err(error), false) => Ok(format!("{}  refused: {error}\n", title())),
            }
        };
        let title = |(number, _): &(usize, Vec<&str>)| format!("{name}:{number}");
        let allowance = self.grammar.allowance();
        self.batch.run(&Job { inputs: &lines, allowance, title: &title, answer: &answer, has_more: false }, out)
    }
}

fn word(symbol: Symbol<'_>) -> String {
    if let Symbol::Terminal(word) = symbol { word.to_owned() } else { symbol.to_string() }
}

fn to_json(next: &NextWords<'_>) -> Value {
    let words: Value = next.words.iter().map(|&(symbol, share)| (word(symbol), share)).collect();
    json!({ "ln_prefix": next.weight.map_or(json!("diverges"), |weight| json!(weight.ln())), "next": words, "end": next.end })
}

fn to_text(next: NextWords<'_>) -> String {
    let mut text = match next.weight {
        Some(weight) if weight == Inside::zero() => return "  refused: the grammar has no sentence\n".to_owned(),
        Some(weight) => format!("  weight: {weight}\n"),
        None => "  weight: diverges\n".to_owned(),
    };
    let end = (next.end != Some(0.0)).then(|| ("the end".to_owned(), next.end));
    let mut rows: Vec<_> = next.words.iter().map(|(symbol, share)| (symbol.to_string(), *share)).chain(end).collect();
    rows.sort_by(|one, other| other.1.unwrap_or(0.0).total_cmp(&one.1.unwrap_or(0.0)));
    for (word, share) in rows {
        _ = writeln!(text, "  {}{word}", share.map_or(String::new(), |share| format!("{share:.6}  ")));
    }
    text
}
