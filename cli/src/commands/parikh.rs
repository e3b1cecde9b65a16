use std::io::Write;

use clap::Args;

use super::approximate::AutomatonOutput;
use crate::failure::{Failure, say};
use crate::files::GrammarFile;

/// Print a finite automaton with the same bags of words as a grammar
#[derive(Args)]
#[command(after_help = "Example:\n  semigram parikh cards.cfg --bag 'clubs of ten'")]
pub struct Parikh {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The most nonterminals that a state may hold [default: enough for every bag]
    #[arg(short, value_name = "K", help_heading = None)]
    k: Option<usize>,

    /// Say instead whether these words make a sentence in some order, and which; may be repeated
    #[arg(long = "bag", value_name = "WORDS", conflicts_with_all = ["k", "image", "to", "symbols"], help_heading = None)]
    bags: Vec<String>,

    /// Print instead all bags, as one linear set a line
    #[arg(long, conflicts_with_all = ["k", "to", "symbols"], help_heading = None)]
    image: bool,

    #[command(flatten)]
    output: AutomatonOutput,
}

impl Parikh {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let grammar = self.grammar.load()?;
        if self.image {
            return Ok(write!(out, "{}", grammar.parikh_image()?)?);
        }
        if !self.bags.is_empty() {
            for bag in &self.bags {
                out.flush()?;
                match grammar.with(self.grammar.allowance().start()).arrange(bag.split_whitespace())? {
                    Some(sentence) => writeln!(out, "yes: {}", sentence.join(" "))?,
                    None => writeln!(out, "no")?,
                }
            }
            return Ok(());
        }
        let parikh = grammar.parikh();
        let enough = parikh.k();
        let parikh = parikh.with_k(self.k.unwrap_or(enough))?;
        if !parikh.is_complete() {
            say("note", format_args!("some bags may be missing, since k is below {enough}"));
        }
        self.output.write(&parikh.to_wfsa()?, out)
    }
}
