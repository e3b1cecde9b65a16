use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use crate::answer::Questions;
use crate::batch::Batch;
use crate::failure::{Failure, describe};
use crate::files::GrammarFile;

/// Parse sentences, one a line
#[derive(Args)]
#[command(after_help = "Example:\n  echo 'ten of clubs' | semigram parse cards.cfg --count --best 3")]
pub struct Parse {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The sentences, with their words split at white space; `-` is stdin
    #[arg(default_value = "-")]
    file: PathBuf,

    #[command(flatten)]
    questions: Questions,

    #[command(flatten)]
    batch: Batch,
}

impl Parse {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let grammar = self.grammar.load()?;
        let document = self.grammar.sentences(&self.file)?;
        let name = document.name().unwrap_or(&self.file).display();
        let lines: Vec<(usize, &str)> = (1..).zip(document.text().lines()).collect();
        let answer = |&(number, line): &(usize, &str)| {
            let answer = match grammar.parse(line.split_whitespace().collect::<Vec<_>>()) {
                Ok(forest) => self.questions.ask(&forest),
                Err(error) if error.is_refusal() => Ok(self.questions.refuse(error, None)),
                Err(error) => Err(error),
            };
            let answer = answer.map_err(|error| format!("{name}:{number}: {}", describe(&error)))?;
            Ok(answer.render(format_args!("{number}: {}", line.trim()), self.batch.json))
        };
        self.batch.run(&lines, answer, out)
    }
}
