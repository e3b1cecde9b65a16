use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use semigram::{Edit, EditCosts};
use serde_json::{Value, json};

use crate::batch::{Batch, Job};
use crate::failure::Failure;
use crate::files::GrammarFile;

/// Find the nearest sentence to each line, by insertions, deletions and substitutions
#[derive(Args)]
#[command(after_help = "Example:\n  echo 'ten of of clubs' | semigram repair cards.cfg --substitute 2")]
pub struct Repair {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The inputs, with their words split at white space; `-` is stdin
    #[arg(default_value = "-")]
    file: PathBuf,

    /// The cost of adding a word; `inf` forbids it
    #[arg(long, value_name = "COST", default_value_t = 1.0, allow_negative_numbers = true)]
    insert: f64,

    /// The cost of dropping a word; `inf` forbids it
    #[arg(long, value_name = "COST", default_value_t = 1.0, allow_negative_numbers = true)]
    delete: f64,

    /// The cost of changing a word; `inf` forbids it
    #[arg(long, value_name = "COST", default_value_t = 1.0, allow_negative_numbers = true)]
    substitute: f64,

    /// Add the cost and the list of edits to the JSON
    #[arg(long, requires = "json")]
    explain: bool,

    #[command(flatten)]
    batch: Batch,
}

impl Repair {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let costs = EditCosts { insert: self.insert, delete: self.delete, substitute: self.substitute };
        costs.check()?;
        let grammar = self.grammar.load_for_inputs()?;
        let document = self.grammar.sentences(&self.file)?;
        let name = document.name().unwrap_or(&self.file).display();
        let lines: Vec<(usize, &str)> = (1..).zip(document.text().lines()).collect();
        let answer = |&(number, line): &(usize, &str), limits| {
            let repair = grammar.with(limits).repair_with(line, costs)?;
            Ok(match self.batch.json {
                true => format!("{}\n", self.to_json(repair.as_ref())),
                false => format!("{number}: {}\n{}", line.trim(), for_people(repair.as_ref())),
            })
        };
        let title = |(number, _): &(usize, &str)| format!("{name}:{number}");
        let allowance = self.grammar.allowance();
        self.batch.run(&Job { inputs: &lines, allowance, title: &title, answer: &answer, has_more: false }, out)
    }

    fn to_json(&self, repair: Option<&semigram::Repair>) -> Value {
        let change = |edit: &Edit| match edit {
            Edit::Insert { at, new } => json!({ "kind": "insert", "at": at, "new": new }),
            Edit::Delete { at, old } => json!({ "kind": "delete", "at": at, "old": old }),
            Edit::Substitute { at, old, new } => json!({ "kind": "substitute", "at": at, "old": old, "new": new }),
        };
        let mut object = json!({ "edits": repair.map(|it| it.edits().len()), "words": repair.map(|it| it.words()) });
        if self.explain {
            object["cost"] = json!(repair.map(|it| it.cost()));
            object["changes"] = repair.map_or(Value::Null, |it| it.edits().iter().map(change).collect());
        }
        object
    }
}

fn for_people(repair: Option<&semigram::Repair>) -> String {
    match repair {
        None => "  no sentence can be reached\n".to_owned(),
        Some(repair) if repair.edits().is_empty() => "  accepted as it is\n".to_owned(),
        Some(repair) => {
            let edits: String = repair.edits().iter().map(|edit| format!("    {edit}\n")).collect();
            format!("  cost {}: {}\n{edits}", repair.cost(), repair.words().join(" "))
        }
    }
}
