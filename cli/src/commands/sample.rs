use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use semigram::{Error, Tree};

use crate::answer::tree_json;
use crate::failure::{Failure, say};
use crate::files::{AutomatonOptions, AutomatonText, GrammarFile};
use crate::resources::deadline;

/// Draw random sentences, each in proportion to its weight
#[derive(Args)]
#[command(after_help = "Example:\n  semigram sample english.pcfg -n 5 --max-words 12 --seed 7")]
pub struct Sample {
    #[command(flatten)]
    grammar: GrammarFile,

    /// How many to draw
    #[arg(short = 'n', long, value_name = "N", default_value = "10")]
    number: usize,

    /// The same seed gives the same sentences
    #[arg(long, default_value = "0")]
    seed: u64,

    /// Draw only among the sentences of at most this many words
    #[arg(long, value_name = "N", default_value = "40", conflicts_with = "automaton")]
    max_words: usize,

    /// Draw from the intersection with this lattice or other automaton, or with each of an archive in turn
    #[arg(long, value_name = "FILE")]
    automaton: Option<PathBuf>,

    /// Print trees in place of sentences
    #[arg(long, conflicts_with = "json")]
    trees: bool,

    /// Print one JSON object a line, for programs
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    options: AutomatonOptions,
}

impl Sample {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let grammar = self.grammar.load()?;
        let Some(path) = &self.automaton else {
            let lack = format!("of at most {} words", self.max_words);
            return self.print(grammar.samples(self.max_words, self.seed), &lack, out);
        };
        deadline::stop();
        let reader = self.options.apply(self.grammar.reader())?;
        for text in AutomatonText::all_in(&reader, path)? {
            out.flush()?;
            let grammar = grammar.with(self.grammar.allowance().start());
            let samples = grammar.intersect(&text.load_for(&reader, &grammar)?)?.samples(self.seed);
            self.print(samples, &format!("that the automaton accepts ({})", text.title), out)?;
        }
        Ok(())
    }

    /// `lack` says which sentences the grammar has none of, if there is no sample.
    fn print(
        &self,
        mut samples: impl Iterator<Item = Result<Tree, Error>>,
        lack: &str,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        for _ in 0..self.number {
            let Some(tree) = samples.next().transpose()? else {
                say("warning", format_args!("the grammar has no sentence {lack}"));
                break;
            };
            match (self.json, self.trees) {
                (true, _) => writeln!(out, "{}", tree_json(&tree))?,
                (_, true) => writeln!(out, "{tree}")?,
                _ => writeln!(out, "{}", tree.words().collect::<Vec<_>>().join(" "))?,
            }
        }
        Ok(())
    }
}
