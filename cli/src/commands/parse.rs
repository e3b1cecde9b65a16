use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use crate::answer::Questions;
use crate::batch::{Batch, Job};
use crate::failure::Failure;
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
        let grammar = self.grammar.load_for_inputs()?;
        let document = self.grammar.sentences(&self.file)?;
        let name = document.name().unwrap_or(&self.file).display();
        let lines: Vec<(usize, &str)> = (1..).zip(document.text().lines()).collect();
        let answer = |&(number, line): &(usize, &str), limits| {
            let answer = match grammar.with(limits).parse(line.split_whitespace().collect::<Vec<_>>()) {
                Err(error) if error.is_refusal() => self.questions.refuse(error, None),
                forest => self.questions.ask(&forest?)?,
            };
            Ok(answer.render(format_args!("{number}: {}", line.trim()), self.batch.json))
        };
        let title = |(number, _): &(usize, &str)| format!("{name}:{number}");
        let allowance = self.grammar.allowance();
        self.batch.run(&Job { inputs: &lines, allowance, title: &title, answer: &answer, has_more: false }, out)
    }
}
