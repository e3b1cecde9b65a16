use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use semigram::{CaveatKind, Format, Wfsa, write_whole};

use crate::failure::{Failure, say};
use crate::files::GrammarFile;
use crate::resources::deadline;

/// Print a finite automaton that accepts every sentence of a grammar
#[derive(Args)]
#[command(after_help = "Example:\n  semigram approximate english.pcfg --probabilities --symbols words.txt")]
pub struct Approximate {
    #[command(flatten)]
    grammar: GrammarFile,

    /// Weigh the arcs by how often the grammar's sentences take them
    #[arg(long, help_heading = None)]
    probabilities: bool,

    #[command(flatten)]
    output: AutomatonOutput,
}

impl Approximate {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let approximation = self.grammar.load()?.approximate()?;
        for caveat in approximation.caveats() {
            match caveat.kind() {
                CaveatKind::SelfEmbedding => say("note", format_args!("not known to be exact, since {caveat}")),
                _ => say("warning", format_args!("the automaton is coarser, since {caveat}")),
            }
        }
        if !approximation.is_deterministic() {
            let cause = "a deterministic one exceeds the limit `automaton-size`";
            say("warning", format_args!("the automaton is nondeterministic, since {cause}"));
        }
        if self.probabilities {
            self.output.write(&approximation.weighted()?, out)
        } else {
            self.output.write(approximation.automaton(), out)
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Writing the automaton")]
pub struct AutomatonOutput {
    /// The format to print it in
    #[arg(long, value_name = "FORMAT", default_value = "att")]
    to: Format,

    /// Write the symbol table that OpenFst's tools need to this file
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
}

impl AutomatonOutput {
    pub fn write(&self, automaton: &Wfsa, out: &mut dyn Write) -> Result<(), Failure> {
        let text = automaton.to_text(self.to)?;
        deadline::stop();
        if let Some(path) = &self.symbols {
            write_whole(path, automaton.symbol_table()?)?;
        }
        Ok(out.write_all(text.as_bytes())?)
    }
}
