use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::answer::Questions;
use crate::batch::{Batch, Fault, Job};
use crate::failure::{Failure, describe};
use crate::files::{AutomatonOptions, AutomatonText, GrammarFile};

/// Files are loaded until they have this many bytes, and answered before more are.
const BATCH_BYTES: usize = 16 << 20;

/// Parse lattices and other automata
#[derive(Args)]
#[command(after_help = "Example:\n  semigram intersect cards.cfg 001.slf 002.slf --inside --best 1")]
pub struct Intersect {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The automata's files; an archive gets one answer for each of its automata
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
        let grammar = self.grammar.load_for_inputs()?;
        let reader = self.options.apply(self.grammar.reader())?;
        let title =
            |text: &Result<AutomatonText, String>| text.as_ref().map_or_else(String::clone, |it| it.title.clone());
        let answer = |text: &Result<AutomatonText, String>, limits| {
            let text = text.as_ref().map_err(|cause| Fault::Said(cause.clone()))?;
            let automaton = text.load_for(&reader, &grammar).map_err(|error| Fault::Said(describe(&error)))?;
            let forest = grammar.with(limits).intersect(&automaton)?;
            let answer = if forest.is_empty() {
                self.questions.refuse("no path spells a sentence of the grammar", Some(&forest))
            } else {
                self.questions.ask(&forest)?
            };
            let lines = answer.render(&text.title, self.batch.json);
            Ok(match (text.key(), lines.strip_prefix('{')) {
                (Some(key), Some(fields)) if self.batch.json => format!("{{\"key\":{},{fields}", json!(key)),
                _ => lines,
            })
        };

        let mut outcome = Ok(());
        let mut paths = self.automata.iter().peekable();
        while paths.peek().is_some() {
            let mut texts = Vec::new();
            let mut size = 0;
            while let Some(path) = paths.next_if(|_| size < BATCH_BYTES) {
                match AutomatonText::all_in(&reader, path) {
                    Ok(parts) => {
                        size += parts.iter().map(AutomatonText::size).sum::<usize>();
                        texts.extend(parts.into_iter().map(Ok));
                    }
                    Err(error) => texts.push(Err(describe(&error))),
                }
            }
            let allowance = self.grammar.allowance();
            let has_more = paths.peek().is_some();
            match self.batch.run(&Job { inputs: &texts, allowance, title: &title, answer: &answer, has_more }, out) {
                Err(Failure::Reported) => outcome = Err(Failure::Reported),
                other => other?,
            }
        }
        outcome
    }
}
