use std::io::Write;

use clap::Args;
use semigram::plumbing::MOST_REPORTED;
use semigram::{Diagnostic, Grammar, GrammarBuilder, Promise, Severity};
use serde_json::json;

use crate::failure::{Failure, say};
use crate::files::GrammarFile;

/// Report a grammar's mistakes, and its size
#[derive(Args)]
#[command(after_help = "Example:\n  semigram check english.pcfg --proper")]
pub struct Check {
    /// Fail unless each head's weights sum to 1
    #[arg(long)]
    proper: bool,

    /// Fail if some sentence has infinitely many derivations
    #[arg(long)]
    acyclic: bool,

    /// Fail unless the grammar is proved unambiguous, and show why it is not
    #[arg(long)]
    unambiguous: bool,

    /// Print one JSON object, for programs
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    grammar: GrammarFile,
}

impl Check {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let mut builder = self.grammar.builder()?;
        for (promise, is_asked) in [(Promise::Proper, self.proper), (Promise::Acyclic, self.acyclic)] {
            if is_asked {
                builder.promise(promise);
            }
        }
        let mut warnings = builder.check();
        warnings.retain(|diagnostic| diagnostic.severity() == Severity::Warning);
        warnings.sort_by_key(Diagnostic::line);
        for warning in &warnings {
            say("warning", warning);
        }

        let size = if builder.is_yacc() { Size::as_written(&builder)? } else { Size::of(&builder.build()?) };
        if self.unambiguous {
            builder.prove_unambiguous()?;
        }
        let conflicts = builder.is_yacc().then(|| builder.conflicts(MOST_REPORTED)).transpose()?;
        for conflict in conflicts.iter().flat_map(|conflicts| &conflicts.warnings) {
            say("warning", conflict);
            warnings.push(conflict.clone());
        }

        let Size { start, rules, nonterminals, terminals } = size;
        let counts = conflicts.map(|conflicts| conflicts.counts);
        if self.json {
            let warnings: Vec<_> =
                warnings.iter().map(|it| json!({ "line": it.line(), "message": it.message() })).collect();
            let mut report = json!({
                "start": start, "rules": rules, "nonterminals": nonterminals, "terminals": terminals, "warnings": warnings,
            });
            if let Some(counts) = counts {
                report["conflicts"] =
                    json!({ "shift_reduce": counts.shift_reduce, "reduce_reduce": counts.reduce_reduce });
            }
            writeln!(out, "{report}")?;
        } else {
            writeln!(out, "{}", self.grammar.path.display())?;
            writeln!(
                out,
                "  start: {start}\n  rules: {rules}\n  nonterminals: {nonterminals}\n  terminals: {terminals}"
            )?;
            if let Some(counts) = counts {
                writeln!(out, "  conflicts: {counts}")?;
            }
            writeln!(out, "  warnings: {}", warnings.len())?;
        }
        Ok(())
    }
}

struct Size {
    start: String,
    rules: usize,
    nonterminals: usize,
    terminals: usize,
}

impl Size {
    fn of(grammar: &Grammar) -> Self {
        Self {
            start: grammar.start().to_owned(),
            rules: grammar.rules().len(),
            nonterminals: grammar.nonterminals().count(),
            terminals: grammar.terminals().len(),
        }
    }

    /// Without the copies of rules that the precedence of a Bison grammar is compiled into.
    fn as_written(builder: &GrammarBuilder) -> Result<Self, Failure> {
        let model = builder.written_model()?;
        Ok(Self {
            start: model.name(model.start()).to_owned(),
            rules: model.rule_count(),
            nonterminals: model.nonterminal_ids().filter(|&nonterminal| !model.is_helper(nonterminal)).count(),
            terminals: model.terminals.len(),
        })
    }
}
