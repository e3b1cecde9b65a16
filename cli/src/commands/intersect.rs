use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use semigram::Error;

use crate::answer::Questions;
use crate::batch::Batch;
use crate::failure::{Failure, describe};
use crate::files::{self, AutomatonOptions, GrammarFile};

/// Parse lattices and other automata
#[derive(Args)]
#[command(after_help = "Example:\n  semigram intersect cards.cfg 001.slf 002.slf --inside --best 1")]
pub struct Intersect {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The automata's files
    #[arg(value_name = "AUTOMATON", required = true)]
    automata: Vec<PathBuf>,

    #[command(flatten)]
    questions: Questions,

    #[command(flatten)]
    batch: Batch,

    #[command(flatten)]
    options: AutomatonOptions,
}

impl Intersect {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let grammar = self.grammar.load()?;
        let reader = self.options.apply(self.grammar.reader())?;
        let answer = |path: &PathBuf| {
            let automaton = files::automaton(&reader, path).map_err(|error| describe(&error))?;
            let in_file = |error: Error| format!("{}: {}", path.display(), describe(&error));
            let forest = grammar.intersect(&automaton).map_err(in_file)?;
            let answer = if forest.is_empty() {
                self.questions.refuse("no path spells a sentence of the grammar", Some(&forest))
            } else {
                self.questions.ask(&forest).map_err(in_file)?
            };
            Ok(answer.render(path.display(), self.batch.json))
        };
        self.batch.run(&self.automata, answer, out)
    }
}
