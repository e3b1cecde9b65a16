use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use semigram::{Format, Grammar, Input};

use crate::failure::{Failure, say};
use crate::files::{AutomatonOptions, AutomatonText, GrammarFile};
use crate::progress::Progress;
use crate::resources::deadline;

/// Learn a grammar's weights from sentences or lattices, by expectation–maximisation
#[derive(Args)]
#[command(after_help = "Example:\n  semigram train english.cfg sentences.txt --rounds 10 --output english.pcfg")]
pub struct Train {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The sentences, one a line; `-` is stdin
    #[arg(default_value = "-", conflicts_with = "automata")]
    file: PathBuf,

    /// Learn from these lattices or other automata, and not from sentences
    #[arg(long, value_name = "AUTOMATON", num_args = 1..)]
    automata: Vec<PathBuf>,

    /// How many times to go over the inputs
    #[arg(long, value_name = "N", default_value = "5")]
    rounds: NonZeroUsize,

    /// Write the grammar to this file, whole or not at all [default: stdout, in NLTK's format]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    options: AutomatonOptions,
}

impl Train {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let grammar = self.grammar.load_for_inputs()?;
        let reader = self.options.apply(self.grammar.reader())?;
        let trained = if self.automata.is_empty() {
            let document = self.grammar.sentences(&self.file)?;
            // Blank lines at the end of a file are no one's data.
            let lines = document.text().trim_end().lines();
            let sentences: Vec<Vec<&str>> = lines.map(|line| line.split_whitespace().collect()).collect();
            if let Some(blank) = sentences.iter().position(Vec::is_empty) {
                let name = document.name().unwrap_or(&self.file).display();
                say("warning", format_args!("{name}:{}: a blank line is taken for the empty sentence", blank + 1));
            }
            self.rounds(grammar, sentences.iter())?
        } else {
            let mut automata = Vec::new();
            for path in &self.automata {
                for text in AutomatonText::all_in(&reader, path)? {
                    automata.push(text.load_for(&reader, &grammar)?);
                }
            }
            self.rounds(grammar, automata.iter())?
        };
        match &self.output {
            Some(path) => trained.save(path)?,
            None => out.write_all(trained.to_text(Format::Nltk)?.as_bytes())?,
        }
        Ok(())
    }

    fn rounds(
        &self,
        mut grammar: Grammar,
        inputs: impl ExactSizeIterator<Item = impl Input> + Clone,
    ) -> Result<Grammar, Failure> {
        // All the inputs give one answer, so they have one deadline.
        grammar = grammar.with(self.grammar.allowance().start());
        let count = inputs.len();
        for round in 1..=self.rounds.get() {
            let progress = Progress::new(count as u64);
            let shown = (0..).zip(inputs.clone()).map(|(done, input)| {
                progress.show(done);
                input
            });
            let trained = grammar.train(shown)?;
            drop(progress);
            if trained.parsed == 0 {
                say(
                    "error",
                    format_args!("none of the {count} inputs could be parsed, so there is nothing to learn from"),
                );
                return Err(Failure::Reported);
            }
            let likelihood = trained.ln_likelihood;
            let refused = trained.refused;
            say(
                &format!("round {round}"),
                format_args!("ln likelihood {likelihood:.6}; {refused} of {count} inputs could not be parsed"),
            );
            grammar = trained.grammar;
        }
        deadline::stop();
        Ok(grammar.with(self.grammar.allowance().limits))
    }
}
